import { Buffer } from "node:buffer";
import { unescape } from "node:querystring";
import { LIMITS } from "../../../schemas/limits.ts";
import { quote } from "../../../schemas/nearest.ts";
import { messageOf } from "../../../schemas/problem.ts";

const TIMEOUT_MS = 10_000;
const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const ACCEPT = "image/png, image/jpeg, image/webp, image/gif, image/bmp, image/svg+xml, */*;q=0.1";
const TOO_LARGE = `it is larger than the limit of ${LIMITS.payloadBytes / 2 ** 20} MiB`;

/** Settings for {@linkcode createImageFetcher}. */
export interface ImageFetcherOptions {
  /** How long one image may take, with its redirects. 10 s by default. */
  readonly timeoutMs?: number;
}

function parseHttpUrl(text: string, base?: URL): URL | undefined {
  const url = URL.parse(text, base);
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}

function request(url: URL, first: URL, signal: AbortSignal): Promise<Response> {
  const headers = new Headers({ accept: ACCEPT });
  // A login is only for the origin that it was written for.
  if (url.origin === first.origin && first.username + first.password !== "") {
    const login = unescape(`${first.username}:${first.password}`);
    headers.set("authorization", `Basic ${Buffer.from(login).toString("base64")}`);
  }
  return fetch(url.origin + url.pathname + url.search, { headers, signal, redirect: "manual" });
}

/** Counts bytes as they arrive and inflate, since the stated length may be absent or untrue. */
async function readBody(response: Response): Promise<Uint8Array> {
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  if (Number(response.headers.get("content-length")) > LIMITS.payloadBytes) {
    throw new Error(TOO_LARGE);
  }
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of response.body ?? []) {
    length += chunk.length;
    if (length > LIMITS.payloadBytes) throw new Error(TOO_LARGE);
    chunks.push(chunk);
  }
  const { buffer, byteOffset } = Buffer.concat(chunks);
  return new Uint8Array(buffer, byteOffset, length);
}

async function download(
  first: URL,
  origins: Set<string>,
  signal: AbortSignal,
): Promise<Uint8Array> {
  if (!origins.has(first.origin)) throw new Error(`images.allow does not list ${first.origin}`);
  let url = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const response = await request(url, first, signal);
    const location = response.headers.get("location");
    if (location === null || !REDIRECTS.includes(response.status)) return await readBody(response);
    await response.body?.cancel();
    const next = parseHttpUrl(location, url);
    if (next === undefined) throw new Error("it redirects to something other than http or https");
    if (!origins.has(next.origin)) {
      throw new Error(`it redirects to ${next.origin}, which images.allow does not list`);
    }
    url = next;
  }
  throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
}

/** A network error may hold the whole address, whose query can be a secret too. */
function explain(error: unknown): string {
  if (!(error instanceof TypeError)) return messageOf(error);
  return messageOf(error.cause ?? error).replace(/^error sending request[^:]*:\S+(?: [^:]*)?: /, "")
    .replace(/https?:\/\/\S+/g, "the address");
}

/** Returns a function that downloads an image, if its origin and every redirect's is in `allow`. */
export function createImageFetcher(
  allow: readonly string[],
  { timeoutMs = TIMEOUT_MS }: ImageFetcherOptions = {},
): (url: string) => Promise<Uint8Array> {
  const origins = new Set(allow.flatMap((entry) => parseHttpUrl(entry)?.origin ?? []));
  return async (address) => {
    const url = parseHttpUrl(address);
    if (url === undefined) throw new Error("Cannot fetch the image: not an http or https address");
    const controller = new AbortController();
    const timeout = setTimeout(
      () => controller.abort(new Error(`it takes more than the limit of ${timeoutMs / 1000} s`)),
      timeoutMs,
    );
    try {
      return await download(url, origins, controller.signal);
    } catch (error) {
      throw new Error(`Cannot fetch ${quote(url.origin + url.pathname)}: ${explain(error)}`);
    } finally {
      clearTimeout(timeout);
      controller.abort(); // Lets go of a body that was not read.
    }
  };
}
