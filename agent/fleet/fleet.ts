import { EventEmitter } from "node:events";
import { check } from "../../schemas/check.ts";
import type { Action } from "../../schemas/command.ts";
import { nameProblem, nameSchema, prefixSchema } from "../../schemas/names.ts";
import type { Result } from "../../schemas/reports.ts";
import { MINUTE } from "../../schemas/time.ts";
import { DEFAULT_PREFIX, type Report, type Target, Topics } from "../../schemas/topics.ts";
import type { Bus, Delivery, PublishOptions } from "../bus/bus.ts";
import { type BrokerOptions, mqttBus } from "../bus/mqtt.ts";
import { endSession } from "../bus/capabilities.ts";
import { withDeadline } from "../system/deadline.ts";
import type { Answer } from "./answer.ts";
import { Exchange, type Publisher, type Request, type WaitOptions } from "./exchange.ts";
import { type ConnectionState, FleetConnection } from "./connection.ts";
import { Directory, findListingProblem, NO_RETAIN } from "./listing.ts";
import { OpenExchanges } from "./open_exchanges.ts";
import { Outage } from "./outage.ts";
import { clearRequest, commandRequest, type Payload, showRequest, slotTopic } from "./requests.ts";
import { readRetained } from "./retained.ts";
import { readResult, Roster } from "./roster.ts";
import { isInGroup, type Sign } from "./sign.ts";

const READY_MS = MINUTE;
const SILENCE_CHECK_MS = MINUTE;

/** Where the fleet is, and how much of it to watch. */
export interface FleetOptions {
  readonly broker: BrokerOptions | Bus;
  /** The first level of every topic. Default: `placard`. */
  readonly prefix?: string | undefined;
  /** Keep each sign's `screen` too. Default: false. */
  readonly screens?: boolean | undefined;
  /** Watch this sign alone, and spare the download of all the others. */
  readonly sign?: string | undefined;
  /** How the ids of its connections start. Default: `placard-controller`. */
  readonly clientId?: string | undefined;
}

/** Which of a target's slots to use, and how to wait. */
export interface SlotOptions extends WaitOptions {
  /** Default: the plain slot. */
  readonly slot?: string | undefined;
}

/** What a listener is called with. */
export interface FleetEvents {
  /** A sign appeared or changed; `sign` is undefined if its reports were removed. */
  change: [id: string, sign: Sign | undefined];
  /** A sign sent a result, whoever had asked. */
  result: [id: string, result: Result];
  connection: [state: ConnectionState];
}

/** The signs on one broker. It reconnects by itself until it is closed. */
export class Fleet implements AsyncDisposable {
  readonly topics: Topics;
  /** The broker's host and port, or nothing for a bus. */
  readonly host: string;
  readonly #bus: Bus;
  readonly #events = new EventEmitter().setMaxListeners(0);
  readonly #roster = new Roster((id, sign) => this.#emit("change", id, sign));
  readonly #connection: FleetConnection;
  readonly #exchanges = new OpenExchanges();
  readonly #outage = new Outage();
  readonly #clientId: string;
  readonly #directory: Directory;
  readonly #silenceCheck: ReturnType<typeof setInterval>;
  #isClosed = false;

  /** Connects, and resolves once `signs` is complete. Rejects if the first attempt fails. */
  static async connect(options: FleetOptions): Promise<Fleet> {
    const fleet = new Fleet(options);
    const first = Promise.withResolvers<ConnectionState>();
    const stopListening = fleet.on("connection", first.resolve);
    try {
      const { connected, error } = await withDeadline(first.promise, READY_MS, "read the fleet");
      if (!connected) throw new Error(error);
      return fleet;
    } catch (error) {
      await fleet.close();
      throw error;
    } finally {
      stopListening();
    }
  }

