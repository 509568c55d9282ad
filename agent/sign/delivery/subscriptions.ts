import type { Target, Topics } from "../../../schemas/topics.ts";
import { type Connection, RefusalError } from "../../bus/bus.ts";
import type { SignContext } from "../context.ts";
import { KEYS } from "../store/records.ts";

/** What a sign's subscriptions depend on. */
export interface SubscriptionsParts {
  readonly connection: Connection;
  /** Topics to subscribe to besides the sign's own and its groups'. */
  otherTopics(): readonly string[];
  /** Called when the warnings have changed. */
  onChange(): void;
}

/**
 * Returns the filters for a sign or a group. `show/#` would be shorter, but AWS does not match it
 * with `show`, and RabbitMQ replays exact topics alone. These do not overlap, as Mosquitto and NATS
 * would then send a message twice.
 */
export function filtersOf(topics: Topics, target: Target): string[] {
  const slots = [undefined, "+", "+/+/#"].map((slot) => topics.show(target, slot));
  return [...slots, topics.command(target)];
}

/** A sign's lasting subscriptions, and what the broker has refused of them. */
export class Subscriptions {
  readonly #sign: SignContext;
  readonly #parts: SubscriptionsParts;
  /** Why each filter was refused. */
  readonly #refused = new Map<string, string>();
  /** The names with a dot that the broker has turned into a slash. */
  readonly #altered = new Set<string>();

  constructor(sign: SignContext, parts: SubscriptionsParts) {
    this.#sign = sign;
    this.#parts = parts;
  }

  /** The filters for the sign itself and its groups. */
  get own(): string[] {
    return this.#sign.targets.flatMap((target) => filtersOf(this.#sign.topics, target));
  }

  /** The filters that are still wanted, and that the broker has refused. */
  get refused(): string[] {
    if (this.#refused.size === 0) return [];
    return [...this.own, ...this.#parts.otherTopics()].filter((one) => this.#refused.has(one));
  }

  get warnings(): string[] {
    const { refused } = this;
    const more = refused.length > 1 ? ` and ${refused.length - 1} more` : "";
    return [
      ...refused.slice(0, 1).map((filter) =>
        `Cannot subscribe to ${filter}${more}: ${this.#refused.get(filter)}. ` +
        "Check the broker's access rules; the sign keeps trying"
      ),
      ...[...this.#altered].map((name) =>
        `The broker turns the dot in "${name}" into a slash, as RabbitMQ does, so messages go ` +
        "astray; choose a name without a dot"
      ),
    ];
  }

  /** Makes all the subscriptions of a new connection. Rejects if that is lost. */
  async start(isResumed: boolean): Promise<void> {
    const { config, topics, targets, state: { store } } = this.#sign;
    const { connection, otherTopics } = this.#parts;
    const isFlagged = connection.tellsRetainFlag ?? false;
    const wasFlagged = store.get(KEYS.flaggedSession) !== undefined;
    this.#refused.clear();
    this.#altered.clear();
    // Mosquitto keeps the options that a subscription was first made with.
    if (isResumed && isFlagged && !wasFlagged) this.#drop(this.own);
    const subscribing = this.subscribe([...this.own, ...otherTopics()]);
    // The echo of its own status shows whether the broker alters the sign's id.
    const status = topics.report(config.id, "status");
    if (status.includes(".")) connection.subscribe([status]).catch(() => {});
    await subscribing;
    if (this.refused.length > 0) return;
    if (isResumed) this.#drop(targets.map((target) => this.#formerFilterOf(target)));
    if (isFlagged === wasFlagged) return;
    if (isFlagged) store.set(KEYS.flaggedSession, Uint8Array.of(1));
    else store.delete(KEYS.flaggedSession);
    store.save();
  }

  /** Subscribes, and takes note of any refusal. Rejects if the connection is lost. */
  async subscribe(filters: readonly string[]): Promise<void> {
    const refusal = await this.#parts.connection.subscribe(filters).catch((error) => {
      if (error instanceof RefusalError) return error;
      throw error;
    });
    const before = this.warnings.join();
    for (const filter of filters) this.#refused.delete(filter);
    if (refusal) { for (const filter of refusal.topics) this.#refused.set(filter, refusal.reason); }
    if (this.warnings.join() === before) return;
    if (refusal) this.#sign.log.error(this.warnings[0]!);
    this.#parts.onChange();
  }

  /** Ends the subscriptions to exact topics, but for those that the sign keeps. */
  async unsubscribe(topics: readonly string[]): Promise<void> {
    const extra = new Set(topics).difference(new Set([...this.own, ...this.#parts.otherTopics()]));
    if (extra.size > 0) await this.#parts.connection.unsubscribe([...extra]);
  }

  /** Drops the subscription that brought a topic: the session outlives a change of groups. */
  leave(topic: string): void {
    if (this.#noteAlteredName(topic)) return;
    const target = this.#sign.topics.parse(topic);
    this.#drop([
      topic,
      ...target ? [...filtersOf(this.#sign.topics, target), this.#formerFilterOf(target)] : [],
    ]);
  }

  #noteAlteredName(topic: string): boolean {
    const { topics: { prefix }, targets, log } = this.#sign;
    const target = targets.find(({ scope, name }) => {
      const base = `${prefix}/${scope}/${name}/`;
      return base.includes(".") && topic.startsWith(base.replaceAll(".", "/"));
    });
    if (!target) return false;
    const name = prefix.includes(".") ? prefix : target.name;
    if (this.#altered.has(name)) return true;
    this.#altered.add(name);
    log.error(this.warnings.at(-1)!);
    this.#parts.onChange();
    return true;
  }

  /** If this fails, the next connection or the next message brings another try. */
  #drop(filters: readonly string[]): void {
    this.#parts.connection.unsubscribe(filters).catch(() => {});
  }

  /** A session may still have this from version 0.1. */
  #formerFilterOf(target: Target): string {
    return this.#sign.topics.show(target, "#");
  }
}
