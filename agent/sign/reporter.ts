import type { RefreshKind } from "../../drivers/panel.ts";
import type { Status } from "../../schemas/reports.ts";
import type { Plan } from "./schedule/plan.ts";
import { showingOf } from "./schedule/slots.ts";
import type { Order, SlotRecord } from "./store/records.ts";
import type { Glass } from "./screen.ts";
import type { Link } from "./connection.ts";
import type { Answer } from "./outbox.ts";
import { formatTime, type Sign } from "./context.ts";
import { buildStatus } from "./status.ts";
import type { Thermometer } from "./thermometer.ts";
import { type Verdict, verdictOfOrder, verdictOfSlot } from "./outcome.ts";

/** What the reporter looks at, and whom it tells besides the broker. */
export interface ReporterParts {
  readonly glass: Glass;
  readonly thermometer: Thermometer;
  readonly link: Link;
  readonly onStatus?: ((status: Status, isConnected: boolean) => void) | undefined;
}

/** Publishes the screen, the status, and a result for each change in where a message stands. */
export class Reporter {
  readonly #sign: Sign;
  readonly #parts: ReporterParts;
  readonly #startedAt: number;
  /** What was last told of each slot and each waiting command. */
  readonly #told = new WeakMap<SlotRecord | Order, Verdict>();
  #hasStatus = false;

  constructor(sign: Sign, parts: ReporterParts) {
    this.#sign = sign;
    this.#parts = parts;
    this.#startedAt = sign.clock.elapsed();
  }

  /** Has a slot's standing told at the next report, even if it is no news. */
  repeat(slot: SlotRecord): void {
    this.#told.delete(slot);
  }

  hasToldExpiry(slot: SlotRecord): boolean {
    return this.#told.get(slot)?.outcome === "expired";
  }

  /** Reports everything. `refresh` is the kind of the refresh that has just ended. */
  report(plan: Plan, refresh?: RefreshKind): void {
    const { slots, panel, orders } = this.#sign.state;
    const { winner } = plan.choice;
    const facts = { plan, glass: panel.history.glass, fault: this.#parts.glass.fault, refresh };
    const verdicts = new Map(slots.all.map((slot) => [slot, verdictOfSlot(slot, facts)]));
    // Another message may have the very picture that is on the glass.
    if (winner && plan.source === "slot" && plan.picture === facts.glass) {
      panel.showing = showingOf(winner);
    } else if (plan.picture === facts.glass) {
      panel.showing = null;
    }

    // The status goes first, so that whoever waits for a result then finds it up to date.
    this.#publishStatus(plan, verdicts);
    for (const [slot, verdict] of verdicts) this.#tellOfSlot(slot, verdict);
    for (const order of orders.waiting) this.#tell(order, verdictOfOrder(facts), order);
  }

  /** Reports on the slots that a refresh, about to start or running, makes no difference to. */
  reportBystanders(plan: Plan): void {
    if (!this.#hasStatus) this.#publishStatus(plan, new Map());
    for (const slot of this.#sign.state.slots.all) {
      if (slot === plan.choice.winner?.slot) continue;
      this.#tellOfSlot(slot, verdictOfSlot(slot, { plan, glass: null }));
    }
  }

  #publishStatus(plan: Plan, verdicts: ReadonlyMap<SlotRecord, Verdict | undefined>): void {
    const { config: { id }, topics, state: { panel } } = this.#sign;
    const { glass, thermometer, link, onStatus } = this.#parts;
    const status = buildStatus(this.#sign, {
      plan,
      verdicts,
      fault: glass.fault,
      climate: thermometer.climate,
      warnings: [...link.warnings, ...thermometer.warnings],
      startedAt: this.#startedAt,
    });
    if (panel.screen) link.outbox.retain(topics.report(id, "screen"), panel.screen);
    link.outbox.retain(topics.report(id, "status"), JSON.stringify(status));
    this.#hasStatus = true;
    onStatus?.(status, link.connected);
  }

  #tellOfSlot(slot: SlotRecord, verdict: Verdict | undefined): void {
    const { failure } = this.#sign.state.store;
    const warnings = [...slot.warnings, ...failure ? [{ path: "", message: failure }] : []];
    const { id, topic } = slot;
    this.#tell(slot, verdict, { id, topic, ...warnings.length > 0 && { warnings } });
  }

  #tell(
    subject: SlotRecord | Order,
    verdict: Verdict | undefined,
    names: Omit<Answer, "outcome">,
  ): void {
    if (!verdict || !isNews(verdict, this.#told.get(subject))) return;
    this.#told.set(subject, verdict);
    const { until = Infinity, ...rest } = verdict;
    const end = Number.isFinite(until) && { until: formatTime(this.#sign, until) };
    // A restart works each of these out again.
    this.#parts.link.outbox.answer({ ...rest, ...end, ...names }, { isDurable: false });
  }
}

function isNews(verdict: Verdict, told: Verdict | undefined): boolean {
  return verdict.outcome !== told?.outcome || verdict.reason !== told.reason ||
    verdict.page !== told.page;
}
