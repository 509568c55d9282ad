import ICAL from "ical.js";
import { quote } from "../../../schemas/nearest.ts";
import { DAY, SECOND } from "../../../schemas/time.ts";
import { type Ics, type Properties, type Stamp, stampsOf, textOf } from "./ics.ts";
import { repeats } from "./recurrence.ts";
import { findZone, localOf, namedZone, type Zone } from "./zones.ts";

/** One time that an event takes place. */
export interface Occurrence {
  readonly title: string;
  readonly location: string;
  readonly start: number;
  readonly end: number;
  readonly isAllDay: boolean;
}

/** When an event starts, and how long it lasts: days on the clock, and then exact ms. */
interface Timing {
  readonly local: number;
  readonly zone: Zone;
  readonly isAllDay: boolean;
  readonly days: number;
  readonly ms: number;
}

type Words = Pick<Occurrence, "title" | "location">;

const MOST_OCCURRENCES = 200_000;
/** No zone is further than this from UTC. */
const MARGIN = DAY;

const dayOf = (local: number): number => Math.floor(local / DAY) * DAY;
const lengthOf = ({ days, ms }: Timing): number => days * DAY + ms;
const sequenceOf = (event: Properties): number => Number(textOf(event.SEQUENCE)) || 0;
const isPrivate = (event: Properties): boolean =>
  /^(PRIVATE|CONFIDENTIAL)$/i.test(textOf(event.CLASS));

/** Outlook keeps a cancelled meeting until someone removes it, and says so only in its title. */
function isCancelled(event: Properties): boolean {
  return /^CANCELL?ED$/i.test(textOf(event.STATUS)) ||
    /^(Cancell?ed|Abgesagt|Annulé\s?|Geannuleerd|Cancelad[oa]): /.test(textOf(event.SUMMARY));
}

/** Of several versions of an event, the newest holds. Some exports give one UID to many events. */
function newest(versions: readonly Properties[]): Properties[] {
  const highest = versions.reduce((most, event) => Math.max(most, sequenceOf(event)), 0);
  return versions.filter((event) => sequenceOf(event) >= highest);
}

/** The occurrences of a calendar's events that touch a stretch of time. */
export class Occurrences {
  readonly all: Occurrence[] = [];
  readonly warnings = new Set<string>();
  readonly #ics: Ics;
  readonly #from: number;
  readonly #to: number;
  readonly #signZone: Zone;
  readonly #zones = new Map<string | undefined, Zone>();
  readonly #words = new Map<Properties, Words | undefined>();

  constructor(ics: Ics, zone: string, from: number, to: number) {
    this.#ics = ics;
    this.#from = from;
    this.#to = to;
    this.#signZone = namedZone(zone)!;
    this.#zones.set(undefined, (ics.zone && findZone(ics.zone, undefined)) || this.#signZone);
    let unread = 0;
    for (const events of Map.groupBy(ics.events, (event) => textOf(event.UID) || event).values()) {
      try {
        this.#addSeries(events);
      } catch {
        unread++;
      }
      if (this.all.length > MOST_OCCURRENCES) {
        throw new Error(
          `it is past the limit of ${MOST_OCCURRENCES.toLocaleString("en")} events in a month`,
        );
      }
    }
    if (unread > 0) this.warnings.add(`Events that cannot be read are left out: ${unread}`);
  }

