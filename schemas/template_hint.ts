import { joinPath, type Problem } from "./problem.ts";

const HINT = 'This looks like a template, but only a message that has "data" is filled in. ' +
  'Add "data": {} to have that done';
const DEEPEST = 80;

/** Points to the first thing in a message without `data` that only a template would hold. */
export function templateHint(value: unknown, path: string): Problem[] {
  const keys = find(value, 0);
  return keys ? [{ path: joinPath(path, ...keys), message: HINT }] : [];
}

function find(value: unknown, depth: number): PropertyKey[] | undefined {
  if (typeof value === "string") {
    const start = value.indexOf("{{");
    return start >= 0 && value.includes("}}", start) ? [] : undefined;
  }
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return undefined;
  if ("each" in value || "if" in value) return [];
  if (depth > DEEPEST) return undefined;
  for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    const keys = find(child, depth + 1);
    if (keys) return [key, ...keys];
  }
  return undefined;
}
