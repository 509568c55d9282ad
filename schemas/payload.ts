import { wrapBareNode } from "./bare_node.ts";
import { check } from "./check.ts";
import { checkContentLimits, type Content } from "./content.ts";
import { decodeUngarbled } from "./garble.ts";
import { explainFormat, IMAGE_FORMAT_LIST, isImageFormat, sniffFormat } from "./image_format.ts";
import { parseJson } from "./json.ts";
import { LIMITS } from "./limits.ts";
import { type Message, messageSchema, templateSchema } from "./message.ts";
import { defaultId } from "./payload_id.ts";
import { Rejection } from "./problem.ts";
import { templateHint } from "./template_hint.ts";
import { looksBinary } from "./text_encoding.ts";

const WRAPPED_JSON = /^(```|\/[/*]|#)[^{]*\{[^]*"(content|pages|type)" ?:/;

/**
 * Reads what was published to a `show` topic: JSON, an image file or plain text.
 *
 * @throws {Rejection} with the path of each wrong field.
 */
export function parsePayload(payload: Uint8Array): Message {
  if (payload.length > LIMITS.payloadBytes) {
    const limit = `${LIMITS.payloadBytes / 2 ** 20} MiB`;
    throw Rejection.at("", `The payload is larger than the limit of ${limit}`);
  }
  const format = sniffFormat(payload);
  if (isImageFormat(format)) return bareMessage({ type: "image", data: payload }, payload);
  if (format !== undefined) throw Rejection.at("", explainFormat(format));

  const written = decodeUngarbled(payload);
  const text = written.trim();
  if (text.startsWith("{")) {
    const message = checkMessage(wrapBareNode(parseJson(written)));
    return { ...message, id: message.id ?? defaultId(payload) };
  }
  if (looksBinary(text)) {
    throw Rejection.at("", `The payload is not JSON, text or an image in ${IMAGE_FORMAT_LIST}`);
  }
  checkContentLimits(text, "content");
  // As plain text it would be accepted, and its source would appear on the sign.
  if (WRAPPED_JSON.test(text)) {
    throw Rejection.at("", "The JSON has a comment or a code fence before it; start it with {");
  }
  return bareMessage(text, payload);
}

function bareMessage(content: Content, payload: Uint8Array): Message {
  return { id: defaultId(payload), priority: 0, refresh: "auto", content };
}

/** The limits come first, so that zod never recurses into a tree that is too deep or too large. */
function checkMessage(raw: unknown): ReturnType<typeof messageSchema.parse> {
  checkContentLimits(field(raw, "content"), "content");
  const pages = field(raw, "pages");
  if (Array.isArray(pages)) {
    if (pages.length > LIMITS.pages) {
      const excess = `${pages.length} pages, over the limit of ${LIMITS.pages} pages`;
      throw Rejection.at("pages", `The message has ${excess}`);
    }
    for (const [index, page] of pages.entries()) {
      checkContentLimits(field(page, "content"), `pages[${index}].content`);
    }
  }
  if (field(raw, "data") !== undefined) return check(templateSchema, raw);
  try {
    return check(messageSchema, raw);
  } catch (error) {
    throw error instanceof Rejection
      ? new Rejection([...error.errors, ...templateHint(raw, "")])
      : error;
  }
}

function field(value: unknown, key: string): unknown {
  return (value as Record<string, unknown> | null)?.[key];
}
