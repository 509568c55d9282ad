import { isDeepStrictEqual } from "node:util";
import { LIMITS } from "../../../schemas/limits.ts";
import {
  KEYS,
  readRecord,
  type RetainedRecord,
  retainedRecordSchema,
  writeRecord,
} from "./records.ts";
import type { SlotTable } from "./slot_table.ts";
import type { Store } from "./store.ts";

/** Past this many, an empty slot's record gives way, and the broker's message then holds there. */
const MOST_RECORDS = 4 * LIMITS.slots;

/** What the sign knows of the broker's retained message, for each topic. */
export class RetainedTable {
  readonly #store: Store;
  readonly #slots: SlotTable;
  readonly #records = new Map<string, RetainedRecord>();

  constructor(store: Store, slots: SlotTable) {
    this.#store = store;
    this.#slots = slots;
    for (const key of store.keys(KEYS.retained)) {
      const record = readRecord(store, key, retainedRecordSchema)!;
      // After unsaved changes, the sign no longer knows that its message is the newer one.
      const isDoubtful = store.wasBehind && record.slot === "overrides";
      this.#records.set(
        key.slice(KEYS.retained.length),
        isDoubtful && record.hash !== null ? { ...record, slot: "unknown" } : record,
      );
    }
  }

  get topics(): string[] {
    return [...this.#records.keys()];
  }

  get(topic: string): RetainedRecord | undefined {
    return this.#records.get(topic);
  }

  /** Writes only what has changed, as a replay must not wear the disk. */
  set(topic: string, record: RetainedRecord): void {
    const { hash, stamp, slot } = record;
    if (hash === null && stamp === undefined && !this.#slots.get(topic)) return this.remove(topic);
    const next = { hash, slot, ...stamp !== undefined && { stamp } };
    if (isDeepStrictEqual(next, this.#records.get(topic))) return;
    this.#records.delete(topic);
    this.#records.set(topic, next);
    writeRecord(this.#store, KEYS.retained + topic, next);
    if (this.#records.size <= MOST_RECORDS) return;
    this.remove(this.#records.keys().find((other) => !this.#slots.get(other))!);
  }

  remove(topic: string): void {
    if (this.#records.delete(topic)) this.#store.delete(KEYS.retained + topic);
  }
}
