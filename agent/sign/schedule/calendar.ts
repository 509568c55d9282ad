import type { Window } from "../../../schemas/message.ts";
import { DAY, DAYS } from "../../../schemas/time.ts";

/** From `start` up to `end`, in milliseconds since 1970. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A week, and a day more for a window that runs over midnight. */
const DAYS_AHEAD = 8;

/** Returns the instant of a message's `from` or `until`. A date alone covers that whole day. */
export function instantOf(iso: string, edge: "from" | "until", zone: string): number {
  if (/T[\d:.,]*[Z+-]/.test(iso)) return Temporal.Instant.from(iso).epochMilliseconds;
  const local = Temporal.PlainDateTime.from(iso);
  return firstReading(
    edge === "until" && !iso.includes("T") ? local.add({ days: 1 }) : local,
    zone,
  );
}

/** Returns the opening of weekly windows that holds at `time`, or else the next one. */
export function openingAt(windows: readonly Window[], time: number, zone: string): Span {
  const today = Temporal.Instant.fromEpochMilliseconds(Math.floor(time))
    .toZonedDateTimeISO(zone).toPlainDate();
  let opening: Span | undefined;
  // Two weeks, as the one weekly window may fall wholly in the hour that spring skips.
  for (let offset = -1; offset <= 2 * DAYS_AHEAD; offset++) {
    for (const span of spansOn(today.add({ days: offset }), windows, zone)) {
      if (span.end <= time) continue;
      if (opening && span.start > opening.end) return opening;
      opening = { start: (opening ?? span).start, end: Math.max(span.end, opening?.end ?? time) };
    }
    if (opening && opening.end - opening.start > DAYS_AHEAD * DAY) {
      return { start: opening.start, end: Infinity };
    }
  }
  return opening ?? { start: Infinity, end: Infinity };
}

function spansOn(date: Temporal.PlainDate, windows: readonly Window[], zone: string): Span[] {
  const weekday = DAYS[date.dayOfWeek - 1]!;
  const at = (milliseconds: number): number =>
    firstReading(date.toPlainDateTime().add({ milliseconds }), zone);
  return windows
    .filter(({ days }) => days?.includes(weekday) ?? true)
    .map(({ from = 0, to = DAY }) => ({ start: at(from), end: at(to > from ? to : to + DAY) }))
    .filter(({ start, end }) => start < end)
    .sort((a, b) => a.start - b.start);
}

/**
 * Returns when a clock in `zone` first reads `local` or later: in the hour that autumn repeats, the
 * first time round; in the hour that spring skips, the moment of the jump.
 */
function firstReading(local: Temporal.PlainDateTime, zone: string): number {
  const zoned = local.toZonedDateTime(zone, { disambiguation: "earlier" });
  const isSkipped = !zoned.toPlainDateTime().equals(local);
  return (isSkipped ? zoned.getTimeZoneTransition("next") ?? zoned : zoned).epochMilliseconds;
}
