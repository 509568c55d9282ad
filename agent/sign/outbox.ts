import { quote } from "../../schemas/nearest.ts";
import { describeProblem, messageOf } from "../../schemas/problem.ts";
import type { Result } from "../../schemas/reports.ts";
import { SECOND } from "../../schemas/time.ts";
import { type Connection, type PublishOptions, RefusalError } from "../bus/bus.ts";
import { withDeadline } from "../system/deadline.ts";
import { formatTime, type SignContext } from "./context.ts";
import { Replies } from "./delivery/replies.ts";

const DRAIN_MS = 2 * SECOND;
/** In a burst the broker's answers lag behind. Past this many, only the newest value is sent. */
const MOST_IN_FLIGHT = 4;
/** A result that waits here takes far less memory than one that waits in the connection. */
const MOST_RESULTS_IN_FLIGHT = 64;
/** Past this many, as under a flood that never ends, the oldest waiting result gives way. */
const MOST_QUEUED_RESULTS = 20_000;

/** A result that has yet to be dated. */
export type UndatedResult = Omit<Result, "at">;

/** How a retained topic is kept. */
export interface RetainOptions extends Pick<PublishOptions, "expiresInMs"> {
  /** Empty the topic if the broker refuses a payload, as the one before would pass for current. */
  readonly clearIfRefused?: boolean;
}

interface Retained {
  payload: Uint8Array | string;
  options: RetainOptions;
  isSent: boolean;
  inFlight: number;
}

/** All that a sign publishes, kept until the broker has it. */
export class Outbox {
  readonly replies: Replies;
  readonly #connection: Connection;
  readonly #sign: SignContext;
  readonly #retained = new Map<string, Retained>();
  readonly #unsent = new Map<string, Result>();
  /** The results that wait for their turn on the present connection, each with its key. */
  readonly #queued = new Map<Result, string>();
  #resultsInFlight = 0;
  readonly #sending = new Set<Promise<void>>();
  /** The topics on which the broker has refused the last message, and why. */
  readonly #refusals = new Map<string, string>();
  readonly #refusedResults = new Set<string>();
  readonly #onRefusals: () => void;
  #isHoldingResults = false;
  #withheld: string | undefined;

  /** `onRefusals` is called when the warnings have changed. */
  constructor(connection: Connection, sign: SignContext, onRefusals: () => void) {
    this.replies = new Replies(sign.topics);
    this.#connection = connection;
    this.#sign = sign;
    this.#onRefusals = onRefusals;
  }

