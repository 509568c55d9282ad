import type { Context } from "../widget.ts";
import type { Dither } from "../image/diffusion.ts";
import type { Allowance } from "../image/picture.ts";
import type { Report } from "./report.ts";
import type { Sheet } from "./sheet.ts";

/** What an element is painted with. Each painter returns the row at which its element ends. */
export interface Stage {
  readonly sheet: Sheet;
  readonly context: Context;
  readonly report: Report;
  /** The element's own path, such as `content.elements[3]`. */
  readonly path: string;
  /** The row at which the last element ended, which one without a `y` follows. */
  readonly flowY: number;
  readonly dither: Dither;
  readonly allowance: Allowance;
}
