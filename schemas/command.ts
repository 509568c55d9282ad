import { z } from "zod";
import { check } from "./check.ts";
import { parsePlainJson } from "./json_plain.ts";
import { idSchema } from "./names.ts";
import { defaultId } from "./payload_id.ts";
import { Rejection } from "./problem.ts";
import { decodeText } from "./text_encoding.ts";

const LARGEST_COMMAND_BYTES = 4096;

export const ACTIONS = ["refresh", "store", "resume", "identify"] as const;
export type Action = typeof ACTIONS[number];

/** What a `command` topic takes as JSON. */
export const commandSchema = z.strictObject({ action: z.enum(ACTIONS), id: idSchema.optional() });

/** A checked command. */
export interface Command {
  readonly action: Action;
  readonly id: string;
}

/**
 * Reads what was published to a `command` topic: JSON or a bare word.
 *
 * @throws {Rejection} with the path of each wrong field.
 */
export function parseCommand(payload: Uint8Array): Command {
  if (payload.length > LARGEST_COMMAND_BYTES) {
    throw Rejection.at("", `A command has at most ${LARGEST_COMMAND_BYTES} bytes`);
  }
  const text = decodeText(payload).trim();
  const raw = text.startsWith("{") ? parsePlainJson(text) : { action: text.toLowerCase() };
  const { action, id = defaultId(payload) } = check(commandSchema, raw);
  return { action, id };
}
