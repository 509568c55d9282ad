// Apart from payload.ts, so that a sign can name a payload without loading the content's schemas.
import { createHash } from "node:crypto";
import { parsePlainJson } from "./json_plain.ts";
import { LIMITS } from "./limits.ts";
import { idSchema } from "./names.ts";
import { decodeText } from "./text_encoding.ts";

const DEFAULT_ID_LENGTH = 12;

/** Returns what tells one payload from another: its SHA-256, in hex. */
export function hashPayload(payload: Uint8Array): string {
  return createHash("sha256").update(payload).digest("hex");
}

/** Returns the id of a payload that gives none. */
export function defaultId(payload: Uint8Array): string {
  return hashPayload(payload).slice(0, DEFAULT_ID_LENGTH);
}

/** Returns the id that results name a payload by, even one that is rejected. */
export function idOfPayload(payload: Uint8Array): string {
  try {
    if (payload.length > LIMITS.payloadBytes) return defaultId(payload);
    return idSchema.parse((parsePlainJson(decodeText(payload)) as { id?: unknown }).id);
  } catch {
    return defaultId(payload);
  }
}
