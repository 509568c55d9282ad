// A message's JSON, read and changed by path, so that what a form does not know is kept.
import { wrapBareNode } from "../../../../../schemas/bare_node.ts";

export type Path = readonly (string | number)[];
/** A message or a node as it was written, which may be anything. */
export type Document = Readonly<Record<string, unknown>>;

export function isObject(value: unknown): value is Document {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function listOf(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

/** Returns the message that a text stands for, or undefined if its JSON is broken. */
export function parseMessage(text: string): Document | undefined {
  if (!text.trimStart().startsWith("{")) return { content: text.trim() };
  try {
    return wrapBareNode(JSON.parse(text.trim())) as Document;
  } catch {
    return undefined;
  }
}

export function printMessage(message: Document): string {
  return JSON.stringify(message, null, 2);
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Document | null | undefined)?.[key], root);
}

/** Returns a value as a field shows it. */
export function textAt(root: unknown, path: Path): string {
  const value = valueAt(root, path);
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

/** Returns a copy with one value set. Undefined removes it. */
export function withValue<T>(root: T, [key, ...rest]: Path, value: unknown): T {
  if (key === undefined) return value as T;
  const next = withValue(valueAt(root, [key]), rest, value);
  if (Array.isArray(root)) {
    return root.toSpliced(Number(key), 1, ...next === undefined ? [] : [next]) as T;
  }
  const copy: Record<string, unknown> = { ...root as Document, [key]: next };
  if (next === undefined) delete copy[key];
  return copy as T;
}

/** Sets typed text. A number stays one while the text is that very number. */
export function withText<T>(root: T, path: Path, text: string): T {
  const staysNumber = typeof valueAt(root, path) === "number" && String(Number(text)) === text &&
    Number.isFinite(Number(text));
  return withValue(root, path, staysNumber ? Number(text) : text);
}

/** Spells a path as the server's problems do. */
export function pathText(path: Path): string {
  return path.map((key) => typeof key === "number" ? `[${key}]` : `.${key}`).join("").slice(1);
}

/** A message, and the way to change it. The change is made to whatever it is by then. */
export interface Editing {
  readonly message: Document;
  readonly onChange: (change: (message: Document) => Document) => void;
}
