import type { Action } from "../../../schemas/command.ts";
import type { CareConfig } from "../../../schemas/config.ts";
import type { Reason } from "../../../schemas/reports.ts";
import { MINUTE, SECOND } from "../../../schemas/time.ts";
import type { Moment } from "../../system/clock.ts";
import { openingAt, type Span } from "./calendar.ts";
import { type Climate, isOutOfRange } from "./climate.ts";
import {
  type History,
  IDENTITY_PICTURE,
  isWhiteForStorage,
  nextAllowed,
  UNFILLED_PICTURE,
  whileRefreshing,
  WHITE_PICTURE,
} from "./history.ts";
import { type Choice, choose, type Slot } from "./slots.ts";

/** Below this the short waveforms do not move the ink all the way. */
const COLDEST_FOR_SHORT_REFRESH = 10;
/** The daily refresh comes early by 15 minutes in 24 hours, and by up to an hour more. */
const DAILY_MARGIN = 1 / 96;
const DAILY_SPREAD = 1 / 24;
const FIRST_RETRY_MS = 2 * SECOND;
const LONGEST_RETRY_MS = 10 * MINUTE;

/** What never changes while a sign runs. */
export interface Rules {
  readonly care: CareConfig;
  readonly zone: string;
  /** From 0 to 1, and different for each sign, so that a fleet does not flash all at once. */
  readonly spread: number;
}

/** The panel failed. */
export interface Fault {
  readonly message: string;
  /** When it last failed, since boot, and how many times in a row. */
  readonly at: number;
  readonly count: number;
  /** Whether it failed while driving the ink, so that only a refresh can prove it well. */
  readonly driven: boolean;
}

/** The template whose picture is on the screen. Its times are times of day; null is never. */
export interface ShownTemplate {
  /** Of its payload. */
  readonly hash: string;
  /** When a value in the picture passes its `max_age`. */
  readonly staleAt: number | null;
  /** When the picture is due to change by the calendar, as when a meeting starts. */
  readonly dueAt: number | null;
}

/** All that a plan depends on. */
export interface Situation {
  readonly now: Moment;
  readonly slots: Iterable<Slot>;
  readonly history: History;
  /** When the message on the screen leaves force. */
  readonly showingUntil: number;
  readonly template?: ShownTemplate | undefined;
  /** The topics of the templates whose pages may no longer be what their data gives. */
  readonly outdated?: readonly string[];
  readonly stored: boolean;
  /** The commands that wait to be carried out. */
  readonly commands: readonly Action[];
  /** Until when, since boot, the sign's id stays up. */
  readonly identifyUntil: number;
  readonly climate: Climate;
  readonly fault: Fault | undefined;
  /** Whether the sign is about to stop, and must leave the screen white. */
  readonly isStopping: boolean;
}

/** Why a refresh that is needed cannot start, and until when; Infinity if that is not known. */
export interface Hold {
  readonly reason: Reason;
  readonly until: number;
}

/** What to do next. Every time in it is a time of day. */
export interface Plan {
  readonly choice: Choice;
  /** The digest of the picture that belongs on the screen, and whose it is. */
  readonly picture: string;
  readonly source: "slot" | "none" | "stored" | "identify";
  /** `refresh` leaves the kind free. `probe` sees whether a failed panel answers again. */
  readonly action?: "full-refresh" | "refresh" | "probe";
  readonly hold?: Hold;
  readonly nextFull: number;
  readonly wakeAt: number;
}

/**
 * Why a refresh is needed. One for `care`, which includes taking down what has ended, runs in quiet
 * hours. A `routine` one, such as a turn of pages or a new value, leaves half of the budget for new
 * messages. One that is `due` at a set time leaves a single refresh, so that routine ones cannot
 * make it late; so does one that takes a `stale` value down, which also runs in quiet hours.
 */
type Urgency = "care" | "message" | "stale" | "due" | "routine";

/** Decides what the panel does next. Every care rule is here, and nothing else is. */
export function plan(situation: Situation, rules: Rules): Plan {
  const { now, history, fault } = situation;
  const choice = choose(situation.slots, now.wall, rules.zone, rules.care.min_interval);
  const { picture, source } = wantedPicture(situation, choice);
  const isStoring = source === "stored";
  const nextFull = isStoring ? Infinity : dailyRefreshAt(situation, rules);

  const needsFull = history.onScreen === null ||
    nextFull <= now.wall ||
    situation.commands.includes("refresh") ||
    (isStoring && !isWhiteForStorage(history));
  const isNeeded = needsFull || picture !== history.onScreen;
  const isContent = !needsFull && source !== "identify" && history.onScreen !== IDENTITY_PICTURE;
  const isOver = situation.showingUntil <= now.wall;
  const urgency = !isContent || isOver ? "care" : urgencyOf(situation, choice.winner?.slot);
  const hold = isNeeded ? firstHold(situation, rules, urgency) : undefined;

  const retry = fault ? retryAt(fault, now) : Infinity;
  const deadlines = [
    choice.changesAt,
    situation.showingUntil,
    situation.template?.staleAt ?? Infinity,
    situation.template?.dueAt ?? Infinity,
    nextFull,
    hold?.until ?? Infinity,
    retry,
  ];
  deadlines.push(onWall(situation.identifyUntil, now));
  const wakeAt = Math.min(...deadlines.filter((time) => time > now.wall));
  const base = { choice, picture, source, nextFull, wakeAt, ...hold && { hold } };

  if (isNeeded && !hold) {
    const isFull = needsFull || mustBeFull(situation, rules, picture, nextFull);
    return { ...base, action: isFull ? "full-refresh" : "refresh" };
  }
  return retry <= now.wall && !fault?.driven ? { ...base, action: "probe" } : base;
}

