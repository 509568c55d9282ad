// When a url is fetched. Times count from the board's boot, and `spread` is the sign's own, from 0 to 1.
import type { Source } from "../../../schemas/data.ts";
import { DAY, MINUTE, SECOND } from "../../../schemas/time.ts";

const FIRST_RETRY_MS = 30 * SECOND;
const LONGEST_RETRY_MS = 15 * MINUTE;
/** A copy is renewed by this share of its `max_age`, so that a healthy source never goes stale. */
const RENEWAL = 0.9;
const RETRY_SPREAD = 0.2;

/** Returns how often a source is fetched. */
export function intervalOf({ every, maxAge = Infinity }: Source): number {
  return Math.max(MINUTE, Math.min(every, RENEWAL * maxAge));
}

/** Returns the fetch after one at `last`. Each sign has its own beat, so a fleet does not ask at once. */
export function nextFetch(last: number, interval: number, spread: number): number {
  const phase = spread * interval;
  // A longer least gap could take the next fetch past the copy's `max_age`.
  const earliest = last + Math.min(MINUTE / 2, (1 - RENEWAL) * interval);
  return Math.ceil((earliest - phase) / interval) * interval + phase;
}

/** Returns the wait after some failures in a row. */
export function retryDelay(failures: number, interval: number, spread: number): number {
  const wait = Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), Math.max(interval, LONGEST_RETRY_MS));
  return wait * (1 + RETRY_SPREAD * spread);
}

/** Reads a Retry-After header, which is seconds or a date, as a wait of up to a day. */
export function waitAskedFor(header: string | null, wall: number): number {
  const text = header?.trim() ?? "";
  const wait = /^\d+$/.test(text) ? Number(text) * SECOND : Date.parse(text) - wall;
  return wait > 0 ? Math.min(wait, DAY) : 0;
}
