// Turns bytes into values. No error quotes them, as a server's answer may repeat a secret.
import { createHash } from "node:crypto";
import {
  DATA_LIMITS,
  DATA_TOO_LARGE,
  type DataFormat,
  FORMAT_NAMES,
} from "../../../schemas/data.ts";
import { messageOf, Rejection } from "../../../schemas/problem.ts";
import { looksBinary } from "../../../schemas/text_encoding.ts";
import type { SourceCopy } from "../template/options.ts";
import { type CheckedData, type Data, type Occasion, timeless } from "./data.ts";
import { type Decoded, guessText, readableText } from "./decode.ts";

const HEAD = 4096;
const WEB_PAGE = /^(<(\?xml|!--)[^>]*>\s*)*<(!doctype html|html|head|body)\b/i;
/** Smaller copies are parsed again sooner than they are looked up. */
const WORTH_CACHING_BYTES = 2048;
const MOST_CACHED_BYTES = 2 * DATA_LIMITS.bytes;

const cache = new Map<string, { digest: string; context: string; data: Data; bytes: number }>();

/** A calendar is worked out for one day in one zone. */
function contextOf(format: DataFormat | undefined, { now, zone }: Occasion): string {
  const day = Temporal.Instant.fromEpochMilliseconds(Math.floor(now)).toZonedDateTimeISO(zone);
  return `${format} ${zone} ${day.toPlainDate()}`;
}

/** Lists the copies that {@linkcode readCopy} needs no bytes for. */
export function cachedDigests(format: DataFormat | undefined, occasion: Occasion): string[] {
  const context = contextOf(format, occasion);
  return [...cache.values()].filter((one) => one.context === context).map(({ digest }) => digest);
}

/** Parses a source's copy, or throws an error that says why it cannot. */
export async function readCopy(
  { digest, bytes }: SourceCopy,
  format: DataFormat | undefined,
  occasion: Occasion,
): Promise<Data> {
  const context = contextOf(format, occasion);
  const known = cache.get(`${digest} ${context}`);
  if (known) return known.data;
  const { data } = await parse(bytes!, format, occasion);
  remember(digest, context, data, bytes!.length);
  return data;
}

/** Tries what a url has given. @throws {Rejection} if it cannot be read. */
export async function checkData(
  bytes: Uint8Array,
  given: DataFormat | undefined,
  occasion: Occasion,
): Promise<CheckedData> {
  const { data, format } = await parse(bytes, given, occasion);
  const digest = createHash("sha256").update(data.essence ?? bytes).digest("hex");
  remember(digest, contextOf(given, occasion), data, bytes.length);
  return { format: data.at(occasion.now).value instanceof Object ? format : "text", digest };
}

function remember(digest: string, context: string, data: Data, bytes: number): void {
  if (bytes < WORTH_CACHING_BYTES) return;
  cache.set(`${digest} ${context}`, { digest, context, data, bytes });
  let total = cache.values().reduce((sum, one) => sum + one.bytes, 0);
  for (const [key, one] of cache) {
    if (total <= MOST_CACHED_BYTES && cache.size <= DATA_LIMITS.sources) break;
    cache.delete(key);
    total -= one.bytes;
  }
}

async function parse(
  bytes: Uint8Array,
  given: DataFormat | undefined,
  occasion: Occasion,
): Promise<{ data: Data; format: DataFormat }> {
  let format = given;
  try {
    if (bytes.length > DATA_LIMITS.bytes) throw new Error(DATA_TOO_LARGE);
    const decoded = guessText(bytes);
    const text = decoded.text.trim();
    const head = text.slice(0, HEAD);
    if (given !== "text" && WEB_PAGE.test(head)) {
      throw new Error("it is a web page, such as one that asks for a login");
    }
    format ??= await recognise(text, head);
    if (format === "text" && looksBinary(head)) throw new Error("it is binary");
    if (format !== "text" && text === "") throw new Error("it is empty");
    return { data: await parseAs(format, decoded, bytes, occasion), format };
  } catch (error) {
    throw Rejection.at(
      "",
      `Cannot read the data${format ? ` as ${FORMAT_NAMES[format]}` : ""}: ${messageOf(error)}`,
    );
  }
}

async function recognise(text: string, head: string): Promise<DataFormat> {
  if (/^BEGIN:VCALENDAR/i.test(head)) return "ics";
  if (head.startsWith("<") && /<(\w{1,20}:)?(rss|feed|RDF)[\s>]/.test(head)) return "feed";
  if (/^(\{(?![{%])|\[\s*([[\]{"]|(-?[\d.]+|true|false|null)\s*[,\]]))/.test(head)) return "json";
  // A number that JSON would write otherwise, such as 1.50 or 007, stays as it was typed.
  if (
    /^(true|false|null|"[^"\\\n]*")$/.test(text) ||
    (/^-?\d/.test(head) && String(Number(text)) === text)
  ) return "json";
  const isTable = head.includes("\n") &&
    (await import("./csv.ts")).looksLikeCsv(head, text.length > HEAD);
  return isTable ? "csv" : "text";
}

async function parseAs(
  format: DataFormat,
  decoded: Decoded,
  bytes: Uint8Array,
  occasion: Occasion,
): Promise<Data> {
  if (format === "ics") return (await import("./calendar.ts")).readCalendar(bytes, occasion);
  if (format === "feed") {
    return timeless((await import("./feed.ts")).readFeed(bytes, occasion.zone));
  }
  const text = readableText(decoded).trim();
  if (format === "text") return timeless(text);
  if (format === "csv") return timeless((await import("./csv.ts")).readCsv(text));
  try {
    return timeless(JSON.parse(text));
  } catch (error) {
    const place = /line \d+ column \d+/.exec(messageOf(error));
    throw new Error(place ? `there is a mistake at ${place}` : "it is cut short, or has a mistake");
  }
}
