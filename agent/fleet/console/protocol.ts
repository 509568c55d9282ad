// What the console's server and its page say to each other. Types only, so both may import it.
import type { Problem } from "../../../schemas/problem.ts";
import type { Reason, Status } from "../../../schemas/reports.ts";
import type { Target } from "../../../schemas/topics.ts";

/** A PNG that the page may load, and its size in pixels. */
export interface PictureLink {
  readonly url: string;
  readonly width: number;
  readonly height: number;
}

/** All that the renderer needs to know of a sign. */
export interface Format {
  readonly width: number;
  readonly height: number;
  readonly red: boolean;
  /** Its inks other than white, black and red, if it has any. */
  readonly inks?: readonly string[] | undefined;
}

/** One slot of a sign or a group. `slot` is absent for the plain one. */
export interface Place extends Target {
  readonly slot?: string | undefined;
}

/** A message that a sign holds. */
export interface SlotView {
  readonly id: string;
  readonly priority: number;
  readonly reason: Reason | undefined;
  readonly isShowing: boolean;
  /** Absent if the topic that the sign reports is none that it may listen to. */
  readonly place: Place | undefined;
}

/** A sign's status, with every text and list cut to a size that a page can show. */
export interface StatusView
  extends Omit<Status, "slots" | "showing" | "width" | "height" | "colors"> {
  readonly slots: readonly SlotView[];
  /** Absent if the sign reports a size that no panel has. */
  readonly format: Format | undefined;
}

/** A sign, as the page knows it. What the sign has not reported is absent. */
export interface SignView {
  readonly id: string;
  readonly online: boolean;
  /** Why its status could not be read. */
  readonly problem: string | undefined;
  readonly isOverdue: boolean;
  readonly status: StatusView | undefined;
  readonly screen: PictureLink | undefined;
}

/** How well something stands, which the page shows as a color. */
export type Tone = "good" | "quiet" | "warn" | "bad";

/** How far a message, a clearing or a command has come. */
export interface JobView {
  readonly id: string;
  readonly isFinished: boolean;
  readonly tone: Tone;
  readonly summary: string;
  /** What the signs said, the worst first. `signs` names those that said it. */
  readonly notes: readonly { readonly signs: string; readonly text: string }[];
}

/** The console's own link to the broker. */
export interface BrokerView {
  readonly state: "loading" | "live" | "lost";
  readonly problem?: string | undefined;
}

/** One line of the feed: what has changed. The first line holds everything. */
export interface Update {
  readonly broker: BrokerView;
  readonly signs: readonly SignView[];
  readonly gone: readonly string[];
  readonly jobs: readonly JobView[];
}

/** A stretch of the composer's text, in UTF-16 code units. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A problem, and where it is in the text, if that can be told. */
export interface Finding extends Problem {
  readonly span?: Span | undefined;
}

/** A message as a sign would draw it. With errors there are no pages. */
export interface Preview {
  readonly pages: readonly PictureLink[];
  readonly errors: readonly Finding[];
  readonly warnings: readonly Finding[];
}

/** What the composer offers to start from. */
export interface Catalog {
  readonly formats: readonly Format[];
  readonly examples: readonly {
    readonly title: string;
    readonly format: Format;
    readonly text: string;
  }[];
}

/** The body of every answer that is not a success. A path names a parameter or a field. */
export interface Refusal {
  readonly errors: readonly Problem[];
}