  /** What the broker refuses to take. */
  get warnings(): string[] {
    return [...this.#refusals.values()];
  }

  /** Sends a result. A durable one tells of a change, and waits for {@linkcode Outbox.commit}. */
  answer(answer: UndatedResult, { isDurable }: { isDurable: boolean }): void {
    const { state, log } = this.#sign;
    const { id, topic, outcome, ...rest } = answer;
    const at = formatTime(this.#sign, state.panel.now().wall);
    const result = { id, topic, outcome, at, ...rest };
    const key = state.results.add(result, isDurable);
    log[outcome === "rejected" ? "warn" : "debug"](describe(result));
    if (isDurable) this.holdResults();
    if (this.#isHoldingResults) this.#unsent.set(key, result);
    else this.#sendResult(key, result);
  }

  /** Keeps every result back until the next commit, as the state has changed. */
  holdResults(): void {
    this.#isHoldingResults = true;
  }

  /** Leaves the broker's copy of one retained topic as it is, until another or none is named. */
  withhold(topic: string | undefined): void {
    this.#withheld = topic;
  }

  /** Saves the state together with the results that tell of it, and only then sends those. */
  commit(): void {
    this.#sign.state.store.save();
    for (const [key, result] of this.#unsent) this.#sendResult(key, result);
    this.#unsent.clear();
    this.#isHoldingResults = false;
  }

  /** Sets a retained topic, unless it has this payload already. */
  retain(topic: string, payload: Uint8Array | string, options: RetainOptions = {}): void {
    const entry = this.#retained.get(topic) ?? { payload, options, isSent: false, inFlight: 0 };
    if (entry.payload !== payload) Object.assign(entry, { payload, options, isSent: false });
    this.#retained.set(topic, entry);
    this.#sendRetained(topic, entry);
  }

  /** Publishes one retained topic again, or all, for a broker or a reader that has forgotten. */
  repeatRetained(only?: string): void {
    for (const [topic, entry] of this.#retained) {
      if (topic !== (only ?? topic)) continue;
      entry.isSent = false;
      this.#sendRetained(topic, entry);
    }
  }

  /** Publishes all that a new connection needs. */
  resend(): void {
    this.#queued.clear();
    this.#refusals.clear();
    this.#refusedResults.clear();
    this.repeatRetained();
    for (const [key, result] of this.#sign.state.results.all) {
      if (!this.#unsent.has(key)) this.#sendResult(key, result);
    }
  }

  /** Publishes again what the broker has refused. */
  retryRefused(): void {
    for (const topic of this.#refusals.keys()) this.repeatRetained(topic);
    for (const [key, result] of this.#sign.state.results.all) {
      if (this.#refusedResults.has(key)) this.#sendResult(key, result);
    }
    this.#refusedResults.clear();
  }

  /** Waits a little for the broker to take what is on its way. */
  async drain(): Promise<void> {
    const sent = async (): Promise<void> => {
      do await Promise.all(this.#sending); while (this.#sending.size > 0);
    };
    await withDeadline(sent(), DRAIN_MS, "send the last reports").catch(() => {});
  }

  #sendResult(key: string, result: Result): void {
    if (!this.#connection.connected) return;
    this.#queued.set(result, key);
    if (this.#queued.size > MOST_QUEUED_RESULTS) {
      this.#queued.delete(this.#queued.keys().next().value!);
    }
    this.#sendQueued();
  }

  #sendQueued(): void {
    for (const [result, key] of this.#queued) {
      if (this.#resultsInFlight >= MOST_RESULTS_IN_FLIGHT || !this.#connection.connected) return;
      this.#queued.delete(result);
      this.#publishResult(key, result);
    }
  }

  #publishResult(key: string, result: Result): void {
    const { config, topics, state, log } = this.#sign;
    const topic = topics.report(config.id, "result");
    const payload = JSON.stringify(result);
    this.#resultsInFlight++;
    this.#send(topic, payload, {}, (error) => {
      this.#resultsInFlight--;
      const isRefused = error instanceof RefusalError;
      if (!error || (isRefused && error.isTooLarge)) state.results.remove(key, result);
      else if (isRefused) this.#refusedResults.add(key);
      this.#noteAnswer(topic, error);
      this.#sendQueued();
    });
    for (const { topic, correlation } of this.replies.take(result)) {
      this.#send(topic, payload, { correlation }, (error) => error && log.warn(messageOf(error)));
    }
  }

  #sendRetained(topic: string, entry: Retained): void {
    if (topic === this.#withheld) return;
    if (entry.isSent || entry.inFlight >= MOST_IN_FLIGHT || !this.#connection.connected) return;
    const { expiresInMs, clearIfRefused } = entry.options;
    const retain = !this.#connection.limits?.lacksRetain;
    entry.isSent = true;
    entry.inFlight++;
    this.#send(topic, entry.payload, { retain, expiresInMs }, (error) => {
      entry.inFlight--;
      if (error instanceof RefusalError && clearIfRefused && !this.#refusals.has(topic)) {
        this.#send(topic, "", { retain }, () => {});
        // A later payload that is on its way would be cleared too.
        if (entry.inFlight > 0) entry.isSent = false;
      }
      this.#noteAnswer(topic, error);
      this.#sendRetained(topic, entry);
    });
  }

  #send(
    topic: string,
    payload: Uint8Array | string,
    options: PublishOptions,
    onEnd: (error: unknown) => void,
  ): void {
    const sending = this.#connection.publish(topic, payload, options)
      .then(() => undefined, (error) => error)
      .then((error) => {
        this.#sending.delete(sending);
        onEnd(error);
      });
    this.#sending.add(sending);
  }

  /** A lost connection has been logged already; a refusal is logged once, not for each message. */
  #noteAnswer(topic: string, error: unknown): void {
    const refusal = error instanceof RefusalError ? error.message : undefined;
    if ((error && !refusal) || refusal === this.#refusals.get(topic)) return;
    if (refusal) {
      this.#refusals.set(topic, refusal);
      this.#sign.log.warn(refusal);
    } else this.#refusals.delete(topic);
    this.#onRefusals();
  }
}

function describe({ id, topic, outcome, reason, errors = [] }: Result): string {
  const causes = [reason, ...errors.map(describeProblem)].filter(Boolean).join("; ");
  return `${quote(id)} on ${topic}: ${outcome}${causes && ` (${causes})`}`;
}
