import { messageOf } from "../../schemas/problem.ts";

/** Returns why a file operation failed, without the call and path that the runtime appends. */
export function fileProblem(error: unknown): string {
  return messageOf(error).replace(/ \(os error \d+\).*/s, "");
}

/** Replaces a file in one step, so that a reader never sees half of it. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  const partial = `${path}.partial`;
  Deno.writeFileSync(partial, bytes);
  Deno.renameSync(partial, path);
}