  /** Returns at once, and keeps trying a broker that is not there yet. */
  constructor(options: FleetOptions) {
    const { broker, prefix = DEFAULT_PREFIX, screens = false, sign } = options;
    const topics = this.topics = new Topics(check(prefixSchema, prefix, "prefix"));
    const watched = check(nameSchema.optional(), sign, "sign") ?? "+";
    const facts: Report[] = ["online", "status", ...screens ? ["screen" as const] : []];
    this.#clientId = options.clientId ?? "placard-controller";
    this.#bus = "connect" in broker ? broker : mqttBus(broker);
    this.host = "connect" in broker ? "" : URL.parse(broker.url)?.host ?? "";
    this.#directory = new Directory((ids) =>
      this.#connection.replay(ids.flatMap((id) => facts.map((fact) => topics.report(id, fact))))
    );
    this.#connection = new FleetConnection(this.#bus, {
      clientId: this.#newClientId(),
      filters: ["result" as const, ...facts].map((report) => topics.report(watched, report)),
      idleFilter: topics.command({ scope: "sign", name: watched }),
      onMessage: (delivery) => this.#onMessage(delivery),
      onSnapshot: () => {
        this.#roster.beginSnapshot();
        if (sign === undefined) this.#directory.reset();
      },
      afterSnapshot: () => this.#directory.find([...this.signs.keys()]),
      onState: (state) => this.#onState(state),
    });
    this.#silenceCheck = setInterval(() => {
      if (this.connection.connected) this.#roster.noticeSilence();
    }, SILENCE_CHECK_MS);
  }

  /** Every sign that the broker knows of, by id. The map stays up to date. */
  get signs(): ReadonlyMap<string, Sign> {
    return this.#roster.signs;
  }

  get connection(): ConnectionState {
    return this.#connection.state;
  }

  /** Adds these signs to `signs`, on a broker that gives them only when asked for by name. */
  find(ids: readonly string[]): Promise<void> {
    return this.#directory.find(ids);
  }

  /** Says why `signs` may lack some of the fleet, if the broker is known to be unable to list it. */
  async listingProblem(): Promise<string | undefined> {
    if (this.#connection.connection.limits?.lacksRetain) return NO_RETAIN;
    if (!this.#directory.isDoubtful) return undefined;
    return await findListingProblem(this.#bus, this.#newClientId(), this.topics);
  }

  /** Adds a listener, and returns the function that removes it. */
  on<Name extends keyof FleetEvents>(
    name: Name,
    listener: (...values: FleetEvents[Name]) => void,
  ): () => void {
    this.#events.on(name, listener);
    return () => void this.#events.off(name, listener);
  }

  /**
   * Checks a message, publishes it retained, and resolves to each sign's answer.
   *
   * @throws {Rejection} if the message or a name is wrong; nothing is sent.
   * @throws {Error} if the broker refuses it, or cannot be reached in time.
   */
  async send(target: Target, message: Payload, options: SlotOptions = {}): Promise<Answer[]> {
    const topic = slotTopic(this.topics, target, options.slot);
    return await this.#exchange(target, showRequest(topic, message), options);
  }

  /** Empties a slot, and resolves to each sign's answer. Throws as `send` does. */
  async clear(target: Target, options: SlotOptions = {}): Promise<Answer[]> {
    const topic = slotTopic(this.topics, target, options.slot);
    return await this.#exchange(target, clearRequest(topic), options);
  }

  /** Sends a command, and resolves to each sign's answer. Throws as `send` does. */
  async command(target: Target, action: Action, options: WaitOptions = {}): Promise<Answer[]> {
    return await this.#exchange(target, commandRequest(this.topics, target, action), options);
  }

  /** Returns the message that the broker retains for a slot, or undefined if it has none. */
  async get(
    target: Target,
    { slot }: Pick<SlotOptions, "slot"> = {},
  ): Promise<Uint8Array | undefined> {
    const topic = slotTopic(this.topics, target, slot);
    return (await this.retained([topic])).get(topic);
  }

  /** Returns what the broker retains under some filters, by topic. */
  retained(filters: readonly string[]): Promise<Map<string, Uint8Array>> {
    const listed = this.#directory.isDoubtful ? 0 : this.signs.size;
    const reader = { bus: this.#bus, topics: this.topics, clientId: this.#newClientId(), listed };
    return readRetained(reader, filters);
  }

  /** Has the broker retain something that no sign answers, such as a pair. */
  async retain(topic: string, payload: string): Promise<void> {
    const published = this.#publish(topic, new TextEncoder().encode(payload), { retain: true });
    if (await withDeadline(published, READY_MS, `publish to ${topic}`)) return;
    throw new Error(
      `Cannot publish to ${topic}: ${this.connection.error ?? "the fleet is closed"}`,
    );
  }

  /** Has the broker drop a client's session, and tells whether it had one. */
  endSession(clientId: string): Promise<boolean> {
    return endSession(this.#bus, clientId);
  }

  /** Ends every wait, and disconnects. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#silenceCheck);
    for (const exchange of this.#exchanges.all) exchange.end("the fleet is closed");
    await this.#connection.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #newClientId(): string {
    return `${this.#clientId}-${crypto.randomUUID()}`;
  }

  async #exchange(target: Target, request: Request, options: WaitOptions): Promise<Answer[]> {
    if (this.#isClosed) throw new Error(`Cannot publish to ${request.topic}: the fleet is closed`);
    options.signal?.throwIfAborted();
    const onTopic = (): Exchange[] => this.#exchanges.onTopic(target, request.topic);
    if (request.kind !== "command") { for (const earlier of onTopic()) earlier.yieldSlot(); }
    const exchange = new Exchange(request, this.#publisherFor(target), options);
    this.#exchanges.add(target, exchange);
    exchange.publish();
    try {
      return await exchange.answers;
    } finally {
      this.#exchanges.delete(target, exchange);
      if (onTopic().length === 0) this.#connection.unwatch(request.topic);
    }
  }

  #publisherFor({ scope, name }: Target): Publisher {
    return {
      publish: async (topic, payload, options) => {
        const isTaken = await this.#publish(topic, payload, options);
        if (isTaken && scope === "sign") await this.find([name]).catch(() => {});
        return isTaken;
      },
      watch: (topic) => this.#connection.watch(topic),
      commandTopic: (sign) => this.topics.command({ scope: "sign", name: sign }),
      recipients: () =>
        scope === "sign"
          ? [name]
          : this.signs.values().filter((sign) => isInGroup(sign, name)).map(({ id }) => id),
      isExpected: (sign) => this.#isExpected(sign),
      silenceOf: (id) => {
        const sign = this.signs.get(id);
        if (!sign) return "unknown";
        return sign.online ? "unanswered" : "offline";
      },
      connectionError: () => this.connection.error,
    };
  }

  async #publish(topic: string, payload: Uint8Array, options: PublishOptions): Promise<boolean> {
    const { connection, state } = this.#connection;
    if (!state.connected) return false;
    try {
      await connection.publish(topic, payload, options);
      return true;
    } catch (error) {
      if (connection.connected && state === this.#connection.state) throw error;
      return false;
    }
  }

  /** Signs that went down with the broker are on their way back, so they are worth a wait. */
  #isExpected(id: string): boolean {
    const { since } = this.#outage;
    if (since !== undefined) return this.#roster.wasOnlineSince(id, since);
    // One that seems silent may only have a wrong clock.
    const { online, silent } = this.signs.get(id) ?? {};
    return Boolean(online || silent);
  }

  #onState(state: ConnectionState): void {
    this.#outage.onState(state.connected);
    if (state.connected) {
      this.#roster.endSnapshot();
      for (const exchange of this.#exchanges.all) void exchange.resume();
    }
    this.#emit("connection", state);
  }

  #onMessage(delivery: Delivery): void {
    const { topic, payload, retained } = delivery;
    const address = this.topics.parse(topic);
    if (address?.kind === "show") {
      for (const exchange of this.#exchanges.onTopic(address, topic)) exchange.onSlot(delivery);
    }
    if (address?.scope !== "sign" || nameProblem(address.name)) return;
    const { name: id, kind } = address;
    if (kind === "result") {
      const result = retained ? undefined : readResult(payload);
      if (!result) return;
      for (const exchange of this.#exchanges.withSign(id)) exchange.onResult(id, result);
      this.#emit("result", id, result);
    } else if (kind !== "show" && kind !== "command") {
      if (retained) this.#directory.onReplay();
      this.#roster.hear(id, kind, delivery);
      if (kind !== "online" || retained || !this.signs.get(id)?.online) return;
      for (const exchange of this.#exchanges.withSign(id)) exchange.onReturn(id);
    }
  }

  /** Listeners run apart from the connection, which one that throws would otherwise restart. */
  #emit<Name extends keyof FleetEvents>(name: Name, ...values: FleetEvents[Name]): void {
    if (this.#events.listenerCount(name) === 0) return;
    queueMicrotask(() => this.#events.emit(name, ...values));
  }
}
