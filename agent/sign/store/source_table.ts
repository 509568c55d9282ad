import { MINUTE } from "../../../schemas/time.ts";
import type { Clock } from "../../system/clock.ts";
import { isDamage } from "./database.ts";
import type { PanelTable } from "./panel_table.ts";
import { type CopyRecord, copyRecordSchema, KEYS, readRecord, writeRecord } from "./records.ts";
import type { Store } from "./store.ts";

/** A busy topic must not wear the disk. A copy that reaches the screen is saved with that refresh. */
const SAVE_EVERY_MS = 5 * MINUTE;

/** What is known of a copy besides its time. */
export type CopyFacts = Omit<CopyRecord, "at">;

/** The last good copy of each source, by its key. The bytes stay on the disk until they are needed. */
export class SourceTable {
  readonly #store: Store;
  readonly #panel: PanelTable;
  readonly #clock: Clock;
  readonly #records = new Map<string, CopyRecord>();
  /** The changed records, each with its bytes if those are new. */
  readonly #unsaved = new Map<string, Uint8Array | undefined>();
  #savedAt = -Infinity;

  constructor(store: Store, panel: PanelTable, clock: Clock) {
    this.#store = store;
    this.#panel = panel;
    this.#clock = clock;
    for (const key of store.keys(KEYS.copies)) {
      this.#records.set(key.slice(KEYS.copies.length), readRecord(store, key, copyRecordSchema)!);
    }
  }

  get keys(): string[] {
    return [...this.#records.keys()];
  }

  /** When, since boot, {@linkcode SourceTable.write} is next due. */
  get writeAt(): number {
    return this.#unsaved.size === 0 ? Infinity : this.#savedAt + SAVE_EVERY_MS;
  }

  get(key: string): CopyFacts | undefined {
    return this.#records.get(key);
  }

  /** Returns a copy's bytes. A damaged one is dropped, as its source can give another. */
  bytes(key: string): Uint8Array | undefined {
    try {
      return this.#unsaved.get(key) ?? this.#store.get(KEYS.copyBytes(key));
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.remove(key);
      return undefined;
    }
  }

  /**
   * Returns when, since boot, a copy last arrived. For one from before a reboot, only a clock that
   * was right then and is right now can tell.
   */
  arrivalOf(key: string): number | undefined {
    const at = this.#records.get(key)?.at;
    if (at?.bootId === this.#clock.bootId) return at.elapsed;
    const now = this.#panel.now();
    if (at?.wall === undefined || !this.#isClockRight || at.wall > now.wall) return undefined;
    return now.elapsed - (now.wall - at.wall);
  }

  /** Takes a copy that has just arrived or, without bytes, says that the one it has still holds. */
  put(key: string, facts: CopyFacts, bytes?: Uint8Array): void {
    const at = { bootId: this.#clock.bootId, elapsed: this.#clock.elapsed() };
    this.#records.set(key, { ...facts, at });
    this.#unsaved.set(key, bytes ?? this.#unsaved.get(key));
  }

  /** Takes a copy that is only known to be no older than the one before it. */
  putUndated(key: string, digest: string, bytes: Uint8Array): void {
    const held = this.#records.get(key);
    if (held?.digest === digest) return;
    // With no hash, the broker's replay of it counts as its arrival.
    this.#records.set(key, { hash: "", digest, at: held?.at ?? { bootId: "", elapsed: 0 } });
    this.#unsaved.set(key, bytes);
  }

  remove(key: string): void {
    if (!this.#records.delete(key)) return;
    this.#store.delete(KEYS.copies + key);
    this.#store.delete(KEYS.copyBytes(key));
    this.#unsaved.set(key, undefined);
  }

  /** Hands the changes to the store, for its next save. */
  write(): void {
    const now = this.#panel.now();
    for (const [key, bytes] of this.#unsaved) {
      const record = this.#records.get(key);
      if (!record) continue;
      const isDated = this.#isClockRight && record.at.bootId === this.#clock.bootId;
      const wall = isDated ? now.wall - (now.elapsed - record.at.elapsed) : record.at.wall;
      writeRecord(this.#store, KEYS.copies + key, { ...record, at: { ...record.at, wall } });
      if (bytes) this.#store.set(KEYS.copyBytes(key), bytes);
      this.#savedAt = now.elapsed;
    }
    this.#unsaved.clear();
  }

  get #isClockRight(): boolean {
    return this.#panel.isClockSet && this.#clock.isSynchronized?.() !== false;
  }
}
