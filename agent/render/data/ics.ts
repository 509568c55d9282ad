// Splits iCalendar text into its events, so that one which is malformed costs only itself.
import { Buffer, isUtf8 } from "node:buffer";
import ICAL from "ical.js";
import { SECOND } from "../../../schemas/time.ts";
import { decodeData } from "./decode.ts";

/** The lines of one event, by the names of their properties. */
export type Properties = Partial<Record<string, string[]>>;

/** The parts of a calendar that matter to a sign. */
export interface Ics {
  readonly name: string;
  /** The zone that the calendar says it is kept in. */
  readonly zone: string;
  readonly events: Properties[];
  /** The text of each VTIMEZONE, by its TZID. */
  readonly zones: Map<string, string>;
}

/** A date or a time, as it is written. */
export interface Stamp {
  /** What the clock reads, as ms since 1970. */
  readonly local: number;
  readonly isDate: boolean;
  /** A TZID, "UTC", or nothing for a floating time. */
  readonly zone: string | undefined;
  /** How long it lasts, in ms, if it is written as a period. */
  readonly periodMs: number | undefined;
}

const WANTED =
  /^(BEGIN|END|UID|SUMMARY|LOCATION|DTSTART|DTEND|DURATION|RRULE|RDATE|EXDATE|RECURRENCE-ID|STATUS|CLASS|SEQUENCE|TZID|TZOFFSETFROM|TZOFFSETTO|X-WR-CALNAME|X-WR-TIMEZONE|X-MICROSOFT-CDO-ALLDAYEVENT)[;:].*/gim;
const STAMP = /^(\d{4})-?(\d\d)-?(\d\d)(?:T(\d\d)(\d\d)(\d\d)?)?(Z)?$/i;

/** Lines are folded by bytes, so a fold may cut a letter in two. */
function unfold(bytes: Uint8Array): string {
  const FOLD = /(?:\r\r?\n?|\n)[ \t]/g;
  if (isUtf8(bytes) || bytes.includes(0)) return decodeData(bytes).replace(FOLD, "");
  return decodeData(Buffer.from(Buffer.from(bytes).toString("latin1").replace(FOLD, ""), "latin1"));
}

export function parseIcs(bytes: Uint8Array): Ics {
  const text = unfold(bytes).trimStart();
  if (!/^BEGIN:VCALENDAR/i.test(text)) throw new Error("it does not start with BEGIN:VCALENDAR");
  const calendar: Properties = {};
  const events: Properties[] = [];
  const zones = new Map<string, string>();
  let event: Properties | undefined;
  let zone: string[] | undefined;
  let isInAlarm = false;
  let isEnded = false;
  for (const [line, written] of text.matchAll(WANTED)) {
    const name = written!.toUpperCase();
    const mark = name === "BEGIN" || name === "END" ? line.trimEnd().toUpperCase() : undefined;
    isEnded = mark === "END:VCALENDAR";
    if (mark === "BEGIN:VTIMEZONE") zone = [];
    zone?.push(line);
    if (mark === "END:VTIMEZONE" && zone) {
      zones.set(
        textOf(zone.filter((one) => /^TZID/i.test(one))).replaceAll('"', ""),
        zone.join("\r\n"),
      );
      zone = undefined;
    } else if (mark === "BEGIN:VEVENT") events.push(event = {});
    else if (mark === "END:VEVENT") event = undefined;
    else if (!mark && !isInAlarm) ((event ?? calendar)[name] ??= []).push(line);
    if (mark) isInAlarm = mark === "BEGIN:VALARM";
  }
  // Half a calendar would show a booked room as free.
  if (!isEnded) throw new Error("it is cut short");
  if (events.length === 0 && /^BEGIN:VFREEBUSY/im.test(text)) {
    throw new Error("it lists free and busy times, not events");
  }
  return {
    name: textOf(calendar["X-WR-CALNAME"]),
    zone: textOf(calendar["X-WR-TIMEZONE"]),
    events,
    zones,
  };
}

/** Returns the text of a property, or "" if there is none. */
export function textOf([line]: readonly string[] = []): string {
  if (line === undefined) return "";
  const bare = line.slice(line.indexOf(":") + 1);
  if (!/["\\]/.test(line)) return bare.trim();
  try {
    return String(ICAL.parse.property(line.replace(/^[\w-]+/, "SUMMARY"))[3]).trim();
  } catch {
    return bare.trim();
  }
}

/** Reads the dates of a property by their own shape: exports omit VALUE=DATE, and a TZID's quotes. */
export function stampsOf(lines: readonly string[] = []): Stamp[] {
  return lines.flatMap((line) => {
    const colon = line.lastIndexOf(":");
    const [, quoted, bare] = /;TZID=(?:"([^"]*)"|([^;]*))/i.exec(line.slice(0, colon)) ?? [];
    const zone = quoted ?? bare?.replaceAll("\\", "");
    return line.slice(colon + 1).split(",").map((text) => text.trim()).filter(Boolean)
      .map((text) => parseStamp(text, zone));
  });
}

function parseStamp(text: string, zone: string | undefined): Stamp {
  const [start, end] = text.split("/", 2);
  const [, year, month, day, hour, minute = 0, second = 0, utc] = STAMP.exec(start!) ?? [];
  const local = Date.UTC(+year!, +month! - 1, +day!, +(hour ?? 0), +minute, +second);
  if (Number.isNaN(local) || +month! > 12 || +day! > 31) throw new Error("a date is malformed");
  const periodMs = end?.includes("P")
    ? ICAL.Duration.fromString(end).toSeconds() * SECOND
    : end
    ? parseStamp(end, zone).local - local
    : undefined;
  return { local, isDate: hour === undefined, zone: utc ? "UTC" : zone, periodMs };
}
