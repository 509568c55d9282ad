import type { Connection, Delivery } from "../../bus/bus.ts";
import type { SignContext } from "../context.ts";
import type { Outbox } from "../outbox.ts";
import type { SlotRecord } from "../store/records.ts";
import { type Candidate, isExpected, listsSlot, settleMissing } from "./missing_slots.ts";
import { PanelHold } from "./panel_hold.ts";
import { RetainCheck } from "./retain_check.ts";
import type { Subscriptions } from "./subscriptions.ts";
import { type Tally, Traffic } from "./traffic.ts";

/** A broker queues, and so may drop, only what does not fit into a window of about this many. */
const BURST = 20;

/** What a synchronizer works with. */
export interface SynchronizerParts {
  readonly connection: Connection;
  readonly outbox: Outbox;
  readonly subscriptions: Subscriptions;
  /** Runs `work` when no message is being handled. */
  inTurn(work: () => void): Promise<void>;
  onCleared(slot: SlotRecord): void;
  onChange(): void;
}

/**
 * Brings the slots into line with the broker whenever messages may have been missed: on a new
 * connection, and after a burst. Meanwhile it holds the panel.
 */
export class Synchronizer {
  readonly hold: PanelHold;
  readonly #sign: SignContext;
  readonly #parts: SynchronizerParts;
  readonly #statusTopic: string;
  readonly #traffic: Traffic;
  readonly #retainCheck: RetainCheck;
  /** Present while a backlog comes in: all of it so far. */
  #backlog: Tally | undefined;
  #isConnecting = false;
  #ownStatus: Uint8Array | undefined;
  #last: Promise<void> = Promise.resolve();

  constructor(sign: SignContext, parts: SynchronizerParts) {
    this.#sign = sign;
    this.#parts = parts;
    this.#statusTopic = sign.topics.report(sign.config.id, "status");
    this.#traffic = new Traffic(sign, parts.connection, parts.subscriptions);
    this.#retainCheck = new RetainCheck(sign, this.#traffic);
    this.hold = new PanelHold(sign.clock);
    this.hold.extend();
  }

  /** Whether what arrives now may have waited in the broker's queue for a connection. */
  get isConnecting(): boolean {
    return this.#isConnecting;
  }

