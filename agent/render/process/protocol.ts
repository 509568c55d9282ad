// What the drawing process and its parent say to each other.
import type { Message } from "../../../schemas/message.ts";
import type { Problem } from "../../../schemas/problem.ts";
import type { Drawing, DrawOptions } from "../message.ts";

/** What a payload is drawn for. */
export type Format = Omit<DrawOptions, "fetchImage">;

/** A payload to read. Without a format, only its id is wanted. */
export interface Job {
  readonly payload: Uint8Array;
  readonly format?: Format;
  readonly canFetch?: boolean;
}

/** A message without its content: all that a schedule needs, and its pictures. */
export interface DrawnMessage
  extends Drawing, Pick<Message, "id" | "priority" | "refresh" | "from" | "until" | "during"> {
  /** How long each page stays. Empty for a message without `pages`. */
  readonly durations: readonly number[];
}

/** The parent's answer when an image is asked for. */
export type Fetched = { readonly image: Uint8Array } | { readonly error: string };

/** What the process says during a job. All but `fetch` end it. */
export type Reply =
  | { readonly kind: "fetch"; readonly url: string }
  | { readonly kind: "id"; readonly id: string }
  | { readonly kind: "drawn"; readonly message: DrawnMessage }
  | { readonly kind: "rejected"; readonly errors: readonly Problem[] };
