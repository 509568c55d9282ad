import { matchesFilter } from "../../schemas/topics.ts";
import type { Bus, Connection, Delivery, PublishOptions, ReplyAddress, Session } from "./bus.ts";

/** How many messages are handed over before any is acknowledged, as by Mosquitto. */
const IN_FLIGHT = 20;

/** What the broker remembers of a client. */
interface Mailbox {
  readonly filters: Set<string>;
  readonly queue: Delivery[];
}

interface Client {
  readonly session: Session;
  /** Present while connected. A new object for each connection. */
  socket?: { readonly mailbox: Mailbox } | undefined;
  /** How many messages of its queue are being handled. */
  handling: number;
  /** Present while messages are being handed over. */
  receiving?: Promise<void> | undefined;
}

/** What kind of broker to be. */
export interface MemoryBusOptions {
  /** 5, the default, tells the retain flag of live messages and carries stamps; 4 is MQTT 3.1.1. */
  readonly version?: 4 | 5;
  /** Past this many waiting messages, a client's new ones are dropped. Default: no limit. */
  readonly queueLimit?: number;
  /** False replays retained messages for exact topics alone, as RabbitMQ does. Default: true. */
  readonly replaysWildcards?: boolean;
  /** A larger message is passed on, and not retained. Default: no limit. */
  readonly largestRetained?: number;
}

/** How a client with no connection of its own publishes. */
export interface MemoryPublishOptions extends PublishOptions {
  /** At 0, nothing is queued for a client that is away. Default: 1. */
  readonly qos?: 0 | 1;
  readonly replyTo?: ReplyAddress;
}

/** A broker in memory that behaves as an MQTT one does, and can be stopped and started. */
export class MemoryBus implements Bus {
  readonly #isVersion5: boolean;
  readonly #queueLimit: number;
  readonly #replaysWildcards: boolean;
  readonly #largestRetained: number;
  readonly #clients = new Set<Client>();
  #retained = new Map<string, Delivery>();
  #mailboxes = new Map<string, Mailbox>();
  #isUp = true;

  constructor(
    { version = 5, queueLimit = Infinity, replaysWildcards = true, largestRetained = Infinity }:
      MemoryBusOptions = {},
  ) {
    this.#isVersion5 = version === 5;
    this.#queueLimit = queueLimit;
    this.#replaysWildcards = replaysWildcards;
    this.#largestRetained = largestRetained;
  }

