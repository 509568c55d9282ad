import { LIMITS } from "../../../schemas/limits.ts";
import { defaultId } from "../../../schemas/payload_id.ts";
import { SECOND } from "../../../schemas/time.ts";
import { type Fleet, getPairs, type Pair } from "../mod.ts";
import { heldOf, PROMOTION_SLOTS, SCHEDULED_SLOT, zoneOf } from "../shop/slots.ts";
import type { SignView, SlotView } from "./protocol.ts";
import { placeOf, shorten } from "./sign_view.ts";
import { summarize } from "./summary.ts";

const GATHER_MS = 300;
const RETRY_MS = 10 * SECOND;
const PAIRS_FRESH_MS = 30 * SECOND;
/** Payloads may be large, and only their summaries are kept. */
const TOPICS_AT_ONCE = 200;

interface Entry {
  readonly id: string;
  /** Whether the id is the payload's hash, so that the same id means the same message. */
  readonly isHashed: boolean;
  readonly summary: ReturnType<typeof summarize> | undefined;
  /** Until when it can be ended as a promotion. */
  readonly promotionUntil: number;
}

/** What the signs' messages say and which products they label. A status tells neither. */
export class Contents {
  readonly #fleet: Fleet;
  readonly #onChange: (sign: string) => void;
  readonly #entries = new Map<string, Entry>();
  /** The topics to read, each with the id that a sign reports for it. */
  readonly #wanted = new Map<string, string>();
  readonly #stopListening: readonly (() => void)[];
  #pairs = new Map<string, Pair>();
  #pairsReadAt = -Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(fleet: Fleet, onChange: (sign: string) => void) {
    this.#fleet = fleet;
    this.#onChange = onChange;
    for (const id of fleet.signs.keys()) this.#onSign(id);
    this.#stopListening = [
      fleet.on("change", (id) => this.#onSign(id)),
      // A message that keeps its own id changes with no change of status.
      fleet.on("result", (sign, { topic }) => this.#onSign(sign, topic)),
      fleet.on("connection", () => this.keepPairsFresh()),
    ];
  }

  /** Returns what is known of the message that a sign reports in a slot. */
  describe(topic: string, id: string): Pick<SlotView, "summary" | "isPromotion"> {
    const entry = this.#entries.get(topic);
    if (entry?.id !== id) return {};
    return { summary: entry.summary, isPromotion: Date.now() < entry.promotionUntil };
  }

  productOf(sign: string): SignView["product"] {
    const pair = this.#pairs.get(sign);
    return pair && { sku: shorten(pair.sku), name: pair.name && shorten(pair.name) };
  }

  /** The currency that most labels have. */
  usualCurrency(): string {
    const labels = this.#entries.values().flatMap(({ summary }) => summary?.price ? [summary] : []);
    const kinds = [...Map.groupBy(labels, ({ currency = "" }) => currency)];
    return kinds.sort(([, a], [, b]) => b.length - a.length)[0]?.[0] ?? "";
  }

  /** Reads the pairs again if that was a while ago, as another controller may have changed them. */
  keepPairsFresh(): void {
    if (!this.#fleet.connection.connected) return;
    if (performance.now() - this.#pairsReadAt > PAIRS_FRESH_MS) this.readPairs().catch(() => {});
  }

  async readPairs(): Promise<Pair[]> {
    const startedAt = this.#pairsReadAt = performance.now();
    const pairs = await getPairs(this.#fleet);
    if (startedAt !== this.#pairsReadAt) return pairs;
    const before = this.#pairs;
    this.#pairs = new Map(pairs.map((pair) => [pair.sign, pair]));
    for (const id of this.#fleet.signs.keys()) {
      const isSame = JSON.stringify(before.get(id)) === JSON.stringify(this.#pairs.get(id));
      if (!isSame) this.#onChange(id);
    }
    return pairs;
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    for (const stop of this.#stopListening) stop();
  }

  #slotsOf(sign: string): { topic: string; id: string }[] {
    return this.#fleet.signs.get(sign)?.status?.slots.slice(0, LIMITS.slots) ?? [];
  }

  #onSign(sign: string, answered?: string): void {
    for (const { topic, id } of this.#slotsOf(sign)) {
      const entry = this.#entries.get(topic);
      const isKnown = entry?.id === id && (entry.isHashed || topic !== answered);
      const isOurs = this.#fleet.topics.parse(topic) && placeOf(sign, topic);
      if (!isKnown && isOurs) this.#wanted.set(topic, id);
    }
    this.#readIn(GATHER_MS);
  }

  #readIn(ms: number): void {
    if (this.#isClosed || this.#wanted.size === 0) return;
    this.#timer ??= setTimeout(async () => {
      const isRead = await this.#read().then(() => true, () => false);
      this.#timer = undefined;
      this.#readIn(isRead ? 0 : RETRY_MS);
    }, ms);
  }

  async #read(): Promise<void> {
    const batch = new Map(this.#wanted.entries().take(TOPICS_AT_ONCE));
    for (const topic of batch.keys()) this.#wanted.delete(topic);
    const held = await this.#fleet.retained([...batch.keys()]).catch((error) => {
      for (const [topic, id] of batch) this.#wanted.set(topic, this.#wanted.get(topic) ?? id);
      throw error;
    });
    for (const [topic, id] of batch) {
      this.#entries.set(topic, this.#entryOf(topic, id, held.get(topic)));
    }
    const inUse = new Set<string>();
    for (const sign of this.#fleet.signs.keys()) {
      const topics = this.#slotsOf(sign).map(({ topic }) => topic);
      for (const topic of topics) inUse.add(topic);
      if (topics.some((topic) => batch.has(topic))) this.#onChange(sign);
    }
    for (const topic of this.#entries.keys()) if (!inUse.has(topic)) this.#entries.delete(topic);
  }

  #entryOf(topic: string, reported: string, payload: Uint8Array | undefined): Entry {
    if (!payload) return { id: reported, isHashed: false, summary: undefined, promotionUntil: 0 };
    const { scope, name, slot = "" } = this.#fleet.topics.parse(topic)!;
    const { message, life } = heldOf(payload, zoneOf(this.#fleet.signs.get(name)));
    const id = message?.id ?? "";
    // Prices with a start and no end are the usual ones once they have started.
    const until = PROMOTION_SLOTS.includes(slot) ? life.end : slot === SCHEDULED_SLOT && life.start;
    return {
      id,
      isHashed: id === defaultId(payload),
      summary: summarize(payload, message),
      promotionUntil: (scope === "sign" && until) || 0,
    };
  }
}
