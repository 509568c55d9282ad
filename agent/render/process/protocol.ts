// What the drawing process and its parent say to each other.
import type { DataFormat, Source } from "../../../schemas/data.ts";
import type { Message } from "../../../schemas/message.ts";
import type { Problem } from "../../../schemas/problem.ts";
import type { CheckedData } from "../data/data.ts";
import type { Drawing, DrawOptions } from "../message.ts";
import type { SourceCopy } from "../template/options.ts";

/** What a payload is drawn for. */
export type Format = Omit<DrawOptions, "fetchImage" | "readSource">;

/** A payload to read. Without a format, only its id is wanted. */
interface PayloadJob {
  readonly payload: Uint8Array;
  readonly format?: Format;
  readonly canFetch?: boolean;
  readonly hasSources?: boolean;
}

/** What a url has given, to be tried before it replaces the last good copy. */
export interface DataJob {
  readonly data: Uint8Array;
  readonly format?: DataFormat | undefined;
  readonly zone: string;
  readonly now: number;
}

export type Job = PayloadJob | DataJob;

/** A message without its content: all that a schedule needs, and its pictures. */
export interface DrawnMessage
  extends Drawing, Pick<Message, "id" | "priority" | "refresh" | "from" | "until" | "during"> {
  /** How long each page stays. Empty for a message without `pages`. */
  readonly durations: readonly number[];
}

/** The parent's answer when an image or a source is asked for. */
export interface Fetched {
  readonly image?: Uint8Array;
  readonly copy?: SourceCopy | undefined;
  readonly error?: string;
}

/** What the process says during a job. All but `fetch` and `source` end it. */
export type Reply =
  /** Said once, before the first job. */
  | { readonly kind: "ready" }
  | { readonly kind: "fetch"; readonly url: string }
  | { readonly kind: "source"; readonly source: Source; readonly cached: readonly string[] }
  | { readonly kind: "checked"; readonly data: CheckedData }
  | { readonly kind: "id"; readonly id: string }
  | { readonly kind: "drawn"; readonly message: DrawnMessage }
  | { readonly kind: "rejected"; readonly errors: readonly Problem[] };
