import { join } from "node:path";
import { quote } from "../../../schemas/nearest.ts";
import { removeFile } from "../../system/files.ts";
import { UsageError } from "../../system/usage_error.ts";

/**
 * Claims a folder for one sign, until the result is disposed of or the process ends. The lock is on
 * the folder itself, so it works on a disk that takes no writes.
 *
 * @throws {UsageError} that names the sign that has it, and `what` it guards.
 */
export function lockFolder(folder: string, id: string, what: string): Disposable {
  const ownerFile = join(folder, "owner");
  const handle = Deno.openSync(folder);
  if (!handle.tryLockSync(true)) {
    handle.close();
    throw new UsageError(`Cannot use ${what}: it is in use by ${readOwner(ownerFile)}`);
  }
  try {
    // Emptying the old file instead would make ext4 wait for the disk.
    removeFile(ownerFile);
    Deno.writeTextFileSync(ownerFile, `the sign ${quote(id)} (process ${Deno.pid})`);
  } catch {
    // The name only serves the error above.
  }
  const held = new DisposableStack();
  held.use(handle);
  // Closing is not enough: a child process shares the descriptor until it starts its program.
  held.defer(() => handle.unlockSync());
  return held;
}

function readOwner(file: string): string {
  try {
    return Deno.readTextFileSync(file) || "another agent";
  } catch {
    return "another agent";
  }
}
