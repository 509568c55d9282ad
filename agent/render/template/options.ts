// What goes into the drawing of a template and what comes out, apart from the code that does it.
import type { Source } from "../../../schemas/data.ts";
import type { Problem } from "../../../schemas/problem.ts";

/** A source's value, as it arrived. */
export interface SourceCopy {
  /** Differs whenever the value does. */
  readonly digest: string;
  /** May be left out if the digest is among those that are cached. */
  readonly bytes?: Uint8Array | undefined;
}

/** What a template is filled in with. */
export interface TemplateOptions {
  /** In ms since 1970. Default: the present. */
  readonly now?: number;
  /** Default: UTC. */
  readonly zone?: string;
  readonly signId?: string;
  /** Returns a source's copy, if it has a valid one. Without this, every source is empty. */
  readonly readSource?: (
    source: Source,
    cached: readonly string[],
  ) => Promise<SourceCopy | undefined>;
  /**
   * Set for a template that was accepted earlier: nothing is rejected, and no page is drawn if the
   * content's digest is still this one.
   */
  readonly lastDigest?: string;
}

/** What the filling in of a template has found. Times are in ms since 1970; null is never. */
export interface TemplateFacts {
  readonly sources: readonly Source[];
  /** Why a source's copy cannot be read, by its name. */
  readonly errors: Readonly<Record<string, string>>;
  /** What the data has cost. The drawing's warnings include these. */
  readonly losses: readonly Problem[];
  /** Of the filled-in content. */
  readonly digest: string;
  /** Until when the same data is sure to give the same content. */
  readonly changesAt: number | null;
  /** When an event next starts or ends. */
  readonly eventAt: number | null;
  /** How often the content changes, if it follows the minutes as a clock does. */
  readonly tickMs: number | null;
}
