import type { DataFormat } from "../../../schemas/data.ts";

/** When and where data is read. A calendar depends on both. */
export interface Occasion {
  readonly now: number;
  readonly zone: string;
}

/** A source's copy, parsed. */
export interface Data {
  /** Returns what a template sees at a time, and until when that holds. */
  at(time: number): { readonly value: unknown; readonly until: number };
  /** What had to be left out or guessed. */
  readonly warnings: readonly string[];
  /** All that matters of it, if its bytes change more often than that does. */
  readonly essence?: string;
}

/** What data has turned out to be. Copies that say the same have the same digest. */
export interface CheckedData {
  /** A single value, with no fields or items, counts as text. */
  readonly format: DataFormat;
  readonly digest: string;
}

/** Returns data that is the same at all times. */
export function timeless(value: unknown): Data {
  return { at: () => ({ value, until: Infinity }), warnings: [] };
}
