import { isUtf8 } from "node:buffer";
import { decodeHTML } from "entities";
import { parseFeed } from "feedsmith";
import { parseTime, Time } from "../template/time.ts";
import { decodeData, guessText } from "./decode.ts";

const MOST_ITEMS = 200;
const LONGEST_TEXT = 2000;
const INLINE_TAGS =
  /<\/?(a|b|i|u|em|strong|span|sup|sub|code|small|mark|abbr|cite|q)(\s[^<>]*)?>/gi;
const BLOCK_TAGS =
  /<\/?(p|br|div|img|[uod]l|li|h[1-6r]|figure|figcaption|table|t[rdh]|blockquote|pre)([\s/][^<>]*)?>/gi;
/** Offsets that feeds name, and that `Date` does not know. */
const ZONES: Readonly<Record<string, string>> = {
  CET: "+0100",
  CEST: "+0200",
  EET: "+0200",
  EEST: "+0300",
  JST: "+0900",
};

/** The fields of RSS, RDF and Atom that are used, for a feed and for its items alike. */
interface Entry {
  readonly title?: Words;
  readonly description?: Words;
  readonly summary?: Words;
  readonly content?: Words & { readonly encoded?: string };
  readonly link?: string;
  readonly links?: readonly { readonly href?: string; readonly rel?: string }[];
  readonly pubDate?: string;
  readonly published?: string;
  readonly updated?: string;
  readonly dc?: { readonly dates?: readonly string[] };
  readonly items?: readonly Entry[];
  readonly entries?: readonly Entry[];
}
type Words = string | { readonly value?: string; readonly type?: string };

/** Reads RSS or Atom as a title and items, in the feed's order, with their HTML made plain text. */
export function readFeed(bytes: Uint8Array, zone: string): object {
  const text = decodeXml(bytes).trim();
  if (text.startsWith("<") && !/<\/(\w{1,20}:)?(rss|feed|RDF)\s*>/.test(text)) {
    throw new Error("it is cut short, or is neither RSS nor Atom");
  }
  let feed: Entry;
  try {
    feed = parseFeed(text, { maxItems: MOST_ITEMS }).feed as Entry;
  } catch {
    throw new Error("it is neither RSS nor Atom");
  }
  const items = (feed.items ?? feed.entries ?? []).map((item) => {
    const summary = plain(
      item.description ?? item.summary ?? item.content?.encoded ?? item.content,
      true,
    );
    const written = item.pubDate ?? item.published ?? item.updated ?? item.dc?.dates?.[0];
    const date = parseTime(written?.replace(/\b[A-Z]{3,4}$/, (name) => ZONES[name] ?? name), zone);
    return {
      // The posts of a microblog have no titles.
      title: plain(item.title) || summary,
      summary,
      link: item.link ?? item.links?.find(({ rel = "alternate" }) => rel === "alternate")?.href,
      date: date === undefined ? undefined : new Time(date),
    };
  });
  return Object.freeze({
    title: plain(feed.title),
    items: items.map((item) => Object.freeze(item)),
  });
}

function decodeXml(bytes: Uint8Array): string {
  const named = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(guessText(bytes.subarray(0, 200)).text)
    ?.[1];
  try {
    if (named && !/^utf/i.test(named) && !isUtf8(bytes)) {
      return new TextDecoder(named).decode(bytes);
    }
  } catch {
    // An encoding that is not known is most likely a Western one.
  }
  return decodeData(bytes);
}

/** A title may well speak of `<dialog>`, so it loses only the tags that mark text up. */
function plain(words: Words | undefined, isHtml = false): string {
  const written = (typeof words === "object" ? words.value : words) ?? "";
  const text = written.slice(0, 10 * LONGEST_TEXT)
    .replace(/<(script|style)\b[^<]*<\/\1>/gi, " ").replace(INLINE_TAGS, "").replace(
      BLOCK_TAGS,
      " ",
    );
  return decodeHTML(isHtml ? text.replace(/<[a-z/!][^<>]*>/gi, " ") : text)
    .replace(/\s+/g, " ").trim().slice(0, LONGEST_TEXT);
}
