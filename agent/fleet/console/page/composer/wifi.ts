// A QR code that joins a network, and the lines of text that repeat what it holds.
import { type Document, type Path, textAt, withValue } from "./document.ts";
import { type Field, fieldsOf } from "./fields.ts";

const KEYS = { Network: "S", Password: "P" } as const;
type Key = keyof typeof KEYS;

function partsOf(code: string): Map<string, string> {
  const parts = code.slice("WIFI:".length).match(/(?:\\[^]|[^;\\])+/g) ?? [];
  return new Map(parts.map((part) => [part.split(":")[0]!, part.slice(part.indexOf(":") + 1)]));
}

export function parseWifi(code: string): Record<Key, string> {
  const read = (key: Key): string => partsOf(code).get(KEYS[key])?.replace(/\\([^])/g, "$1") ?? "";
  return { Network: read("Network"), Password: read("Password") };
}

function linesOf(message: Document, { path }: Field, key: Key): Path[] {
  const line = `${key}: ${parseWifi(textAt(message, path))[key]}`;
  return fieldsOf(message).map(({ path }) => path).filter((path) => textAt(message, path) === line);
}

/** Lists the texts that follow a code, such as "Password: espresso". */
export function linesOfWifi(message: Document, field: Field): Path[] {
  if (field.kind !== "wifi") return [];
  return [...linesOf(message, field, "Network"), ...linesOf(message, field, "Password")];
}

/** Changes the network or the password, in the code and in its lines. */
export function withWifi(message: Document, field: Field, key: Key, text: string): Document {
  const parts = partsOf(textAt(message, field.path))
    .set(KEYS[key], text.replace(/[\\;,:"]/g, "\\$&"));
  if (!parts.get("P")) parts.set("T", "nopass");
  else if ((parts.get("T") ?? "nopass") === "nopass") parts.set("T", "WPA");
  const code = `WIFI:${[...parts].map(([name, value]) => `${name}:${value};`).join("")};`;
  return linesOf(message, field, key).reduce(
    (changed, path) => withValue(changed, path, `${key}: ${text}`),
    withValue(message, field.path, code),
  );
}
