/** A message from the broker. */
export interface Delivery {
  readonly topic: string;
  readonly payload: Uint8Array;
  /** True only for a stored message that a subscription replays, never for a live one. */
  readonly retained: boolean;
  /** Whether a live message was published retained. Absent where the broker does not tell. */
  readonly retainFlag?: boolean | undefined;
  /** See {@linkcode PublishOptions.stamp}. */
  readonly stamp?: number | undefined;
  /** How much longer its publisher wants it to live. */
  readonly expiresInMs?: number | undefined;
  readonly replyTo?: ReplyAddress | undefined;
}

/** Where a publisher wants to be answered: MQTT 5's response topic and correlation data. */
export interface ReplyAddress {
  readonly topic: string;
  readonly correlation?: Uint8Array | undefined;
}

/** What a broker has said that it lacks. One that speaks MQTT 3.1.1 says nothing. */
export interface BrokerLimits {
  readonly lacksRetain?: boolean;
  readonly lacksQos1?: boolean;
  readonly lacksWildcards?: boolean;
  /** In bytes. */
  readonly largestPacket?: number | undefined;
  /** How long it keeps the session of a client that is away. */
  readonly sessionMs?: number | undefined;
}

/** The broker will not take a request, though the connection is up. */
export class RefusalError extends Error {
  override readonly name = "RefusalError";
  /** The topic of a message, or those filters of a subscription that were refused. */
  readonly topics: readonly string[];
  readonly reason: string;
  readonly isTooLarge: boolean;

  constructor(action: string, topics: readonly string[], reason: string, isTooLarge = false) {
    super(`Cannot ${action} ${topics.join(", ")}: ${reason}`);
    this.topics = topics;
    this.reason = reason;
    this.isTooLarge = isTooLarge;
  }
}

/** Who connects, and what they want to hear of. */
export interface Session {
  readonly clientId: string;
  /** Whether the broker keeps subscriptions and queues messages while the client is away. */
  readonly persistent: boolean;
  /** Published, retained, by the broker when the connection is lost. */
  readonly will?: { readonly topic: string; readonly payload: string };
  /** Called on every connection. `resumed` tells whether the broker still knew the session. */
  onConnect(resumed: boolean): void;
  /** Called when the connection is lost, and after each attempt that fails. */
  onDisconnect(cause: Error): void;
  /**
   * Called for one message at a time, in order. The message is acknowledged when the promise
   * resolves; if it rejects, the connection starts again and the message comes again.
   * Never await a request to the broker here: its answer may queue behind this message.
   */
  onMessage(delivery: Delivery): void | Promise<void>;
  /** If given, it takes all the messages that wait at once, in place of `onMessage`. */
  onBatch?(deliveries: readonly Delivery[]): Promise<void>;
}

export interface PublishOptions {
  readonly retain?: boolean;
  /** When a controller first sent the message, in ms since 1970. Only MQTT 5 carries it. */
  readonly stamp?: number | undefined;
  /** After this long, an MQTT 5 broker drops the message. */
  readonly expiresInMs?: number | undefined;
  /** See {@linkcode ReplyAddress}. */
  readonly correlation?: Uint8Array | undefined;
}

export interface SubscribeOptions {
  /** Default: 1. */
  readonly qos?: 0 | 1;
}

/**
 * A connection that comes back by itself, for ever. Requests are at QoS 1, resolve on the broker's
 * answer, and reject if the connection is down or goes down first: nothing outlasts it. A change of
 * subscriptions also waits until the messages that came before its answer are handled. What the
 * broker will not take rejects with a {@linkcode RefusalError}; other filters then still hold.
 */
export interface Connection {
  readonly connected: boolean;
  /** Whether messages have arrived behind those that are being handled. */
  readonly hasBacklog?: boolean;
  /** Whether subscriptions made now give {@linkcode Delivery.retainFlag}. */
  readonly tellsRetainFlag?: boolean;
  readonly limits?: BrokerLimits;
  publish(topic: string, payload: Uint8Array | string, options?: PublishOptions): Promise<void>;
  subscribe(filters: readonly string[], options?: SubscribeOptions): Promise<void>;
  unsubscribe(filters: readonly string[]): Promise<void>;
  /** Says goodbye, so that the will is not published. */
  close(): Promise<void>;
}

/** A way to a broker. */
export interface Bus {
  /** Returns at once, whether or not the broker is there. */
  connect(session: Session): Connection;
}
