import { resolve } from "node:path";
import { LIMITS } from "../../../schemas/limits.ts";
import { defaultId, idOfPayload } from "../../../schemas/payload_id.ts";
import { messageOf, Rejection } from "../../../schemas/problem.ts";
import { formatDuration, MINUTE, SECOND } from "../../../schemas/time.ts";
import { withDeadline } from "../../system/deadline.ts";
import type { CheckedData } from "../data/data.ts";
import type { DrawOptions } from "../message.ts";
import { plainBytes } from "./channel.ts";
import { Child } from "./child.ts";
import type { DataJob, DrawnMessage, Fetched, Job, Reply } from "./protocol.ts";

const MEGABYTE = 1_000_000;
const WATCH_EVERY_MS = 10;
/** A first start compiles the source, which a slow board must not hold against a payload. */
const START_MS = 3 * MINUTE;
/** A process that holds more than this share of its limit after a job makes way for a new one. */
const REUSABLE_SHARE = 0.6;
/** Reading the id of a payload this small takes under a millisecond, whatever it holds. */
const SMALL_PAYLOAD_BYTES = 32 * 1024;

/** The limits of a {@linkcode RenderProcess}. */
export interface RenderProcessOptions {
  /** How long one payload may take, with the images that it fetches. Default: 45 s. */
  readonly deadlineMs?: number;
  /** The most that the process may hold. Default: 300 MB. */
  readonly megabytes?: number;
  /** How long it waits for another payload before it ends. Default: 15 s. */
  readonly warmMs?: number;
}

/** What answers the questions of the process during a job. */
type Suppliers = Pick<DrawOptions, "fetchImage" | "readSource">;

class OutOfMemory extends Rejection {}

/** Reads and draws payloads, one at a time, in a child process that no payload can outlast. */
export class RenderProcess {
  readonly #deadlineMs: number;
  readonly #megabytes: number;
  readonly #warmMs: number;
  #child: Child | undefined;
  #idle: ReturnType<typeof setTimeout> | undefined;
  #last: Promise<unknown> = Promise.resolve();

  constructor(options: RenderProcessOptions = {}) {
    this.#deadlineMs = options.deadlineMs ?? 45 * SECOND;
    this.#megabytes = options.megabytes ?? 300;
    this.#warmMs = options.warmMs ?? 15 * SECOND;
  }

  /**
   * Checks a payload and draws every page.
   *
   * @throws {Rejection} whatever the cause, so that the message can be answered.
   */
  async draw(payload: Uint8Array, options: DrawOptions): Promise<DrawnMessage> {
    const { fetchImage, readSource, fonts = [], ...rest } = options;
    const format = { ...rest, fonts: fonts.map((path) => resolve(path)) };
    // One byte over is enough for the refusal.
    const sent = plainBytes(payload).subarray(0, LIMITS.payloadBytes + 1);
    const job = { payload: sent, format, canFetch: !!fetchImage, hasSources: !!readSource };
    const reply = await this.#inTurn(() => this.#run(job, options));
    if (reply.kind === "drawn") return reply.message;
    throw new Rejection(reply.kind === "rejected" ? reply.errors : []);
  }

  /**
   * Reads data as a template would.
   *
   * @throws {Rejection} if it cannot be read.
   */
  async checkData(job: DataJob): Promise<CheckedData> {
    const reply = await this.#inTurn(() => this.#run({ ...job, data: plainBytes(job.data) }));
    if (reply.kind === "checked") return reply.data;
    throw new Rejection(reply.kind === "rejected" ? reply.errors : []);
  }

  /** Returns the id that results name a payload by, without drawing it. */
  async idOf(payload: Uint8Array): Promise<string> {
    const isQuick = payload.length <= SMALL_PAYLOAD_BYTES || payload.length > LIMITS.payloadBytes;
    if (isQuick) return idOfPayload(payload);
    const job = { payload: plainBytes(payload) };
    const reply = await this.#inTurn(() => this.#run(job)).catch(() => undefined);
    return reply?.kind === "id" ? reply.id : defaultId(payload);
  }

