import type { Message, Window } from "../../../schemas/message.ts";
import type { Status } from "../../../schemas/reports.ts";
import { type Address, EVERY_SIGN } from "../../../schemas/topics.ts";
import { instantOf, openingAt, type Span } from "./calendar.ts";

/** What the schedule needs to know of the message in a slot. */
export interface Slot {
  readonly topic: string;
  /** From {@linkcode rankOf}. */
  readonly rank: number;
  readonly id: string;
  /** Of the payload. */
  readonly hash: string;
  readonly priority: number;
  readonly refresh: Message["refresh"];
  readonly from?: string | undefined;
  readonly until?: string | undefined;
  /** An end like `until`, from the message's MQTT expiry. */
  readonly expiresAt?: number | undefined;
  readonly during?: readonly Window[] | undefined;
  /** Each page's picture, by its digest, and how long it stays. */
  readonly pages: readonly { readonly picture: string; readonly for: number }[];
  /** When the message arrived, which is when its first page starts unless it has a `from`. */
  readonly receivedAt: number;
  /** Set once `until` has been seen to pass, whatever the clock reads now. */
  readonly expired?: string | undefined;
}

/** Where a slot stands, and until when; Infinity if no end is known. */
export interface SlotState {
  readonly place: "winner" | "outranked" | "scheduled" | "expired";
  readonly until: number;
}

/** The slot that shows, and its page. */
export interface Winner {
  readonly slot: Slot;
  readonly page: number;
  /** When the slot leaves force. */
  readonly until: number;
}

/** Where every slot stands. */
export interface Choice {
  readonly winner?: Winner;
  /** By topic. */
  readonly slotStates: ReadonlyMap<string, SlotState>;
  /** When any of this may next change. */
  readonly changesAt: number;
}

/** Breaks a tie of priority: own beats group beats `all`, then a named slot beats the plain one. */
export function rankOf({ scope, name, slot }: Address): number {
  const closeness = scope === "sign" ? 2 : name === EVERY_SIGN ? 0 : 1;
  return 2 * closeness + (slot === undefined ? 0 : 1);
}

/** Names a winner as reports do: its page counts from 1, and only where there are several. */
export function showingOf(
  { slot: { id, topic, pages }, page }: Omit<Winner, "until">,
): NonNullable<Status["showing"]> {
  return { id, topic, ...pages.length > 1 && { page: page + 1 } };
}

/** Tells whether a slot's `until` has passed, now or at any earlier reading of the clock. */
export function hasExpired(slot: Slot, now: number, zone: string): boolean {
  return slot.expired !== undefined || isPastUntil(slot, now, zone);
}

/** Tells whether the clock now reads later than a slot's `until`. */
export function isPastUntil(slot: Slot, now: number, zone: string): boolean {
  return timesOf(slot, now, zone).life.end <= now;
}

/**
 * Picks the slot and the page to show. The order of `slots` never matters. No page is shorter than
 * `shortestPage`, or the refresh budget could skip the same one for ever.
 */
export function choose(
  slots: Iterable<Slot>,
  now: number,
  zone: string,
  shortestPage: number,
): Choice {
  const slotStates = new Map<string, SlotState>();
  let winner: Winner | undefined;
  let changesAt = Infinity;
  let outrankedUntil = now;

  for (const slot of [...slots].sort(byPrecedence)) {
    const { life, force } = timesOf(slot, now, zone);
    if (hasExpired(slot, now, zone)) {
      slotStates.set(slot.topic, { place: "expired", until: Infinity });
    } else if (force.start > now) {
      const until = force.start < life.end ? force.start : Infinity;
      slotStates.set(slot.topic, { place: "scheduled", until });
      changesAt = Math.min(changesAt, force.start, life.end);
    } else {
      if (winner) {
        slotStates.set(slot.topic, { place: "outranked", until: outrankedUntil });
      } else {
        const start = Number.isFinite(life.start) ? life.start : slot.receivedAt;
        const { page, end } = pageAt(slot, now - start, shortestPage);
        winner = { slot, page, until: force.end };
        slotStates.set(slot.topic, { place: "winner", until: force.end });
        changesAt = Math.min(changesAt, now + end);
      }
      outrankedUntil = Math.max(outrankedUntil, force.end);
      changesAt = Math.min(changesAt, force.end);
    }
  }
  return { ...winner && { winner }, slotStates, changesAt };
}

function byPrecedence(a: Slot, b: Slot): number {
  return b.priority - a.priority || b.rank - a.rank || (a.topic < b.topic ? -1 : 1);
}

interface Times {
  readonly life: Span;
  readonly force: Span;
}

/** Calendar arithmetic is slow, and its answer holds until the stretch that it found has ended. */
const knownTimes = new WeakMap<Slot, Times & { readonly at: number; readonly zone: string }>();

function timesOf(slot: Slot, now: number, zone: string): Times {
  const known = knownTimes.get(slot);
  if (known?.zone === zone && known.at <= now && now < known.force.end) return known;
  const life = lifeOf(slot, zone);
  const times = { life, force: inForce(slot, life, now, zone), at: now, zone };
  knownTimes.set(slot, times);
  return times;
}

function lifeOf({ from, until, expiresAt = Infinity }: Slot, zone: string): Span {
  return {
    start: from === undefined ? -Infinity : instantOf(from, "from", zone),
    end: Math.min(expiresAt, until === undefined ? Infinity : instantOf(until, "until", zone)),
  };
}

/** Returns the stretch in which a slot is in force: the present one, or else the next. */
function inForce({ during }: Slot, life: Span, now: number, zone: string): Span {
  if (during === undefined || life.end <= now) return life;
  const opening = openingAt(during, Math.max(now, life.start), zone);
  return { start: Math.max(life.start, opening.start), end: Math.min(life.end, opening.end) };
}

/** Returns the page that shows `age` after the first began, and in how long it ends. */
function pageAt({ pages }: Slot, age: number, shortestPage: number): { page: number; end: number } {
  if (pages.length === 1) return { page: 0, end: Infinity };
  const lengths = pages.map((page) => Math.max(page.for, shortestPage));
  const round = lengths.reduce((sum, length) => sum + length);
  let position = (age % round + round) % round; // The age is negative after a step back.
  let page = 0;
  while (position >= lengths[page]!) position -= lengths[page++]!;
  return { page, end: lengths[page]! - position };
}