/** Tells how pressing a change to a slot's picture is. */
function urgencyOf({ history, template, now }: Situation, slot: Slot | undefined): Urgency {
  const isStale = (template?.staleAt ?? Infinity) <= now.wall;
  if (template && template.hash === slot?.hash) {
    return isStale ? "stale" : (template.dueAt ?? Infinity) <= now.wall ? "due" : "routine";
  }
  if (isStale) return "care";
  return slot?.pages.some(({ picture }) => picture === history.onScreen) ? "routine" : "message";
}

/** Storage wins over `identify`, which wins over every slot. */
function wantedPicture(situation: Situation, { winner }: Choice): Pick<Plan, "picture" | "source"> {
  const { stored, isStopping, commands, identifyUntil, now } = situation;
  if (stored || isStopping) return { picture: WHITE_PICTURE, source: "stored" };
  if (commands.includes("identify") || now.elapsed < identifyUntil) {
    return { picture: IDENTITY_PICTURE, source: "identify" };
  }
  if (!winner) return { picture: WHITE_PICTURE, source: "none" };
  if (situation.outdated?.includes(winner.slot.topic)) {
    return { picture: UNFILLED_PICTURE, source: "slot" };
  }
  return { picture: winner.slot.pages[winner.page]!.picture, source: "slot" };
}

/** The rules that hold a refresh back, the strongest first. */
function firstHold(situation: Situation, rules: Rules, urgency: Urgency): Hold | undefined {
  const { now, fault, climate, history, isStopping } = situation;
  if (fault && !isStopping && retryAt(fault, now) > now.wall) {
    return { reason: "fault", until: retryAt(fault, now) };
  }
  if (isOutOfRange(climate)) return { reason: "temperature", until: Infinity };
  // A sign that stops cannot wait, so it borrows one refresh, and repays it after its next start.
  if (isStopping) return undefined;

  const quiet = urgency !== "care" && urgency !== "stale" && quietHoursAt(now.wall, rules);
  if (quiet) return { reason: "quiet-hours", until: quiet.end };
  const half = Math.floor(rules.care.burst / 2);
  const one = Math.min(half, 1);
  const reserve = { care: 0, message: 0, stale: one, due: one, routine: half }[urgency];
  const allowed = onWall(nextAllowed(history, rules.care, reserve), now);
  return allowed > now.wall ? { reason: "rate-limit", until: allowed } : undefined;
}

/** The rules that make a change of picture a full refresh, whatever its message wishes. */
function mustBeFull(
  situation: Situation,
  rules: Rules,
  picture: string,
  nextFull: number,
): boolean {
  const { now, history, climate } = situation;
  const afterwards = whileRefreshing(history, now.elapsed, rules.care);
  return history.sinceFull >= rules.care.full_after ||
    (climate.celsius ?? Infinity) < COLDEST_FOR_SHORT_REFRESH ||
    // White shows every ghost, and the first picture on it should have its full contrast.
    [picture, history.onScreen].includes(WHITE_PICTURE) ||
    // The budget would have nothing left for the daily refresh, so this one stands in for it.
    onWall(nextAllowed(afterwards, rules.care), now) > nextFull;
}

/** Returns when the daily refresh is due: a little early, and ahead of quiet hours if it can be. */
function dailyRefreshAt({ history, now }: Situation, rules: Rules): number {
  if (history.lastFull === null) return now.wall;
  const period = rules.care.refresh_every;
  const lead = Math.round(period * (DAILY_MARGIN + DAILY_SPREAD * rules.spread));
  const last = onWall(history.lastFull, now);
  const due = last + period - lead;

  const quiet = quietHoursAt(due, rules);
  const canMove = quiet !== undefined && now.wall < quiet.start && last < quiet.start - lead;
  return canMove ? quiet.start - lead : due;
}

function quietHoursAt(time: number, { care, zone }: Rules): Span | undefined {
  const hours = care.quiet_hours && openingAt([care.quiet_hours], time, zone);
  return hours && hours.start <= time ? hours : undefined;
}

/** Returns when a failed panel is tried again. */
export function retryAt({ at, count }: Fault, now: Moment): number {
  return onWall(at + Math.min(FIRST_RETRY_MS * 2 ** (count - 1), LONGEST_RETRY_MS), now);
}

/** Turns a time since boot into a time of day. */
export function onWall(sinceBoot: number, now: Moment): number {
  return now.wall + (sinceBoot - now.elapsed);
}
