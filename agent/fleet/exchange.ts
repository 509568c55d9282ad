import { Buffer } from "node:buffer";
import type { Result } from "../../schemas/reports.ts";
import { formatDuration, SECOND } from "../../schemas/time.ts";
import type { Delivery, PublishOptions } from "../bus/bus.ts";
import { type Answer, answerOf, type Silence, silentAnswer } from "./answer.ts";

/** Enough for a slow panel to finish one refresh and make another. */
const DEFAULT_TIMEOUT_MS = 90 * SECOND;
/**
 * A broker whose queue is full drops messages, so silence is questioned, ever more rarely. A sign
 * is also silent while it refreshes, so the first reminder leaves time for that.
 */
const FIRST_REMINDER_MS = 30 * SECOND;
const REMINDER_BACKOFF = 3;

/** How to wait for the signs' results. */
export interface WaitOptions {
  /** Default: 90 s. */
  readonly timeoutMs?: number | undefined;
  /** Go on waiting after `waiting`, until the message is shown or the command done. */
  readonly wait?: boolean | undefined;
  /** Ends the wait at once, as the timeout would. */
  readonly signal?: AbortSignal | undefined;
  /** Called with each sign's answer as it comes. */
  readonly onAnswer?: ((answer: Answer) => void) | undefined;
}

/** One thing to publish. */
export interface Request {
  readonly kind: "show" | "clear" | "command";
  readonly topic: string;
  readonly payload: Uint8Array;
  /** What results name it by. A clearing is known by its topic alone. */
  readonly id: string;
  /** Whether the id comes from the payload, so that no other message can have it. */
  readonly isIdUnique: boolean;
}

/** What an exchange needs of the fleet. */
export interface Publisher {
  /** Resolves to false if the connection is down, and rejects if the broker refuses. */
  publish(topic: string, payload: Uint8Array, options: PublishOptions): Promise<boolean>;
  /** Asks for what a slot holds and for all that is published to it from now on. Never rejects. */
  watch(topic: string): Promise<void>;
  commandTopic(sign: string): string;
  /** Lists the signs that the request is for. */
  recipients(): Iterable<string>;
  /** Tells whether a sign is online, or can be expected back in a moment. */
  isExpected(sign: string): boolean;
  silenceOf(sign: string): Silence;
  connectionError(): string | undefined;
}

let lastStamp = 0;

function nextStamp(): number {
  return lastStamp = Math.max(Date.now(), lastStamp + 1);
}

/** One request, from its publishing until every sign has answered or the time is up. */
export class Exchange {
  readonly request: Request;
  readonly #publisher: Publisher;
  readonly #options: WaitOptions;
  readonly #done = Promise.withResolvers<Answer[]>();
  readonly #answers = new Map<string, Answer>();
  /** The signs that owe an answer, each with the result that stands if no better one comes. */
  readonly #owing = new Map<string, Result | undefined>();
  readonly #deadline: ReturnType<typeof setTimeout>;
  readonly #stamp = nextStamp();
  #reminder: ReturnType<typeof setTimeout> | undefined;
  #isAccepted = false;
  #isReplaced = false;
  #isOver = false;
  #isPublishing = false;
  #wasSent = false;
  /** How many looks at the slot are under way. Nothing is published meanwhile. */
  #checks = 0;

