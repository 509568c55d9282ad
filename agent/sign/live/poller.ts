import { type DataFormat, FORMAT_NAMES, type Source } from "../../../schemas/data.ts";
import { hashPayload } from "../../../schemas/payload_id.ts";
import { messageOf, Rejection } from "../../../schemas/problem.ts";
import { DAY, SECOND } from "../../../schemas/time.ts";
import { fetchData } from "../../render/data/fetch.ts";
import { HttpError } from "../../render/download.ts";
import type { RenderProcess } from "../../render/process/render_process.ts";
import type { SignContext } from "../context.ts";
import { nextFetch, retryDelay, waitAskedFor } from "./pace.ts";

/** However often a message is sent again, its url is not fetched more often than this. */
const SHORTEST_GAP_MS = 10 * SECOND;

/** What a poller works with. */
export interface PollerParts {
  readonly process: RenderProcess;
  readonly fetch?: typeof fetch | undefined;
  /** Told of each fetch as it starts. */
  track(work: Promise<unknown>): void;
  onChange(): void;
}

/** Keeps the copy of one url current. */
export class Poller {
  /** Why the last fetch failed. It never holds more of the address than its origin. */
  error: string | undefined;
  /** Whether a fetch that was asked for has yet to end. */
  isAwaited = false;
  readonly #sign: SignContext;
  readonly #key: string;
  readonly #source: Source;
  readonly #parts: PollerParts;
  readonly #stopping = new AbortController();
  #alarm = new AbortController();
  #interval = Infinity;
  #failures = 0;
  #dueAt = Infinity;
  #notBefore = -Infinity;

  constructor(sign: SignContext, key: string, source: Source, parts: PollerParts) {
    this.#sign = sign;
    this.#key = key;
    this.#source = source;
    this.#parts = parts;
    void this.#run();
  }

  /** Sets how often to fetch. A copy from before a restart counts as the last fetch. */
  setInterval(interval: number): void {
    if (interval === this.#interval) return;
    this.#interval = interval;
    const { state, clock, rules } = this.#sign;
    const last = state.sources.arrivalOf(this.#key) ?? -Infinity;
    if (last + interval <= clock.elapsed()) return;
    this.#dueAt = Math.min(this.#dueAt, nextFetch(last, interval, rules.spread));
    this.#alarm.abort();
  }

  /** Fetches within `ms`, unless the server has asked for a pause. */
  fetchWithin(ms: number): void {
    const time = this.#sign.clock.elapsed() + ms;
    this.#dueAt = Math.min(this.#dueAt, time);
    this.isAwaited ||= this.#notBefore <= time;
    this.#alarm.abort();
  }

  get isScheduled(): boolean {
    return Number.isFinite(this.#dueAt);
  }

  stop(): void {
    this.#stopping.abort();
    this.#alarm.abort();
  }

  async #run(): Promise<void> {
    const { clock } = this.#sign;
    while (!this.#stopping.signal.aborted) {
      this.#alarm = new AbortController();
      const wait = Math.max(this.#dueAt, this.#notBefore) - clock.elapsed();
      if (wait > 0) {
        await clock.sleep(Math.min(wait, DAY), this.#alarm.signal);
        continue;
      }
      const polling = this.#poll();
      this.#parts.track(polling);
      await polling;
    }
  }

  async #poll(): Promise<void> {
    const { clock, log, rules: { spread }, state: { panel } } = this.#sign;
    const { origin } = new URL(this.#source.address);
    const startedAt = clock.elapsed();
    this.#notBefore = startedAt + SHORTEST_GAP_MS;
    try {
      await this.#fetch();
      if (this.error) log.info(`The source "${this.#source.name}" works again`);
      this.error = undefined;
      this.#failures = 0;
      this.#dueAt = nextFetch(startedAt, this.#interval, spread);
    } catch (error) {
      if (this.#stopping.signal.aborted) return;
      const message = error instanceof Rejection
        ? error.message
        : `Cannot fetch from ${origin}: ${messageOf(error)}`;
      log[message === this.error ? "debug" : "warn"](
        `The source "${this.#source.name}": ${message}`,
      );
      this.error = message;
      this.#dueAt = clock.elapsed() + retryDelay(++this.#failures, this.#interval, spread);
      const pause = error instanceof HttpError
        ? waitAskedFor(error.retryAfter, panel.now().wall)
        : 0;
      this.#notBefore = Math.max(this.#notBefore, clock.elapsed() + pause);
    }
    this.isAwaited = false;
    this.#parts.onChange();
  }

  async #fetch(): Promise<void> {
    const { config, rules: { zone }, state: { sources, panel } } = this.#sign;
    const { address, format } = this.#source;
    const { signal } = this.#stopping;
    const held = sources.get(this.#key);
    const { body, headers } = await fetchData(address, {
      ...config.data,
      ...held,
      signal,
      fetch: this.#parts.fetch,
    });
    signal.throwIfAborted();
    if (!body) return held && sources.get(this.#key) && sources.put(this.#key, held);

    const hash = hashPayload(body);
    const read = held?.hash === hash
      ? held
      : await this.#parts.process.checkData({ data: body, format, zone, now: panel.now().wall });
    signal.throwIfAborted();
    if (!format) checkRecognised(body, read.format, held?.format);
    const isKept = read.digest === sources.get(this.#key)?.digest;
    sources.put(this.#key, {
      ...{ hash, digest: read.digest, format: read.format },
      etag: headers.get("etag") ?? undefined,
      lastModified: headers.get("last-modified") ?? undefined,
    }, isKept ? undefined : body);
  }
}

/** A server's complaint, such as "Busy" or {"error": 1}, is readable too, but in another format. */
function checkRecognised(
  body: Uint8Array,
  found: DataFormat = "text",
  last: DataFormat = "text",
): void {
  if (body.length > 0 && (last === "text" || found === last)) return;
  const cause = body.length > 0
    ? `it was ${FORMAT_NAMES[last]}, and is now ${FORMAT_NAMES[found]}`
    : "it is empty";
  throw Rejection.at(
    "",
    `Cannot read the data: ${cause}. If that is right, give the source a "format"`,
  );
}
