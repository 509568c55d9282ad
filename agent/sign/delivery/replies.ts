import type { Result } from "../../../schemas/reports.ts";
import type { Topics } from "../../../schemas/topics.ts";
import type { ReplyAddress } from "../../bus/bus.ts";

const MOST_REQUESTS = 256;

/** Where the publishers of messages and commands want their results, besides `result`. */
export class Replies {
  readonly #topics: Topics;
  readonly #addresses = new Map<string, ReplyAddress[]>();

  constructor(topics: Topics) {
    this.#topics = topics;
  }

  /** Notes the address for a message. A clearing has no `id`. */
  expect(topic: string, id: string | undefined, address: ReplyAddress | undefined): void {
    // A result must never pass for content, a command or a report.
    if (!address || /^\$|[+#\0]/.test(address.topic) || this.#topics.parse(address.topic)) return;
    const key = keyOf(topic, id);
    this.#addresses.set(key, [...this.#addresses.get(key) ?? [], address].slice(-MOST_REQUESTS));
    if (this.#addresses.size <= MOST_REQUESTS) return;
    this.#addresses.delete(this.#addresses.keys().next().value!);
  }

  /** Returns who waits for a result. Any outcome but `waiting` is the last that they get. */
  take({ topic, id, outcome }: Result): ReplyAddress[] {
    const keys = [keyOf(topic, id), ...outcome === "cleared" ? [keyOf(topic, undefined)] : []];
    const addresses = keys.flatMap((key) => this.#addresses.get(key) ?? []);
    if (outcome !== "waiting") { for (const key of keys) this.#addresses.delete(key); }
    return addresses;
  }
}

function keyOf(topic: string, id: string | undefined): string {
  return `${topic}#${id ?? ""}`;
}
