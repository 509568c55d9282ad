import ICAL from "ical.js";
import { quote } from "../../../schemas/nearest.ts";
import { DAY, SECOND } from "../../../schemas/time.ts";
import { type Ics, type Properties, type Stamp, stampsOf, textOf } from "./ics.ts";
import { repeats } from "./recurrence.ts";
import { findZone, namedZone, type Zone } from "./zones.ts";

/** One time that an event takes place. */
export interface Occurrence {
  readonly title: string;
  readonly location: string;
  readonly start: number;
  readonly end: number;
  readonly isAllDay: boolean;
}

/** When an event first takes place, and how long it lasts: days on the clock, and then exact ms. */
interface Timing {
  readonly first: Stamp;
  readonly zone: Zone;
  readonly days: number;
  readonly ms: number;
}

const MOST_OCCURRENCES = 200_000;
/** No zone is further than this from UTC. */
const MARGIN = DAY;

const dayOf = (local: number): number => Math.floor(local / DAY) * DAY;
const sequenceOf = (event: Properties): number => Number(textOf(event.SEQUENCE)) || 0;
const isPrivate = (event: Properties): boolean =>
  /^(PRIVATE|CONFIDENTIAL)$/i.test(textOf(event.CLASS));

/** Outlook keeps a cancelled meeting until someone removes it, and says so only in its title. */
function isCancelled(event: Properties): boolean {
  return /^CANCELL?ED$/i.test(textOf(event.STATUS)) ||
    /^(Cancell?ed|Abgesagt|Annulé ?|Geannuleerd|Cancelad[oa]): /.test(textOf(event.SUMMARY));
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
    for (const change of changes) {
      const timing = this.#timingOf(change, masters[0]);
      this.#add(change, masters[0], timing, timing.first.local);
    }
  }

  #addRepeats(master: Properties, changes: readonly Properties[]): void {
    const timing = this.#timingOf(master);
    const { first, zone } = timing;
    const onward = changes.filter((change) => /THISANDFUTURE/i.test(change["RECURRENCE-ID"]![0]!))
      .map((change) => {
        const since = this.#instantOf(stampsOf(change["RECURRENCE-ID"])[0]!);
        const moved = this.#timingOf(change, master);
        return { change, since, moved, shift: moved.zone(moved.first.local) - since };
      });
    const reach = onward.reduce((most, { shift }) => Math.max(most, Math.abs(shift)), MARGIN);
    const [from, to] = [this.#from - timing.days * DAY - timing.ms - reach, this.#to + reach];
    const starts = new Set(first.local >= from && first.local < to ? [first.local] : []);
    for (const line of master.RRULE ?? []) {
      for (const local of ruleStarts(line, timing, from, to)) starts.add(local);
    }
    for (const stamp of stampsOf(master.RDATE).filter(({ local }) => local >= from && local < to)) {
      const ownOffset = stamp.local - zone(stamp.local);
      if (first.isDate || stamp.isDate) {
        starts.add(dayOf(stamp.local) + first.local - dayOf(first.local));
      } else starts.add(stamp.zone ? this.#instantOf(stamp) + ownOffset : stamp.local);
    }
    if (starts.size === 0) return;

    const [skippedDays, skipped] = [new Set<number>(), new Set<number>()];
    for (
      const stamp of stampsOf(
        [master.EXDATE ?? [], ...changes.map((one) => one["RECURRENCE-ID"]!)].flat(),
      )
    ) {
      if (stamp.local < from - MARGIN || stamp.local > to + MARGIN) continue;
      // The midnight of an all-day event may be written in UTC, and so on the day before.
      if (first.isDate) {
        skippedDays.add(dayOf(stamp.local + (stamp.zone === "UTC" ? DAY / 2 - 1 : 0)));
      } else if (stamp.isDate) skippedDays.add(stamp.local);
      else skipped.add(stamp.zone ? this.#instantOf(stamp) : zone(stamp.local));
    }
    for (const local of starts) {
      if (skippedDays.has(dayOf(local)) || skipped.has(zone(local))) continue;
      const later = onward.findLast(({ since }) => since <= zone(local));
      if (later) this.#add(later.change, master, { ...later.moved, zone }, local + later.shift);
      else this.#add(master, undefined, timing, local);
    }
  }

  #add(
    event: Properties,
    master: Properties | undefined,
    { first, zone, days, ms }: Timing,
    local: number,
  ): void {
    if (local > this.#to + MARGIN || local + days * DAY + ms < this.#from - MARGIN) return;
    const [start, end] = [zone(local), zone(local + days * DAY) + ms];
    if (start >= this.#to || end < this.#from) return;
    const words = this.#wordsOf(event, master);
    if (words) {
      this.all.push({
        title: words.title,
        location: words.location,
        start,
        end,
        isAllDay: first.isDate,
      });
    }
  }

  readonly #words = new Map<Properties, { title: string; location: string } | undefined>();

  /** Returns what a sign may say of an event, or nothing if it is cancelled. */
  #wordsOf(
    event: Properties,
    master: Properties = event,
  ): { title: string; location: string } | undefined {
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
    if (
      start.isDate ||
      (/TRUE/i.test(textOf(event["X-MICROSOFT-CDO-ALLDAYEVENT"])) && start.zone !== "UTC")
    ) {
      const days = Math.max(
        1,
        Math.round((end ? end.local - start.local : seconds * SECOND) / DAY),
      );
      return {
        first: { ...start, local: dayOf(start.local), isDate: true },
        zone: this.#signZone,
        days,
        ms: 0,
      };
    }
    const zone = this.#zoneOf(start.zone);
    if (!end && !duration && master) return { ...this.#timingOf(master), first: start, zone };
    if (!end) {
      const days = duration && seconds ? duration.weeks * 7 + duration.days : 0;
      return { first: start, zone, days, ms: seconds * SECOND - days * DAY };
    }
    // Most events of a calendar are long past, and their zone's offset need not be looked up.
    const isPast = !event.RRULE && !event.RDATE && end.local < this.#from - 2 * MARGIN;
    const ms = isPast
      ? end.local - start.local
      : this.#zoneOf(end.zone ?? start.zone)(end.local) - zone(start.local);
    return { first: start, zone, days: 0, ms: Math.max(0, ms) };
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
function ruleStarts(line: string, { first, zone }: Timing, from: number, to: number): number[] {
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
    if (first.isDate) {
      return until.zone ? Math.min(local, zone(local)) <= until.local : local <= until.local;
    }
    return (until.zone ? zone(local) : local) <= until.local;
  });
}
