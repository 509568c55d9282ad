import { DATA_LIMITS, DATA_TOO_LARGE } from "../../../schemas/data.ts";
import { messageOf } from "../../../schemas/problem.ts";
import type { Bus, Connection, Delivery } from "../../bus/bus.ts";
import type { SignContext } from "../context.ts";

/** Whom a subscriber tells. */
export interface SubscriberParts {
  readonly bus: Bus;
  onValue(delivery: Delivery): void;
  onChange(): void;
}

/** How a subscription stands. */
export interface Subscription {
  /** Whether the broker has yet to send the topic's retained message, if it has one. */
  isAwaited: boolean;
  error?: string | undefined;
}

/**
 * Listens to the topics of sources, on a connection of its own that has no session. In the sign's
 * own session the broker would queue values while the sign is away: they would arrive as if they
 * were new, and crowd its messages out of the queue.
 */
export class Subscriber {
  readonly #sign: SignContext;
  readonly #parts: SubscriberParts;
  readonly #subscriptions = new Map<string, Subscription>();
  #connection: Connection | undefined;
  #closed: Promise<unknown> = Promise.resolve();

  constructor(sign: SignContext, parts: SubscriberParts) {
    this.#sign = sign;
    this.#parts = parts;
  }

  get(topic: string): Subscription | undefined {
    return this.#subscriptions.get(topic);
  }

  /** Listens to these topics and no others. With none, it has no connection. */
  listenTo(topics: ReadonlySet<string>): void {
    const gone = [...this.#subscriptions.keys()].filter((topic) => !topics.has(topic));
    for (const topic of gone) this.#subscriptions.delete(topic);
    if (topics.size === 0) return void this.close();
    const connection = this.#connection ??= this.#connect();
    // If this fails, the subscriptions have ended with the connection.
    if (gone.length > 0) connection.unsubscribe(gone).catch(() => {});
    for (const topic of topics) {
      if (!this.#subscriptions.has(topic)) this.#subscriptions.set(topic, { isAwaited: true });
      // A source that is new on a known topic needs the retained message too.
      if (connection.connected) void this.#subscribe(connection, topic);
    }
  }

  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await (this.#closed = Promise.allSettled([this.#closed, connection?.close()]).then(() => {}));
  }

  #connect(): Connection {
    const { id, mqtt } = this.#sign.config;
    const connection = this.#parts.bus.connect({
      clientId: `${mqtt.prefix}_data-${id}`,
      persistent: false,
      onConnect: () => {
        for (const topic of this.#subscriptions.keys()) void this.#subscribe(connection, topic);
      },
      onDisconnect: ({ message }) => {
        if (connection !== this.#connection) return;
        for (const topic of this.#subscriptions.keys()) {
          this.#subscriptions.set(topic, { isAwaited: false, error: message });
        }
        this.#parts.onChange();
      },
      onMessage: (delivery) => {
        const subscription = this.#subscriptions.get(delivery.topic);
        if (!subscription || connection !== this.#connection) return;
        const isTooLarge = delivery.payload.length > DATA_LIMITS.bytes;
        subscription.error = isTooLarge ? `Cannot read the data: ${DATA_TOO_LARGE}` : undefined;
        this.#parts.onValue(isTooLarge ? { ...delivery, payload: new Uint8Array() } : delivery);
      },
    });
    return connection;
  }

  /** One topic at a time, so that a refusal costs no other. */
  async #subscribe(connection: Connection, topic: string): Promise<void> {
    const subscription: Subscription = { isAwaited: true };
    this.#subscriptions.set(topic, subscription);
    try {
      await connection.subscribe([topic]);
      // The retained message follows the answer, and so comes before the answer to another request.
      await connection.unsubscribe([this.#sign.topics.report(this.#sign.config.id, "result")])
        .catch(() => {});
    } catch (error) {
      subscription.error = `${messageOf(error)}. Check the broker's access rules`;
    }
    subscription.isAwaited = false;
    if (connection === this.#connection) this.#parts.onChange();
  }
}
