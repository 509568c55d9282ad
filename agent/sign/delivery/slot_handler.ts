import { LIMITS } from "../../../schemas/limits.ts";
import { nameProblem } from "../../../schemas/names.ts";
import { defaultId, hashPayload } from "../../../schemas/payload_id.ts";
import { Rejection } from "../../../schemas/problem.ts";
import type { Result } from "../../../schemas/reports.ts";
import { SECOND } from "../../../schemas/time.ts";
import type { Delivery } from "../../bus/bus.ts";
import type { SignContext } from "../context.ts";
import type { Outbox } from "../outbox.ts";
import type { Renderer } from "../renderer.ts";
import type { Reporter } from "../reporter.ts";
import { hasExpired } from "../schedule/slots.ts";
import type { SlotRecord } from "../store/records.ts";
import type { RenderedMessage } from "../store/slot_table.ts";
import { afterArrival, type Arrival, isBefore, type Knowledge } from "./slot_rules.ts";

/** What may wait in memory for a disk that has failed. */
const MOST_UNSAVED_BYTES = 64 * 2 ** 20;
/** A broker counts an expiry down in whole seconds, so each replay gives a slightly other end. */
const EXPIRY_SLACK_MS = 5 * SECOND;

/** Where a row of messages leaves a slot. */
interface Course extends Knowledge {
  /** The messages that the slot takes, one after the other. */
  readonly taken: readonly Arrival[];
}

/** Puts what arrives on `show` topics into slots. What then becomes of it, the reporter tells. */
export class SlotHandler {
  readonly #sign: SignContext;
  readonly #renderer: Renderer;
  readonly #outbox: Outbox;
  readonly #reporter: Reporter;

  constructor(sign: SignContext, renderer: Renderer, outbox: Outbox, reporter: Reporter) {
    this.#sign = sign;
    this.#renderer = renderer;
    this.#outbox = outbox;
    this.#reporter = reporter;
  }

  /** Takes one slot's messages, in order. Only the newest valid one is drawn; each is answered. */
  async receive(topic: string, deliveries: readonly Delivery[], isQueued: boolean): Promise<void> {
    const arrivedAt = this.#sign.state.panel.now().wall;
    const arrivals = deliveries.map((delivery) => (
      { ...delivery, hash: delivery.payload.length === 0 ? null : hashPayload(delivery.payload) }
    ));
    const rejections = new Map<string | null, Rejection>();
    let course: Course;
    let rendered: RenderedMessage | undefined;
    while (true) {
      course = this.#courseOf(topic, arrivals, rejections, isQueued);
      const newest = course.taken.at(-1);
      if (!newest || !this.#needsDrawing(newest, course)) break;
      try {
        rendered = await this.#draw(newest);
        break;
      } catch (error) {
        if (!(error instanceof Rejection)) throw error;
        rejections.set(newest.hash, error);
      }
    }
    const ids = new Map(rendered && [[rendered.slot.hash as string | null, rendered.slot.id]]);
    for (const { hash, payload } of arrivals) {
      if (!ids.has(hash)) ids.set(hash, await this.#idOf(topic, hash, payload));
    }

    // Nothing is awaited from here on, so the panel's loop never sees half of the change.
    this.#expectReplies(topic, arrivals, ids);
    this.#answerPassedOver(arrivals, course, rejections, ids);
    this.#apply(topic, course, rendered, ids);
    this.#setExpiry(course.taken.at(-1), arrivedAt);
  }

  /** Empties a slot whose clearing the sign has missed. */
  clear(slot: SlotRecord): void {
    this.#sign.state.slots.remove(slot.topic);
    this.#sign.state.retained.remove(slot.topic);
    this.#tell(slot, "cleared");
  }

  #courseOf(
    topic: string,
    arrivals: readonly Arrival[],
    rejections: ReadonlyMap<string | null, Rejection>,
    isQueued: boolean,
  ): Course {
    const { slots, retained } = this.#sign.state;
    let knowledge: Knowledge = {
      held: slots.get(topic)?.hash ?? null,
      retained: retained.get(topic),
    };
    const taken: Arrival[] = [];
    for (const arrival of arrivals) {
      const next = afterArrival(knowledge, arrival, {
        isQueued,
        isRejected: rejections.has(arrival.hash),
      });
      if (next.isTaken) taken.push(arrival);
      knowledge = next;
    }
    return { ...knowledge, taken };
  }

  /** Sending a message again is how a user asks for another try, or for its urls to be fetched. */
  #needsDrawing({ topic, hash }: Arrival, course: Course): boolean {
    const held = this.#sign.state.slots.get(topic);
    if (hash === null || hash !== held?.hash) return hash !== null;
    const mayDiffer = held.hasUrls || held.warnings.length > 0 || held.expired !== undefined;
    const wasSentAgain =
      course.taken.some((arrival) => !arrival.retained && arrival.hash === hash) ||
      isBefore(this.#sign.state.retained.get(topic)?.stamp, course.retained?.stamp);
    return mayDiffer && wasSentAgain;
  }

  async #draw({ topic, payload }: Arrival): Promise<RenderedMessage> {
    const { topics, state: { store, slots } } = this.#sign;
    const problem = topics.parse(topic)?.slot?.split("/").map(nameProblem).find(Boolean);
    if (problem) throw Rejection.at("", `Cannot use this topic as a slot. ${problem}`);
    if (store.failure && store.unsavedBytes + payload.length > MOST_UNSAVED_BYTES) {
      throw Rejection.at("", `The sign has no room left in memory. ${store.failure}`);
    }
    if (!slots.get(topic) && slots.all.length >= LIMITS.slots && !this.#expiredSlot()) {
      throw Rejection.at("", `The sign is at its limit of ${LIMITS.slots} slots; clear one first`);
    }
    return await this.#renderer.render(topic, payload);
  }

