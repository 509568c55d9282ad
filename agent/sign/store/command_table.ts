import { KEYS, type Order, ordersRecordSchema, readRecord, writeRecord } from "./records.ts";
import type { Store } from "./store.ts";

/** Whether the sign is stored, and the commands that wait to be carried out. */
export class OrderBook {
  readonly #store: Store;
  #stored: boolean;
  #waiting: readonly Order[];

  constructor(store: Store) {
    this.#store = store;
    const saved = readRecord(store, KEYS.orders, ordersRecordSchema);
    this.#stored = saved?.stored ?? false;
    this.#waiting = saved?.waiting ?? [];
  }

  get stored(): boolean {
    return this.#stored;
  }

  set stored(stored: boolean) {
    this.#stored = stored;
    this.#write();
  }

  get waiting(): readonly Order[] {
    return this.#waiting;
  }

  add(order: Order): void {
    this.#waiting = [...this.#waiting, order];
    this.#write();
  }

  /** Removes and returns the orders that `isOver` picks. */
  take(isOver: (order: Order, index: number) => boolean): Order[] {
    const taken = this.#waiting.filter(isOver);
    if (taken.length === 0) return taken;
    this.#waiting = this.#waiting.filter((order) => !taken.includes(order));
    this.#write();
    return taken;
  }

  #write(): void {
    writeRecord(this.#store, KEYS.orders, { stored: this.#stored, waiting: this.#waiting });
  }
}
