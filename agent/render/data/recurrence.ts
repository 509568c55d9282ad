// Works out a repeat rule for a few weeks. The iterator of ical.js can only walk from the first
// occurrence, which takes seconds for old series, and never returns from some rules that match no day.
import type ICAL from "ical.js";
import { DAY, HOUR, MINUTE, SECOND } from "../../../schemas/time.ts";

type Rule = InstanceType<typeof ICAL.Recur>;

const WEEKDAYS = ["SU", "MO", "TU", "WE", "TH", "FR", "SA"];
const SHORT_PERIODS: Readonly<Record<string, number>> = { HOURLY: HOUR, MINUTELY: MINUTE };

const modulo = (value: number, base: number): number => (value % base + base) % base;
/** Days count from 1970, which began on a Thursday. */
const weekdayOf = (day: number): number => modulo(day + 4, 7);
const firstOfMonth = (month: number): number => Date.UTC(1970, month) / DAY;

function monthOf(day: number): number {
  const date = new Date(day * DAY);
  return (date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth();
}

/** Tells whether `wanted` names a place in a row, from 1 at its start or from -1 at its end. */
function isAt(wanted: number, index: number, length: number): boolean {
  return wanted === index + 1 || wanted === index - length;
}

/** Numbers the days, weeks, months or years that a rule counts in. */
function periodsOf(
  { freq, wkst }: Rule,
): { of(day: number): number; start(period: number): number } {
  if (freq === "YEARLY") {
    return {
      of: (day) => Math.floor(monthOf(day) / 12),
      start: (year) => firstOfMonth(12 * year),
    };
  }
  if (freq === "MONTHLY") return { of: monthOf, start: firstOfMonth };
  if (freq !== "WEEKLY") return { of: (day) => day, start: (day) => day };
  const shift = 5 - wkst;
  return { of: (day) => Math.floor((day + shift) / 7), start: (week) => 7 * week - shift };
}

/** Returns the test for the days of a rule. What the rule leaves open is as on its first day. */
function dayTest({ freq, parts, wkst }: Rule, first: number): (day: number) => boolean {
  const { BYYEARDAY, BYWEEKNO } = parts;
  let { BYDAY, BYMONTH, BYMONTHDAY } = parts;
  if (!BYDAY && !BYMONTHDAY && !BYYEARDAY) {
    if (freq === "WEEKLY" || BYWEEKNO) BYDAY = [WEEKDAYS[weekdayOf(first)]!];
    else if (freq === "MONTHLY" || freq === "YEARLY") {
      BYMONTHDAY = [new Date(first * DAY).getUTCDate()];
    }
    if (freq === "YEARLY" && !BYWEEKNO) BYMONTH ??= [modulo(monthOf(first), 12) + 1];
  }
  const weekdays = BYDAY?.map((text) => ({
    weekday: WEEKDAYS.indexOf(text.slice(-2)),
    nth: Number(text.slice(0, -2)),
  }));
  const needsDate = BYMONTH || BYMONTHDAY || BYYEARDAY || BYWEEKNO ||
    weekdays?.some(({ nth }) => nth);
  const mask = weekdays?.reduce((mask, { weekday }) => mask | 1 << weekday, 0) ?? -1;
  let [month, monthStart, monthEnd, yearStart, yearEnd] = [0, 0, 0, 0, 0];

  return (day) => {
    if (!(mask >> weekdayOf(day) & 1)) return false;
    if (!needsDate) return true;
    if (day < monthStart || day >= monthEnd) {
      month = monthOf(day);
      [monthStart, monthEnd] = [firstOfMonth(month), firstOfMonth(month + 1)];
      const january = month - modulo(month, 12);
      [yearStart, yearEnd] = [firstOfMonth(january), firstOfMonth(january + 12)];
    }
    if (BYMONTH && !BYMONTH.includes(modulo(month, 12) + 1)) return false;
    if (BYMONTHDAY?.every((n) => !isAt(n, day - monthStart, monthEnd - monthStart))) return false;
    if (BYYEARDAY?.every((n) => !isAt(n, day - yearStart, yearEnd - yearStart))) return false;
    if (BYWEEKNO) {
      // A week belongs to the year that has its fourth day.
      const fourth = day - modulo(weekdayOf(day) - (wkst - 1), 7) + 3;
      const year = Math.floor(monthOf(fourth) / 12);
      if (
        !BYWEEKNO.some((n) =>
          isNthWeek(n, fourth, firstOfMonth(12 * year), firstOfMonth(12 * year + 12))
        )
      ) return false;
    }
    const [start, end] = freq === "YEARLY" && !BYMONTH
      ? [yearStart, yearEnd]
      : [monthStart, monthEnd];
    return weekdays?.some(({ weekday, nth }) =>
      weekday === weekdayOf(day) && (!nth || isNthWeek(nth, day, start, end))
    ) ?? true;
  };
}

function isNthWeek(nth: number, day: number, start: number, end: number): boolean {
  return nth === Math.floor((day - start) / 7) + 1 || nth === -Math.ceil((end - day) / 7);
}

/** Returns the times of day at which a rule may fall, in order. */
function timesOf({ freq, parts }: Rule, first: number): number[] {
  const date = new Date(first);
  const all = (length: number): number[] => Array.from({ length }, (_, index) => index);
  const hours = parts.BYHOUR ?? (SHORT_PERIODS[freq] ? all(24) : [date.getUTCHours()]);
  const minutes = parts.BYMINUTE ?? (freq === "MINUTELY" ? all(60) : [date.getUTCMinutes()]);
  const second = (parts.BYSECOND?.[0] ?? date.getUTCSeconds()) * SECOND;
  return hours.flatMap((hour) => minutes.map((minute) => hour * HOUR + minute * MINUTE + second))
    .sort((a, b) => a - b);
}

/**
 * Lists the local times from `from` up to `to` at which a series that starts at `first` repeats.
 * `first` itself is not among them, and UNTIL is left to the caller, who knows the zone.
 */
export function repeats(rule: Rule, first: number, from: number, to: number): number[] {
  if (!rule.freq || rule.freq === "SECONDLY") throw new Error("its rule is not supported");
  const firstDay = Math.floor(first / DAY);
  const [periods, isDay, times] = [periodsOf(rule), dayTest(rule, firstDay), timesOf(rule, first)];
  const short = SHORT_PERIODS[rule.freq];
  const step = short ? 1 : rule.interval;
  const positions = rule.parts.BYSETPOS;
  let left = rule.count ? rule.count - 1 : Infinity;
  let period = periods.of(firstDay);
  // Only a count makes the past matter.
  if (!rule.count) {
    period += Math.max(0, Math.floor((periods.of(Math.floor(from / DAY)) - period) / step)) * step;
  }

  const found: number[] = [];
  const take = (time: number): void => {
    if (time > first && left-- > 0 && time >= from && time < to) found.push(time);
  };
  for (; left > 0 && periods.start(period) * DAY < to; period += step) {
    const candidates: number[] | undefined = positions && [];
    for (let day = periods.start(period), end = periods.start(period + 1); day < end; day++) {
      if (!isDay(day)) continue;
      for (const timeOfDay of times) {
        const time = day * DAY + timeOfDay;
        if (short && (Math.floor(time / short) - Math.floor(first / short)) % rule.interval) {
          continue;
        }
        if (candidates) candidates.push(time);
        else take(time);
      }
    }
    candidates?.filter((_, index) => positions!.some((n) => isAt(n, index, candidates.length)))
      .forEach(take);
  }
  return found;
}
