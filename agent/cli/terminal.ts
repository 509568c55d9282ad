import { fileProblem } from "../system/files.ts";
import { createLog, type Log, LOG_LEVELS, printable } from "../system/log.ts";
import { UsageError } from "../system/usage_error.ts";

const encoder = new TextEncoder();

/** Writes a line of a command's output to stdout. */
export function print(line: string): void {
  write(Deno.stdout, `${line}\n`);
}

/** Writes a value to stdout as JSON. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Writes a line of progress or an error to stderr. */
export function tell(line: string): void {
  write(Deno.stderr, `${line}\n`);
}

/** Writes all of `data`. A reader that has left, as `head` does, is no error. */
export function write(stream: typeof Deno.stdout, data: string | Uint8Array): void {
  let bytes = typeof data === "string" ? encoder.encode(data) : data;
  try {
    while (bytes.length > 0) bytes = bytes.subarray(stream.writeSync(bytes));
  } catch (error) {
    // A full disk under the log must not stop a sign.
    if (stream === Deno.stdout && !(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

/** Lays rows out in aligned columns. The cells stay text, whatever they hold. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0)
  );
  return cells
    .map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ").trimEnd())
    .join("\n");
}

/** Returns the log on stderr, at the level in `PLACARD_LOG_LEVEL`. */
export function stderrLog(): Log {
  const level = LOG_LEVELS.find((name) => name === (Deno.env.get("PLACARD_LOG_LEVEL") || "info"));
  if (!level) throw new UsageError(`PLACARD_LOG_LEVEL: Expected one of ${LOG_LEVELS.join(", ")}`);
  return createLog(tell, { level, journal: isJournal() });
}

/** Tells whether stderr goes to journald, which reads a priority from the start of a line. */
export function isJournal(): boolean {
  return Deno.env.has("JOURNAL_STREAM") && !Deno.stderr.isTerminal();
}

/** Reads a file, or stdin for `-`. It stops just past `limit`, for the caller to refuse. */
export async function readInput(path: string, limit: number): Promise<Uint8Array> {
  try {
    const stream = path === "-" ? Deno.stdin.readable : (await Deno.open(path)).readable;
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    let length = 0;
    for await (const chunk of stream) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > limit) break;
    }
    const bytes = new Uint8Array(length);
    chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
    return bytes;
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${fileProblem(error)}`);
  }
}

/** Resolves at SIGTERM or SIGINT. Later ones are ignored, so that a refresh can finish. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT"] as const) Deno.addSignalListener(signal, resolve);
  });
}
