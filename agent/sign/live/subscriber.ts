import { DATA_LIMITS, DATA_TOO_LARGE } from "../../../schemas/data.ts";
import { messageOf } from "../../../schemas/problem.ts";
import { MINUTE } from "../../../schemas/time.ts";
import type { Bus, Connection, Delivery } from "../../bus/bus.ts";
import type { SignContext } from "../context.ts";

const RETRY_MS = 5 * MINUTE;

/** What a subscriber works with. */
export interface SubscriberParts {
  /** Tells whether another part of the sign listens to a topic too. */
  isShared(topic: string): boolean;
  /** `mayBeOld` says that the value may have waited in the broker's queue. */
  onValue(delivery: Delivery, mayBeOld: boolean): void;
  onChange(): void;
}

/** How a subscription stands. */
export interface Subscription {
  /** Whether the broker has yet to send the topic's retained message, if it has one. */
  isAwaited: boolean;
  /** Whether what the broker has queued for an earlier connection may still come. */
  isResuming?: boolean;
  /** Whether nothing has come since the sign subscribed on this connection. */
  isSilent?: boolean;
  error?: string | undefined;
}

/**
 * Listens to the topics of sources. It subscribes at QoS 0, as the broker would otherwise queue
 * values while the sign is away, and crowd the sign's messages out of that queue.
 */
export class Subscriber {
  readonly #sign: SignContext;
  readonly #parts: SubscriberParts;
  readonly #subscriptions = new Map<string, Subscription>();
  readonly #closing = new AbortController();
  #connection: Connection | undefined;
  #hasFailed = false;

  constructor(sign: SignContext, parts: SubscriberParts) {
    this.#sign = sign;
    this.#parts = parts;
  }

  get(topic: string): Subscription | undefined {
    return this.#subscriptions.get(topic);
  }

  /**
   * Returns the bus for the sign to connect by. Values are taken out of that one session, so they
   * never count as a backlog. A second one would not do: a broker may give a login one client id.
   */
  share(bus: Bus): Bus {
    return {
      connect: (session) =>
        this.#connection = bus.connect({
          ...session,
          onConnect: (resumed) => {
            session.onConnect(resumed);
            for (const topic of this.#subscriptions.keys()) void this.#subscribe(topic, resumed);
          },
          onDisconnect: (cause) => {
            this.#hasFailed = true;
            for (const topic of this.#subscriptions.keys()) {
              this.#subscriptions.set(topic, { isAwaited: false });
            }
            session.onDisconnect(cause);
          },
          onBatch: async (deliveries) => {
            const rest = deliveries.filter((delivery) => !this.#take(delivery));
            if (rest.length > 0) await session.onBatch!(rest);
          },
        }),
    };
  }

  /** Listens to these topics and no others. */
  listenTo(topics: ReadonlySet<string>): void {
    const gone = [...this.#subscriptions.keys()].filter((topic) => !topics.has(topic));
    for (const topic of gone) this.#subscriptions.delete(topic);
    const own = gone.filter((topic) => !this.#parts.isShared(topic));
    // If this fails, the next value on the topic brings another try.
    if (own.length > 0) this.#connection?.unsubscribe(own).catch(() => {});
    for (const topic of topics) {
      if (this.#subscriptions.has(topic)) continue;
      this.#subscriptions.set(topic, { isAwaited: !this.#hasFailed });
      if (this.#connection?.connected) void this.#subscribe(topic, false);
    }
  }

  close(): void {
    this.#closing.abort();
  }

  /** Tells whether a message is a value, and for no one else. */
  #take(delivery: Delivery): boolean {
    const subscription = this.#subscriptions.get(delivery.topic);
    if (!subscription) return false;
    const isTooLarge = delivery.payload.length > DATA_LIMITS.bytes;
    subscription.error = isTooLarge ? `Cannot read the data: ${DATA_TOO_LARGE}` : undefined;
    if (delivery.retained) subscription.isResuming = false;
    subscription.isSilent = false;
    const value = isTooLarge ? { ...delivery, payload: new Uint8Array() } : delivery;
    this.#parts.onValue(value, subscription.isResuming ?? false);
    return !this.#parts.isShared(delivery.topic);
  }

  /** One topic at a time, so that a refusal costs no other. */
  async #subscribe(topic: string, isResuming: boolean, error?: string): Promise<void> {
    const { topics, config, clock } = this.#sign;
    const connection = this.#connection!;
    const subscription: Subscription = { isAwaited: true, isSilent: true, isResuming, error };
    this.#subscriptions.set(topic, subscription);
    const refusal = await connection.subscribe([topic], {
      qos: this.#parts.isShared(topic) ? 1 : 0,
    })
      .then(() => undefined, (error) => `${messageOf(error)}. Check the broker's access rules`);
    // The retained message follows the answer, and so comes before the answer to another request.
    await connection.unsubscribe([topics.report(config.id, "result")]).catch(() => {});
    if (refusal || subscription.error === error) subscription.error = refusal;
    subscription.isAwaited = subscription.isResuming = false;
    this.#parts.onChange();

    const isWanted = (): boolean =>
      !this.#closing.signal.aborted && this.#subscriptions.get(topic) === subscription;
    if (!refusal || !isWanted()) return;
    await clock.sleep(RETRY_MS, this.#closing.signal);
    if (isWanted()) void this.#subscribe(topic, false, refusal);
  }
}
