import { Buffer } from "node:buffer";
import { connect, type Socket } from "node:net";
import { unescape } from "node:querystring";
import mqtt, { type IClientOptions, type MqttClient } from "mqtt";
import { systemTimer } from "../../drivers/timer.ts";
import { LIMITS } from "../../schemas/limits.ts";
import { messageOf } from "../../schemas/problem.ts";
import { MINUTE, SECOND } from "../../schemas/time.ts";
import { withDeadline } from "../system/deadline.ts";
import type { Bus, Connection, PublishOptions, Session } from "./bus.ts";
import {
  BrokerError,
  describeBroker,
  explainFailure,
  hasHungUp,
  isVersionRefusal,
} from "./mqtt_errors.ts";
import { Intake } from "./mqtt_intake.ts";
import { LIVE_SUBSCRIPTION, REPLAY_SUBSCRIPTION, stampProperties } from "./mqtt_packets.ts";

/** How to reach a broker. Certificates and keys are PEM text. */
export interface BrokerOptions {
  readonly url: string;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly ca?: string | undefined;
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  readonly keepaliveMs?: number | undefined;
}

const PLAIN_PORT = 1883;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 30 * SECOND;
/** A connection that ends sooner, as when two clients share an id, keeps backing off. */
const STABLE_MS = 5 * SECOND;
const CONNECT_MS = 10 * SECOND;
const REQUEST_MS = 2 * MINUTE;
const GOODBYE_MS = 2 * SECOND;
const NEVER_EXPIRE = 0xffff_ffff;
/** Lets the broker send a whole burst on, where its own queue would overflow and drop some. */
const RECEIVE_MAXIMUM = 0xffff;
/** Well over the limit, so that a payload past it is answered, yet one that cannot fill memory. */
const LARGEST_PACKET = 4 * LIMITS.payloadBytes;

/** Returns a bus over MQTT 5, or 3.1.1 where the broker knows no better. */
export function mqttBus(options: BrokerOptions): Bus {
  return { connect: (session: Session): Connection => new MqttConnection(options, session) };
}

/** Returns the wait before an attempt: doubling up to a limit, and jittered to spread a fleet. */
export function retryDelay(failures: number, random: number = Math.random()): number {
  return Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS) * (0.5 + random / 2);
}

/** `mqtt.connect` loads TLS, WebSocket and SOCKS at once: megabytes that plain TCP does without. */
function openClient(address: string, options: IClientOptions): MqttClient {
  const { protocol, hostname, port, username, password } = new URL(address);
  if (protocol !== "mqtt:") return mqtt.connect(address, options);
  const place = { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || PLAIN_PORT) };
  return new mqtt.MqttClient(() => connect(place), {
    ...options,
    ...username && { username: unescape(username) },
    ...password && { password: unescape(password) },
  });
}

interface Ending {
  readonly wasConnected: boolean;
  readonly error: unknown;
}

/** Each attempt gets a client of its own, so no state of a dead connection can linger. */
class MqttConnection implements Connection {
  readonly #options: BrokerOptions;
  readonly #session: Session;
  readonly #intake: Intake;
  readonly #closing = new AbortController();
  readonly #running: Promise<void>;
  /** The rejections of the requests that wait for an answer. */
  readonly #requests = new Set<(error: Error) => void>();
  #client: MqttClient | undefined;
  #isConnected = false;
  #speaksVersion5 = true;
  #tellsRetainFlag = false;

  constructor(options: BrokerOptions, session: Session) {
    this.#options = options;
    this.#session = session;
    this.#intake = new Intake(session);
    this.#running = Promise.resolve().then(() => this.#stayConnected());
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

  publish(
    topic: string,
    payload: Uint8Array | string,
    options: PublishOptions = {},
  ): Promise<void> {
    const body = typeof payload === "string"
      ? payload
      : Buffer.from(payload.buffer, payload.byteOffset, payload.length);
    return this.#request(
      `publish to ${topic}`,
      (client) =>
        client.publishAsync(topic, body, {
          qos: 1,
          retain: options.retain ?? false,
          ...stampProperties(options.stamp),
        }),
    );
  }

