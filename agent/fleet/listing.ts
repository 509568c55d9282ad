import type { Topics } from "../../schemas/topics.ts";
import type { Bus } from "../bus/bus.ts";
import { tryReplay } from "../bus/capabilities.ts";

export const NO_RETAIN =
  "The broker keeps no retained messages, so it cannot list the signs or hold their content";
const NO_WILDCARD_REPLAY = "The broker replays no retained message for a wildcard, as on " +
  "RabbitMQ and AWS, so it cannot list the signs, a group's members or the pairs. " +
  "Name the signs with --sign, or in a price list";

/** Asks for signs by name, as long as the broker has not shown that it replays a wildcard. */
export class Directory {
  readonly #replay: (ids: readonly string[]) => Promise<void>;
  /** The signs that this connection has asked for. Absent where asking is needless. */
  #asked: Map<string, Promise<void>> | undefined;
  /** One request at a time, as a broker limits a client's subscriptions. */
  #last: Promise<unknown> = Promise.resolve();

  /** `replay` has the broker send the reports of some signs. */
  constructor(replay: (ids: readonly string[]) => Promise<void>) {
    this.#replay = replay;
  }

  /** Whether a wildcard has brought nothing, for want of signs or of the broker's ability. */
  get isDoubtful(): boolean {
    return this.#asked !== undefined;
  }

  /** Starts on a new connection, which subscribes with wildcards. */
  reset(): void {
    this.#asked = new Map();
  }

  /** Takes note of a retained report. If no sign was asked for, a wildcard has brought it. */
  onReplay(): void {
    if (this.#asked?.size === 0) this.#asked = undefined;
  }

  /** Resolves once the broker has sent what it has of these signs. */
  async find(ids: readonly string[]): Promise<void> {
    const asked = this.#asked;
    if (!asked) return;
    const fresh = ids.filter((id) => !asked.has(id));
    if (fresh.length > 0) {
      const asking = this.#last.then(() => this.#replay(fresh));
      this.#last = asking.catch(() => fresh.forEach((id) => asked.delete(id)));
      for (const id of fresh) asked.set(id, asking);
    }
    await Promise.all(new Set(ids.map((id) => asked.get(id))));
  }
}

/**
 * Tells an empty fleet from a broker that cannot list one, by having it retain a message for a
 * moment. A login that may not publish cannot tell.
 */
export async function findListingProblem(
  bus: Bus,
  clientId: string,
  topics: Topics,
): Promise<string | undefined> {
  const replay = await tryReplay(bus, clientId, topics.probe()).catch(() => undefined);
  // MQTT 3.1.1 drops a forbidden message in silence, so "never" proves nothing.
  return replay === "exact" ? NO_WILDCARD_REPLAY : undefined;
}
