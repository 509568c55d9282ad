import type { RefreshKind } from "../../drivers/panel.ts";
import type { Result } from "../../schemas/reports.ts";
import type { Fault, Plan } from "./schedule/plan.ts";
import { showingOf, type Slot } from "./schedule/slots.ts";

/** Where a message or a command stands. */
export interface CurrentOutcome
  extends Pick<Result, "outcome" | "reason" | "refresh" | "page" | "detail"> {
  /** A time of day; Infinity if no end is known. */
  readonly until?: number;
}

/** What an outcome depends on. */
export interface Facts {
  readonly plan: Plan;
  /** The digest of the picture on the screen. */
  readonly onScreen: string | null;
  readonly fault?: Fault | undefined;
  /** The kind of the refresh that has just ended. */
  readonly refresh?: RefreshKind | undefined;
}

/** Returns where a slot's message stands, or nothing if it is on its way to the screen. */
export function outcomeOfSlot(slot: Slot, facts: Facts): CurrentOutcome | undefined {
  const { plan: { choice: { slotStates, winner }, source }, onScreen, fault, refresh } = facts;
  const { place, until } = slotStates.get(slot.topic)!;
  if (place === "expired") return { outcome: "expired" };
  if (place !== "winner") return { outcome: "waiting", reason: place, until };
  if (fault) return outcomeOfCommand(facts);
  if (source === "stored") return { outcome: "waiting", reason: "stored" };
  // A page may be over by the time that its refresh is.
  const candidates = [winner!.page, ...refresh ? slot.pages.keys() : []];
  const shown = candidates.find((page) => slot.pages[page]!.picture === onScreen);
  if (shown !== undefined) {
    const { page } = showingOf({ slot, page: shown });
    return { outcome: "shown", refresh: refresh ?? "none", ...page !== undefined && { page } };
  }
  if (source === "identify") return { outcome: "waiting", reason: "outranked" };
  return outcomeOfCommand(facts);
}

/** Returns what holds the panel back, which is all that a waiting command can be told. */
export function outcomeOfCommand({ plan: { hold }, fault }: Facts): CurrentOutcome | undefined {
  if (fault) return { outcome: "waiting", reason: "fault", detail: fault.message };
  return hold && { outcome: "waiting", ...hold };
}
