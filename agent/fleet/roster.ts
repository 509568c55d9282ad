import type { z } from "zod";
import { check } from "../../schemas/check.ts";
import { sniffImageFormat } from "../../schemas/image_format.ts";
import { parseJson } from "../../schemas/json.ts";
import { messageOf } from "../../schemas/problem.ts";
import {
  LATE_REPORT_MS,
  REPORT_EVERY_MS,
  type Result,
  resultSchema,
  statusSchema,
} from "../../schemas/reports.ts";
import type { Delivery } from "../bus/bus.ts";
import type { Sign } from "./sign.ts";

/** Several times the largest that a sign sends: a status with 64 slots, or a dithered 7.5". */
const LARGEST_REPORT_BYTES = 512 * 1024;
const ONLINE = "online";
const decoder = new TextDecoder();

/** The retained reports. */
export type Fact = "online" | "status" | "screen";

/** Reads a result. One that breaks the schema counts as never sent. */
export function readResult(payload: Uint8Array): Result | undefined {
  try {
    return readReport(resultSchema, payload);
  } catch {
    return undefined;
  }
}

/** The signs, as their retained reports describe them. */
export class Roster {
  readonly #signs = new Map<string, Sign>();
  /** The signs whose `online` topic the broker holds, and whether that says `online`. */
  readonly #announced = new Map<string, boolean>();
  /** When each sign counts as silent, unless it reports before. */
  readonly #silentAt = new Map<string, number>();
  readonly #leftAt = new Map<string, number>();
  readonly #onChange: (id: string, sign: Sign | undefined) => void;

  constructor(onChange: (id: string, sign: Sign | undefined) => void) {
    this.#onChange = onChange;
  }

  get signs(): ReadonlyMap<string, Sign> {
    return this.#signs;
  }

  /** Takes in a report. An empty one removes the fact, and the last fact takes the sign along. */
  hear(id: string, fact: Fact, { payload, retained }: Delivery): void {
    const change = fact === "online" ? { online: false } : readFact(fact, payload);
    if (fact === "online" && payload.length === 0) this.#announced.delete(id);
    else if (fact === "online") {
      this.#announced.set(
        id,
        payload.length === ONLINE.length && decoder.decode(payload) === ONLINE,
      );
    }
    // What arrives live is timed by this computer's clock, which spares a sign whose own is wrong.
    const latest = Date.now() + REPORT_EVERY_MS + LATE_REPORT_MS;
    const due = change.status?.next_report;
    if (!retained) this.#silentAt.set(id, latest);
    else if (due !== undefined && due !== this.#signs.get(id)?.status?.next_report) {
      this.#silentAt.set(id, Math.min(Date.parse(due ?? "") + LATE_REPORT_MS || latest, latest));
    }
    this.#update(id, change);
  }

  /** Counts the signs whose status has become late as offline. */
  noticeSilence(): void {
    for (const sign of this.#signs.values()) {
      if (sign.online && this.#isLate(sign)) this.#update(sign.id, {});
    }
  }

  /** Starts on a new connection, whose broker may have forgotten everything. */
  beginSnapshot(): void {
    this.#announced.clear();
  }

  /** Counts the signs that the broker said nothing of as offline. */
  endSnapshot(): void {
    for (const { id, online } of this.#signs.values()) {
      if (online && !this.#announced.has(id)) this.#put({ ...this.#signs.get(id)!, online: false });
    }
  }

  /** Tells whether a sign was online at any time after `time`, on `performance.now`'s clock. */
  wasOnlineSince(id: string, time: number): boolean {
    return this.#signs.get(id)?.online || (this.#leftAt.get(id) ?? -Infinity) > time;
  }

  #update(id: string, change: Partial<Sign>): void {
    const { silent: _, ...sign } = { id, online: false, ...this.#signs.get(id), ...change };
    if (this.#announced.has(id) || sign.status || sign.problem || sign.screen) {
      sign.online = this.#announced.get(id) ?? sign.online;
      const isSilent = sign.online && this.#isLate(sign);
      return this.#put(isSilent ? { ...sign, online: false, silent: true } : sign);
    }
    this.#silentAt.delete(id);
    this.#leftAt.delete(id);
    if (this.#signs.delete(id)) this.#onChange(id, undefined);
  }

  /** A sign of version 0.1 promises no report. */
  #isLate({ id, status }: Sign): boolean {
    return status?.next_report !== undefined && Date.now() > (this.#silentAt.get(id) ?? Infinity);
  }

  #put(sign: Sign): void {
    if (this.#signs.get(sign.id)?.online && !sign.online) {
      this.#leftAt.set(sign.id, performance.now());
    }
    this.#signs.set(sign.id, sign);
    this.#onChange(sign.id, sign);
  }
}

function readFact(fact: "status" | "screen", payload: Uint8Array): Partial<Sign> {
  if (fact === "screen") {
    const isPng = payload.length <= LARGEST_REPORT_BYTES && sniffImageFormat(payload) === "png";
    // A copy, or each picture would hold on to the network buffer that it came in.
    return { screen: isPng ? new Uint8Array(payload) : undefined };
  }
  try {
    const status = payload.length === 0 ? undefined : readReport(statusSchema, payload);
    return { status, problem: undefined };
  } catch (error) {
    const [cause] = messageOf(error).split("\n");
    return { status: undefined, problem: `Cannot read its status: ${cause}` };
  }
}

function readReport<T extends z.ZodType>(schema: T, payload: Uint8Array): z.output<T> {
  if (payload.length > LARGEST_REPORT_BYTES) {
    throw new RangeError(`It is over the limit of ${LARGEST_REPORT_BYTES / 1024} KiB`);
  }
  return check(schema, parseJson(decoder.decode(payload)));
}
