import { BLACK, type Size, WHITE } from "../../../drivers/frame.ts";
import { Rejection } from "../../../schemas/problem.ts";
import type { Box, Surface } from "../surface.ts";
import { type Context, placeIn, type Widget } from "../widget.ts";

/** A square code: rows of modules, true where dark, without the quiet zone. */
export type Matrix = readonly (readonly boolean[])[];

/** How many lines of normal text a square code likes to be as high as. */
const SIDE_EMS = 5;
/** Phones read a code poorly if its modules are narrower than this, in pixels. */
const GOOD_MODULE = 2;

/** Throws unless a code, at one pixel a module, fits its box. */
export function checkRoom(name: string, needed: Size, box: Size, path: string): void {
  if (needed.width <= box.width && needed.height <= box.height) return;
  throw Rejection.at(
    path,
    `The ${name} is too big for its box: with its quiet zone it needs ` +
      `${needed.width}x${needed.height} pixels, and has ${box.width}x${box.height}`,
  );
}

/** Calls `fill` for each dark module, with the first one's corner at `x`, `y`. */
export function eachModule(
  matrix: Matrix,
  { x, y, module }: { x: number; y: number; module: number },
  fill: (box: Box) => void,
): void {
  matrix.forEach((row, down) =>
    row.forEach((isDark, across) => {
      if (!isDark) return;
      fill({ x: x + across * module, y: y + down * module, width: module, height: module });
    })
  );
}

/** A square code to be drawn. */
export interface MatrixCode {
  readonly name: string;
  /** The quiet zone, in modules. */
  readonly quiet: number;
  readonly matrix: Matrix;
  /** The same data in fewer modules, for a box in which `matrix` would be too fine. */
  readonly compact?: Matrix;
}

/** Returns a widget that draws a square code as large as whole pixels allow, black on white. */
export function matrixWidget(code: MatrixCode, context: Context, path: string): Widget {
  const { name, quiet, matrix, compact = matrix } = code;
  const span = (modules: Matrix): number => modules.length + 2 * quiet;
  const square = (side: number): Size => ({ width: side, height: side });
  const largest = Math.floor(Math.min(context.sign.width, context.sign.height) / span(matrix));
  return {
    minimum: square(span(compact)),
    grows: "both",
    aspect: 1,
    measure(em) {
      const module = Math.max(GOOD_MODULE, Math.round(SIDE_EMS * em / span(matrix)));
      return square(largest === 0 ? span(compact) : span(matrix) * Math.min(largest, module));
    },
    paint(surface: Surface, box, style) {
      checkRoom(name, square(span(compact)), box, path);
      const moduleOf = (modules: Matrix): number =>
        Math.floor(Math.min(box.width, box.height) / span(modules));
      const isTooFine = moduleOf(matrix) < Math.min(GOOD_MODULE, moduleOf(compact));
      const chosen = isTooFine ? compact : matrix;
      const module = moduleOf(chosen);
      const area = placeIn(box, square(span(chosen) * module), style.align);
      surface.fill(area, WHITE);
      const corner = { x: area.x + quiet * module, y: area.y + quiet * module, module };
      eachModule(chosen, corner, (dark) => surface.fill(dark, BLACK));
    },
  };
}
