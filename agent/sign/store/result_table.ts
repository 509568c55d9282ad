import { type Result, resultSchema } from "../../../schemas/reports.ts";
import { KEYS, readRecord, writeRecord } from "./records.ts";
import type { Store } from "./store.ts";

/** Past this many, the oldest result gives way. */
export const MOST_RESULTS = 1000;
const KEY_DIGITS = 16;
/** Most results are alone. Their record is emptied and used again, which spares the file's index. */
const FIRST_KEY = keyOf(0);

function keyOf(number: number): string {
  return KEYS.results + String(number).padStart(KEY_DIGITS, "0");
}

/** The results that the broker has not acknowledged yet, oldest first. */
export class ResultTable {
  readonly #store: Store;
  readonly #results = new Map<string, { result: Result; isDurable: boolean }>();
  #lastNumber = 0;

  constructor(store: Store) {
    this.#store = store;
    for (const key of store.keys(KEYS.results)) {
      const result = store.get(key)?.length ? readRecord(store, key, resultSchema) : undefined;
      if (result) this.#results.set(key, { result, isDurable: true });
      this.#lastNumber = Number(key.slice(KEYS.results.length));
    }
  }

  get all(): [string, Result][] {
    return [...this.#results].map(([key, { result }]) => [key, result]);
  }

  /** Queues a result and returns its key. One that a restart could not work out again is durable. */
  add(result: Result, isDurable: boolean): string {
    const key = isDurable && this.#results.size === 0 ? FIRST_KEY : keyOf(++this.#lastNumber);
    this.#results.set(key, { result, isDurable });
    if (isDurable) writeRecord(this.#store, key, result);
    if (this.#results.size > MOST_RESULTS) this.remove(this.#results.keys().next().value!);
    return key;
  }

  /** The disk hears of this at the next save, so a crash may repeat a result but never lose one. */
  remove(key: string, result?: Result): void {
    const entry = this.#results.get(key);
    // A result that was sent twice may be acknowledged after its key has gone to another.
    if (!entry || (result && entry.result !== result)) return;
    if (key === FIRST_KEY) this.#store.set(key, new Uint8Array());
    else if (entry.isDurable) this.#store.delete(key);
    this.#results.delete(key);
  }
}
