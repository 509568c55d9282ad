import { check } from "../../schemas/check.ts";
import { sniffImageFormat } from "../../schemas/image_format.ts";
import { LIMITS } from "../../schemas/limits.ts";
import { messageSchema } from "../../schemas/message.ts";
import { parsePayload } from "../../schemas/payload.ts";
import { describeProblem, Rejection } from "../../schemas/problem.ts";
import { decodeText } from "../../schemas/text_encoding.ts";
import { DAY } from "../../schemas/time.ts";
import { encodePayload, withFields } from "../fleet/requests.ts";
import { UsageError } from "../system/usage_error.ts";
import type { Flags } from "./command.ts";
import { durationFlag } from "./fleet_support.ts";
import { readInput } from "./terminal.ts";

const LONGEST_STAY_MS = 3650 * DAY;

/** The flags that set a message's fields, over those in its file. */
export const FIELD_FLAGS = {
  id: { value: "TEXT", help: "The message's id. Default: a hash of it" },
  priority: { value: "N", help: "Of the slots in force, the highest shows. Default: 0" },
  from: { value: "TIME", help: "When it comes into force, such as 2027-01-04T08:00" },
  until: { value: "TIME", help: "When it expires" },
  for: { value: "DURATION", help: "Expire this long from now, such as 2h" },
  refresh: { value: "KIND", help: "auto, full, fast or partial" },
} as const;

type FieldFlags = Flags<typeof FIELD_FLAGS>;

/**
 * Returns the checked payload for a file or a text. A file goes as it is unless a flag adds to it.
 *
 * @throws {Rejection} if the message is wrong.
 */
export async function buildPayload(
  source: { readonly file: string } | { readonly text: string },
  flags: FieldFlags,
): Promise<Uint8Array> {
  const fields = fieldsOf(flags);
  let payload: Uint8Array;
  if ("text" in source) {
    payload = encodePayload({ ...fields, content: source.text });
  } else {
    payload = await readMessageFile(source.file);
    if (Object.keys(fields).length > 0) payload = withFields(payload, fields);
  }
  parsePayload(payload);
  return payload;
}

async function readMessageFile(file: string): Promise<Uint8Array> {
  const payload = await readInput(file, LIMITS.payloadBytes);
  if (payload.length > LIMITS.payloadBytes || sniffImageFormat(payload)) return payload;
  const text = decodeText(payload).trim();
  if (text === "") throw Rejection.at("", "The message is empty; --clear empties a slot");
  // As plain text it would be accepted, and its source would appear on the sign.
  if (/\.json$/i.test(file) && !text.startsWith("{")) {
    throw Rejection.at("", 'Expected a message in JSON, such as {"content": "Back at 3"}');
  }
  return payload;
}

function fieldsOf(flags: FieldFlags): object {
  const { id, priority, from, refresh } = flags;
  const stayMs = durationFlag(flags.for, "--for", LONGEST_STAY_MS);
  if (stayMs !== undefined && (flags.until ?? from) !== undefined) {
    throw new UsageError("--for counts from now, so it goes with neither --from nor --until");
  }
  const until = stayMs === undefined ? flags.until : new Date(Date.now() + stayMs).toISOString();
  const rank = /^[+-]?\d+$/.test(priority ?? "") ? Number(priority) : priority;
  const fields = Object.fromEntries(
    Object.entries({ id, priority: rank, from, until, refresh })
      .filter(([, value]) => value !== undefined),
  );
  try {
    check(messageSchema, { ...fields, content: "" });
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    throw new UsageError(error.errors.map((one) => `--${describeProblem(one)}`).join("\n"));
  }
  return fields;
}
