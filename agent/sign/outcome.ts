import type { RefreshKind } from "../../drivers/panel.ts";
import type { Result } from "../../schemas/reports.ts";
import type { Fault, Plan } from "./schedule/plan.ts";
import { showingOf, type Slot } from "./schedule/slots.ts";

/** Where a message or a command stands. */
export interface Verdict
  extends Pick<Result, "outcome" | "reason" | "refresh" | "page" | "detail"> {
  /** A time of day; Infinity if no end is known. */
  readonly until?: number;
}

/** What a verdict goes by. */
export interface Facts {
  readonly plan: Plan;
  /** The digest of the picture on the glass. */
  readonly glass: string | null;
  readonly fault?: Fault | undefined;
  /** The kind of the refresh that has just ended. */
  readonly refresh?: RefreshKind | undefined;
}

/** Returns where a slot's message stands, or nothing if it is on its way to the glass. */
export function verdictOfSlot(slot: Slot, facts: Facts): Verdict | undefined {
  const { plan: { choice: { standings, winner }, source }, glass, fault, refresh } = facts;
  const { place, until } = standings.get(slot.topic)!;
  if (place === "expired") return { outcome: "expired" };
  if (place !== "winner") return { outcome: "waiting", reason: place, until };
  if (fault) return verdictOfOrder(facts);
  if (source === "stored") return { outcome: "waiting", reason: "stored" };
  // A page may be over by the time that its refresh is.
  const candidates = [winner!.page, ...refresh ? slot.pages.keys() : []];
  const shown = candidates.find((page) => slot.pages[page]!.picture === glass);
  if (shown !== undefined) {
    const { page } = showingOf({ slot, page: shown });
    return { outcome: "shown", refresh: refresh ?? "none", ...page !== undefined && { page } };
  }
  if (source === "identify") return { outcome: "waiting", reason: "outranked" };
  return verdictOfOrder(facts);
}

/** Returns what holds the panel back, which is all that a waiting command can be told. */
export function verdictOfOrder({ plan: { hold }, fault }: Facts): Verdict | undefined {
  if (fault) return { outcome: "waiting", reason: "fault", detail: fault.message };
  return hold && { outcome: "waiting", ...hold };
}
