import { systemTimer } from "../../drivers/timer.ts";
import { messageOf } from "../../schemas/problem.ts";
import { MINUTE } from "../../schemas/time.ts";
import { type Bus, type Connection, type Delivery, RefusalError } from "../bus/bus.ts";
import { retryDelay } from "../bus/mqtt.ts";
import { awaitQuiet } from "../bus/quiet.ts";
import { withDeadline } from "../system/deadline.ts";

/** More than one, for brokers that look retained messages up beside their other work. */
const QUIET_ROUND_TRIPS = 3;
/** Brokers limit a client's subscriptions, and drop what its queue cannot hold. */
const FILTERS_AT_ONCE = 40;
/** A NATS cluster that has lost a node refuses one subscription in three, at random. */
const SUBSCRIBE_TRIES = 6;

/** Whether the fleet is connected and has read all that the broker holds, and if not, why. */
export interface ConnectionState {
  readonly connected: boolean;
  readonly error?: string;
}

export interface FleetConnectionOptions {
  readonly clientId: string;
  readonly filters: readonly string[];
  /** A filter that is never subscribed to. */
  readonly idleFilter: string;
  onMessage(delivery: Delivery): void;
  /** Called on each connection, before the broker replays its retained messages. */
  onSnapshot(): void;
  /** Called when that replay has ended. The connection counts as up once this resolves. */
  afterSnapshot?(): Promise<void>;
  onState(state: ConnectionState): void;
}

/** A connection that subscribes each time it comes up, and knows when the replay has ended. */
export class FleetConnection {
  readonly connection: Connection;
  readonly #options: FleetConnectionOptions;
  #state: ConnectionState = { connected: false };
  readonly #watched = new Set<string>();
  #retainedCount = 0;
  /** The topics that were watched or unwatched since the broker was last told. */
  readonly #changed = new Set<string>();
  readonly #subscribed = new Set<string>();
  #nextChanges: Promise<void> | undefined;
  #lastChanges: Promise<void> = Promise.resolve();
  /** Changes whenever the connection does, so that work for an earlier one is dropped. */
  #generation = 0;
  readonly #closing = new AbortController();

  constructor(bus: Bus, options: FleetConnectionOptions) {
    this.#options = options;
    this.connection = bus.connect({
      clientId: options.clientId,
      persistent: false,
      onConnect: () => void this.#catchUp(++this.#generation),
      onDisconnect: (cause) => {
        this.#setState(++this.#generation, { connected: false, error: cause.message });
      },
      onMessage: (delivery) => {
        if (delivery.retained) this.#retainedCount++;
        options.onMessage(delivery);
      },
    });
  }

  get state(): ConnectionState {
    return this.#state;
  }

  /** Subscribes to one more topic for this connection, and waits for its retained message. */
  watch(topic: string): Promise<void> {
    this.#watched.add(topic);
    this.#changed.add(topic);
    return this.#sendChanges();
  }

  /** Has the broker replay what it retains under some filters, and waits for the last of it. */
  async replay(filters: readonly string[]): Promise<void> {
    for (let start = 0; start < filters.length; start += FILTERS_AT_ONCE) {
      const some = filters.slice(start, start + FILTERS_AT_ONCE);
      await this.#subscribe(some);
      await withDeadline(this.#awaitReplay(), MINUTE, "read the broker's retained messages");
      await this.connection.unsubscribe(some);
    }
  }

  unwatch(topic: string): void {
    if (!this.#watched.delete(topic)) return;
    this.#changed.add(topic);
    void this.#sendChanges();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#setState(++this.#generation, { connected: false });
    await this.connection.close();
  }

  /** One batch at a time, so that a wave of quick answers costs the broker few subscriptions. */
  #sendChanges(): Promise<void> {
    return this.#nextChanges ??= this.#lastChanges = this.#lastChanges.then(async () => {
      const changed = [...this.#changed];
      this.#changed.clear();
      this.#nextChanges = undefined;
      const wanted = changed.filter((topic) => this.#watched.has(topic));
      const ended = changed.filter((one) =>
        !this.#watched.has(one) && this.#subscribed.delete(one)
      );
      if (ended.length > 0) this.connection.unsubscribe(ended).catch(() => {});
      if (wanted.length === 0) return;
      for (const topic of wanted) this.#subscribed.add(topic);
      // A login may be allowed to write a topic and not to read it.
      await this.#subscribe(wanted).catch(() => {});
      await this.#awaitReplay().catch(() => {});
    });
  }

  async #catchUp(generation: number): Promise<void> {
    for (let failures = 0; generation === this.#generation; failures++) {
      try {
        this.#options.onSnapshot();
        await this.#subscribe(this.#options.filters, 1);
        await this.#awaitReplay();
        await this.#options.afterSnapshot?.();
        return this.#setState(generation, { connected: true });
      } catch (error) {
        // A connection that is lost says so itself, and better.
        if (!this.connection.connected) return;
        this.#setState(generation, { connected: false, error: messageOf(error) });
        await systemTimer.sleep(retryDelay(failures), this.#closing.signal);
      }
    }
  }

  /** A look at exact topics needs no queue, which a cluster would take long to set up for each. */
  async #subscribe(
    filters: readonly string[],
    qos: 0 | 1 = filters.some((filter) => /[+#]/.test(filter)) ? 1 : 0,
  ): Promise<void> {
    for (let tries = 1;; tries++) {
      try {
        return await this.connection.subscribe(filters, { qos });
      } catch (error) {
        if (!(error instanceof RefusalError) || tries === SUBSCRIBE_TRIES) throw error;
        filters = error.topics;
      }
    }
  }

  #awaitReplay(): Promise<void> {
    return awaitQuiet(this.connection, {
      idleFilter: this.#options.idleFilter,
      count: () => this.#retainedCount,
      roundTrips: QUIET_ROUND_TRIPS,
    });
  }

  #setState(generation: number, state: ConnectionState): void {
    if (generation !== this.#generation) return;
    this.#state = state;
    this.#options.onState(state);
  }
}