  async subscribe(filters: readonly string[]): Promise<void> {
    const steps = this.#tellsRetainFlag
      ? [REPLAY_SUBSCRIPTION, LIVE_SUBSCRIPTION]
      : [{ qos: 1 } as const];
    await this.#request(
      `subscribe to ${filters.join(", ")}`,
      (client) => Promise.all(steps.map((step) => client.subscribeAsync([...filters], step))),
    );
    await this.#caughtUp("subscribe");
  }

  async unsubscribe(filters: readonly string[]): Promise<void> {
    await this.#request("unsubscribe", (client) => client.unsubscribeAsync([...filters]));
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

  async #request(action: string, send: (client: MqttClient) => Promise<unknown>): Promise<void> {
    const { promise, resolve, reject } = Promise.withResolvers<unknown>();
    const fail = (error: unknown): void =>
      reject(new Error(`Cannot ${action}: ${messageOf(error)}`, { cause: error }));
    if (this.#client && this.#isConnected) send(this.#client).then(resolve, fail);
    else fail("not connected to the broker");
    this.#requests.add(fail);
    try {
      await withDeadline(promise, REQUEST_MS, action);
    } finally {
      this.#requests.delete(fail);
    }
  }

  /** A backlog is bounded, and so is each message in it, but together they may take long. */
  async #caughtUp(action: string): Promise<void> {
    const client = this.#client;
    await this.#intake.handled;
    if (client !== this.#client) throw new Error(`Cannot ${action}: the connection was lost`);
  }

  async #stayConnected(): Promise<void> {
    const { signal } = this.#closing;
    const { url } = this.#options;
    let failures = 0;
    while (!signal.aborted) {
      const startedAt = systemTimer.elapsed();
      const { wasConnected, error } = await this.#attemptEachVersion();
      if (signal.aborted) return;
      if (wasConnected && systemTimer.elapsed() - startedAt > STABLE_MS) failures = 0;
      const cause = error === undefined ? "" : `: ${messageOf(error)}`;
      this.#session.onDisconnect(
        wasConnected
          ? new BrokerError(`Lost the connection to ${describeBroker(url)}${cause}`, false)
          : explainFailure(url, error),
      );
      await systemTimer.sleep(retryDelay(failures++), signal);
    }
  }

  async #attemptEachVersion(): Promise<Ending> {
    if (this.#speaksVersion5) {
      const ending = await this.#attempt(5);
      if (ending.wasConnected || this.#closing.signal.aborted) return ending;
      // Some older brokers hang up on version 5 without a word, so that earns one try as well.
      this.#speaksVersion5 = !isVersionRefusal(ending.error);
      if (this.#speaksVersion5 && !hasHungUp(ending.error)) return ending;
    }
    const ending = await this.#attempt(4);
    if (isVersionRefusal(ending.error)) this.#speaksVersion5 = true;
    return ending;
  }

  /** Connects, and resolves when that connection has ended. */
  async #attempt(protocolVersion: 4 | 5): Promise<Ending> {
    let client: MqttClient;
    try {
      client = openClient(this.#options.url, this.#clientOptions(protocolVersion));
    } catch (error) {
      return { wasConnected: false, error };
    }
    this.#client = client;
    const ended = Promise.withResolvers<unknown>();
    let wasConnected = false;
    // A refusal closes the stream before it reports why.
    client.on("close", () => queueMicrotask(() => ended.resolve(undefined)));
    client.on("error", ended.resolve);
    client.stream.on("error", ended.resolve);
    client.on("disconnect", ({ reasonCode = 0 }) => {
      ended.resolve(mqtt.ReasonCodes[reasonCode as keyof typeof mqtt.ReasonCodes]);
    });
    client.on("connect", ({ sessionPresent, properties }) => {
      (client.stream as Partial<Socket>).setNoDelay?.(true); // Nagle adds 40 ms to a round trip.
      wasConnected = this.#isConnected = true;
      this.#tellsRetainFlag = protocolVersion === 5 && this.#session.persistent &&
        properties?.subscriptionIdentifiersAvailable !== false;
      this.#session.onConnect(sessionPresent);
    });
    this.#intake.attach(client, ended.resolve);

    const error = await ended.promise;
    this.#client = undefined;
    this.#isConnected = false;
    for (const fail of this.#requests) fail(new Error("the connection was lost"));
    client.end(true);
    client.stream.destroy();
    return { wasConnected, error };
  }

  #clientOptions(protocolVersion: 4 | 5): IClientOptions {
    const { username, password, ca, cert, key, keepaliveMs = MINUTE } = this.#options;
    const { clientId, persistent, will } = this.#session;
    return {
      protocolVersion,
      clientId,
      clean: !persistent,
      keepalive: Math.ceil(keepaliveMs / SECOND),
      connectTimeout: CONNECT_MS,
      reconnectPeriod: 0,
      resubscribe: false,
      writeCache: false, // It would hold 65,536 small buffers.
      ...username !== undefined && { username },
      ...password !== undefined && { password },
      ...ca !== undefined && { ca },
      ...cert !== undefined && key !== undefined && { cert, key },
      ...will && { will: { ...will, qos: 1, retain: true } },
      ...protocolVersion === 5 && {
        properties: {
          sessionExpiryInterval: persistent ? NEVER_EXPIRE : 0,
          receiveMaximum: RECEIVE_MAXIMUM,
          maximumPacketSize: LARGEST_PACKET,
        },
      },
    };
  }
}
