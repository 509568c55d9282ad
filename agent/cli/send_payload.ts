import type { Size } from "../../drivers/frame.ts";
import { check } from "../../schemas/check.ts";
import { sniffFormat } from "../../schemas/image_format.ts";
import { LIMITS } from "../../schemas/limits.ts";
import { messageSchema } from "../../schemas/message.ts";
import { parsePayload } from "../../schemas/payload.ts";
import { describeProblem, Rejection } from "../../schemas/problem.ts";
import { decodeText } from "../../schemas/text_encoding.ts";
import { DAY } from "../../schemas/time.ts";
import { convertFile, isConvertible } from "../fleet/convert/convert.ts";
import { encodePayload, withFields } from "../fleet/requests.ts";
import { UsageError } from "../system/usage_error.ts";
import { type Flags, wholeNumber } from "./command.ts";
import { durationFlag } from "./fleet_support.ts";
import { LAST_PDF_PAGE, readMessageFile } from "./message_file.ts";
import { tell } from "./terminal.ts";

const LONGEST_STAY_MS = 3650 * DAY;

/** The flags that shape a message. Fields are set over those in its file. */
export const FIELD_FLAGS = {
  id: { value: "TEXT", help: "The message's id. Default: a hash of it" },
  priority: { value: "N", help: "Of the slots in force, the highest shows. Default: 0" },
  from: { value: "TIME", help: "When it comes into force, such as 2027-01-04T08:00" },
  until: { value: "TIME", help: "When it expires" },
  for: { value: "DURATION", help: "Expire this long from now, such as 2h" },
  refresh: { value: "KIND", help: "auto, full, fast or partial" },
  page: { value: "N", help: "Which page of a PDF to send. Default: 1" },
} as const;

type FieldFlags = Flags<typeof FIELD_FLAGS>;

/** Returns the payload for some screens. */
export type PayloadMaker = (screens: readonly Size[]) => Promise<Uint8Array>;

/**
 * Reads and checks a file or a text. A file goes as it is, unless a flag adds to it or it is a
 * picture that has to be converted.
 *
 * @throws {Rejection} if the message is wrong.
 */
export async function preparePayload(
  source: { readonly file: string } | { readonly text: string },
  flags: FieldFlags,
): Promise<PayloadMaker> {
  const fields = fieldsOf(flags);
  const file = "file" in source
    ? await readFile(source.file)
    : encodePayload({ ...fields, content: source.text });
  if (flags.page !== undefined && sniffFormat(file) !== "pdf") {
    throw new UsageError("--page goes only with a PDF");
  }
  const page = flags.page === undefined
    ? undefined
    : wholeNumber(flags.page, "--page", 1, LAST_PDF_PAGE);
  const finish = (bare: Uint8Array): Uint8Array => {
    const payload = Object.keys(fields).length > 0 ? withFields(bare, fields) : bare;
    parsePayload(payload);
    return payload;
  };
  if (!isConvertible(file)) {
    const payload = finish(file);
    return () => Promise.resolve(payload);
  }
  return async (screens) => {
    const { payload, warnings } = await convertFile(file, screens, page);
    for (const { message } of warnings) tell(`warning: ${message}; --page chooses another`);
    return finish(payload);
  };
}

async function readFile(file: string): Promise<Uint8Array> {
  const payload = await readMessageFile(file);
  if (payload.length > LIMITS.payloadBytes || sniffFormat(payload)) return payload;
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
