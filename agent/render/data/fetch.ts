import { Buffer, isUtf8 } from "node:buffer";
import type { DataConfig } from "../../../schemas/config.ts";
import { DATA_LIMITS } from "../../../schemas/data.ts";
import { SECOND } from "../../../schemas/time.ts";
import { VERSION } from "../../system/version.ts";
import { type Download, download, type DownloadOptions } from "../download.ts";

/** Large calendars are made on request, which takes their servers a while. */
const TIMEOUT_MS = 30 * SECOND;
const ACCEPT = "application/json, text/calendar, application/rss+xml, application/atom+xml, " +
  "text/csv, text/plain, */*;q=0.5";

/** What tells a server which copy the sign has. */
export interface Validators {
  readonly etag?: string | undefined;
  readonly lastModified?: string | undefined;
}

/** Options of {@linkcode fetchData}. */
export interface FetchDataOptions
  extends
    Validators,
    Pick<DataConfig, "headers">,
    Pick<DownloadOptions, "allow" | "signal" | "fetch"> {}

/** Says that an origin is not allowed, and gives the line that would allow it. */
export function refuseOrigin(allow: readonly string[], origin: string, isRedirect = false): string {
  const line = `allow = [${[...allow, origin].map((one) => JSON.stringify(one)).join(", ")}]`;
  const cause = isRedirect
    ? `it redirects to ${origin}, which data.allow does not list`
    : `data.allow does not list ${origin}`;
  return `${cause}. Under [data] in the sign's configuration, write ${line}`;
}

/** Fetches a source's url. An origin gets its own headers only, after a redirect too. */
export async function fetchData(url: string, options: FetchDataOptions): Promise<Download> {
  const { allow, headers, etag, lastModified, signal, fetch } = options;
  const lowered = (origin: string): [string, string][] =>
    Object.entries(headers[origin] ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
  const answer = await download(new URL(url), {
    ...{ allow, signal, fetch, timeoutMs: TIMEOUT_MS, mostBytes: DATA_LIMITS.bytes },
    refusal: (origin, isRedirect) => refuseOrigin(allow, origin, isRedirect),
    headersFor: (origin) => ({
      "accept": ACCEPT,
      // Outlook turns away clients whose name does not start so.
      "user-agent": `Mozilla/5.0 (compatible; Placard/${VERSION})`,
      ...etag && { "if-none-match": etag },
      ...lastModified && { "if-modified-since": lastModified },
      ...Object.fromEntries(lowered(origin)),
    }),
  });
  return { ...answer, body: answer.body && inUtf8(answer.body, answer.headers) };
}

/** Only the answer's header may tell the encoding, and a copy is kept without it. */
function inUtf8(body: Uint8Array, headers: Headers): Uint8Array {
  const charset = /charset="?([\w-]{1,40})/i.exec(headers.get("content-type") ?? "")?.[1];
  if (!charset || /^utf/i.test(charset) || isUtf8(body)) return body;
  try {
    return new Uint8Array(Buffer.from(new TextDecoder(charset).decode(body)));
  } catch {
    return body;
  }
}
