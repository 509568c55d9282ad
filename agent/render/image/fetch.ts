import { LIMITS } from "../../../schemas/limits.ts";
import { quote } from "../../../schemas/nearest.ts";
import { messageOf } from "../../../schemas/problem.ts";
import { download, parseHttpUrl } from "../download.ts";

const TIMEOUT_MS = 10_000;
const ACCEPT = "image/png, image/jpeg, image/webp, image/gif, image/bmp, image/svg+xml, */*;q=0.1";

/** Settings for {@linkcode createImageFetcher}. */
export interface ImageFetcherOptions {
  /** How long one image may take, with its redirects. 10 s by default. */
  readonly timeoutMs?: number;
}

function refusal(origin: string, isRedirect: boolean): string {
  return isRedirect
    ? `it redirects to ${origin}, which images.allow does not list`
    : `images.allow does not list ${origin}`;
}

/** Returns a function that downloads an image, if its origin and every redirect's is in `allow`. */
export function createImageFetcher(
  allow: readonly string[],
  { timeoutMs = TIMEOUT_MS }: ImageFetcherOptions = {},
): (url: string) => Promise<Uint8Array> {
  const headersFor = (): Record<string, string> => ({ accept: ACCEPT });
  const options = { allow, refusal, headersFor, timeoutMs, mostBytes: LIMITS.payloadBytes };
  return async (address) => {
    const url = parseHttpUrl(address);
    if (url === undefined) throw new Error("Cannot fetch the image: not an http or https address");
    try {
      return (await download(url, options)).body!;
    } catch (error) {
      throw new Error(`Cannot fetch ${quote(url.origin + url.pathname)}: ${messageOf(error)}`);
    }
  };
}
