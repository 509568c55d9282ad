import type { RefreshKind } from "../../drivers/panel.ts";
import type { Status } from "../../schemas/reports.ts";
import type { LiveSlots } from "./live/live_slots.ts";
import type { Plan } from "./schedule/plan.ts";
import { showingOf } from "./schedule/slots.ts";
import type { PendingCommand, SlotRecord } from "./store/records.ts";
import type { Screen } from "./screen.ts";
import type { SignConnection } from "./connection.ts";
import type { UndatedResult } from "./outbox.ts";
import { formatTime, type SignContext } from "./context.ts";
import { buildStatus } from "./status.ts";
import type { Thermometer } from "./thermometer.ts";
import { type CurrentOutcome, outcomeOfCommand, outcomeOfSlot } from "./outcome.ts";

/** What the reporter looks at, and whom it tells besides the broker. */
export interface ReporterParts {
  readonly screen: Screen;
  readonly thermometer: Thermometer;
  readonly live: LiveSlots;
  readonly connection: SignConnection;
  readonly onStatus?: ((status: Status, isConnected: boolean) => void) | undefined;
}

/** Publishes the screen, the status, and a result for each change in where a message stands. */
export class Reporter {
  readonly #sign: SignContext;
  readonly #parts: ReporterParts;
  readonly #startedAt: number;
  /** What was last told of each slot and each waiting command. */
  readonly #told = new WeakMap<SlotRecord | PendingCommand, CurrentOutcome>();
  #hasStatus = false;

  constructor(sign: SignContext, parts: ReporterParts) {
    this.#sign = sign;
    this.#parts = parts;
    this.#startedAt = sign.clock.elapsed();
  }

  /** Has a slot's outcome told at the next report, even if it is no news. */
  repeat(slot: SlotRecord): void {
    this.#told.delete(slot);
  }

  hasToldExpiry(slot: SlotRecord): boolean {
    return this.#told.get(slot)?.outcome === "expired";
  }

  /** Reports everything. `refresh` is the kind of the refresh that has just ended. */
  report(plan: Plan, refresh?: RefreshKind): void {
    const { slots, panel, commands } = this.#sign.state;
    const { winner } = plan.choice;
    const facts = {
      plan,
      onScreen: panel.history.onScreen,
      fault: this.#parts.screen.fault,
      refresh,
    };
    const outcomes = new Map(slots.all.map((slot) => [slot, outcomeOfSlot(slot, facts)]));
    // Another message may have the very picture that is on the screen.
    if (winner && plan.source === "slot" && plan.picture === facts.onScreen) {
      panel.showing = showingOf(winner);
      panel.showingUntil = winner.until;
      panel.template = this.#parts.live.shown(winner.slot.topic);
    } else if (plan.picture === facts.onScreen) {
      panel.showing = null;
      panel.showingUntil = Infinity;
      panel.template = undefined;
    }

    // The status goes first, so that whoever waits for a result then finds it up to date.
    this.#publishStatus(plan, outcomes);
    for (const [slot, current] of outcomes) this.#tellOfSlot(slot, current);
    for (const command of commands.waiting) this.#tell(command, outcomeOfCommand(facts), command);
  }

  /** Reports on the slots that a refresh, about to start or running, makes no difference to. */
  reportOtherSlots(plan: Plan): void {
    if (!this.#hasStatus) this.#publishStatus(plan, new Map());
    for (const slot of this.#sign.state.slots.all) {
      if (slot === plan.choice.winner?.slot) continue;
      this.#tellOfSlot(slot, outcomeOfSlot(slot, { plan, onScreen: null }));
    }
  }

  #publishStatus(plan: Plan, outcomes: ReadonlyMap<SlotRecord, CurrentOutcome | undefined>): void {
    const { screen, thermometer, live, connection, onStatus } = this.#parts;
    const status = buildStatus(this.#sign, {
      plan,
      outcomes,
      fault: screen.fault,
      climate: thermometer.climate,
      warnings: [...connection.warnings, ...thermometer.warnings, ...live.warnings],
      sources: live.sources,
      followsTime: live.followsTime,
      startedAt: this.#startedAt,
    });
    connection.report(status, this.#sign.state.panel.screen);
    this.#hasStatus = true;
    onStatus?.(status, connection.connected);
  }

  #tellOfSlot(slot: SlotRecord, current: CurrentOutcome | undefined): void {
    if (!current || !isNews(current, this.#told.get(slot))) return;
    const { failure } = this.#sign.state.store;
    // A copy that cannot be read is known to both the drawing and the source.
    const ofSources = this.#parts.live.problemsOf(slot)
      .filter(({ message }) => !slot.warnings.some((warning) => warning.message === message));
    const warnings = [
      ...ofSources,
      ...slot.warnings,
      ...failure ? [{ path: "", message: failure }] : [],
    ];
    const { id, topic } = slot;
    this.#tell(slot, current, { id, topic, ...warnings.length > 0 && { warnings } });
  }

  #tell(
    subject: SlotRecord | PendingCommand,
    current: CurrentOutcome | undefined,
    names: Omit<UndatedResult, "outcome">,
  ): void {
    if (!current || !isNews(current, this.#told.get(subject))) return;
    this.#told.set(subject, current);
    const { until = Infinity, ...rest } = current;
    const end = Number.isFinite(until) && { until: formatTime(this.#sign, until) };
    // A restart works each of these out again.
    this.#parts.connection.outbox.answer({ ...rest, ...end, ...names }, { isDurable: false });
  }
}

function isNews(current: CurrentOutcome, told: CurrentOutcome | undefined): boolean {
  return current.outcome !== told?.outcome || current.reason !== told.reason ||
    current.page !== told.page;
}
