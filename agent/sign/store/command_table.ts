import {
  commandsRecordSchema,
  KEYS,
  type PendingCommand,
  readRecord,
  writeRecord,
} from "./records.ts";
import type { Store } from "./store.ts";

/** Whether the sign is stored, and the commands that wait to be carried out. */
export class CommandTable {
  readonly #store: Store;
  #stored: boolean;
  #waiting: readonly PendingCommand[];

  constructor(store: Store) {
    this.#store = store;
    const saved = readRecord(store, KEYS.commands, commandsRecordSchema);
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

  get waiting(): readonly PendingCommand[] {
    return this.#waiting;
  }

  add(command: PendingCommand): void {
    this.#waiting = [...this.#waiting, command];
    this.#write();
  }

  /** Removes and returns the commands that `isOver` picks. */
  take(isOver: (command: PendingCommand, index: number) => boolean): PendingCommand[] {
    const taken = this.#waiting.filter(isOver);
    if (taken.length === 0) return taken;
    this.#waiting = this.#waiting.filter((command) => !taken.includes(command));
    this.#write();
    return taken;
  }

  #write(): void {
    writeRecord(this.#store, KEYS.commands, { stored: this.#stored, waiting: this.#waiting });
  }
}
