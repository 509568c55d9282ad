import { z } from "zod";
import { quote } from "./nearest.ts";

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Day names in ISO order. */
export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;
const DAY_NAMES = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

const UNITS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, min: MINUTE, h: HOUR, d: DAY };
const DURATION_PART = /(\d+(?:\.\d+)?) ?(ms|min|s|m|h|d) ?/gy;
const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(?:(?:T| +)(\d\d?)(:\d\d(?::\d\d(?:[.,]\d{1,9})?)?) ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/;
const TIME_OF_DAY = /^(\d\d?):([0-5]\d)(?::([0-5]\d))?$/;
const LONGEST_TEXT = 64;

/** A schema for text that `parse` turns into a value, or into undefined if it is not `wanted`. */
function parsed<T>(
  wanted: string,
  parse: (text: string) => T | undefined,
): z.ZodType<T, string> {
  return z.string({ error: `Expected ${wanted}, in quotes` }).transform((text, context) => {
    const value = text.length > LONGEST_TEXT ? undefined : parse(text.trim());
    if (value !== undefined) return value;
    context.addIssue(`Expected ${wanted}, not ${quote(text)}`);
    return z.NEVER;
  });
}

/** A length of time such as `90s`, `10m` or `1h30m`, parsed to milliseconds. */
export const durationSchema: z.ZodType<number, string> = parsed(
  'a duration such as "90s", "10m" or "1h30m"',
  (text) => {
    let total = 0;
    const rest = text.toLowerCase().replace(DURATION_PART, (_, count: string, unit: string) => {
      total += Number(count) * (UNITS[unit] ?? NaN);
      return "";
    });
    return text !== "" && rest === "" && Number.isSafeInteger(Math.round(total))
      ? Math.round(total)
      : undefined;
  },
);

/** A date, with or without a time and an offset, parsed to ISO 8601. */
export const dateTimeSchema: z.ZodType<string, string> = parsed(
  'a real date and time such as "2027-01-04T08:00" or "2027-01-04T08:00:00+01:00"',
  (text) => {
    const [, date, hour, rest, offset = ""] = DATE_TIME.exec(text.toUpperCase()) ?? [];
    if (date === undefined) return undefined;
    const time = hour === undefined ? "" : `T${hour.padStart(2, "0")}${rest}`;
    const iso = `${date}${time}${offset.replace("UTC", "Z")}`;
    try {
      if (offset === "") Temporal.PlainDateTime.from(iso);
      else Temporal.Instant.from(iso);
      return iso;
    } catch {
      return undefined;
    }
  },
);

/** A time from `00:00` to `24:00`, parsed to milliseconds on the face of the clock. */
export const timeOfDaySchema: z.ZodType<number, string> = parsed(
  'a time of day from "00:00" to "24:00"',
  (text) => {
    const [, hours, minutes, seconds = 0] = TIME_OF_DAY.exec(text) ?? [];
    const time = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND;
    return time <= DAY ? time : undefined;
  },
);

type Day = typeof DAYS[number];

const DAY_GROUPS: Readonly<Record<string, string>> = {
  daily: "mon-sun",
  weekdays: "mon-fri",
  weekend: "sat-sun",
  weekends: "sat-sun",
};

function daysInRange(range: string): Day[] | undefined {
  const names = (Object.hasOwn(DAY_GROUPS, range) ? DAY_GROUPS[range]! : range).split(/[-–—]| to /);
  const ends = names.map((name) => name.trim())
    .map((name) => name.length < 3 ? -1 : DAY_NAMES.findIndex((day) => day.startsWith(name)));
  const [first = -1, last = first] = ends;
  if (ends.length > 2 || ends.includes(-1)) return undefined;
  const length = (last - first + DAYS.length) % DAYS.length + 1;
  return Array.from({ length }, (_, index) => DAYS[(first + index) % DAYS.length]!);
}

/** Days or ranges of them between commas, in any case, whole or cut to three letters or more. */
const dayRangesSchema = parsed('a day such as "mon", or a range such as "mon-fri"', (text) => {
  const ranges = text.toLowerCase().split(",").map((range) => daysInRange(range.trim()));
  return ranges.every((days) => days !== undefined) ? ranges.flat() : undefined;
});

/** Days of the week, such as `"mon-fri"` or `["fri-mon", "wed"]`, parsed to a plain list of them. */
export const daysSchema: z.ZodType<Day[], string | string[]> = z
  .union([z.string(), z.array(z.string()).min(1).max(2 * DAYS.length)])
  .transform((days) => typeof days === "string" ? [days] : days)
  .pipe(z.array(dayRangesSchema))
  .transform((ranges) => [...new Set(ranges.flat())]);

/** Writes a duration for people, to its two largest units: `2h 5m`. */
export function formatDuration(ms: number): string {
  const seconds = Math.round(ms / SECOND);
  const parts = [
    `${Math.floor(seconds / 86400)}d`,
    `${Math.floor(seconds / 3600) % 24}h`,
    `${Math.floor(seconds / 60) % 60}m`,
    `${seconds % 60}s`,
  ];
  const isUsed = (part: string): boolean => !part.startsWith("0");
  const first = parts.findIndex(isUsed);
  return first < 0 ? "0s" : parts.slice(first, first + 2).filter(isUsed).join(" ");
}
