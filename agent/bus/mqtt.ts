import type { Socket } from "node:net";
import { setImmediate } from "node:timers/promises";
import type { MqttClient } from "mqtt";
import { systemTimer } from "../../drivers/timer.ts";
import { messageOf } from "../../schemas/problem.ts";
import { SECOND } from "../../schemas/time.ts";
import { withDeadline } from "../system/deadline.ts";
import type {
  BrokerLimits,
  Bus,
  Connection,
  PublishOptions,
  Session,
  SubscribeOptions,
} from "./bus.ts";
import type { BrokerOptions, WillOptions } from "./mqtt_client.ts";
import {
  BrokerError,
  codeOf,
  describeBroker,
  explainFailure,
  hasHungUp,
  isVersionRefusal,
  REASON,
} from "./mqtt_errors.ts";
import { HangUps } from "./mqtt_hang_ups.ts";
import { Intake } from "./mqtt_intake.ts";
import { LIVE_SUBSCRIPTION, REPLAY_SUBSCRIPTION } from "./mqtt_packets.ts";
import type { Requests } from "./mqtt_requests.ts";

export type { BrokerOptions };

const FULL_WILL: WillOptions = { qos: 1, retain: true };
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 30 * SECOND;
/** A connection that ends sooner, as when two clients share an id, keeps backing off. */
const STABLE_MS = 5 * SECOND;
const GOODBYE_MS = 2 * SECOND;

/** Returns a bus over MQTT 5, or 3.1.1 where the broker knows no better. */
export function mqttBus(options: BrokerOptions): Bus {
  return { connect: (session: Session): Connection => new MqttConnection(options, session) };
}

/** Returns the wait before an attempt: doubling up to a limit, and jittered to spread a fleet. */
export function retryDelay(failures: number, random: number = Math.random()): number {
  return Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS) * (0.5 + random / 2);
}

interface Ending {
  readonly wasConnected: boolean;
  /** Whether the broker had answered every request. */
  readonly wasIdle: boolean;
  readonly error: unknown;
}

/** Each attempt gets a client of its own, so no state of a dead connection can linger. */
class MqttConnection implements Connection {
  readonly #options: BrokerOptions;
  readonly #session: Session;
  readonly #intake: Intake;
  readonly #closing = new AbortController();
  readonly #running: Promise<void>;
  readonly #hangUps = new HangUps();
  #requests: Requests | undefined;
  #client: MqttClient | undefined;
  #isConnected = false;
  #speaksVersion5 = true;
  #tellsRetainFlag = false;

  constructor(options: BrokerOptions, session: Session) {
    this.#options = options;
    this.#session = session;
    this.#intake = new Intake(session);
    this.#running = setImmediate().then(() => this.#stayConnected());
  }

  get connected(): boolean {
    return this.#isConnected;
  }

  get hasBacklog(): boolean {
    return this.#intake.hasBacklog;
  }

  get tellsRetainFlag(): boolean {
    return this.#tellsRetainFlag;
  }

  get limits(): BrokerLimits {
    return this.#requests?.limits ?? {};
  }

  async publish(
    topic: string,
    payload: Uint8Array | string,
    options: PublishOptions = {},
  ): Promise<void> {
    await this.#open(`publish to ${topic}`).publish(topic, payload, options);
  }

  async subscribe(filters: readonly string[], { qos = 1 }: SubscribeOptions = {}): Promise<void> {
    const steps = this.#tellsRetainFlag
      ? [{ ...REPLAY_SUBSCRIPTION, qos }, { ...LIVE_SUBSCRIPTION, qos }]
      : [{ qos }];
    await this.#open(`subscribe to ${filters.join(", ")}`).subscribe(filters, steps);
    await this.#caughtUp("subscribe");
  }

  async unsubscribe(filters: readonly string[]): Promise<void> {
    await this.#open("unsubscribe").unsubscribe(filters);
    await this.#caughtUp("unsubscribe");
  }

  async close(): Promise<void> {
    this.#closing.abort();
    const client = this.#client;
    if (client && this.#isConnected) {
      this.#isConnected = false;
      await withDeadline(client.endAsync(), GOODBYE_MS, "say goodbye").catch(() => {});
    }
    client?.stream.destroy();
    client?.emit("close");
    await this.#running;
  }

  #open(action: string): Requests {
    if (this.#requests && this.#isConnected) return this.#requests;
    throw new Error(`Cannot ${action}: not connected to the broker`);
  }

