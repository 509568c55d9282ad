import { join } from "node:path";
import { exists, fileProblem, removeFile } from "../../system/files.ts";
import type { Log } from "../../system/log.ts";
import { UsageError } from "../../system/usage_error.ts";
import { Database, isDamage } from "./database.ts";
import { lockFolder } from "./lock.ts";

const FILE = "state.db";
/** An empty file, which fits on a full disk: it says that the state file has fallen behind. */
const BEHIND_MARK = "unsaved";

/**
 * Records by key, which survive a restart. Changes gather in memory until {@linkcode Store.save};
 * while the disk fails they stay there, so that the sign is still served.
 */
export class Store {
  readonly #folder: string | undefined;
  readonly #id: string;
  readonly #log: Log;
  readonly #unsaved = new Map<string, Uint8Array | undefined>();
  #lock: Disposable | undefined;
  #database: Database | undefined;
  #failure: string | undefined;
  #damage: string | undefined;
  /** Whether the panel may have been refreshed since the records were last written. */
  readonly wasBehind: boolean;
  /** Called before changes are written, to add what follows from them. */
  beforeSave: (() => void) | undefined;

  /**
   * Opens the state in `folder` for the sign `id`; with no folder it is kept in memory.
   *
   * @throws {UsageError} if another agent has the folder, or a newer Placard wrote it.
   */
  constructor(folder: string | undefined, id: string, log: Log) {
    this.#folder = folder;
    this.#id = id;
    this.#log = log;
    this.wasBehind = folder !== undefined && exists(join(folder, BEHIND_MARK));
    try {
      this.#open();
    } catch (error) {
      if (error instanceof UsageError) {
        this.#lock?.[Symbol.dispose]();
        throw error;
      }
      this.wasBehind = true;
      this.#fail(error);
      this.#openOnFailingDisk();
    }
  }

  /** Why changes are not reaching the disk, if they are not. */
  get failure(): string | undefined {
    return this.#failure;
  }

  /** What a person should know of the disk and the file. */
  get warnings(): string[] {
    return [this.#failure, this.#damage].filter((warning) => warning !== undefined);
  }

  get unsavedBytes(): number {
    return this.#unsaved.values().reduce((sum, value) => sum + (value?.length ?? 0), 0);
  }

  get(key: string): Uint8Array | undefined {
    return this.#unsaved.has(key) ? this.#unsaved.get(key) : this.#database?.get(key);
  }

  /** Returns the keys that start with `prefix`, in order. */
  keys(prefix: string): string[] {
    const keys = new Set(this.#database?.keys(prefix));
    for (const [key, value] of this.#unsaved) {
      if (value === undefined) keys.delete(key);
      else if (key.startsWith(prefix)) keys.add(key);
    }
    return [...keys].sort();
  }

  set(key: string, value: Uint8Array): void {
    this.#unsaved.set(key, value);
  }

  delete(key: string): void {
    // With the disk failing, a mark for each record that never reached it would pile up.
    if (this.#failure && !this.#database?.keys(key).includes(key)) this.#unsaved.delete(key);
    else this.#unsaved.set(key, undefined);
  }

  /** Writes all changes in one step. It never throws: see {@linkcode Store.failure}. */
  save(): void {
    if (this.#unsaved.size === 0) return;
    this.beforeSave?.();
    try {
      if (!this.#database?.isWritable) this.#open();
      this.#database?.write(this.#unsaved);
    } catch (error) {
      return this.#fail(error);
    }
    this.#unsaved.clear();
    if (this.#failure) this.#log.info("The state is being saved again");
    if (this.#failure || this.wasBehind) this.#mark(false);
    this.#failure = undefined;
  }

  /** Keeps a damaged file aside, and starts again with an empty one. */
  setAside(cause: unknown): void {
    this.#database?.close();
    this.#database = undefined;
    this.#unsaved.clear();
    this.beforeSave = undefined;
    try {
      this.#moveAside(cause);
      this.#open();
    } catch (error) {
      this.#fail(error);
    }
  }

  close(): void {
    this.save();
    this.#database?.close();
    this.#lock?.[Symbol.dispose]();
  }

  get #path(): string {
    return this.#folder === undefined ? ":memory:" : join(this.#folder, FILE);
  }

  #open(): void {
    if (this.#folder !== undefined && !this.#lock) {
      Deno.mkdirSync(this.#folder, { recursive: true });
      this.#lock = lockFolder(this.#folder, this.#id, `the state folder ${this.#folder}`);
    }
    let database: Database;
    try {
      database = new Database(this.#path).withSmallPages(this.#path);
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.#moveAside(error);
      database = new Database(this.#path);
    }
    this.#database?.close();
    this.#database = database;
  }

  #openOnFailingDisk(): void {
    for (const access of ["exclusive", "read-only"] as const) {
      try {
        this.#database ??= new Database(this.#path, access);
      } catch {
        // With nothing to read, the broker's retained messages fill the slots.
      }
    }
  }

  #moveAside(cause: unknown): void {
    // Numbered, not dated: the clock may be wrong.
    let number = 1;
    while (exists(`${this.#path}.damaged-${number}`)) number++;
    const aside = `${this.#path}.damaged-${number}`;
    for (const suffix of ["", "-wal", "-shm"]) {
      if (exists(this.#path + suffix)) Deno.renameSync(this.#path + suffix, aside + suffix);
    }
    this.#damage = `The state file was damaged (${fileProblem(cause)}) and is kept as ${aside}`;
    this.#log.error(this.#damage);
  }

  #fail(cause: unknown): void {
    if (this.#failure) return;
    this.#failure = `Cannot save the state in ${this.#folder}: ${fileProblem(cause)}. ` +
      "Check that the disk has room and is writable; until then a restart loses changes";
    this.#log.error(this.#failure);
    this.#mark(true);
  }

  #mark(isBehind: boolean): void {
    if (this.#folder === undefined) return;
    try {
      const mark = join(this.#folder, BEHIND_MARK);
      if (isBehind) Deno.writeFileSync(mark, new Uint8Array());
      else removeFile(mark);
    } catch {
      // A disk that takes no mark is read-only, which the next start finds out for itself.
    }
  }
}
