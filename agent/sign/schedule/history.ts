import type { RefreshKind } from "../../../drivers/panel.ts";
import type { CareConfig } from "../../../schemas/config.ts";
import { SECOND } from "../../../schemas/time.ts";

/** The digest of an all-white picture. */
export const WHITE_PICTURE = "white";
/** Stands for the picture that `identify` shows. */
export const IDENTITY_PICTURE = "identity";
/** Stands for the picture of a template that has to be filled in first. */
export const UNFILLED_PICTURE = "unfilled";

/** What the panel has been through. Times count from the board's boot, which no step can move. */
export interface History {
  /** The digest of the picture on the screen; null if a refresh may have been cut short. */
  readonly onScreen: string | null;
  /** When the last full refresh began; null if that cannot be known. */
  readonly lastFull: number | null;
  /** Fast and partial refreshes since then. */
  readonly sinceFull: number;
  /** When every refresh that was spent will have been earned again. */
  readonly budgetWholeAt: number;
}

/** The history of a panel of which nothing is known. */
export const NO_HISTORY: History = {
  onScreen: null,
  lastFull: null,
  sinceFull: 0,
  budgetWholeAt: 0,
};

/** Longer than any panel takes from waking to driving the ink. */
const WAKING_MS = 5 * SECOND;

/** Tells whether the screen is as storage needs it: white, by a full refresh. */
export function isWhiteForStorage({ onScreen, sinceFull }: History): boolean {
  return onScreen === WHITE_PICTURE && sinceFull === 0;
}

/** Returns when the budget next allows a refresh that leaves `reserve` others in it. */
export function nextAllowed(
  { budgetWholeAt }: History,
  care: CareConfig,
  reserve: number = 0,
): number {
  if (care.min_interval === 0) return -Infinity;
  return budgetWholeAt - (care.burst - 1 - reserve) * care.min_interval;
}

/** The history to keep while a refresh runs, and to live with if it never finishes. */
export function whileRefreshing(before: History, now: number, care: CareConfig): History {
  return { ...before, onScreen: null, budgetWholeAt: spend(before, now + WAKING_MS, care) };
}

/** A refresh that ran to its end. */
export interface Refresh {
  readonly kind: RefreshKind;
  readonly picture: string;
  readonly startedAt: number;
  readonly finishedAt: number;
}

/** The history after a refresh. Only a full one restarts the 24 hours. */
export function afterRefresh(before: History, refresh: Refresh, care: CareConfig): History {
  const isFull = refresh.kind === "full";
  return {
    onScreen: refresh.picture,
    lastFull: isFull ? refresh.startedAt : before.lastFull,
    sinceFull: isFull ? 0 : before.sinceFull + 1,
    budgetWholeAt: spend(before, refresh.finishedAt, care),
  };
}

/**
 * The history after a reboot. No clock can be trusted to say how long the board was off, so each
 * rule takes its worst case: long enough to need a full refresh, too short to have earned any.
 */
export function afterReboot(saved: History, savedAt: number): History {
  return { ...saved, lastFull: null, budgetWholeAt: Math.max(0, saved.budgetWholeAt - savedAt) };
}

/** Forgives what was spent under a stricter budget than the one now configured. */
export function withinBudget(history: History, now: number, care: CareConfig): History {
  const deepest = now + WAKING_MS + (care.burst + 1) * care.min_interval;
  return { ...history, budgetWholeAt: Math.min(history.budgetWholeAt, deepest) };
}

function spend({ budgetWholeAt }: History, now: number, care: CareConfig): number {
  return Math.max(budgetWholeAt, now) + care.min_interval;
}