  /** Takes the events of one UID: a series, and the occurrences of it that were changed. */
  #addSeries(events: readonly Properties[]): void {
    const masters = newest(events.filter((event) => !event["RECURRENCE-ID"]));
    const changed = Map.groupBy(
      events.filter((event) => event["RECURRENCE-ID"]),
      (event) => this.#instantOf(stampsOf(event["RECURRENCE-ID"])[0]!),
    );
    const changes = [...changed].sort(([a], [b]) => a - b).map(([, versions]) =>
      newest(versions).at(-1)!
    );
    if (masters.length > 0 && masters.every(isCancelled)) return;
    for (const master of masters) this.#addRepeats(master, changes);
    for (const change of changes) this.#add(change, masters[0], this.#timingOf(change, masters[0]));
  }

  #addRepeats(master: Properties, changes: readonly Properties[]): void {
    const first = this.#timingOf(master);
    const onward = changes.filter((change) => /THISANDFUTURE/i.test(change["RECURRENCE-ID"]![0]!))
      .map((change) => {
        const since = this.#instantOf(stampsOf(change["RECURRENCE-ID"])[0]!);
        const moved = this.#timingOf(change, master);
        // By the series' own clock, which may change between the old time and the new.
        const shift = localOf(moved.zone(moved.local), first.zone) - localOf(since, first.zone);
        return { change, since, moved, shift };
      });
    const reach = onward.reduce((most, { shift }) => Math.max(most, Math.abs(shift)), MARGIN);
    const timings = this.#repeatsOf(master, first, this.#from - reach, this.#to + reach);
    if (timings.size === 0) return;

    const exceptions = [master.EXDATE ?? [], ...changes.map((one) => one["RECURRENCE-ID"]!)].flat();
    const isSkipped = this.#skipTest(stampsOf(exceptions), first, [...timings.keys()]);
    for (const [start, timing] of timings) {
      if (isSkipped(timing)) continue;
      const later = onward.findLast(({ since }) => since <= start);
      if (later) {
        const local = timing.local + later.shift;
        this.#add(later.change, master, { ...later.moved, zone: timing.zone, local });
      } else this.#add(master, undefined, timing);
    }
  }

  /** Lists the times of a series that touch a stretch of local time, by the instant of their start. */
  #repeatsOf(master: Properties, first: Timing, from: number, to: number): Map<number, Timing> {
    const earliest = from - lengthOf(first);
    const byRule = (master.RRULE ?? []).flatMap((line) => ruleStarts(line, first, earliest, to))
      .map((local) => ({ ...first, local }));
    const byDate = stampsOf(master.RDATE).map(({ local, isDate, zone, periodMs }): Timing =>
      first.isAllDay || isDate
        ? { ...first, local: dayOf(local) + first.local - dayOf(first.local) }
        : {
          ...first,
          local,
          ...zone && { zone: this.#zoneOf(zone) },
          ...periodMs !== undefined && { days: 0, ms: Math.max(0, periodMs) },
        }
    );
    return new Map(
      [first, ...byRule, ...byDate]
        .filter((timing) => timing.local + lengthOf(timing) >= from && timing.local < to)
        .map((timing) => [timing.zone(timing.local), timing]),
    );
  }

  /** Returns the test for the times of a series that are left out or moved. */
  #skipTest(stamps: Stamp[], first: Timing, starts: number[]): (timing: Timing) => boolean {
    const earliest = starts.reduce((a, b) => Math.min(a, b)) - 2 * MARGIN;
    const [days, instants] = [new Set<number>(), new Set<number>()];
    for (const stamp of stamps.filter(({ local }) => local >= earliest)) {
      if (first.isAllDay || stamp.isDate) days.add(this.#dateOf(stamp));
      else instants.add(stamp.zone ? this.#instantOf(stamp) : first.zone(stamp.local));
    }
    return ({ local, zone }) => days.has(dayOf(local)) || instants.has(zone(local));
  }

  /** The midnight of an all-day event may be written in UTC, and so on the day before. */
  #dateOf({ local, zone }: Stamp): number {
    const day = dayOf(local);
    const isNext = zone === "UTC" && (local - day > DAY / 2 || this.#signZone(day + DAY) === local);
    return isNext ? day + DAY : day;
  }

  #add(event: Properties, master: Properties | undefined, timing: Timing): void {
    const { local, zone, isAllDay, days, ms } = timing;
    if (local > this.#to + MARGIN || local + lengthOf(timing) < this.#from - MARGIN) return;
    const [start, end] = [zone(local), zone(local + days * DAY) + ms];
    if (start >= this.#to || end < this.#from) return;
    const words = this.#wordsOf(event, master);
    if (words) {
      this.all.push({ title: words.title, location: words.location, start, end, isAllDay });
    }
  }

  /** Returns what a sign may say of an event, or nothing if it is cancelled. */
  #wordsOf(event: Properties, master: Properties = event): Words | undefined {
    if (!this.#words.has(event)) {
      const words = isPrivate(event) || isPrivate(master) ? { title: "Private", location: "" } : {
        title: textOf(event.SUMMARY ?? master.SUMMARY),
        location: textOf(event.LOCATION ?? master.LOCATION),
      };
      this.#words.set(event, isCancelled(event) ? undefined : words);
    }
    return this.#words.get(event);
  }

  #timingOf(event: Properties, master?: Properties): Timing {
    const [start] = stampsOf(event.DTSTART ?? event["RECURRENCE-ID"]);
    if (!start) throw new Error("it has no start");
    const [end] = stampsOf(event.DTEND);
    const duration = !end && event.DURATION && ICAL.Duration.fromString(textOf(event.DURATION));
    const seconds = duration ? Math.max(0, duration.toSeconds()) : 0;
    const { local } = start;
    const isMarkedAllDay = /TRUE/i.test(textOf(event["X-MICROSOFT-CDO-ALLDAYEVENT"]));
    if (start.isDate || (isMarkedAllDay && start.zone !== "UTC")) {
      const days = Math.max(1, Math.round((end ? end.local - local : seconds * SECOND) / DAY));
      return { local: dayOf(local), zone: this.#signZone, isAllDay: true, days, ms: 0 };
    }
    const zone = this.#zoneOf(start.zone);
    const isAllDay = false;
    if (!end && !duration && master) return { ...this.#timingOf(master), local, zone, isAllDay };
    if (!end) {
      const days = duration && seconds ? duration.weeks * 7 + duration.days : 0;
      return { local, zone, isAllDay, days, ms: seconds * SECOND - days * DAY };
    }
    // Most events of a calendar are long past, and their zone's offset need not be looked up.
    const isPast = !event.RRULE && !event.RDATE && end.local < this.#from - 2 * MARGIN;
    const ms = isPast
      ? end.local - local
      : this.#zoneOf(end.zone ?? start.zone)(end.local) - zone(local);
    return { local, zone, isAllDay, days: 0, ms: Math.max(0, ms) };
  }

  #instantOf({ local, isDate, zone }: Stamp): number {
    return (isDate ? this.#signZone : this.#zoneOf(zone))(local);
  }

  #zoneOf(id: string | undefined): Zone {
    if (!this.#zones.has(id)) {
      const zone = findZone(id!, this.#ics.zones.get(id!));
      if (!zone) {
        this.warnings.add(
          `The time zone ${quote(id!)} is not known, so its times are taken as local`,
        );
      }
      this.#zones.set(id, zone ?? this.#zones.get(undefined)!);
    }
    return this.#zones.get(id)!;
  }
}

/** Lists the local times at which one RRULE repeats an event. */
function ruleStarts(line: string, first: Timing, from: number, to: number): number[] {
  const { zone } = first;
  const parts = line.slice(line.indexOf(":") + 1).toUpperCase().replaceAll(" ", "").split(";")
    .filter((part) => /=./.test(part));
  const isUntil = (part: string): boolean => part.startsWith("UNTIL=");
  const [until] = stampsOf(parts.filter(isUntil).map((part) => part.replace("=", ":")));
  if (parts.length === 0 || (until && until.local < from - MARGIN)) return [];
  const rule = ICAL.Recur.fromString(parts.filter((part) => !isUntil(part)).join(";"));
  return repeats(rule, first.local, from, to).filter((local) => {
    if (!until) return true;
    if (until.isDate) return local < until.local + DAY;
    // An all-day series may end at its own midnight written in UTC, which is before or after ours.
    if (first.isAllDay) {
      return until.zone ? Math.min(local, zone(local)) <= until.local : local <= until.local;
    }
    return (until.zone ? zone(local) : local) <= until.local;
  });
}
