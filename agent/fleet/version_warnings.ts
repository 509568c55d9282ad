import { parsePayload } from "../../schemas/payload.ts";
import { encodePayload, type Payload } from "./requests.ts";
import type { Sign } from "./sign.ts";
import type { SlotWarning } from "./slot_warnings.ts";

/** Signs before this version reject a message that has `data`. */
const FIRST_WITH_TEMPLATES = "0.2";

/** Warns of the signs that are too old for a message, if it is a template. */
export function versionWarnings(message: Payload, signs: readonly Sign[]): SlotWarning[] {
  const old = signs.filter(({ status }) =>
    status && status.version.localeCompare(FIRST_WITH_TEMPLATES, "en", { numeric: true }) < 0
  );
  if (old.length === 0 || !parsePayload(encodePayload(message)).data) return [];
  return [{
    kind: "too-old",
    signs: old.map(({ id }) => id),
    message:
      `Too old for templates, which need Placard ${FIRST_WITH_TEMPLATES} or later; upgrade the sign`,
  }];
}
