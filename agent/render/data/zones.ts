// A "local" time is what a clock reads, as the ms since 1970 at which a clock in UTC reads that.
import ICAL from "ical.js";
import { findIana } from "windows-iana";
import { DAY, SECOND } from "../../../schemas/time.ts";
import { zoned } from "../template/time.ts";

/** Turns a local time into an instant. */
export type Zone = (local: number) => number;

/** Turns an instant into a local time. The second step corrects a first guess beyond a clock change. */
export function localOf(instant: number, zone: Zone): number {
  const step = (guess: number): number => guess + instant - zone(guess);
  return step(step(instant));
}

/** Looking an offset up is slow, and it stays the same all day on all but two days a year. */
function withDailyOffsets(convert: Zone): Zone {
  const offsets = new Map<number, number>();
  const offsetOn = (day: number): number => {
    if (!offsets.has(day)) offsets.set(day, day * DAY - convert(day * DAY));
    return offsets.get(day)!;
  };
  return (local) => {
    const day = Math.floor(local / DAY);
    return offsetOn(day) === offsetOn(day + 1) ? local - offsetOn(day) : convert(local);
  };
}

/** Returns the zone of an IANA name, if there is one. */
export function namedZone(name: string | undefined): Zone | undefined {
  const convert: Zone = (local) =>
    zoned(local, "UTC").toPlainDateTime().toZonedDateTime(name!).epochMilliseconds;
  try {
    convert(0);
    return withDailyOffsets(convert);
  } catch {
    return undefined;
  }
}

function definedZone(definition: string | undefined): Zone | undefined {
  if (!definition?.includes("TZOFFSETTO")) return undefined;
  // Outlook's rules start in 1601, and would be worked out for every year since.
  const recent = definition.replace(/^DTSTART:1601/gm, "DTSTART:1970");
  try {
    const zone = new ICAL.Timezone(new ICAL.Component(ICAL.parse(recent)));
    const convert: Zone = (local) =>
      local - zone.utcOffset(ICAL.Time.fromJSDate(new Date(local), true)) * SECOND;
    convert(0);
    return withDailyOffsets(convert);
  } catch {
    return undefined;
  }
}

/** For Outlook's labels, such as "(UTC+01:00) Amsterdam, Berlin, Bern" or "Eastern Time (US & Canada)". */
function labelledZone(label: string): Zone | undefined {
  const words = label.replace(/^\(.{0,20}?\) ?/, "");
  const places = words.split(/, ?/).map((place) => `/${place.trim().replaceAll(" ", "_")}`);
  const byPlace = Intl.supportedValuesOf("timeZone").find((id) =>
    places.some((place) => id.endsWith(place))
  );
  return namedZone(byPlace ?? findIana(words.replace(/ Time \(US .*/, " Standard Time"))[0]);
}

/** Finds the zone that a TZID means. `definition` is its VTIMEZONE, if the calendar has one. */
export function findZone(id: string, definition: string | undefined): Zone | undefined {
  // Some programs put a path of their own before the name.
  const tail = (levels: number): string => id.split("/").slice(-levels).join("/");
  // To IANA, "EST" has no summer time, but a calendar that defines it may give it one.
  const abbreviated = /^(EST|MST|GMT)$/.test(id) ? definedZone(definition) : undefined;
  return abbreviated ?? namedZone(id) ?? namedZone(tail(3)) ?? namedZone(tail(2)) ??
    namedZone(findIana(id, "001")[0]) ?? definedZone(definition) ?? namedZone(tail(1)) ??
    labelledZone(id);
}