  async #idOf(topic: string, hash: string | null, payload: Uint8Array): Promise<string> {
    const held = this.#sign.state.slots.get(topic);
    if (hash === null) return defaultId(payload);
    return hash === held?.hash ? held.id : await this.#renderer.idOf(payload);
  }

  /** The replay of a message that the sign has had already is no new request. */
  #expectReplies(
    topic: string,
    arrivals: readonly Arrival[],
    ids: ReadonlyMap<string | null, string>,
  ): void {
    const known = this.#sign.state.retained.get(topic)?.hash;
    const asked = new Set(arrivals.filter(({ retained }) => !retained).map(({ hash }) => hash));
    for (const { hash, retained, replyTo } of arrivals) {
      if (retained && (hash === known || asked.has(hash))) continue;
      this.#outbox.replies.expect(topic, hash === null ? undefined : ids.get(hash), replyTo);
    }
  }

  #setExpiry(newest: Arrival | undefined, arrivedAt: number): void {
    const { slots } = this.#sign.state;
    const slot = newest && slots.get(newest.topic);
    if (!slot) return;
    const expiresAt = newest.expiresInMs === undefined ? undefined : arrivedAt + newest.expiresInMs;
    const change = Math.abs((expiresAt ?? 0) - (slot.expiresAt ?? 0));
    if (change > (newest.retained ? EXPIRY_SLACK_MS : 0)) {
      slots.update({ ...slot, expiresAt, expired: undefined });
    }
  }

  /** A replay is answered at every connection, so its result need not outlive a restart. */
  #answerPassedOver(
    arrivals: readonly Arrival[],
    course: Course,
    rejections: ReadonlyMap<string | null, Rejection>,
    ids: ReadonlyMap<string | null, string>,
  ): void {
    const taken = new Set(course.taken.map(({ hash }) => hash));
    for (const { topic, hash, retained } of arrivals) {
      const errors = rejections.get(hash)?.errors;
      if (taken.has(hash)) continue;
      const outcome = errors
        ? { outcome: "rejected", errors: [...errors] }
        : { outcome: "superseded" };
      this.#outbox.answer({ id: ids.get(hash)!, topic, ...outcome }, { isDurable: !retained });
    }
  }

  #apply(
    topic: string,
    course: Course,
    rendered: RenderedMessage | undefined,
    ids: ReadonlyMap<string | null, string>,
  ): void {
    const { slots, retained } = this.#sign.state;
    const held = slots.get(topic);
    let current: SlotRecord | { id: string; hash: string } | undefined = held;
    for (const { hash } of course.taken) {
      if (hash === null) this.#tell({ id: current?.id ?? ids.get(null)!, topic }, "cleared");
      else if (hash === current?.hash) continue;
      else if (held && current === held) this.#tellDeparture(held);
      else if (current) this.#tell({ id: current.id, topic }, "superseded");
      current = hash === null ? undefined : { id: ids.get(hash)!, hash };
    }

    if (rendered) {
      if (!held) this.#makeRoom();
      slots.put(rendered);
    } else if (!current) slots.remove(topic);
    else if (held && course.taken.length > 0) this.#reporter.repeat(held);
    if (course.retained) retained.set(topic, course.retained);
  }

  /** An expired message stays, so that its replay is known, until its place is needed. */
  #makeRoom(): void {
    const { slots } = this.#sign.state;
    const evicted = slots.all.length >= LIMITS.slots && this.#expiredSlot();
    if (!evicted) return;
    this.#tellDeparture(evicted);
    slots.remove(evicted.topic);
  }

  #expiredSlot(): SlotRecord | undefined {
    return this.#sign.state.slots.all.find((slot) => this.#hasExpired(slot));
  }

  #hasExpired(slot: SlotRecord): boolean {
    const { state, rules } = this.#sign;
    return hasExpired(slot, state.panel.now().wall, rules.zone);
  }

  #tellDeparture(slot: SlotRecord): void {
    if (this.#reporter.hasToldExpiry(slot)) return;
    this.#tell(slot, this.#hasExpired(slot) ? "expired" : "superseded");
  }

  #tell({ id, topic }: Pick<Result, "id" | "topic">, outcome: Result["outcome"]): void {
    this.#outbox.answer({ id, topic, outcome }, { isDurable: true });
  }
}
