import { quote } from "../../schemas/nearest.ts";
import { describeProblem, messageOf } from "../../schemas/problem.ts";
import type { Result } from "../../schemas/reports.ts";
import { SECOND } from "../../schemas/time.ts";
import type { Connection } from "../bus/bus.ts";
import { withDeadline } from "../system/deadline.ts";
import { formatTime, type SignContext } from "./context.ts";

const DRAIN_MS = 2 * SECOND;
/** In a burst the broker's answers lag behind. Past this many, only the newest value is sent. */
const MOST_IN_FLIGHT = 4;

/** A result that has yet to be dated. */
export type UndatedResult = Omit<Result, "at">;

interface Retained {
  payload: Uint8Array | string;
  isSent: boolean;
  inFlight: number;
}

/** All that a sign publishes, kept until the broker has it. */
export class Outbox {
  readonly #connection: Connection;
  readonly #sign: SignContext;
  readonly #retained = new Map<string, Retained>();
  readonly #unsent = new Map<string, Result>();
  readonly #sending = new Set<Promise<void>>();
  #isHoldingResults = false;
  #withheld: string | undefined;
  #refusal: string | undefined;

  constructor(connection: Connection, sign: SignContext) {
    this.#connection = connection;
    this.#sign = sign;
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
  retain(topic: string, payload: Uint8Array | string): void {
    const entry = this.#retained.get(topic) ?? { payload, isSent: false, inFlight: 0 };
    if (entry.payload !== payload) Object.assign(entry, { payload, isSent: false });
    this.#retained.set(topic, entry);
    this.#sendRetained(topic, entry);
  }

  /** Publishes every retained topic again, for a broker or a reader that has forgotten them. */
  repeatRetained(): void {
    for (const [topic, entry] of this.#retained) {
      entry.isSent = false;
      this.#sendRetained(topic, entry);
    }
  }

  /** Publishes all that a new connection needs. */
  resend(): void {
    this.repeatRetained();
    for (const [key, result] of this.#sign.state.results.all) {
      if (!this.#unsent.has(key)) this.#sendResult(key, result);
    }
  }

  /** Waits a little for the broker to take what is on its way. */
  async drain(): Promise<void> {
    const sent = async (): Promise<void> => {
      do await Promise.all(this.#sending); while (this.#sending.size > 0);
    };
    await withDeadline(sent(), DRAIN_MS, "send the last reports").catch(() => {});
  }

  #sendResult(key: string, result: Result): void {
    const { config, topics, state } = this.#sign;
    this.#send(topics.report(config.id, "result"), JSON.stringify(result), false, (isTaken) => {
      if (isTaken) state.results.remove(key, result);
    });
  }

  #sendRetained(topic: string, entry: Retained): void {
    if (topic === this.#withheld) return;
    if (entry.isSent || entry.inFlight >= MOST_IN_FLIGHT || !this.#connection.connected) return;
    entry.isSent = true;
    entry.inFlight++;
    this.#send(topic, entry.payload, true, () => {
      entry.inFlight--;
      this.#sendRetained(topic, entry);
    });
  }

  #send(
    topic: string,
    payload: Uint8Array | string,
    retain: boolean,
    onEnd: (isTaken: boolean) => void,
  ): void {
    if (!this.#connection.connected) return;
    const sending = this.#connection.publish(topic, payload, { retain })
      .then(() => true, (error) => this.#onFailure(error))
      .then((isTaken) => {
        this.#sending.delete(sending);
        onEnd(isTaken);
      });
    this.#sending.add(sending);
  }

  /** A lost connection has been logged already; a refusal is logged once, not for each result. */
  #onFailure(error: unknown): false {
    const message = messageOf(error);
    if (this.#connection.connected && message !== this.#refusal) this.#sign.log.warn(message);
    this.#refusal = message;
    return false;
  }
}

function describe({ id, topic, outcome, reason, errors = [] }: Result): string {
  const causes = [reason, ...errors.map(describeProblem)].filter(Boolean).join("; ");
  return `${quote(id)} on ${topic}: ${outcome}${causes && ` (${causes})`}`;
}
