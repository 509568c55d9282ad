import { messageOf } from "../../schemas/problem.ts";
import type { Target } from "../../schemas/topics.ts";
import type { Bus, Connection, Delivery } from "../bus/bus.ts";
import type { SignContext } from "./context.ts";
import { Synchronizer, type SynchronizerParts } from "./delivery/synchronizer.ts";
import { Outbox } from "./outbox.ts";
import { KEYS } from "./store/records.ts";

/** What a connection does for its sign. */
export interface SignConnectionOptions
  extends Pick<SynchronizerParts, "inTurn" | "onCleared" | "onChange"> {
  /** Topics to subscribe to besides the sign's own and its groups'. */
  readonly otherTopics: () => readonly string[];
  readonly onBatch: (deliveries: readonly Delivery[]) => Promise<void>;
}

/** A sign's connection to the broker: its session, its subscriptions and its last will. */
export class SignConnection {
  readonly outbox: Outbox;
  readonly synchronizer: Synchronizer;
  readonly #sign: SignContext;
  readonly #options: SignConnectionOptions;
  readonly #connection: Connection;
  #connections = 0;
  #problem: string | undefined;
  #refusal: string | undefined;

  constructor(bus: Bus, sign: SignContext, options: SignConnectionOptions) {
    const { config, topics } = sign;
    this.#sign = sign;
    this.#options = options;
    const connection = this.#connection = bus.connect({
      clientId: `${config.mqtt.prefix}-${config.id}`,
      persistent: true,
      will: { topic: topics.report(config.id, "online"), payload: "offline" },
      onConnect: (resumed) => this.#onConnect(resumed),
      onDisconnect: (cause) => this.#onDisconnect(cause),
      onMessage: (delivery) => options.onBatch([delivery]),
      onBatch: options.onBatch,
    });
    const outbox = this.outbox = new Outbox(connection, sign);
    this.synchronizer = new Synchronizer(sign, {
      ...options,
      connection,
      outbox,
      subscribe: () => this.#subscribe(this.#ownFilters()),
      unsubscribe: async (exact) => {
        const extra = new Set(exact).difference(new Set(this.#ownFilters()));
        if (extra.size > 0) await connection.unsubscribe([...extra]);
      },
    });
    outbox.retain(topics.report(config.id, "online"), "online");
  }

  get connected(): boolean {
    return this.#connection.connected;
  }

  /** What a person should know of the subscriptions. */
  get warnings(): string[] {
    return this.#refusal === undefined ? [] : [this.#refusal];
  }

  /** Drops the subscription that brought a topic: the session outlives a change of groups. */
  leave(topic: string): void {
    const target = this.#sign.topics.parse(topic);
    const filters = target ? [topic, ...this.#filtersOf(target)] : [topic];
    // If this fails, the next message on the topic brings another try.
    this.#connection.unsubscribe(filters).catch(() => {});
  }

  /** Says `offline`, which a clean goodbye would not, and disconnects. */
  async close(): Promise<void> {
    const { config, topics } = this.#sign;
    this.outbox.retain(topics.report(config.id, "online"), "offline");
    await this.outbox.drain();
    await this.#connection.close();
    this.synchronizer.onDisconnect();
  }

  #filtersOf(target: Target): string[] {
    const { topics } = this.#sign;
    return [topics.show(target, "#"), topics.command(target)];
  }

  #ownFilters(): string[] {
    return this.#sign.targets.flatMap((target) => this.#filtersOf(target));
  }

  #onConnect(resumed: boolean): void {
    const { log, state: { store } } = this.#sign;
    log.info("Connected to the broker");
    const connection = ++this.#connections;
    this.#problem = this.#refusal = undefined;
    const filters = this.#ownFilters();
    const isFlagged = this.#connection.tellsRetainFlag ?? false;
    const wasFlagged = store.get(KEYS.flaggedSession) !== undefined;
    // Mosquitto keeps the options that a subscription was first made with.
    if (resumed && isFlagged && !wasFlagged) this.#connection.unsubscribe(filters).catch(() => {});
    // Asked first, so that whoever sees `online` can count on being heard.
    const subscribing = this.#subscribe([...filters, ...this.#options.otherTopics()]).then(() => {
      if (isFlagged === wasFlagged || connection !== this.#connections || !this.connected) return;
      if (isFlagged) store.set(KEYS.flaggedSession, Uint8Array.of(1));
      else store.delete(KEYS.flaggedSession);
      store.save();
    });
    this.synchronizer.onConnect(subscribing, resumed);
    this.outbox.resend();
  }

  async #subscribe(filters: readonly string[]): Promise<void> {
    const connection = this.#connections;
    try {
      await this.#connection.subscribe(filters);
    } catch (error) {
      if (!this.connected || this.#connections !== connection) return;
      this.#refusal = `${messageOf(error)}. Check the broker's access rules`;
      this.#sign.log.error(this.#refusal);
    }
  }

  #onDisconnect({ message }: Error): void {
    this.#sign.log[message === this.#problem ? "debug" : "warn"](message);
    this.#problem = message;
    this.synchronizer.onDisconnect();
    this.#options.onChange();
  }
}
