import { SECOND } from "../../../schemas/time.ts";
import { type Connection, type Delivery, RefusalError } from "../../bus/bus.ts";
import { awaitQuiet } from "../../bus/quiet.ts";
import type { SignContext } from "../context.ts";
import type { Subscriptions } from "./subscriptions.ts";

const LONGEST_DRAIN_MS = 20 * SECOND;

/** What has arrived from its start until it is disposed of. */
export class Tally implements Disposable {
  count = 0;
  readonly replayed = new Set<string>();
  readonly live = new Set<string>();
  refused: readonly string[] = [];
  readonly #open: Set<Tally>;

  constructor(open: Set<Tally>) {
    this.#open = open.add(this);
  }

  /** A refusal proves nothing, and neither does the silence that follows it. */
  lacks(topic: string): boolean {
    return !this.replayed.has(topic) && !this.live.has(topic) && !this.refused.includes(topic);
  }

  [Symbol.dispose](): void {
    this.#open.delete(this);
  }
}

/** Counts what the broker sends, so that a sign can tell what it has not sent. */
export class Traffic {
  readonly #sign: SignContext;
  readonly #connection: Connection;
  readonly #subscriptions: Subscriptions;
  readonly #tallies = new Set<Tally>();

  constructor(sign: SignContext, connection: Connection, subscriptions: Subscriptions) {
    this.#sign = sign;
    this.#connection = connection;
    this.#subscriptions = subscriptions;
  }

  tally(): Tally {
    return new Tally(this.#tallies);
  }

  onBatch(deliveries: readonly Delivery[]): void {
    for (const tally of this.#tallies) {
      tally.count += deliveries.length;
      for (const { topic, retained } of deliveries) {
        tally[retained ? "replayed" : "live"].add(topic);
      }
    }
  }

  onDisconnect(): void {
    this.#tallies.clear();
  }

  /** Waits until the broker has sent all that it has queued. */
  async drain(): Promise<void> {
    const { clock, topics, config } = this.#sign;
    const deadline = clock.elapsed() + LONGEST_DRAIN_MS;
    using tally = this.tally();
    await awaitQuiet(this.#connection, {
      idleFilter: topics.report(config.id, "result"),
      count: () => tally.count,
      isOverdue: () => clock.elapsed() >= deadline,
    });
  }

  /** Has all of the sign's own filters replayed, and returns the topics that came. */
  async replayAll(): Promise<ReadonlySet<string>> {
    using tally = this.tally();
    await this.#subscriptions.subscribe(this.#subscriptions.own);
    await this.drain();
    return tally.replayed;
  }

  /** Has exact topics replayed, and returns those that the broker would not be asked for. */
  async replay(topics: readonly string[]): Promise<readonly string[]> {
    const refused = await this.#connection.subscribe(topics).then(() => [], (error) => {
      if (error instanceof RefusalError) return error.topics;
      throw error;
    });
    await this.drain();
    await this.#subscriptions.unsubscribe(topics);
    return refused;
  }
}
