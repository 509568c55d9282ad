import { SECOND } from "../../../schemas/time.ts";
import { type Fleet, isOverdue, type Sign } from "../mod.ts";
import { Contents } from "./contents.ts";
import { HttpError, requireBroker } from "./http.ts";
import { Job, type Work } from "./jobs.ts";
import type { BrokerView, JobView, SignView, Update } from "./protocol.ts";
import { Screens } from "./screens.ts";
import { shorten, viewOfStatus } from "./sign_view.ts";

/** Changes are gathered for this long, so that a burst costs a page few lines. */
const GATHER_MS = 80;
/** A line goes out this often even if nothing changed, so that a page can tell a dead link. */
const HEARTBEAT_MS = 10 * SECOND;
const MOST_READERS = 256;
const MOST_JOBS = 64;
const encoder = new TextEncoder();

/** What one page has not been told yet. A slow page is owed ids, never a queue of lines. */
interface Reader {
  readonly signs: Set<string>;
  readonly jobs: Set<Job>;
  due: PromiseWithResolvers<void>;
}

/** Tells every open page what the fleet does, as lines of JSON. */
export class Feed {
  readonly screens: Screens = new Screens();
  readonly contents: Contents;
  readonly #fleet: Fleet;
  readonly #views = new Map<string, SignView>();
  readonly #jobs: Job[] = [];
  readonly #readers = new Set<Reader>();
  readonly #stopListening: readonly (() => void)[];
  readonly #heartbeat = setInterval(() => this.#beat(), HEARTBEAT_MS);
  #gathering: ReturnType<typeof setTimeout> | undefined;
  #listingProblem: string | undefined;
  #isClosed = false;

  constructor(fleet: Fleet) {
    this.#fleet = fleet;
    this.contents = new Contents(fleet, (id) => this.#onSign(id, fleet.signs.get(id)));
    for (const sign of fleet.signs.values()) this.#onSign(sign.id, sign);
    this.#stopListening = [
      fleet.on("change", (id, sign) => this.#onSign(id, sign)),
      fleet.on("connection", () => {
        this.#wakeSoon();
        void this.#checkListing();
      }),
    ];
  }

  /** Returns a stream whose first line holds everything, and each later one what has changed. */
  open(): ReadableStream<Uint8Array> {
    if (this.#readers.size >= MOST_READERS) {
      throw new HttpError(503, `The console serves at most ${MOST_READERS} pages at once`);
    }
    const due = Promise.withResolvers<void>();
    const reader = { signs: new Set(this.#views.keys()), jobs: new Set(this.#jobs), due };
    this.#readers.add(reader);
    this.contents.keepPairsFresh();
    void this.#checkListing();
    due.resolve();
    return new ReadableStream({
      pull: async (controller) => {
        await reader.due.promise;
        reader.due = Promise.withResolvers();
        if (this.#isClosed) controller.close();
        else if (this.#readers.has(reader)) controller.enqueue(this.#lineFor(reader));
      },
      cancel: () => void this.#readers.delete(reader),
    }, { highWaterMark: 0 });
  }

  /** Starts a job, on which the feed reports from then on. */
  start(work: Work): JobView {
    // A request that waited for the broker could reach the signs long after its author gave up.
    requireBroker(this.#fleet);
    const job = new Job();
    if (this.#jobs.push(job) > MOST_JOBS) this.#jobs.shift();
    void job.run(work, () => {
      for (const { jobs } of this.#readers) jobs.add(job);
      this.#wakeSoon();
    });
    return job.view;
  }

  /** Ends every stream. */
  close(): void {
    this.#isClosed = true;
    this.contents.close();
    for (const stop of this.#stopListening) stop();
    clearInterval(this.#heartbeat);
    this.#wake();
  }

  /** This may publish a test message, so it waits until a page wants to know. */
  async #checkListing(): Promise<void> {
    if (this.#readers.size === 0 || !this.#fleet.connection.connected) return;
    const problem = await this.#fleet.listingProblem().catch(() => undefined);
    if (problem === this.#listingProblem) return;
    this.#listingProblem = problem;
    this.#wakeSoon();
  }

  #onSign(id: string, sign: Sign | undefined): void {
    const screen = this.screens.put(id, sign?.screen);
    if (sign) {
      const { online, silent, problem, status } = sign;
      this.#views.set(id, {
        id,
        online,
        silent,
        screen,
        isOverdue: isOverdue(sign),
        problem: problem && shorten(problem),
        status: status && viewOfStatus(id, status, (...slot) => this.contents.describe(...slot)),
        product: this.contents.productOf(id),
      });
    } else {
      this.#views.delete(id);
    }
    for (const { signs } of this.#readers) signs.add(id);
    this.#wakeSoon();
  }

  /** A refresh falls overdue with no word from the sign. */
  #beat(): void {
    if (this.#readers.size > 0) this.contents.keepPairsFresh();
    for (const [id, sign] of this.#fleet.signs) {
      if (isOverdue(sign) !== this.#views.get(id)?.isOverdue) this.#onSign(id, sign);
    }
    this.#wake();
  }

  #wakeSoon(): void {
    if (!this.#isClosed) this.#gathering ??= setTimeout(() => this.#wake(), GATHER_MS);
  }

  #wake(): void {
    clearTimeout(this.#gathering);
    this.#gathering = undefined;
    for (const { due } of this.#readers) due.resolve();
  }

  #lineFor({ signs, jobs }: Reader): Uint8Array {
    const update: Update = {
      broker: this.#broker(),
      signs: [...signs].flatMap((id) => this.#views.get(id) ?? []),
      gone: [...signs].filter((id) => !this.#views.has(id)),
      jobs: [...jobs].map((job) => job.view),
    };
    signs.clear();
    jobs.clear();
    return encoder.encode(`${JSON.stringify(update)}\n`);
  }

  #broker(): BrokerView {
    const { connected, error } = this.#fleet.connection;
    if (connected) return { state: "live", listingProblem: this.#listingProblem };
    return error === undefined ? { state: "loading" } : { state: "lost", problem: shorten(error) };
  }
}