  /** A backlog is bounded, and so is each message in it, but together they may take long. */
  async #caughtUp(action: string): Promise<void> {
    const client = this.#client;
    await this.#intake.handled;
    if (client !== this.#client) throw new Error(`Cannot ${action}: the connection was lost`);
  }

  async #stayConnected(): Promise<void> {
    const { signal } = this.#closing;
    const urls = [this.#options.url, ...this.#options.fallbackUrls ?? []];
    let failures = 0;
    let missed = 0;
    while (!signal.aborted) {
      const url = urls[0]!;
      const startedAt = systemTimer.elapsed();
      const { wasConnected, wasIdle, error } = await this.#attemptEachWay(url);
      if (signal.aborted) return;
      if (wasConnected) {
        if (systemTimer.elapsed() - startedAt > STABLE_MS) failures = 0;
        const cause = error === undefined ? "" : `: ${messageOf(error)}`;
        const mayBeTakeover = codeOf(error) === REASON.takenOver || (wasIdle && hasHungUp(error));
        const message = `Lost the connection to ${describeBroker(url)}${cause}`;
        this.#session.onDisconnect(new BrokerError(message, false, mayBeTakeover));
      } else {
        this.#hangUps.acquit();
        urls.push(urls.shift()!);
        if (++missed < urls.length) continue;
        this.#session.onDisconnect(explainFailure(url, error, this.#session.will?.topic));
      }
      missed = 0;
      await systemTimer.sleep(retryDelay(failures++), signal);
    }
  }

  async #attemptEachWay(url: string): Promise<Ending> {
    if (this.#speaksVersion5) {
      const ending = await this.#attemptVersion5(url);
      if (ending.wasConnected || this.#closing.signal.aborted) return ending;
      // Some older brokers hang up on version 5 without a word, so that earns one try as well.
      this.#speaksVersion5 = !isVersionRefusal(ending.error);
      if (this.#speaksVersion5 && !hasHungUp(ending.error)) return ending;
    }
    const ending = await this.#attempt(url, 4);
    if (isVersionRefusal(ending.error)) this.#speaksVersion5 = true;
    return ending;
  }

  /** A broker that lacks retained messages or QoS 1 refuses a will that asks for them. */
  async #attemptVersion5(url: string, will: WillOptions = FULL_WILL): Promise<Ending> {
    const ending = await this.#attempt(url, 5, will);
    if (ending.wasConnected || this.#closing.signal.aborted) return ending;
    const code = codeOf(ending.error);
    if (code === REASON.noRetain && will.retain) {
      return this.#attemptVersion5(url, { ...will, retain: false });
    }
    if (code === REASON.noQos && will.qos) return this.#attemptVersion5(url, { ...will, qos: 0 });
    return ending;
  }

  /** Connects, and resolves when that connection has ended. */
  async #attempt(url: string, version: 4 | 5, will: WillOptions = FULL_WILL): Promise<Ending> {
    // The library is a quarter of a sign's start, which schedules and the panel need not wait for.
    const { clientOptions, describeReason, openClient } = await import("./mqtt_client.ts");
    const { Requests } = await import("./mqtt_requests.ts");
    let client: MqttClient;
    try {
      this.#closing.signal.throwIfAborted();
      client = openClient(url, clientOptions(this.#options, this.#session, version, will));
    } catch (error) {
      return { wasConnected: false, wasIdle: true, error };
    }
    this.#client = client;
    const ended = Promise.withResolvers<unknown>();
    // A refusal closes the stream before it reports why.
    client.on("close", () => queueMicrotask(() => ended.resolve(undefined)));
    client.on("error", ended.resolve);
    client.stream.on("error", ended.resolve);
    client.on("disconnect", ({ reasonCode = 0 }) => {
      ended.resolve(Object.assign(new Error(describeReason(reasonCode)), { code: reasonCode }));
    });
    client.on("connect", (connack) => {
      (client.stream as Partial<Socket>).setNoDelay?.(true); // Nagle adds 40 ms to a round trip.
      this.#requests = new Requests(client, connack, this.#hangUps);
      this.#isConnected = true;
      this.#tellsRetainFlag = version === 5 && this.#session.persistent &&
        connack.properties?.subscriptionIdentifiersAvailable !== false;
      this.#session.onConnect(connack.sessionPresent);
    });
    this.#intake.attach(client, ended.resolve);

    const error = await ended.promise;
    const requests = this.#requests;
    this.#client = this.#requests = undefined;
    this.#isConnected = false;
    const wasIdle = requests?.isIdle ?? true;
    requests?.end(error);
    client.end(true);
    client.stream.destroy();
    return { wasConnected: requests !== undefined, wasIdle, error };
  }
}