  constructor(request: Request, publisher: Publisher, options: WaitOptions) {
    const { timeoutMs = DEFAULT_TIMEOUT_MS, signal } = options;
    this.request = request;
    this.#publisher = publisher;
    this.#options = options;
    this.#deadline = setTimeout(() => {
      const cause = `the broker did not answer within ${formatDuration(timeoutMs)}`;
      this.end(publisher.connectionError() ?? cause);
    }, timeoutMs);
    signal?.addEventListener("abort", this.#onAbort);
    if (request.kind !== "command") this.#remindAfter(Math.min(FIRST_REMINDER_MS, timeoutMs / 2));
  }

  /** Rejects only if the broker never took the request. */
  get answers(): Promise<Answer[]> {
    return this.#done.promise;
  }

  /** Publishes, or after a lost connection publishes again: any result may have gone with it. */
  publish(): void {
    if (this.#isOver || this.#checks > 0) return;
    if (this.#isAccepted && this.request.kind === "command") {
      for (const sign of this.#owing.keys()) this.onReturn(sign);
    } else if (!this.#isReplaced) {
      void this.#publishTo(this.request.topic);
    }
  }

  /** Goes on after a lost connection, once it has seen what the slot holds now. */
  async resume(): Promise<void> {
    const { kind, topic } = this.request;
    if (this.#wasSent && kind !== "command" && !this.#isReplaced) {
      this.#checks++;
      await this.#publisher.watch(topic);
      this.#checks--;
    }
    this.publish();
  }

  /** Takes note of a message in its slot. */
  onSlot({ payload, retained, stamp }: Delivery): void {
    if (!this.#wasSent || Buffer.compare(payload, this.request.payload) === 0) return;
    // The broker may not have got ours, or may have come back from an older save.
    const isOlder = retained && (stamp === undefined ? !this.#isAccepted : stamp < this.#stamp);
    if (!isOlder) this.yieldSlot();
  }

  /** A sign that lost its session has missed all that is not retained. */
  onReturn(sign: string): void {
    if (!this.#isAccepted || !this.#owing.has(sign) || this.#isOver) return;
    if (this.request.kind === "clear" && !this.#isPublishing) this.publish();
    // To that sign alone, or the rest of its group would carry the command out twice.
    if (this.request.kind === "command" && this.#publisher.silenceOf(sign) === "unanswered") {
      void this.#publishTo(this.#publisher.commandTopic(sign));
    }
  }

  /** Gives the slot up to a later request, which publishing again would undo. */
  yieldSlot(): void {
    this.#isReplaced = true;
    if (!this.#isAccepted && !this.#isPublishing) this.end("a later message took its slot");
  }

  onResult(sign: string, result: Result): void {
    if (this.#isOver) return;
    if (this.#answers.has(sign)) {
      // All that a controller has to go by, if it may not read the slot.
      const hasLeft = result.outcome === "superseded" || result.outcome === "cleared";
      if (hasLeft && this.request.kind === "show" && this.#concerns(result)) this.yieldSlot();
      return;
    }
    const standing = this.#owing.get(sign);
    if (!this.#concerns(result)) {
      // A result for another message in the slot shows that it was ours that left.
      const hasLeft = standing?.outcome === "superseded" && result.topic === this.request.topic;
      if (hasLeft) this.#settleWith(sign, standing);
    } else if (this.#isProvisional(result)) {
      this.#owing.set(sign, result);
    } else {
      this.#settleWith(sign, result);
    }
  }

  /** Stops waiting. `cause` is the error if the broker has not taken the request by now. */
  end(cause: string): void {
    if (!this.#isAccepted && this.#answers.size === 0) {
      const doubt = this.#isPublishing ? "; it may still arrive" : "";
      return this.#fail(new Error(`Cannot publish to ${this.request.topic}: ${cause}${doubt}`));
    }
    // A sign's result may have overtaken the broker's answer.
    for (const sign of this.#isAccepted ? [] : this.#publisher.recipients()) {
      if (!this.#answers.has(sign) && !this.#owing.has(sign)) this.#owing.set(sign, undefined);
    }
    this.#isAccepted = true;
    for (const [sign, standing] of this.#owing) {
      if (standing) this.#settleWith(sign, standing);
      else this.#settle(silentAnswer(sign, this.#publisher.silenceOf(sign)));
    }
    this.#finishIfAnswered();
  }

  readonly #onAbort = (): void => this.end("it was interrupted");

  async #publishTo(topic: string): Promise<void> {
    const { payload, kind } = this.request;
    this.#isPublishing = true;
    this.#wasSent ||= this.#publisher.connectionError() === undefined;
    const options = kind === "command" ? {} : { retain: true, stamp: this.#stamp };
    try {
      if (!await this.#publisher.publish(topic, payload, options)) return;
    } catch (error) {
      return this.#isAccepted ? undefined : this.#fail(error);
    } finally {
      this.#isPublishing = false;
    }
    if (!this.#isAccepted && !this.#isOver) this.#onAccepted();
  }

  #onAccepted(): void {
    for (const sign of this.#publisher.recipients()) {
      if (this.#answers.has(sign) || this.#owing.has(sign)) continue;
      if (this.#publisher.isExpected(sign)) this.#owing.set(sign, undefined);
      else this.#settle(silentAnswer(sign, this.#publisher.silenceOf(sign)));
    }
    this.#isAccepted = true;
    this.#finishIfAnswered();
    const { kind, topic } = this.request;
    if (kind !== "command" && !this.#isOver) void this.#publisher.watch(topic);
  }

  #remindAfter(ms: number): void {
    this.#reminder = setTimeout(() => {
      const isSilent = ([sign, standing]: [string, Result | undefined]): boolean =>
        standing === undefined && this.#publisher.silenceOf(sign) === "unanswered";
      if (this.#owing.entries().some(isSilent)) this.publish();
      this.#remindAfter(ms * REMINDER_BACKOFF);
    }, ms);
  }

  #concerns(result: Result): boolean {
    const { kind, id, topic } = this.request;
    if (kind === "command") return result.id === id;
    if (result.topic !== topic) return false;
    if (kind === "show") return result.id === id;
    return result.outcome === "cleared" || (result.outcome === "rejected" && result.id === id);
  }

  #isProvisional({ outcome }: Result): boolean {
    if (outcome === "waiting") return this.#options.wait ?? false;
    // It may tell of the message before, if the publisher gave both the same id.
    return outcome === "superseded" && !this.request.isIdUnique;
  }

  #settleWith(sign: string, result: Result): void {
    const { outcome, reason } = result;
    const wanted = { show: "shown", clear: "cleared", command: "done" }[this.request.kind];
    const isOnItsWay = outcome === "waiting" && reason !== "fault" && !this.#options.wait;
    if (outcome === "superseded" || (outcome === "cleared" && wanted === "shown")) {
      this.#isReplaced = true;
    }
    this.#settle(answerOf(sign, result, outcome === wanted || isOnItsWay));
  }

  #settle(answer: Answer): void {
    this.#owing.delete(answer.sign);
    this.#answers.set(answer.sign, answer);
    const { onAnswer } = this.#options;
    if (onAnswer) queueMicrotask(() => onAnswer(answer));
    this.#finishIfAnswered();
  }

  #finishIfAnswered(): void {
    if (!this.#isAccepted || this.#owing.size > 0) return;
    this.#stop();
    this.#done.resolve([...this.#answers.values()]);
  }

  #fail(error: unknown): void {
    this.#stop();
    this.#done.reject(error);
  }

  #stop(): void {
    this.#isOver = true;
    clearTimeout(this.#deadline);
    clearTimeout(this.#reminder);
    this.#options.signal?.removeEventListener("abort", this.#onAbort);
  }
}
