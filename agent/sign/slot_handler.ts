import { LIMITS } from "../../schemas/limits.ts";
import { nameProblem } from "../../schemas/names.ts";
import { hashPayload, idOfPayload } from "../../schemas/payload_id.ts";
import { Rejection } from "../../schemas/problem.ts";
import type { Result } from "../../schemas/reports.ts";
import type { Delivery } from "../bus/bus.ts";
import { hasExpired } from "./schedule/slots.ts";
import type { SlotRecord } from "./store/records.ts";
import type { Renderer } from "./renderer.ts";
import type { SignConnection } from "./connection.ts";
import type { Reporter } from "./reporter.ts";
import type { SignContext } from "./context.ts";

/** What may wait in memory for a disk that has failed. */
const MOST_UNSAVED_BYTES = 64 * 2 ** 20;

/** Files what arrives on `show` topics. What becomes of a filed message, the reporter tells. */
export class SlotHandler {
  readonly #sign: SignContext;
  readonly #renderer: Renderer;
  readonly #link: SignConnection;
  readonly #reporter: Reporter;

  constructor(sign: SignContext, renderer: Renderer, link: SignConnection, reporter: Reporter) {
    this.#sign = sign;
    this.#renderer = renderer;
    this.#link = link;
    this.#reporter = reporter;
  }

  /** @throws {Rejection} if the message cannot be shown; the slot then keeps what it had. */
  async receive({ topic, payload, retained }: Delivery): Promise<void> {
    const { slots, departures } = this.#sign.state;
    const held = slots.get(topic);
    if (payload.length === 0) {
      if (held) this.#empty(held);
      return this.#tell(held ?? { id: idOfPayload(payload), topic }, "cleared");
    }

    const hash = hashPayload(payload);
    const isRepeat = held?.hash === hash;
    // Publishing the same url again is how a user asks for it to be fetched again.
    if (isRepeat && (retained || !held.hasUrls)) return this.#reporter.repeat(held);
    // The broker queued all that this sign missed, so a replay of what has left is out of date.
    if (retained && this.#link.wasResumed && departures.has(topic, hash)) {
      const answer = { id: idOfPayload(payload), topic, outcome: "superseded" } as const;
      return this.#link.outbox.answer(answer, { isDurable: false });
    }

    this.#checkName(topic);
    this.#checkMemory(payload);
    const evicted = held ? undefined : this.#slotToEvict();
    const rendered = await this.#renderer.render(topic, payload);
    if (evicted) this.#retire(evicted);
    if (held && !isRepeat) this.#retire(held);
    slots.put(rendered);
  }

  #checkName(topic: string): void {
    const problem = this.#sign.topics.parse(topic)?.slot?.split("/").map(nameProblem).find(Boolean);
    if (problem) throw Rejection.at("", `Cannot use this topic as a slot. ${problem}`);
  }

  #checkMemory(payload: Uint8Array): void {
    const { store } = this.#sign.state;
    if (store.failure && store.unsavedBytes + payload.length > MOST_UNSAVED_BYTES) {
      throw Rejection.at("", `The sign has no room left in memory. ${store.failure}`);
    }
  }

  /** An expired message stays, as the clock may be wrong, until its place is needed. */
  #slotToEvict(): SlotRecord | undefined {
    const { all } = this.#sign.state.slots;
    if (all.length < LIMITS.slots) return undefined;
    const expired = all.find((slot) => this.#hasExpired(slot));
    if (expired) return expired;
    throw Rejection.at("", `The sign is at its limit of ${LIMITS.slots} slots; clear one first`);
  }

  #retire(slot: SlotRecord): void {
    const wasTold = this.#reporter.hasToldExpiry(slot);
    if (!wasTold) this.#tell(slot, this.#hasExpired(slot) ? "expired" : "superseded");
    this.#empty(slot);
  }

  #empty({ topic, hash }: SlotRecord): void {
    this.#sign.state.slots.remove(topic);
    this.#sign.state.departures.add(topic, hash);
  }

  #hasExpired(slot: SlotRecord): boolean {
    const { state, rules } = this.#sign;
    return hasExpired(slot, state.panel.now().wall, rules.zone);
  }

  #tell({ id, topic }: Pick<Result, "id" | "topic">, outcome: Result["outcome"]): void {
    this.#link.outbox.answer({ id, topic, outcome }, { isDurable: true });
  }
}
