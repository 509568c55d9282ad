import { type Result, resultSchema } from "../../../schemas/reports.ts";
import { KEYS, readRecord, writeRecord } from "./records.ts";
import type { Store } from "./store.ts";

/** Past this many, the oldest result gives way. */
export const MOST_RESULTS = 1000;
const KEY_DIGITS = 16;

/** The results that the broker has not acknowledged yet, oldest first. */
export class ResultTable {
  readonly #store: Store;
  readonly #results = new Map<string, { result: Result; isDurable: boolean }>();
  #lastNumber = 0;

  constructor(store: Store) {
    this.#store = store;
    for (const key of store.keys(KEYS.results)) {
      const result = readRecord(store, key, resultSchema);
      if (result) this.#results.set(key, { result, isDurable: true });
      this.#lastNumber = Number(key.slice(KEYS.results.length));
    }
  }

  get all(): [string, Result][] {
    return [...this.#results].map(([key, { result }]) => [key, result]);
  }

  /** Queues a result and returns its key. One that a restart could not work out again is durable. */
  add(result: Result, isDurable: boolean): string {
    const key = KEYS.results + String(++this.#lastNumber).padStart(KEY_DIGITS, "0");
    this.#results.set(key, { result, isDurable });
    if (isDurable) writeRecord(this.#store, key, result);
    if (this.#results.size > MOST_RESULTS) this.remove(this.#results.keys().next().value!);
    return key;
  }

  /** The disk hears of this at the next save, so a crash may repeat a result but never lose one. */
  remove(key: string): void {
    if (this.#results.get(key)?.isDurable) this.#store.delete(key);
    this.#results.delete(key);
  }
}