  /** Ends the process after the jobs so far. The next job starts one that has nothing cached. */
  restart(): Promise<void> {
    return this.#inTurn(() => Promise.resolve(this.#end()));
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#last.then(work);
    this.#last = result.catch(() => {});
    return result;
  }

  async #run(job: Job, suppliers: Suppliers = {}): Promise<Reply> {
    const wasWarm = this.#child !== undefined;
    try {
      return await this.#attempt(job, suppliers);
    } catch (error) {
      // What earlier payloads left behind must not count against this one.
      if (wasWarm && error instanceof OutOfMemory) return await this.#run(job, suppliers);
      if (error instanceof Rejection) throw error;
      throw Rejection.at("", `Cannot run the drawing process: ${messageOf(error)}`);
    }
  }

  async #attempt(job: Job, suppliers: Suppliers): Promise<Reply> {
    clearTimeout(this.#idle);
    const child = this.#child ??= this.#start();
    await withDeadline(child.started, START_MS, "start it").catch((error) => {
      this.#end();
      throw error;
    });
    const failure = Promise.withResolvers<never>();
    const deadline = setTimeout(() => {
      const limit = formatDuration(this.#deadlineMs);
      failure.reject(Rejection.at("", `Drawing took over the limit of ${limit}`));
    }, this.#deadlineMs);
    // V8 reserves far more than it uses, and will not start under an rlimit; so it is watched.
    const watch = setInterval(() => {
      if (child.residentBytes > this.#megabytes * MEGABYTE) failure.reject(this.#outOfMemory());
    }, WATCH_EVERY_MS);
    try {
      const reply = await Promise.race([this.#converse(child, job, suppliers), failure.promise]);
      if (child.residentBytes > REUSABLE_SHARE * this.#megabytes * MEGABYTE) this.#end();
      else Deno.unrefTimer(this.#idle = setTimeout(() => this.#end(), this.#warmMs));
      return reply;
    } catch (error) {
      this.#end();
      throw error;
    } finally {
      clearTimeout(deadline);
      clearInterval(watch);
    }
  }

  async #converse(child: Child, job: Job, suppliers: Suppliers): Promise<Reply> {
    try {
      let reply = await child.ask(job);
      while (reply.kind === "fetch" || reply.kind === "source") {
        const fetched: Fetched = await supply(reply, suppliers)
          .catch((error) => ({ error: messageOf(error) }));
        reply = await child.ask(fetched);
      }
      return reply;
    } catch {
      const { signal, code, complaint } = await child.ended;
      // SIGKILL is the kernel's answer to a board that has no memory left.
      if (signal === "SIGKILL" || /out of memory/i.test(complaint)) throw this.#outOfMemory();
      throw new Error(`it ended with ${signal ?? `code ${code}`}. ${complaint}`.trim());
    }
  }

  #start(): Child {
    const child = new Child(this.#megabytes);
    void child.ended.then(() => {
      if (this.#child === child) this.#child = undefined;
    });
    return child;
  }

  #end(): void {
    clearTimeout(this.#idle);
    this.#child?.kill();
    this.#child = undefined;
  }

  #outOfMemory(): Rejection {
    const limit = `the limit of ${this.#megabytes} MB, or than is free`;
    return new OutOfMemory([{ path: "", message: `Drawing took more memory than ${limit}` }]);
  }
}

async function supply(
  question: Extract<Reply, { kind: "fetch" | "source" }>,
  { fetchImage, readSource }: Suppliers,
): Promise<Fetched> {
  if (question.kind === "fetch") return { image: plainBytes(await fetchImage!(question.url)) };
  const copy = await readSource!(question.source, question.cached);
  return { copy: copy?.bytes ? { ...copy, bytes: plainBytes(copy.bytes) } : copy };
}

/** The one that all the signs and previews of this process share. */
export const renderProcess: RenderProcess = new RenderProcess();
