import { DatabaseSync, type StatementSync } from "node:sqlite";
import { pathToFileURL } from "node:url";
import { crc32 } from "node:zlib";
import { removeFile, sizeOf } from "../../system/files.ts";
import { UsageError } from "../../system/usage_error.ts";

/** Kept as SQLite's `user_version`. A change to any record needs a new one, and a migration. */
export const FORMAT_VERSION = 2;
/** A change writes whole pages, and most records are small. */
const PAGE_BYTES = 512;
/** Unlike REPLACE, this leaves the index alone for a record that exists. */
const UPSERT = "INSERT INTO records VALUES (?, ?, ?) " +
  "ON CONFLICT (key) DO UPDATE SET crc = excluded.crc, value = excluded.value";

/** New values by key; undefined deletes. */
export type Changes = ReadonlyMap<string, Uint8Array | undefined>;

/** The state file is not what was written. */
export class DamageError extends Error {
  override readonly name = "DamageError";
}

/** Tells whether an error means that the file is damaged, not that the disk will not serve. */
export function isDamage(error: unknown): boolean {
  return error instanceof DamageError ||
    (error instanceof Error &&
      /malformed|not a database|no such (table|column)/.test(error.message));
}

/**
 * `exclusive` shuts other readers out, and so needs no index file, for which a full disk has no
 * room. `read-only` is for a disk that takes no writes.
 */
export type Access = "shared" | "exclusive" | "read-only";

/** The state file: one SQLite table of records, each with a checksum. */
export class Database {
  readonly isWritable: boolean;
  readonly #sqlite: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  /** Opens the file, or creates it. */
  constructor(path: string, access: Access = "shared") {
    const readOnly = access === "read-only";
    this.isWritable = !readOnly;
    // With no log beside it the file is whole, and `immutable` spares SQLite from making one.
    const isWhole = readOnly && !sizeOf(`${path}-wal`);
    const location = isWhole ? `${pathToFileURL(path)}?immutable=1` : path;
    this.#sqlite = new DatabaseSync(location, { readOnly });
    try {
      if (access === "exclusive") this.#sqlite.exec("PRAGMA locking_mode = EXCLUSIVE");
      this.#prepareFile(path);
    } catch (error) {
      this.#sqlite.close();
      throw error;
    }
  }

  /** Returns a record. Throws a {@linkcode DamageError} if its checksum is wrong. */
  get(key: string): Uint8Array | undefined {
    const row = this.#statement("SELECT value, crc FROM records WHERE key = ?").get(key);
    if (row === undefined) return undefined;
    if (row.value instanceof Uint8Array && crc32(row.value) === row.crc) return row.value;
    throw new DamageError(`the record ${key} fails its checksum`);
  }

  keys(prefix: string): string[] {
    return this.#statement("SELECT key FROM records WHERE key >= ? AND key < ?")
      .all(prefix, `${prefix}\u{10ffff}`).map((row) => String(row.key));
  }

  /** Makes all of the changes or none, and returns once they are on the disk. */
  write(changes: Changes): void {
    this.#statement("BEGIN IMMEDIATE").run();
    try {
      for (const [key, value] of changes) {
        if (value === undefined) this.#statement("DELETE FROM records WHERE key = ?").run(key);
        else this.#statement(UPSERT).run(key, crc32(value), value);
      }
      this.#statement("COMMIT").run();
    } catch (error) {
      if (this.#sqlite.isTransaction) this.#sqlite.exec("ROLLBACK");
      throw error;
    }
  }

  /**
   * Returns the database with its records in pages of the right size, which a file of format 1 lacks.
   * It is copied, as the runtime refuses VACUUM to a program that may not write everywhere.
   */
  withSmallPages(path: string): Database {
    if (this.#pragma("page_size") === PAGE_BYTES) return this;
    const temporary = `${path}.new`;
    const removeCopy = (): void =>
      ["", "-wal", "-shm"].forEach((suffix) => removeFile(temporary + suffix));
    try {
      removeCopy();
      const copy = new Database(temporary);
      try {
        for (const key of this.keys("")) copy.write(new Map([[key, this.get(key)]]));
        // Closing would not tell of a log that it had no room to take in.
        for (const database of [copy, this]) database.#sqlite.exec("PRAGMA journal_mode = DELETE");
      } finally {
        copy.close();
      }
    } catch {
      // With no room for a copy, the file serves as it is.
      removeCopy();
      return this;
    }
    this.close();
    Deno.renameSync(temporary, path);
    return new Database(path);
  }

  close(): void {
    this.#sqlite.close();
  }

  #prepareFile(path: string): void {
    const version = Number(this.#pragma("user_version"));
    if (version > FORMAT_VERSION) {
      throw new UsageError(
        `Cannot open ${path}: a newer Placard wrote it, in format ${version}, and this one reads ` +
          `up to ${FORMAT_VERSION}. Upgrade Placard, or move the file away`,
      );
    }
    const integrity = this.#pragma("quick_check(1)");
    if (integrity !== "ok") throw new DamageError(String(integrity).replaceAll("\n", " "));
    if (!this.isWritable) return;

    if (version < FORMAT_VERSION) this.#migrate();
    // FULL syncs every commit, so what was acknowledged outlives a power cut too.
    this.#sqlite.exec(`
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = FULL;
      PRAGMA journal_size_limit = 4194304;
      PRAGMA cache_size = -512;
    `);
  }

  /** Makes a new file, or brings one of format 1 up to date. Each step is all or nothing. */
  #migrate(): void {
    this.#sqlite.exec(`
      PRAGMA page_size = ${PAGE_BYTES};
      CREATE TABLE IF NOT EXISTS records (key TEXT PRIMARY KEY, crc INTEGER NOT NULL, value BLOB);
      BEGIN;
      DELETE FROM records WHERE key = 'departures' OR key GLOB 'departed/*';
      PRAGMA user_version = ${FORMAT_VERSION};
      COMMIT;
    `);
  }

  #pragma(name: string): unknown {
    return Object.values(this.#sqlite.prepare(`PRAGMA ${name}`).get() ?? {})[0];
  }

  #statement(sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? this.#sqlite.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}