  /** `subscribing` is the connection's first subscription. */
  onConnect(subscribing: Promise<void>, wasResumed: boolean): void {
    this.#isConnecting = true;
    // The broker's copy of the status is evidence, until the slots have been checked.
    this.#parts.outbox.withhold(
      this.#sign.state.slots.all.length > 0 ? this.#statusTopic : undefined,
    );
    this.#catchUp(async (backlog) => {
      await subscribing;
      await this.#traffic.drain();
      // A replay that meets a full queue is dropped, like any other message.
      await this.#check(backlog, { isReplayDue: backlog.live.size > 0, wasResumed });
    });
  }

  /** Takes note of a subscription that the broker had refused, under which it may have missed any. */
  onSubscribed(): void {
    this.#catchUp((backlog) => this.#check(backlog, { isReplayDue: true, wasResumed: false }));
  }

  onDisconnect(): void {
    this.#backlog = undefined;
    this.#traffic.onDisconnect();
    this.#retainCheck.onDisconnect();
    this.hold.release();
  }

  /** Takes note of a batch that is about to be handled, and returns what is for the handlers. */
  beforeBatch(deliveries: readonly Delivery[]): Delivery[] {
    const rest = deliveries.filter((delivery) => !this.#takeAnswer(delivery));
    if (rest.length > 1) this.#onBurst();
    // What an earlier batch put into such a slot is already out of date.
    if (rest.some(({ topic }) => this.#backlog?.live.has(topic))) this.hold.extend(Infinity);
    this.#traffic.onBatch(deliveries);
    return rest;
  }

  /** Takes note that a slot's messages or a command have been handled. */
  onHandled(deliveries: readonly Delivery[]): void {
    if (this.#parts.connection.hasBacklog) this.#onBurst();
    if (this.#backlog) this.hold.extend();
    if (!this.#retainCheck.onHandled(deliveries)) return;
    void this.#enqueue(() => this.#retainCheck.run((change) => this.#change(undefined, change)));
  }

  #onBurst(): void {
    if (this.#backlog) return;
    this.#catchUp(async (backlog) => {
      await this.#traffic.drain();
      if (backlog.count >= BURST) {
        await this.#check(backlog, { isReplayDue: true, wasResumed: true });
      }
    });
  }

  #catchUp(work: (backlog: Tally) => Promise<void>): void {
    const backlog = this.#backlog = this.#traffic.tally();
    this.hold.extend();
    void this.#enqueue(async () => {
      try {
        if (this.#backlog === backlog) await work(backlog);
      } finally {
        backlog[Symbol.dispose]();
        if (this.#backlog === backlog) this.#endBacklog();
      }
    });
  }

  #endBacklog(): void {
    this.#backlog = undefined;
    this.#isConnecting = false;
    this.hold.release();
    if (this.#parts.connection.connected) this.#parts.outbox.withhold(undefined);
    this.#parts.onChange();
  }

  /** A request fails if the connection is lost, and the next connection begins again. */
  #enqueue(work: () => Promise<void>): Promise<void> {
    return this.#last = this.#last.then(work).catch((error) => this.#sign.log.debug(String(error)));
  }

  /** Finds the slots that the broker has not replayed, and settles what becomes of each. */
  async #check(
    backlog: Tally,
    options: { isReplayDue: boolean; wasResumed: boolean },
  ): Promise<void> {
    const { slots, retained } = this.#sign.state;
    const replayed = options.isReplayDue ? await this.#traffic.replayAll() : backlog.replayed;
    const doubtful = [...new Set([...slots.all.map(({ topic }) => topic), ...retained.topics])]
      .filter((topic) =>
        !replayed.has(topic) && (slots.get(topic) || isExpected(this.#sign, topic))
      );
    if (doubtful.length === 0) return;

    // Some brokers replay nothing for a wildcard.
    using heard = this.#traffic.tally();
    heard.refused = await this.#traffic.replay(doubtful);
    let candidates: Candidate[] = [];
    await this.#change(backlog, () => {
      const missing = doubtful.filter((topic) =>
        heard.lacks(topic) && isExpected(this.#sign, topic)
      );
      candidates = settleMissing(this.#sign, missing, { ...options, live: backlog.live });
    });
    const unchecked = heard.refused.filter((topic) => isExpected(this.#sign, topic))
      .flatMap((topic) => slots.get(topic) ?? []);
    if (candidates.length + unchecked.length === 0) return;
    this.#ownStatus = undefined;
    await this.#traffic.replay([this.#statusTopic]);
    await this.#change(backlog, () => {
      for (const { slot, ifListed } of candidates) {
        if (!heard.lacks(slot.topic) || !listsSlot(this.#ownStatus, slot)) continue;
        if (ifListed === "clear") this.#parts.onCleared(slot);
        else retained.set(slot.topic, { hash: null, slot: "lost" });
      }
      // Otherwise the status that the sign now publishes would pass for proof at a later check.
      for (const slot of unchecked.filter((one) => !listsSlot(this.#ownStatus, one))) {
        retained.set(slot.topic, { hash: null, ...retained.get(slot.topic), slot: "lost" });
      }
    });
  }

  /** Takes a replay that was asked for as evidence, and is not for a slot to take. */
  #takeAnswer(delivery: Delivery): boolean {
    if (delivery.topic !== this.#statusTopic) return this.#retainCheck.takeAnswer(delivery);
    if (delivery.retained) this.#ownStatus = delivery.payload;
    return true;
  }

  async #change(backlog: Tally | undefined, change: () => void): Promise<void> {
    await this.#parts.inTurn(() => {
      if (backlog && backlog !== this.#backlog) return; // The connection has been lost.
      change();
      this.#parts.outbox.commit();
      this.#parts.onChange();
    });
  }
}
