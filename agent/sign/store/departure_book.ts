import { hashPayload } from "../../../schemas/payload_id.ts";
import { departuresRecordSchema, KEYS, readRecord, writeRecord } from "./records.ts";
import type { Store } from "./store.ts";

/** Two generations are kept, so the sign remembers at least this many. */
export const GENERATION_SIZE = 16_384;
const ENTRY_LENGTH = 16;
const PRESENT = Uint8Array.of(1);

/** Which payloads have left which slot. They stay on the disk, one small record each. */
export class DepartureBook {
  readonly #store: Store;
  #generation: number;
  #count: number;

  constructor(store: Store) {
    this.#store = store;
    const saved = readRecord(store, KEYS.departures, departuresRecordSchema);
    this.#generation = saved?.generation ?? 1;
    this.#count = saved?.count ?? 0;
    // What had left a slot may have come back since, unsaved, and only a replay can restore it.
    if (!store.wasBehind) return;
    this.#drop(this.#generation - 1);
    this.#drop(this.#generation);
  }

  /** Tells whether a payload has left this slot. One that is asked for is remembered for longer. */
  has(topic: string, hash: string): boolean {
    if (this.#store.get(keyOf(this.#generation, topic, hash))) return true;
    const isOld = this.#store.get(keyOf(this.#generation - 1, topic, hash)) !== undefined;
    if (isOld) this.add(topic, hash);
    return isOld;
  }

  add(topic: string, hash: string): void {
    if (++this.#count > GENERATION_SIZE) {
      this.#drop(this.#generation++ - 1);
      this.#count = 1;
    }
    this.#store.set(keyOf(this.#generation, topic, hash), PRESENT);
    writeRecord(this.#store, KEYS.departures, { generation: this.#generation, count: this.#count });
  }

  #drop(generation: number): void {
    for (const key of this.#store.keys(KEYS.departed(generation))) this.#store.delete(key);
  }
}

function keyOf(generation: number, topic: string, hash: string): string {
  const entry = hashPayload(new TextEncoder().encode(`${topic}#${hash}`));
  return KEYS.departed(generation) + entry.slice(0, ENTRY_LENGTH);
}
