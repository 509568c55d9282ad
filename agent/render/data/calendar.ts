import { DAY } from "../../../schemas/time.ts";
import { Time, zoned } from "../template/time.ts";
import type { Data, Occasion } from "./data.ts";
import { type Occurrence, Occurrences } from "./events.ts";
import { parseIcs } from "./ics.ts";

const DAYS_AHEAD = 31;
/** More than a page can hold. */
const MOST_LISTED = 2000;

/** Reads an iCalendar file, for the day of `now`. */
export function readCalendar(bytes: Uint8Array, { now, zone }: Occasion): Data {
  const ics = parseIcs(bytes);
  const today = zoned(now, zone).startOfDay();
  const midnight = (days: number): number => today.add({ days }).startOfDay().epochMilliseconds;
  const [dayStart, dayEnd] = [midnight(0), midnight(1)];
  const { all, warnings } = new Occurrences(ics, zone, dayStart, midnight(DAYS_AHEAD + 1));
  const events = all.sort(inOrder).filter((event, index) =>
    index === 0 || inOrder(all[index - 1]!, event) !== 0
  );
  const todays = events.filter(({ start, end }) =>
    start < dayEnd && (end > dayStart || start === dayStart)
  );

  return {
    warnings: [...warnings].slice(0, 3),
    // Google stamps every event with the time of the request, and lists them in any order.
    get essence(): string {
      const parts = [
        ics.name,
        ics.zone,
        ...ics.zones.values(),
        ...ics.events.map((event) => JSON.stringify(event)),
      ];
      return parts.sort().join("\n");
    },
    at(time) {
      const running = todays.filter(({ start, end }) => start <= time && time < end);
      // A meeting says more of a room than a holiday does.
      const current = running.find(({ isAllDay }) => !isAllDay) ?? running[0];
      const upcoming = events.values().filter(({ start }) => start > time).take(MOST_LISTED).map(
        toFields,
      ).toArray();
      const value = {
        name: ics.name,
        current: current && toFields(current),
        next: upcoming[0],
        today: todays.slice(0, MOST_LISTED).map(toFields),
        remaining: todays.filter(({ end }) => end > time).slice(0, MOST_LISTED).map(toFields),
        upcoming,
        free_at: current && new Time(endOfRun(current, events)),
      };
      const edges = todays.flatMap(({ start, end }) => [start, end]).filter((edge) => edge > time);
      return {
        value: Object.freeze(value),
        until: edges.reduce((a, b) => Math.min(a, b), time < dayEnd ? dayEnd : time + DAY),
      };
    },
  };
}

function inOrder(a: Occurrence, b: Occurrence): number {
  const byText = (x: string, y: string): number => x < y ? -1 : Number(x > y);
  return a.start - b.start || +b.isAllDay - +a.isAllDay || a.end - b.end ||
    byText(a.title, b.title) || byText(a.location, b.location);
}

/** Returns the end of the events that follow one another without a break. A meeting ignores a holiday. */
function endOfRun(first: Occurrence, events: readonly Occurrence[]): number {
  return events.reduce(
    (last, { start, end, isAllDay }) =>
      start <= last && (first.isAllDay || !isAllDay) ? Math.max(last, end) : last,
    first.end,
  );
}

function toFields({ title, location, start, end, isAllDay }: Occurrence): object {
  return Object.freeze({
    title,
    start: new Time(start),
    end: new Time(end),
    all_day: isAllDay,
    location,
  });
}
