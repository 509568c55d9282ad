import type { SourceStatus, Status } from "../../schemas/reports.ts";
import type { Climate } from "./schedule/climate.ts";
import { isWhiteForStorage, UNFILLED_PICTURE, WHITE_PICTURE } from "./schedule/history.ts";
import { type Fault, onWall, type Plan } from "./schedule/plan.ts";
import type { SlotRecord } from "./store/records.ts";
import { VERSION } from "../system/version.ts";
import { deliveryWarnings } from "./delivery/warnings.ts";
import { formatTime, type SignContext } from "./context.ts";
import type { CurrentOutcome } from "./outcome.ts";

const CLOCK_NOT_SET = "The board's clock is not set, so schedules run on a guess of the time";
const CLOCK_NOT_SYNCHRONIZED =
  "No time server keeps the board's clock right, so schedules may run at the wrong time";
const BUDGET_TOO_SLOW = "care.refresh_every is shorter than care.min_interval, which wins";

/** What a status tells besides the sign's state. */
export interface StatusFacts {
  readonly plan: Plan;
  readonly outcomes: ReadonlyMap<SlotRecord, CurrentOutcome | undefined>;
  readonly fault: Fault | undefined;
  readonly climate: Climate;
  readonly warnings: readonly string[];
  readonly sources: SourceStatus[];
  /** Whether a template depends on the time of day. */
  readonly followsTime: boolean;
  /** When the agent started, since boot. */
  readonly startedAt: number;
}

/** Returns a sign's status. It changes only when the sign does, not as time passes. */
export function buildStatus(sign: SignContext, facts: StatusFacts): Status {
  const { config, size, panel, state: { panel: table, slots, store } } = sign;
  const { plan, outcomes, fault, climate } = facts;
  const now = table.now();
  const time = (wall: number | null): string | null =>
    wall === null || !Number.isFinite(wall) ? null : formatTime(sign, wall);
  const isDueSinceStart = table.history.lastFull === null && Number.isFinite(plan.nextFull);

  return {
    state: fault ? "fault" : stateOfScreen(sign),
    panel: panel.id,
    ...size,
    colors: [...panel.colors],
    groups: config.groups,
    time_zone: config.time_zone,
    showing: table.history.onScreen === null ? null : table.showing,
    slots: slots.all.flatMap((slot) => {
      const { id, topic, priority } = slot;
      // A template that is shown gets no further results, so only here is it told that an update waits.
      const isBehind = plan.picture === UNFILLED_PICTURE && plan.choice.winner?.slot === slot;
      const reason = outcomes.get(slot)?.reason ?? (isBehind ? plan.hold?.reason : undefined);
      const isExpired = plan.choice.slotStates.get(topic)?.place === "expired";
      return isExpired ? [] : [{ id, topic, priority, ...reason && { reason } }];
    }),
    last_full_refresh: time(table.lastFullAt(now)),
    next_full_refresh: time(isDueSinceStart ? onWall(facts.startedAt, now) : plan.nextFull),
    temperature: climate.celsius === null ? null : Math.round(climate.celsius * 10) / 10,
    temperature_state: climate.state,
    refreshes: { ...table.counts },
    fault: fault?.message ?? null,
    warnings: [
      ...store.warnings,
      ...sign.boardWarnings,
      ...facts.warnings,
      ...deliveryWarnings(sign),
      ...clockWarnings(sign, facts.followsTime),
      ...config.care.refresh_every < config.care.min_interval ? [BUDGET_TOO_SLOW] : [],
    ],
    ...facts.sources.length > 0 && { sources: facts.sources },
    version: VERSION,
  };
}

function clockWarnings(
  { clock, state: { panel, slots } }: SignContext,
  followsTime: boolean,
): string[] {
  if (!panel.isClockSet) return [CLOCK_NOT_SET];
  const hasSchedule = followsTime ||
    slots.all.some(({ from, until, during, expired }) =>
      expired !== "certain" && (from || until || during)
    );
  return hasSchedule && clock.isSynchronized?.() === false ? [CLOCK_NOT_SYNCHRONIZED] : [];
}

/** A sign counts as stored only once it is white, so that no one packs it too soon. */
function stateOfScreen({ state: { panel, commands } }: SignContext): Status["state"] {
  const { history, showing } = panel;
  if (commands.stored && isWhiteForStorage(history)) return "stored";
  const isBlank = history.onScreen === null || (history.onScreen === WHITE_PICTURE && !showing);
  return isBlank ? "blank" : "showing";
}