  connect(session: Session): Connection {
    const client: Client = { session, handling: 0 };
    this.#clients.add(client);
    queueMicrotask(() => this.#attach(client));

    const request = (act: (mailbox: Mailbox) => void): Promise<void> => {
      if (!client.socket) return Promise.reject(new Error("Not connected to the broker"));
      act(client.socket.mailbox);
      return Promise.resolve();
    };
    return {
      get connected(): boolean {
        return client.socket !== undefined;
      },
      get hasBacklog(): boolean {
        return (client.socket?.mailbox.queue.length ?? 0) > client.handling;
      },
      tellsRetainFlag: this.#isVersion5,
      publish: (topic, payload, options) => request(() => this.publish(topic, payload, options)),
      subscribe: (filters) =>
        request((mailbox) => this.#subscribe(client, mailbox, filters)).then(() =>
          client.receiving
        ),
      unsubscribe: (filters) =>
        request((box) => filters.forEach((one) => box.filters.delete(one)))
          .then(() => client.receiving),
      close: (): Promise<void> => {
        this.#clients.delete(client);
        this.#detach(client);
        return Promise.resolve();
      },
    };
  }

  /** Publishes as a client with no connection of its own. */
  publish(topic: string, payload: Uint8Array | string, options: MemoryPublishOptions = {}): void {
    if (!this.#isUp) throw new Error("Cannot publish: the broker is down");
    const { retain = false, stamp, qos = 1, expiresInMs, replyTo } = options;
    const bytes = typeof payload === "string" ? new TextEncoder().encode(payload) : payload;
    const message = {
      topic,
      payload: bytes,
      ...this.#isVersion5 && { stamp, expiresInMs, replyTo },
    };
    if (retain && bytes.length === 0) this.#retained.delete(topic);
    else if (retain && bytes.length <= this.#largestRetained) {
      this.#retained.set(topic, { ...message, retained: true });
    }

    const live = { ...message, retained: false, ...this.#isVersion5 && { retainFlag: retain } };
    const mailboxes = qos === 1
      ? this.#mailboxes.values()
      : this.#clients.values().flatMap(({ socket }) => socket ? [socket.mailbox] : []);
    for (const mailbox of mailboxes) {
      if (mailbox.filters.values().some((filter) => matchesFilter(filter, topic))) {
        this.#queue(mailbox, live);
      }
    }
    for (const client of this.#clients) this.#deliver(client);
  }

  /** Returns the retained payload of a topic. */
  retained(topic: string): Uint8Array | undefined {
    return this.#retained.get(topic)?.payload;
  }

  /** Resolves once every message that can be delivered has been handled. */
  async settled(): Promise<void> {
    for (const client of this.#clients) {
      if (!client.receiving) continue;
      await client.receiving;
      return this.settled();
    }
  }

  /** Takes the broker down. With `forget` it loses its retained messages and its sessions. */
  stop({ forget = false }: { forget?: boolean } = {}): void {
    this.#isUp = false;
    for (const client of this.#clients) this.#lose(client, new Error("The broker stopped"));
    if (!forget) return;
    this.#retained.clear();
    this.#mailboxes.clear();
  }

  /** Saves what the broker holds. The result puts that back, while the broker is stopped. */
  save(): () => void {
    const saved = structuredClone([this.#retained, this.#mailboxes] as const);
    return () => void ([this.#retained, this.#mailboxes] = structuredClone(saved));
  }

  /** Lets the session of a client that is away expire. */
  expire(clientId: string): void {
    this.#mailboxes.delete(clientId);
  }

  /** Brings the broker back; its clients reconnect. */
  start(): void {
    this.#isUp = true;
    for (const client of this.#clients) this.#attach(client);
  }

  /** Cuts a client's connection, as a network would. It reconnects unless it `isDead`. */
  cut(clientId: string, { isDead = false }: { isDead?: boolean } = {}): void {
    for (const client of this.#clients) {
      if (client.session.clientId !== clientId) continue;
      if (isDead) this.#clients.delete(client);
      this.#cut(client, new Error("The connection was cut"));
    }
  }

  #cut(client: Client, cause: Error): void {
    const will = client.socket && client.session.will;
    this.#lose(client, cause);
    if (will) this.publish(will.topic, will.payload, { retain: true });
    queueMicrotask(() => this.#attach(client));
  }

  #attach(client: Client): void {
    if (client.socket || !this.#clients.has(client)) return;
    const { session } = client;
    if (!this.#isUp) return session.onDisconnect(new Error("The broker is down"));
    const kept = session.persistent ? this.#mailboxes.get(session.clientId) : undefined;
    const mailbox = kept ?? { filters: new Set<string>(), queue: [] };
    this.#mailboxes.set(session.clientId, mailbox);
    client.socket = { mailbox };
    session.onConnect(kept !== undefined);
    this.#deliver(client);
  }

  #detach(client: Client): void {
    client.socket = undefined;
    if (!client.session.persistent) this.#mailboxes.delete(client.session.clientId);
  }

  #lose(client: Client, cause: Error): void {
    if (!client.socket) return;
    this.#detach(client);
    client.session.onDisconnect(cause);
  }

  #subscribe(client: Client, mailbox: Mailbox, filters: readonly string[]): void {
    for (const filter of filters) {
      mailbox.filters.add(filter);
      for (const [topic, replay] of this.#retained) {
        const isReplayed = this.#replaysWildcards ? matchesFilter(filter, topic) : filter === topic;
        if (isReplayed) this.#queue(mailbox, replay);
      }
    }
    this.#deliver(client);
  }

  #queue({ queue }: Mailbox, delivery: Delivery): void {
    if (queue.length < this.#queueLimit) queue.push(delivery);
  }

  #deliver(client: Client): void {
    if (client.socket?.mailbox.queue[0]) client.receiving ??= this.#handOver(client);
  }

  async #handOver(client: Client): Promise<void> {
    await Promise.resolve(); // A handler never runs inside the call that published.
    while (client.socket?.mailbox.queue[0]) {
      const { socket, session } = client;
      const batch = socket.mailbox.queue.slice(0, session.onBatch ? IN_FLIGHT : 1);
      client.handling = batch.length;
      try {
        await (session.onBatch ? session.onBatch(batch) : session.onMessage(batch[0]!));
        if (client.socket === socket) socket.mailbox.queue.splice(0, batch.length);
      } catch (cause) {
        if (client.socket === socket) this.#cut(client, new Error("A message failed", { cause }));
      }
    }
    client.handling = 0;
    client.receiving = undefined;
  }
}
