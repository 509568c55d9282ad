// A payload as a person knows it: its name, its words and its times.
import { Buffer } from "node:buffer";
import { sniffImageFormat } from "../../../schemas/image_format.ts";
import type { Message, Window } from "../../../schemas/message.ts";
import { decodeText } from "../../../schemas/text_encoding.ts";
import { DAY, DAYS, MINUTE } from "../../../schemas/time.ts";
import { heldOf } from "../shop/slots.ts";
import { parseMessage } from "./page/composer/document.ts";
import { nameOf, priceOf, wordsOf } from "./page/composer/fields.ts";
import { describeDate } from "./page/dates.ts";
import type { Summary } from "./protocol.ts";
import { shorten } from "./sign_view.ts";

const LONGEST_TEXT = 1000;

/** Returns a payload as text. An image file becomes the message that shows it. */
export function editableText(payload: Uint8Array): string {
  if (!sniffImageFormat(payload)) return decodeText(payload);
  const content = { type: "image", data: Buffer.from(payload).toString("base64") };
  return JSON.stringify({ content }, null, 2);
}

/** Sums a payload up. It never holds a source's address, which may be a secret. */
export function summarize(
  payload: Uint8Array,
  message: Message | undefined = heldOf(payload, "UTC").message,
): Summary & { readonly currency?: string | undefined } {
  if (!message) return { name: "A message that cannot be read", text: "" };
  if (sniffImageFormat(payload)) return { name: "Picture", text: "" };
  const document = parseMessage(decodeText(payload)) ?? {};
  const { price, currency } = priceOf(document);
  return {
    name: shorten(nameOf(document)),
    text: wordsOf(document).join(" · ").slice(0, LONGEST_TEXT),
    price: price && shorten(price),
    currency: currency && shorten(currency),
    when: describeTimes(message),
  };
}

function describeTimes({ from, until, during = [] }: Message): string | undefined {
  const life = [from && `from ${describeDate(from)}`, until && `until ${describeDate(until)}`];
  const words = [during.map(describeWindow).join("; "), life.filter(Boolean).join(" ")]
    .filter(Boolean).join(", ");
  return words === "" ? undefined : shorten(capitalize(words));
}

function describeWindow({ days = [...DAYS], from = 0, to = DAY }: Window): string {
  const names = DAYS.filter((day) => days.includes(day)).map(capitalize);
  const isRun = names.length > 2 && DAYS.join().includes(names.join().toLowerCase());
  const list = isRun ? `${names[0]}–${names.at(-1)}` : names.join(", ");
  const clock = (ms: number): string =>
    [Math.floor(ms / MINUTE / 60), Math.floor(ms / MINUTE) % 60]
      .map((part) => String(part).padStart(2, "0")).join(":");
  const hours = from === 0 && to % DAY === 0 ? "" : ` ${clock(from)}–${clock(to)}`;
  return `every ${names.length === DAYS.length ? "day" : list}${hours}`;
}

function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
