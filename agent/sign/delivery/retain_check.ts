import { hashPayload } from "../../../schemas/payload_id.ts";
import type { Delivery } from "../../bus/bus.ts";
import type { SignContext } from "../context.ts";
import type { Traffic } from "./traffic.ts";

/** Some brokers pass a larger message on as retained, and do not keep it. */
const SURELY_RETAINED_BYTES = 64_000;

/** Learns whether live messages were retained, where the broker's flag is absent or in doubt. */
export class RetainCheck {
  readonly #sign: SignContext;
  readonly #traffic: Traffic;
  /** The topics that wait for the next check, and those that are being asked for. */
  readonly #waiting = new Set<string>();
  #asking: ReadonlySet<string> | undefined;
  /** The topics whose last live message was flagged as retained, but is large. */
  readonly #large = new Set<string>();

  constructor(sign: SignContext, traffic: Traffic) {
    this.#sign = sign;
    this.#traffic = traffic;
  }

  /** Takes note of one topic's messages, and tells whether they call for another check. */
  onHandled(deliveries: readonly Delivery[]): boolean {
    const { topic, retained, retainFlag, payload } = deliveries.at(-1)!;
    const isLarge = !retained && retainFlag === true && payload.length > SURELY_RETAINED_BYTES;
    const isUnflagged = deliveries.some((one) => !one.retained && one.retainFlag === undefined);
    if (isLarge) this.#large.add(topic);
    else if (!retained) this.#large.delete(topic);
    if (!(isLarge || isUnflagged) || this.#waiting.has(topic)) return false;
    this.#waiting.add(topic);
    return true;
  }

  onDisconnect(): void {
    this.#waiting.clear();
    this.#asking = undefined;
  }

  /** Takes a replay that a check has asked for, and tells whether it was one. */
  takeAnswer({ topic, payload, retained, stamp }: Delivery): boolean {
    if (!retained || !this.#asking?.has(topic)) return false;
    const { state } = this.#sign;
    const hash = hashPayload(payload);
    if (this.#isCommand(topic) || hash === state.slots.get(topic)?.hash) {
      state.retained.set(topic, { hash, stamp, slot: "same" });
    } else if (this.#large.has(topic)) {
      state.retained.set(topic, { hash, stamp, slot: "overrides" });
    }
    return true;
  }

  /** Asks the broker about the waiting topics. `apply` runs a change between messages, and saves. */
  async run(apply: (change: () => void) => Promise<void>): Promise<void> {
    const { retained } = this.#sign.state;
    // A check of all slots may have settled a topic meanwhile.
    const topics = [...this.#waiting].filter((topic) =>
      this.#isCommand(topic) ||
      retained.get(topic)?.slot === (this.#large.has(topic) ? "same" : "unknown")
    );
    this.#waiting.clear();
    if (topics.length === 0) return;
    this.#asking = new Set(topics);
    using heard = this.#traffic.tally();
    heard.refused = await this.#traffic.replay(topics).finally(() => this.#asking = undefined);
    await apply(() => {
      for (const topic of topics) {
        if (heard.lacks(topic)) retained.set(topic, { hash: null, slot: "overrides" });
      }
    });
  }

  #isCommand(topic: string): boolean {
    return this.#sign.topics.parse(topic)?.kind === "command";
  }
}
