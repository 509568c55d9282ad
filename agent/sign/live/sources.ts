import { createHash } from "node:crypto";
import type { Source } from "../../../schemas/data.ts";
import { hashPayload } from "../../../schemas/payload_id.ts";
import { SECOND } from "../../../schemas/time.ts";
import type { Bus, Delivery } from "../../bus/bus.ts";
import type { SignContext } from "../context.ts";
import type { SlotRecord } from "../store/records.ts";
import { refusalOf } from "./access.ts";
import { intervalOf } from "./pace.ts";
import { Poller, type PollerParts } from "./poller.ts";
import { Subscriber, type SubscriberParts } from "./subscriber.ts";

/** Signs that get one message, or get their power back together, fetch within this long. */
const FLEET_SPREAD_MS = 5 * SECOND;
const KEY_LENGTH = 32;
const NO_LONGER_RETAINED = "The broker no longer retains the value that the sign keeps. It may " +
  "have been cleared while the sign was away; publish it again, or clear it";

/** How a source stands. Times count from the board's boot. */
export interface SourceState {
  readonly key: string;
  /** The digest of its copy, if it has one that is not past `max_age`. */
  readonly digest: string | undefined;
  readonly hasCopy: boolean;
  readonly arrivedAt: number | undefined;
  /** When the copy passes `max_age`. */
  readonly staleAt: number;
  readonly error: string | undefined;
  /** Whether a value, or the news that there is none, is on its way. */
  readonly isAwaited: boolean;
}

export type SourcesParts = PollerParts & Pick<SubscriberParts, "isShared">;

/** Sources with one key share their copy. It is a hash, as a url is a secret. */
function keyOf({ kind, address, format }: Pick<Source, "kind" | "address" | "format">): string {
  const name = `${kind} ${kind === "url" ? format : ""} ${address}`;
  return createHash("sha256").update(name).digest("hex").slice(0, KEY_LENGTH);
}

/** Keeps a copy of every source that a slot names, whether or not that slot is on show. */
export class Sources {
  readonly #sign: SignContext;
  readonly #parts: SourcesParts;
  readonly #subscriber: Subscriber;
  readonly #pollers = new Map<string, Poller>();
  #known = new Map<Source, { key: string; refusal: string | undefined }>();
  #hasStarted = false;

  constructor(sign: SignContext, parts: SourcesParts) {
    this.#sign = sign;
    this.#parts = parts;
    this.#subscriber = new Subscriber(sign, {
      ...parts,
      onValue: (value, mayBeOld) => this.#take(value, mayBeOld),
    });
  }

  /** Returns the bus for the sign to connect by, which brings the values of topics. */
  share(bus: Bus): Bus {
    return this.#subscriber.share(bus);
  }

  /** Follows the sources of these slots, and forgets all others. */
  follow(slots: readonly SlotRecord[]): void {
    const { topics, rules, state } = this.#sign;
    const before = this.#known;
    this.#known = new Map(
      slots.flatMap(({ sources = [] }) => sources)
        .map((source) => [source, { key: keyOf(source), refusal: refusalOf(this.#sign, source) }]),
    );
    const allowed = [...this.#known.keys()].filter((source) => !this.#known.get(source)!.refusal);
    const byKey = Map.groupBy(allowed, (source) => this.#known.get(source)!.key);
    for (const key of state.sources.keys) if (!byKey.has(key)) state.sources.remove(key);
    for (const [key, poller] of this.#pollers) {
      if (byKey.has(key)) continue;
      poller.stop();
      this.#pollers.delete(key);
    }
    this.#subscriber.listenTo(
      new Set(allowed.filter(({ kind }) => kind === "topic").map(({ address }) => address)),
    );

    for (const [key, users] of byKey) {
      if (users[0]!.kind !== "url") continue;
      const poller = this.#pollers.get(key) ?? new Poller(this.#sign, key, users[0]!, this.#parts);
      this.#pollers.set(key, poller);
      poller.setInterval(Math.min(...users.map(intervalOf)));
      const arrived = this.#hasStarted &&
        slots.find(({ sources }) =>
          sources!.some((one) => users.includes(one) && !before.has(one))
        );
      const isAlone = arrived && topics.parse(arrived.topic)?.scope === "sign";
      if (arrived || !poller.isScheduled) {
        poller.fetchWithin(isAlone ? 0 : rules.spread * FLEET_SPREAD_MS);
      }
    }
    this.#hasStarted = true;
  }

  stateOf(source: Source): SourceState {
    const { clock, state: { sources } } = this.#sign;
    const { key, refusal } = this.#known.get(source) ?? { key: keyOf(source), refusal: undefined };
    const subscription = source.kind === "url" ? undefined : this.#subscriber.get(source.address);
    const feed = subscription ?? this.#pollers.get(key);
    const copy = sources.get(key);
    // The sign cannot tell a clearing from a broker that has lost its data, so the copy stays.
    const isGone = copy?.wasRetained && subscription?.isSilent && !subscription.isAwaited;
    const arrivedAt = sources.arrivalOf(key);
    const staleAt = source.maxAge === undefined
      ? Infinity
      : (arrivedAt ?? -Infinity) + source.maxAge;
    return {
      ...{ key, arrivedAt, staleAt, hasCopy: copy !== undefined },
      digest: clock.elapsed() < staleAt ? copy?.digest : undefined,
      error: refusal ?? feed?.error ?? (isGone ? NO_LONGER_RETAINED : undefined),
      isAwaited: feed?.isAwaited ?? false,
    };
  }

  close(): void {
    for (const poller of this.#pollers.values()) poller.stop();
    this.#subscriber.close();
  }

  #take({ topic, payload, retained, retainFlag }: Delivery, mayBeOld: boolean): void {
    const { sources } = this.#sign.state;
    const key = keyOf({ kind: "topic", address: topic });
    const hash = hashPayload(payload);
    const isSame = hash === sources.get(key)?.hash;
    // The replay of a value that the sign has had makes it no younger.
    if (retained && isSame) return this.#parts.onChange();
    const facts = { hash, digest: hash, wasRetained: retained || retainFlag };
    if (payload.length === 0) sources.remove(key);
    else if (mayBeOld) sources.putUndated(key, hash, new Uint8Array(payload));
    else sources.put(key, facts, isSame ? undefined : new Uint8Array(payload));
    this.#parts.onChange();
  }
}
