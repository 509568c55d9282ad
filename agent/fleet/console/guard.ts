import { createHash, timingSafeEqual } from "node:crypto";
import { isIPv4, isIPv6 } from "node:net";
import { quote } from "../../../schemas/nearest.ts";
import { UsageError } from "../../system/usage_error.ts";
import { HttpError } from "./http.ts";

/** Turns `[::1]`, as a URL spells it, into `::1`. */
export function withoutBrackets(hostname: string): string {
  return hostname.replace(/^\[(.*)\]$/, "$1");
}

/** Tells whether a host name or an address can only mean this machine. */
export function isLoopback(hostname: string): boolean {
  const bare = withoutBrackets(hostname).toLowerCase();
  if (isIPv6(bare)) return URL.parse(`http://[${bare}]`)?.hostname === "[::1]";
  return bare === "localhost" || (isIPv4(bare) && bare.startsWith("127."));
}

/** Throws a {@linkcode UsageError} if a console on this address would be open to others. */
export function checkExposure(hostname: string, token: string | undefined): void {
  if (token === undefined && !isLoopback(hostname)) {
    throw new UsageError(
      `Cannot listen on ${quote(hostname)} without a token: whoever reaches it could change ` +
        "every sign. Give --token-file, or set PLACARD_CONSOLE_TOKEN",
    );
  }
  if (token !== undefined && !/^[!-~]+$/.test(token)) {
    throw new UsageError("Cannot use the token: expected ASCII letters, digits or punctuation");
  }
}

/**
 * Refuses a request that another site made a browser send. With a token any Host will do, since
 * a site that points its own name at this address still lacks the token.
 */
export function checkSource({ headers }: Request, token: string | undefined): void {
  const host = headers.get("host") ?? "";
  const [, hostname] = /^(\[[\da-f:.]+\]|[\w.-]+)(?::\d+)?$/i.exec(host) ?? [];
  if (hostname === undefined || (token === undefined && !isLoopback(hostname))) {
    throw new HttpError(403, `Without a token the console does not answer to ${quote(host)}`);
  }
  const origin = headers.get("origin");
  const isOwn = ["http:", "https:"].some((scheme) =>
    origin === URL.parse(`${scheme}//${host}`)?.origin
  );
  if (origin !== null && !isOwn) {
    throw new HttpError(403, `The console takes no requests from the origin ${quote(origin)}`);
  }
}

/** Refuses a request for the fleet that comes from another site, or lacks the token. */
export function checkAccess({ headers }: Request, token: string | undefined): void {
  if (!["same-origin", "none"].includes(headers.get("sec-fetch-site") ?? "none")) {
    throw new HttpError(403, "The console takes no requests from other sites");
  }
  if (token === undefined) return;
  const [, given = ""] = /^Bearer (.+)$/i.exec(headers.get("authorization") ?? "") ?? [];
  if (!timingSafeEqual(digest(given), digest(token))) {
    throw new HttpError(401, "The token is missing or wrong");
  }
}

function digest(text: string): Uint8Array {
  return createHash("sha256").update(text).digest();
}
