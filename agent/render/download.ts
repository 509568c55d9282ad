// Fetching from allowed origins only, for images and for data. No error holds a path or a query.
import { Buffer } from "node:buffer";
import { unescape } from "node:querystring";
import { messageOf } from "../../schemas/problem.ts";

const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const NOT_MODIFIED = 304;

/** What a download may do. */
export interface DownloadOptions {
  readonly allow: readonly string[];
  /** Says why an origin is not fetched from. */
  refusal(origin: string, isRedirect: boolean): string;
  /** The headers for a request to an origin. */
  headersFor(origin: string): Record<string, string>;
  readonly mostBytes: number;
  /** How long it may take, with its redirects. */
  readonly timeoutMs: number;
  readonly signal?: AbortSignal | undefined;
  readonly fetch?: typeof fetch | undefined;
}

/** A server's answer. It has no body if that is the one that the request's headers named. */
export interface Download {
  readonly body: Uint8Array | undefined;
  readonly headers: Headers;
}

/** The server answered, but not with what was asked for. */
export class HttpError extends Error {
  readonly retryAfter: string | null;

  constructor({ status, headers }: Response) {
    super(`the server answered ${status}`);
    this.retryAfter = headers.get("retry-after");
  }
}

export function parseHttpUrl(text: string, base?: URL): URL | undefined {
  const url = URL.parse(text, base);
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}

/** Fetches a url, if its origin and every redirect's is allowed. */
export async function download(url: URL, options: DownloadOptions): Promise<Download> {
  const { timeoutMs, signal } = options;
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  const timeout = setTimeout(
    () => controller.abort(new Error(`it takes more than the limit of ${timeoutMs / 1000} s`)),
    timeoutMs,
  );
  signal?.addEventListener("abort", stop);
  try {
    return await follow(url, options, controller.signal);
  } catch (error) {
    throw error instanceof TypeError ? new Error(explain(error)) : error;
  } finally {
    clearTimeout(timeout);
    signal?.removeEventListener("abort", stop);
    stop(); // Lets go of a body that was not read.
  }
}

async function follow(
  first: URL,
  options: DownloadOptions,
  signal: AbortSignal,
): Promise<Download> {
  const origins = new Set(options.allow.map((entry) => parseHttpUrl(entry)?.origin));
  let url = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    if (!origins.has(url.origin)) throw new Error(options.refusal(url.origin, redirects > 0));
    const sent = new Headers(options.headersFor(url.origin));
    // A login is only for the origin that it was written for.
    if (url.origin === first.origin && first.username + first.password !== "") {
      const login = unescape(`${first.username}:${first.password}`);
      sent.set("authorization", `Basic ${Buffer.from(login).toString("base64")}`);
    }
    const address = url.origin + url.pathname + url.search;
    const request = options.fetch ?? fetch;
    const response = await request(address, { headers: sent, signal, redirect: "manual" });
    const { status, headers } = response;
    const isConditional = sent.has("if-none-match") || sent.has("if-modified-since");
    if (status === NOT_MODIFIED && isConditional) return { body: undefined, headers };
    const location = headers.get("location");
    if (location === null || !REDIRECTS.includes(status)) {
      return { body: await readBody(response, options.mostBytes), headers };
    }
    await response.body?.cancel();
    const next = parseHttpUrl(location, url);
    if (next === undefined) throw new Error("it redirects to something other than http or https");
    url = next;
  }
  throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
}

/** Counts bytes as they arrive and inflate, since the stated length may be absent or untrue. */
async function readBody(response: Response, mostBytes: number): Promise<Uint8Array> {
  const tooLarge = `it is larger than the limit of ${mostBytes / 2 ** 20} MiB`;
  if (!response.ok) throw new HttpError(response);
  if (Number(response.headers.get("content-length")) > mostBytes) throw new Error(tooLarge);
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of response.body ?? []) {
    length += chunk.length;
    if (length > mostBytes) throw new Error(tooLarge);
    chunks.push(chunk);
  }
  const { buffer, byteOffset } = Buffer.concat(chunks);
  return new Uint8Array(buffer, byteOffset, length);
}

/** A network error may hold the whole address. */
function explain(error: TypeError): string {
  return messageOf(error.cause ?? error).replace(/^error sending request[^:]*:\S+(?: [^:]*)?: /, "")
    .replace(/https?:\/\/\S+/g, "the address");
}
