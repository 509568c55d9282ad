import { UNFILLED_PICTURE } from "../schedule/history.ts";
import { DamageError } from "./database.ts";
import { KEYS, readRecord, type SlotRecord, slotRecordSchema, writeRecord } from "./records.ts";
import type { Store } from "./store.ts";

/** A message that is ready for its slot. */
export interface RenderedMessage {
  readonly slot: SlotRecord;
  readonly payload: Uint8Array;
  readonly pages: readonly Uint8Array[];
  /** By url. */
  readonly images: ReadonlyMap<string, Uint8Array>;
}

/** A template's picture may hold more images than this, but then the unused ones give way. */
const MOST_IMAGES = 16;

/** The slots. Their pictures and payloads stay on the disk until they are needed. */
export class SlotTable {
  readonly #store: Store;
  readonly #slots = new Map<string, SlotRecord>();
  /** The pages of the templates that have been filled in. They never reach the disk. */
  readonly #filled = new WeakMap<SlotRecord, readonly Uint8Array[]>();

  constructor(store: Store) {
    this.#store = store;
    for (const key of store.keys(KEYS.slots)) {
      const slot = readRecord(store, key, slotRecordSchema);
      if (!slot) throw new DamageError(`the record ${key} is missing`);
      if (slot.sources) { for (const page of slot.pages) page.picture = UNFILLED_PICTURE; }
      else for (const page of slot.pages.keys()) this.page(slot.topic, page);
      this.#slots.set(slot.topic, slot);
    }
  }

  get all(): SlotRecord[] {
    return [...this.#slots.values()];
  }

  get(topic: string): SlotRecord | undefined {
    return this.#slots.get(topic);
  }

  /** Returns a page as a PNG. */
  page(topic: string, page: number): Uint8Array {
    return this.#filled.get(this.#slots.get(topic)!)?.[page] ?? this.#part(KEYS.page(topic, page));
  }

  /** Returns the place of a saved page that has this digest. */
  findPage(picture: string): { topic: string; page: number } | undefined {
    for (const { topic, pages, sources } of this.#slots.values()) {
      const page = pages.findIndex((one) => one.picture === picture);
      if (page >= 0 && !sources) return { topic, page };
    }
    return undefined;
  }

  payload(topic: string): Uint8Array {
    return this.#part(KEYS.payload(topic));
  }

  /** Returns the copy that a slot keeps of an image that it fetched. */
  image(topic: string, url: string): Uint8Array | undefined {
    return this.#store.get(KEYS.image(topic, url));
  }

  put({ slot, payload, pages, images }: RenderedMessage): void {
    const { topic } = slot;
    // The expiry came with the payload and not in it, so drawing it again does not give it.
    if (slot.hash === this.get(topic)?.hash) slot.expiresAt = this.get(topic)!.expiresAt;
    this.remove(topic);
    this.update(slot);
    this.#store.set(KEYS.payload(topic), payload);
    for (const [page, png] of pages.entries()) this.#store.set(KEYS.page(topic, page), png);
    for (const [url, bytes] of images) this.#store.set(KEYS.image(topic, url), bytes);
  }

  /** Gives a template new pages. Its record stays the same object, as it is the same message. */
  fill(slot: SlotRecord, filled: Omit<RenderedMessage, "payload">): void {
    const { topic } = Object.assign(slot, filled.slot);
    this.#filled.set(slot, filled.pages);
    const images = new Map(
      filled.images.entries().map(([url, bytes]) => [KEYS.image(topic, url), bytes]),
    );
    const kept = images.size > 0 ? this.#store.keys(KEYS.image(topic, "")) : [];
    for (const [key, bytes] of images) if (!kept.includes(key)) this.#store.set(key, bytes);
    for (const key of kept.length > MOST_IMAGES ? kept : []) {
      if (!images.has(key)) this.#store.delete(key);
    }
  }

  /** Changes a slot's record, and leaves its payload and pictures. */
  update(slot: SlotRecord): void {
    this.#slots.set(slot.topic, slot);
    writeRecord(this.#store, KEYS.slots + slot.topic, slot);
  }

  remove(topic: string): void {
    this.#slots.delete(topic);
    this.#store.delete(KEYS.slots + topic);
    for (const key of this.#store.keys(KEYS.partsOf(topic))) this.#store.delete(key);
  }

  #part(key: string): Uint8Array {
    const bytes = this.#store.get(key);
    if (!bytes) throw new DamageError(`the record ${key} is missing`);
    return bytes;
  }
}
