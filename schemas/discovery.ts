// The names that a sign has in Home Assistant.
import { hashPayload } from "./payload_id.ts";
import { DEFAULT_PREFIX } from "./topics.ts";

/** Discovery allows few characters, so a hash keeps apart the ids that it would make alike. */
export function deviceId(prefix: string, sign: string): string {
  const plain = sign.replace(/[^a-zA-Z0-9_-]/g, "_");
  if (plain === sign && prefix === DEFAULT_PREFIX) return `placard_${sign}`;
  const hash = hashPayload(new TextEncoder().encode(`${prefix}#${sign}`));
  return `placard_${plain}_${hash.slice(0, 8)}`;
}

/** Returns the topic on which a sign describes itself. */
export function discoveryTopic(discoveryPrefix: string, prefix: string, sign: string): string {
  return `${discoveryPrefix}/device/${deviceId(prefix, sign)}/config`;
}
