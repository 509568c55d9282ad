import { hashPayload } from "../../../schemas/payload_id.ts";
import { SECOND } from "../../../schemas/time.ts";
import { type Connection, type Delivery, RefusalError } from "../../bus/bus.ts";
import type { SignContext } from "../context.ts";
import type { Outbox } from "../outbox.ts";
import type { SlotRecord } from "../store/records.ts";
import { isExpected, listsSlot, settleMissing } from "./missing_slots.ts";
import { PanelHold } from "./panel_hold.ts";
import type { Subscriptions } from "./subscriptions.ts";
import { Tally } from "./tally.ts";

/** A broker queues, and so may drop, only what does not fit into a window of about this many. */
const BURST = 20;
const LONGEST_DRAIN_MS = 20 * SECOND;
/** Some brokers pass a larger message on as retained, and do not keep it. */
const SURELY_RETAINED_BYTES = 64_000;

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
  readonly #tallies = new Set<Tally>();
  /** Present while a backlog comes in: all of it so far. */
  #backlog: Tally | undefined;
  #isConnecting = false;
  /** The topics of live messages that the broker did not say it retains, and those being asked. */
  readonly #unconfirmed = new Set<string>();
  #confirming: ReadonlySet<string> | undefined;
  /** Those of them whose message was flagged as retained, but is large. */
  readonly #large = new Set<string>();
  #ownStatus: Uint8Array | undefined;
  #last: Promise<void> = Promise.resolve();

  constructor(sign: SignContext, parts: SynchronizerParts) {
    this.#sign = sign;
    this.#parts = parts;
    this.#statusTopic = sign.topics.report(sign.config.id, "status");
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
    this.#confirming = undefined;
    // The broker's copy of the status is evidence, until the slots have been checked.
    this.#parts.outbox.withhold(
      this.#sign.state.slots.all.length > 0 ? this.#statusTopic : undefined,
    );
    this.#catchUp(async (backlog) => {
      await subscribing;
      await this.#drain();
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
    this.#tallies.clear();
    this.#unconfirmed.clear();
    this.hold.release();
  }

  /** Takes note of a batch that is about to be handled, and returns what is for the handlers. */
  beforeBatch(deliveries: readonly Delivery[]): Delivery[] {
    const rest = deliveries.filter((delivery) => !this.#takeAnswer(delivery));
    if (rest.length > 1) this.#onBurst();
    // What an earlier batch put into such a slot is already out of date.
    if (rest.some(({ topic }) => this.#backlog?.live.has(topic))) this.hold.extend(Infinity);
    for (const tally of this.#tallies) {
      tally.count += deliveries.length;
      for (const { topic, retained } of deliveries) {
        tally[retained ? "replayed" : "live"].add(topic);
      }
    }
    return rest;
  }

  /** Takes note that a slot's messages or a command have been handled. */
  onHandled(deliveries: readonly Delivery[]): void {
    if (this.#parts.connection.hasBacklog) this.#onBurst();
    if (this.#backlog) this.hold.extend();
    const { topic, retained, retainFlag, payload } = deliveries.at(-1)!;
    const isLarge = !retained && retainFlag === true && payload.length > SURELY_RETAINED_BYTES;
    const isUnflagged = deliveries.some((one) => !one.retained && one.retainFlag === undefined);
    if (isLarge) this.#large.add(topic);
    else if (!retained) this.#large.delete(topic);
    if (!(isLarge || isUnflagged) || this.#unconfirmed.has(topic)) return;
    this.#unconfirmed.add(topic);
    void this.#enqueue(() => this.#confirm());
  }

  #onBurst(): void {
    if (this.#backlog) return;
    this.#catchUp(async (backlog) => {
      await this.#drain();
      if (backlog.count >= BURST) {
        await this.#check(backlog, { isReplayDue: true, wasResumed: true });
      }
    });
  }

  #catchUp(work: (backlog: Tally) => Promise<void>): void {
    const backlog = this.#backlog = this.#tally();
    this.hold.extend();
    void this.#enqueue(async () => {
      try {
        if (this.#backlog === backlog) await work(backlog);
      } finally {
        this.#tallies.delete(backlog);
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
    const { subscriptions } = this.#parts;
    const { replayed } = options.isReplayDue
      ? await this.#listen(() => subscriptions.subscribe(subscriptions.own))
      : backlog;
    const doubtful = [...new Set([...slots.all.map(({ topic }) => topic), ...retained.topics])]
      .filter((topic) =>
        !replayed.has(topic) && (slots.get(topic) || isExpected(this.#sign, topic))
      );
    if (doubtful.length === 0) return;

    // Some brokers replay nothing for a wildcard.
    using heard = await this.#ask(doubtful);
    let candidates: ReturnType<typeof settleMissing> = [];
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
    using _status = await this.#ask([this.#statusTopic]);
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

  /** Learns whether live messages were retained, where the broker's flag is absent or in doubt. */
  async #confirm(): Promise<void> {
    const { retained } = this.#sign.state;
    const topics = new Set(this.#unconfirmed);
    this.#unconfirmed.clear();
    // A check of the slots may have settled it meanwhile.
    for (const topic of topics) {
      const doubted = this.#large.has(topic) ? "same" : "unknown";
      if (!this.#isCommand(topic) && retained.get(topic)?.slot !== doubted) topics.delete(topic);
    }
    if (topics.size === 0) return;
    this.#confirming = topics;
    using heard = await this.#ask([...topics]).finally(() => this.#confirming = undefined);
    await this.#change(undefined, () => {
      for (const topic of topics) {
        if (heard.lacks(topic)) retained.set(topic, { hash: null, slot: "overrides" });
      }
    });
  }

  /** Takes a replay that was asked for as evidence, and is not for a slot to take. */
  #takeAnswer({ topic, payload, retained, stamp }: Delivery): boolean {
    if (topic === this.#statusTopic) {
      if (retained) this.#ownStatus = payload;
      return true;
    }
    if (!retained || !this.#confirming?.has(topic)) return false;
    const { state } = this.#sign;
    const hash = hashPayload(payload);
    if (this.#isCommand(topic) || hash === state.slots.get(topic)?.hash) {
      state.retained.set(topic, { hash, stamp, slot: "same" });
    } else if (this.#large.has(topic)) {
      state.retained.set(topic, { hash, stamp, slot: "overrides" });
    }
    return true;
  }

  #isCommand(topic: string): boolean {
    return this.#sign.topics.parse(topic)?.kind === "command";
  }

  async #change(backlog: Tally | undefined, change: () => void): Promise<void> {
    await this.#parts.inTurn(() => {
      if (backlog && backlog !== this.#backlog) return; // The connection has been lost.
      change();
      this.#parts.outbox.commit();
      this.#parts.onChange();
    });
  }

  /** Has exact topics replayed. The tally runs on until it is disposed of. */
  async #ask(topics: readonly string[]): Promise<Tally & Disposable> {
    const { connection, subscriptions } = this.#parts;
    const tally = this.#tally();
    await connection.subscribe(topics).catch((error) => {
      if (!(error instanceof RefusalError)) throw error;
      tally.refused = error.topics;
    });
    await this.#drain();
    await subscriptions.unsubscribe(topics);
    return Object.assign(tally, { [Symbol.dispose]: () => void this.#tallies.delete(tally) });
  }

  async #listen(request: () => Promise<void>): Promise<Tally> {
    const tally = this.#tally();
    await request();
    await this.#drain();
    this.#tallies.delete(tally);
    return tally;
  }

  #tally(): Tally {
    const tally = new Tally();
    this.#tallies.add(tally);
    return tally;
  }

  /**
   * MQTT does not mark the end of a backlog. But a broker's answer queues behind what it has to
   * send, so a round trip that brings no message shows that none is left.
   */
  async #drain(): Promise<void> {
    const { clock, topics, config } = this.#sign;
    const deadline = clock.elapsed() + LONGEST_DRAIN_MS;
    const tally = this.#tally();
    do {
      tally.count = 0;
      await this.#parts.connection.unsubscribe([topics.report(config.id, "result")]);
    } while (tally.count > 0 && clock.elapsed() < deadline);
    this.#tallies.delete(tally);
  }
}
