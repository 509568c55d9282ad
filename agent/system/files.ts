import { messageOf } from "../../schemas/problem.ts";

/** Returns why a file operation failed, without the call and path that the runtime appends. */
export function fileProblem(error: unknown): string {
  return messageOf(error).replace(/ \(os error \d+\).*/s, "");
}

// These three stand in for node:fs, whose loading would add a twentieth to a sign's start.

/** Returns a file's size, or nothing if it is not there or cannot be looked at. */
export function sizeOf(path: string): number | undefined {
  try {
    return Deno.statSync(path).size;
  } catch {
    return undefined;
  }
}

/** Tells whether there is a file or folder that can be looked at. */
export function exists(path: string): boolean {
  return sizeOf(path) !== undefined;
}

/** Removes a file, if it is there. */
export function removeFile(path: string): void {
  try {
    Deno.removeSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

/** Replaces a file in one step, so that a reader never sees half of it. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  const partial = `${path}.partial`;
  Deno.writeFileSync(partial, bytes);
  Deno.renameSync(partial, path);
}
