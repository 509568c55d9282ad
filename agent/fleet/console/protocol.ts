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

/** What a person knows a message by. */
export interface Summary {
  /** Its own `id`, or else its first words. */
  readonly name: string;
  /** The words that it shows, cut to length. */
  readonly text: string;
  /** Of its first shelf label. */
  readonly price?: string | undefined;
  /** Its dates and weekly times in words. Absent if it always holds. */
  readonly when?: string | undefined;
}

/** A message that a sign holds. */
export interface SlotView {
  /** Absent until the message has been read from the broker, and if it is not retained there. */
  readonly summary?: Summary | undefined;
  /** Whether a rollout with dates put it there, and it can be ended. */
  readonly isPromotion?: boolean | undefined;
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
  /** Set if it counts as offline only because its status is late. */
  readonly silent?: true | undefined;
  /** Why its status could not be read. */
  readonly problem: string | undefined;
  readonly isOverdue: boolean;
  readonly status: StatusView | undefined;
  readonly screen: PictureLink | undefined;
  /** The product that it is paired with. */
  readonly product?: { readonly sku: string; readonly name?: string | undefined } | undefined;
}

/** A message that the broker retains. */
export interface Retained extends Summary {
  readonly place: Place;
  /** The id by which a sign reports it. */
  readonly id: string;
  readonly priority: number;
  /** Changes whenever the payload does. */
  readonly version: string;
  readonly hasEnded: boolean;
}

/** A retained message, as text that can be edited. */
export interface Editable {
  readonly text: string;
  readonly version: string;
}

/** A stretch of one day in which a sign shows one message. */
export interface Stretch {
  /** On the sign's clock, such as "08:00". */
  readonly from: string;
  readonly to: string;
  readonly minutes: number;
  /** Absent while the sign is blank. */
  readonly name?: string | undefined;
  readonly isDraft: boolean;
}

/** What a sign will show on each of seven days. */
export interface Week {
  readonly zone: string;
  readonly days: readonly { readonly date: string; readonly stretches: readonly Stretch[] }[];
}

/** How to read a price list, and when its prices hold. */
export interface PriceOptions {
  readonly sheet?: string | undefined;
  /** For a field such as `price`, its column. Default: the likeliest. */
  readonly columns?: Readonly<Record<string, string>> | undefined;
  /** Default: the one that most labels have now. */
  readonly currency?: string | undefined;
  readonly decimalComma?: boolean | undefined;
  readonly from?: string | undefined;
  readonly until?: string | undefined;
}

/** A label that a price list would change. */
export interface PriceChange {
  readonly sign: string;
  readonly name: string | null;
  readonly price: string | null;
  readonly oldPrice: string | null;
  readonly message: unknown;
  /** What a person must decide on before it is sent. */
  readonly doubts: readonly string[];
  readonly notes: readonly string[];
}

/** What a price list would do. With errors there are no changes. */
export interface PricePlan {
  /** The system that exported it, or `table`. */
  readonly format: string;
  readonly sheets: readonly string[];
  readonly sheet: string | undefined;
  readonly columnNames: readonly string[];
  readonly sample: readonly (readonly string[])[];
  readonly columns: Readonly<Record<string, string>>;
  readonly currency: string;
  readonly errors: readonly Problem[];
  readonly changes: readonly PriceChange[];
  readonly unchanged: number;
  readonly passedOver: number;
  readonly unmatched: readonly { sign: string; sku: string; reason: string }[];
  /** Given back when sending, so that only what was seen is sent. */
  readonly version: string;
}

/** Something that was sent, and can be undone. */
export interface HistoryEntry {
  readonly id: string;
  readonly at: string;
  readonly title: string;
  readonly signs: number;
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
  /** Why the wall may lack some of the signs. */
  readonly listingProblem?: string | undefined;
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
