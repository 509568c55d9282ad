import { Buffer } from "node:buffer";
import { wrapBareNode } from "../../schemas/bare_node.ts";
import { check } from "../../schemas/check.ts";
import { type Action, commandSchema } from "../../schemas/command.ts";
import { decodeUngarbled } from "../../schemas/garble.ts";
import { sniffFormat, sniffImageFormat } from "../../schemas/image_format.ts";
import { parseJson } from "../../schemas/json.ts";
import { LIMITS } from "../../schemas/limits.ts";
import type { MessageInput } from "../../schemas/message.ts";
import { nameSchema } from "../../schemas/names.ts";
import { quote } from "../../schemas/nearest.ts";
import { parsePayload } from "../../schemas/payload.ts";
import { hashPayload, idOfPayload } from "../../schemas/payload_id.ts";
import { Rejection } from "../../schemas/problem.ts";
import type { Target, Topics } from "../../schemas/topics.ts";
import type { Request } from "./exchange.ts";

const encoder = new TextEncoder();

/** A message, or a payload as it goes on the wire: JSON, plain text or an image file. */
export type Payload = MessageInput | string | Uint8Array;

/** Returns the bytes that are published for a payload. */
export function encodePayload(payload: Payload): Uint8Array {
  if (payload instanceof Uint8Array) return payload;
  return encoder.encode(typeof payload === "string" ? payload : JSON.stringify(payload));
}

/** Sets fields of a payload's message. Plain text and an image file become JSON for that. */
export function withFields(payload: Uint8Array, fields: object): Uint8Array {
  return encodePayload(JSON.stringify({ ...asMessage(payload), ...fields }));
}

function asMessage(payload: Uint8Array): object {
  if (sniffImageFormat(payload)) {
    return { content: { type: "image", data: Buffer.from(payload).toString("base64") } };
  }
  const text = decodeUngarbled(payload).trim();
  const isJson = text.startsWith("{") && !sniffFormat(payload) &&
    payload.length <= LIMITS.payloadBytes;
  return isJson
    ? wrapBareNode(parseJson(text)) as object
    : { content: parsePayload(payload).content };
}

/** Checks a message as a sign would, short of drawing it, and addresses it. */
export function showRequest(topic: string, message: Payload): Request {
  const payload = encodePayload(message);
  if (payload.length === 0) {
    throw Rejection.at("", "The message is empty, which would clear the slot");
  }
  const { id } = parsePayload(payload);
  return { kind: "show", topic, payload, id, isIdUnique: hashPayload(payload).startsWith(id) };
}

/** Returns the request that empties a slot. */
export function clearRequest(topic: string): Request {
  const payload = new Uint8Array();
  return { kind: "clear", topic, payload, id: idOfPayload(payload), isIdUnique: true };
}

/** Returns a command with an id of its own. */
export function commandRequest(topics: Topics, target: Target, action: Action): Request {
  checkTarget(target);
  const id = crypto.randomUUID();
  const payload = encoder.encode(JSON.stringify(check(commandSchema, { action, id })));
  return { kind: "command", topic: topics.command(target), payload, id, isIdUnique: true };
}

/** Returns a slot's topic, once sure that no name in it reaches beyond its own level. */
export function slotTopic(topics: Topics, target: Target, slot: string | undefined): string {
  checkTarget(target);
  return topics.show(target, slot === undefined ? slot : check(nameSchema, slot, "slot"));
}

function checkTarget({ scope, name }: Target): void {
  if (scope !== "sign" && scope !== "group") {
    throw Rejection.at("scope", `Expected "sign" or "group", not ${quote(String(scope))}`);
  }
  check(nameSchema, name, scope);
}
