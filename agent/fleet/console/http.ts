import type { z } from "zod";
import { check } from "../../../schemas/check.ts";
import { parseJson } from "../../../schemas/json.ts";
import { type Problem, Rejection } from "../../../schemas/problem.ts";
import type { Fleet } from "../mod.ts";
import type { Refusal } from "./protocol.ts";

/** Answers one kind of request. */
export type Route = (request: Request) => Response | Promise<Response>;

/** A request that is refused, with the status that says why. */
export class HttpError extends Error {
  override readonly name = "HttpError";
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

const JSON_BYTES = 2 ** 20;
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join("; ");

const SAFETY_HEADERS = {
  "content-security-policy": POLICY,
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

/** Adds the headers that every answer carries. */
export function secured(response: Response): Response {
  for (const [name, value] of Object.entries(SAFETY_HEADERS)) response.headers.set(name, value);
  if (!response.headers.has("cache-control")) response.headers.set("cache-control", "no-store");
  if (response.status === 401) response.headers.set("www-authenticate", "Bearer");
  return response;
}

/** Returns the answer to a request that threw. */
export function refusal(error: unknown): Response {
  const answer = (status: number, errors: readonly Problem[]): Response =>
    Response.json({ errors } satisfies Refusal, { status });
  if (error instanceof Rejection) return answer(400, error.errors);
  const message = error instanceof Error ? error.message : "The request failed";
  return answer(error instanceof HttpError ? error.status : 500, [{ path: "", message }]);
}

/** Reads a request's body, and stops as soon as it is known to be over `limit` bytes. */
export async function readBody(request: Request, limit: number): Promise<Uint8Array> {
  const tooLarge = (): HttpError =>
    new HttpError(413, `The payload is larger than the limit of ${limit / 2 ** 20} MiB`);
  if (Number(request.headers.get("content-length")) > limit) throw tooLarge();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let length = 0;
  for await (const chunk of request.body ?? []) {
    length += chunk.length;
    if (length > limit) throw tooLarge();
    chunks.push(chunk);
  }
  return await new Blob(chunks).bytes();
}

/** Returns a request's checked parameters. */
export function queryOf<T extends z.ZodType>({ url }: Request, schema: T): z.output<T> {
  return check(schema, Object.fromEntries(new URL(url).searchParams));
}

/** Returns a request's checked JSON body. */
export async function jsonOf<T extends z.ZodType>(
  request: Request,
  schema: T,
): Promise<z.output<T>> {
  return check(schema, parseJson(new TextDecoder().decode(await readBody(request, JSON_BYTES))));
}

/** Refuses a request that needs the broker while that is away. */
export function requireBroker({ connection }: Fleet): void {
  if (!connection.connected) throw new HttpError(503, "Not connected to the broker");
}
