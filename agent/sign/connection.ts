import { messageOf } from "../../schemas/problem.ts";
import { SECOND } from "../../schemas/time.ts";
import type { Target } from "../../schemas/topics.ts";
import type { Bus, Connection, Delivery } from "../bus/bus.ts";
import { Outbox } from "./outbox.ts";
import type { SignContext } from "./context.ts";

/** How long the panel waits for a replay, so that it does not flash for each retained message. */
const REPLAY_MS = 3 * SECOND;

/** What a link does for its sign. */
export interface SignConnectionOptions {
  /** Topics to subscribe to besides the sign's own and its groups'. */
  readonly otherTopics: () => readonly string[];
  readonly onMessage: (delivery: Delivery) => Promise<void>;
  /** Called when the connection or the replay has begun or ended. */
  readonly onChange: () => void;
}

/** A sign's connection to the broker: its session, its subscriptions and its last will. */
export class SignConnection {
  readonly outbox: Outbox;
  readonly #sign: SignContext;
  readonly #options: SignConnectionOptions;
  readonly #connection: Connection;
  /** Present during a replay, which aborting it ends. */
  #replay: AbortController | undefined;
  #connections = 0;
  #wasResumed = true;
  #problem: string | undefined;
  #refusal: string | undefined;

  constructor(bus: Bus, sign: SignContext, options: SignConnectionOptions) {
    const { config, topics } = sign;
    this.#sign = sign;
    this.#options = options;
    this.#beginReplay();
    this.#connection = bus.connect({
      clientId: `${config.mqtt.prefix}-${config.id}`,
      persistent: true,
      will: { topic: topics.report(config.id, "online"), payload: "offline" },
      onConnect: (resumed) => void this.#onConnect(resumed),
      onDisconnect: (cause) => this.#onDisconnect(cause),
      onMessage: options.onMessage,
    });
    this.outbox = new Outbox(this.#connection, sign);
    this.outbox.retain(topics.report(config.id, "online"), "online");
  }

  get connected(): boolean {
    return this.#connection.connected;
  }

  /** Whether the broker is still handing over what it kept, so that the slots may yet change. */
  get isReplaying(): boolean {
    return this.#replay !== undefined;
  }

  /** Whether the broker knew this sign when it last connected, and so had queued all it missed. */
  get wasResumed(): boolean {
    return this.#wasResumed;
  }

  /** What a person should know of the subscriptions. */
  get warnings(): string[] {
    return this.#refusal === undefined ? [] : [this.#refusal];
  }

  /** Drops the subscription that brought a topic: the session outlives a change of groups. */
  leave(topic: string): void {
    const target = this.#sign.topics.parse(topic);
    const filters = target ? this.#filtersOf(target) : [topic];
    // If this fails, the next message on the topic brings another try.
    this.#connection.unsubscribe(filters).catch(() => {});
  }

  /** Says `offline`, which a clean goodbye would not, and disconnects. */
  async close(): Promise<void> {
    const { config, topics } = this.#sign;
    this.outbox.retain(topics.report(config.id, "online"), "offline");
    await this.outbox.drain();
    await this.#connection.close();
    this.#replay?.abort();
  }

  #filtersOf(target: Target): string[] {
    const { topics } = this.#sign;
    return [topics.show(target, "#"), topics.command(target)];
  }

  async #onConnect(resumed: boolean): Promise<void> {
    const { config, topics, targets, log } = this.#sign;
    log.info("Connected to the broker");
    const connection = ++this.#connections;
    this.#wasResumed = resumed;
    this.#problem = this.#refusal = undefined;
    const replay = this.#beginReplay();
    const filters = targets.flatMap((target) => this.#filtersOf(target));
    // Asked first, so that whoever sees `online` can count on being heard.
    const subscribing = this.#connection.subscribe([...filters, ...this.#options.otherTopics()]);
    this.outbox.resend();
    try {
      await subscribing;
      // Nothing marks the end of a replay, but the answer to a later request comes behind it.
      await this.#connection.unsubscribe([topics.report(config.id, "result")]);
    } catch (error) {
      if (this.connected && this.#connections === connection) {
        this.#refusal = `${messageOf(error)}. Check the broker's access rules`;
        log.error(this.#refusal);
      }
    }
    replay.abort();
  }

  #onDisconnect({ message }: Error): void {
    this.#sign.log[message === this.#problem ? "debug" : "warn"](message);
    this.#problem = message;
    this.#replay?.abort();
    this.#options.onChange();
  }

  #beginReplay(): AbortController {
    this.#replay?.abort();
    const replay = this.#replay = new AbortController();
    void this.#sign.clock.sleep(REPLAY_MS, replay.signal).then(() => {
      if (this.#replay !== replay) return;
      this.#replay = undefined;
      this.#options.onChange();
    });
    return replay;
  }
}
