import { Drop } from "liquidjs";
import { DAY, HOUR, MINUTE, SECOND } from "../../../schemas/time.ts";

/** A count of seconds this large would be in the year 5138, so it counts milliseconds. */
const LEAST_MILLISECONDS = 1e11;
const LAST_INSTANT = 8.64e15 - 2 * DAY;
const LONGEST_DATE = 64;

/** Returns an instant as the clocks of a zone read it. */
export function zoned(ms: number, zone: string): Temporal.ZonedDateTime {
  return Temporal.Instant.fromEpochMilliseconds(Math.floor(ms)).toZonedDateTimeISO(zone);
}

/** A moment in a template. It compares and counts as seconds since 1970. */
export class Time extends Drop {
  readonly #ms: number;

  constructor(ms: number) {
    super();
    this.#ms = ms;
  }

  override valueOf(): number {
    return this.#ms / SECOND;
  }

  toJSON(): string {
    return new Date(this.valueOf() * SECOND).toISOString();
  }
}

/** The present minute. It notes how closely it is read, which tells when to fill in again. */
export class Now extends Time {
  #step = Infinity;

  constructor(ms: number) {
    super(Math.floor(ms / MINUTE) * MINUTE);
  }

  /** The smallest unit that has been read, in ms. */
  get step(): number {
    return this.#step;
  }

  /** Returns the time in ms, for one who looks no closer than `unit`. */
  read(unit: number = MINUTE): number {
    this.#step = Math.min(this.#step, unit);
    return super.valueOf() * SECOND;
  }

  override valueOf(): number {
    return this.read() / SECOND;
  }

  /** Returns when what has been read may next differ. */
  nextStep(zone: string): number {
    const ms = super.valueOf() * SECOND;
    if (this.#step === DAY) return zoned(ms, zone).add({ days: 1 }).startOfDay().epochMilliseconds;
    return ms + this.#step - (this.#step === HOUR ? zoned(ms, zone).minute * MINUTE : 0);
  }
}

/** Returns the smallest unit of time that a `date` format shows. */
export function unitOf(format: string): number {
  const codes = [...format.matchAll(/%[-_0^#:]{0,8}\d{0,8}[EO]?(.)/g)].map(([, code]) => code).join(
    "",
  );
  return /[^aAbBCdDeFgGhjmquUvVwWxyYtn%HIklpPzZ]/.test(codes)
    ? MINUTE
    : /[HIklpPzZ]/.test(codes)
    ? HOUR
    : DAY;
}

/** Reads a time as data gives it, to ms since 1970. One without an offset is in `zone`. */
export function parseTime(value: unknown, zone: string): number | undefined {
  if (value instanceof Time) return value.valueOf() * SECOND;
  if (typeof value !== "number" && typeof value !== "string") return undefined;
  if (String(value).trim().length > LONGEST_DATE) return undefined;
  // A weekday adds nothing, and the Spanish "Mar," would be taken for March.
  const text = String(value).trim().replace(/^\p{L}+\.?, /u, "");
  if (typeof value === "number" || /^\d{9,}(\.\d+)?$/.test(text)) {
    const count = Number(text);
    const ms = Math.abs(count) < LEAST_MILLISECONDS ? count * SECOND : count;
    return Math.abs(ms) < LAST_INSTANT ? ms : undefined;
  }
  try {
    if (/^\d{4}-?\d\d-?\d\d([T ][\d:.,]+)?$/.test(text)) {
      return Temporal.PlainDateTime.from(text).toZonedDateTime(zone).epochMilliseconds;
    }
    if (/^\d{4}-\d\d-\d\d[T ][\d:.,]+(Z|[+-][\d:]+)$/.test(text)) {
      return Temporal.Instant.from(text).epochMilliseconds;
    }
    // 4/1/2027 is April to some and January to others, so a month must be in letters or by ISO.
    const hasYear = /\d{4}|, \d|^\d\d? [a-z]+ \d\d /i.test(text);
    if (!/^\d{4}[-/]/.test(text) && !(/[a-z]{3}/i.test(text) && hasYear)) return undefined;
    const hasZone = /:\d\d(\.\d+)?( ?[ap]m)? ?(Z|UTC?|GMT|[ECMP][SD]T|[+-]\d\d)/i.test(text);
    const ms = Date.parse(hasZone ? text : `${text} UTC`);
    return hasZone && !Number.isNaN(ms)
      ? ms
      : zoned(ms, "UTC").toPlainDateTime().toZonedDateTime(zone).epochMilliseconds;
  } catch {
    return undefined;
  }
}
