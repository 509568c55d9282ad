import type { Problem } from "../../../../schemas/problem.ts";
import type { Refusal } from "../protocol.ts";

/** Kept for this tab alone and sent as a header: a cookie would reach every port of the host. */
const TOKEN_KEY = "placard-token";
const ANSWER_MS = 60_000;

type Query = Readonly<Record<string, string | number | boolean | undefined>>;

/** A request that the server refused, or that never reached it (status 0). */
export class ApiError extends Error {
  readonly status: number;
  readonly errors: readonly Problem[];

  constructor(status: number, errors: readonly Problem[]) {
    super(errors.map(({ message }) => message).join(". "));
    this.status = status;
    this.errors = errors;
  }
}

/** Keeps the token for later requests. */
export function rememberToken(token: string): void {
  sessionStorage.setItem(TOKEN_KEY, token);
}

/** Asks the server, and throws an {@linkcode ApiError} unless it succeeds. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const response = await fetch(`/api/${path}`, {
    signal: AbortSignal.timeout(ANSWER_MS),
    headers: token === null ? {} : { authorization: `Bearer ${token}` },
    ...init,
  }).catch(() => {
    throw new ApiError(0, [{ path: "", message: "The console does not answer" }]);
  });
  if (response.ok) return response;
  const unexplained = { errors: [{ path: "", message: `Error ${response.status}` }] };
  const { errors }: Refusal = await response.json().catch(() => unexplained);
  throw new ApiError(response.status, errors);
}

function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

/** Asks for something, and returns the answer. */
export async function get<T>(path: string, query: Query = {}): Promise<T> {
  return await (await request(withQuery(path, query))).json();
}

/** Posts a body with its parameters, and returns the answer. */
export async function post<T>(path: string, query: Query, body: BodyInit = ""): Promise<T> {
  return await (await request(withQuery(path, query), { method: "POST", body })).json();
}
