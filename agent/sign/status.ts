import type { Status } from "../../schemas/reports.ts";
import type { Climate } from "./schedule/climate.ts";
import { isWhiteForStorage, WHITE_PICTURE } from "./schedule/history.ts";
import { type Fault, onWall, type Plan } from "./schedule/plan.ts";
import type { SlotRecord } from "./store/records.ts";
import { VERSION } from "../system/version.ts";
import { formatTime, type Sign } from "./context.ts";
import type { Verdict } from "./outcome.ts";

const CLOCK_NOT_SET = "The board's clock is not set, so schedules run on a guess of the time";
const BUDGET_TOO_SLOW = "care.refresh_every is shorter than care.min_interval, which wins";

/** What a status tells besides the sign's books. */
export interface StatusFacts {
  readonly plan: Plan;
  readonly verdicts: ReadonlyMap<SlotRecord, Verdict | undefined>;
  readonly fault: Fault | undefined;
  readonly climate: Climate;
  readonly warnings: readonly string[];
  /** When the agent started, since boot. */
  readonly startedAt: number;
}

/** Returns a sign's status. It changes only when the sign does, not as time passes. */
export function buildStatus(sign: Sign, facts: StatusFacts): Status {
  const { config, size, panel, state: { panel: book, slots, store } } = sign;
  const { plan, verdicts, fault, climate } = facts;
  const now = book.now();
  const time = (wall: number | null): string | null =>
    wall === null || !Number.isFinite(wall) ? null : formatTime(sign, wall);
  const isDueSinceStart = book.history.lastFull === null && Number.isFinite(plan.nextFull);

  return {
    state: fault ? "fault" : stateOfGlass(sign),
    panel: panel.id,
    ...size,
    colors: [...panel.colors],
    groups: config.groups,
    time_zone: config.time_zone,
    showing: book.history.glass === null ? null : book.showing,
    slots: slots.all.flatMap((slot) => {
      const { id, topic, priority } = slot;
      const reason = verdicts.get(slot)?.reason;
      const isExpired = plan.choice.standings.get(topic)?.place === "expired";
      return isExpired ? [] : [{ id, topic, priority, ...reason && { reason } }];
    }),
    last_full_refresh: time(book.lastFullAt(now)),
    next_full_refresh: time(isDueSinceStart ? onWall(facts.startedAt, now) : plan.nextFull),
    temperature: climate.celsius === null ? null : Math.round(climate.celsius * 10) / 10,
    temperature_state: climate.state,
    refreshes: { ...book.counts },
    fault: fault?.message ?? null,
    warnings: [
      ...store.warnings,
      ...facts.warnings,
      ...book.isClockSet ? [] : [CLOCK_NOT_SET],
      ...config.care.refresh_every < config.care.min_interval ? [BUDGET_TOO_SLOW] : [],
    ],
    version: VERSION,
  };
}

/** A sign counts as stored only once it is white, so that no one packs it too soon. */
function stateOfGlass({ state: { panel, orders } }: Sign): Status["state"] {
  const { history, showing } = panel;
  if (orders.stored && isWhiteForStorage(history)) return "stored";
  const isBlank = history.glass === null || (history.glass === WHITE_PICTURE && !showing);
  return isBlank ? "blank" : "showing";
}
