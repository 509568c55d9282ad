import { join } from "node:path";
import { DEEPEST_FOLDER, SYSTEM_FONT_FOLDERS } from "../render/text/font_folders.ts";

/** Returns a text that changes when a font is added to, or removed from, the places that count. */
export function fontsVersion(configured: readonly string[]): string {
  const times = [...configured, ...SYSTEM_FONT_FOLDERS].flatMap((path) => changeTimes(path, 0));
  return `${times.length}:${times.reduce((sum, time) => sum + time, 0)}`;
}

/** A folder's time changes with its list of files, so those need not be looked at. */
function changeTimes(path: string, depth: number): number[] {
  try {
    const { mtime, isDirectory } = Deno.statSync(path);
    const entries = isDirectory && depth < DEEPEST_FOLDER ? [...Deno.readDirSync(path)] : [];
    const below = entries.filter((entry) => entry.isDirectory)
      .flatMap(({ name }) => changeTimes(join(path, name), depth + 1));
    return [mtime?.getTime() ?? 0, ...below];
  } catch {
    return [];
  }
}
