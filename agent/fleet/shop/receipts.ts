import { Buffer } from "node:buffer";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { z } from "zod";
import { check } from "../../../schemas/check.ts";
import { nameSchema } from "../../../schemas/names.ts";
import { quote } from "../../../schemas/nearest.ts";
import { hashPayload } from "../../../schemas/payload_id.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { fileProblem } from "../../system/files.ts";
import { type Change, topicOf } from "../changes.ts";
import type { Fleet } from "../fleet.ts";
import { encodePayload, type Payload } from "../requests.ts";

const KEPT_RECEIPTS = 100;
const ID = /^\d{8}T\d{9}Z-[0-9a-f]{4}$/;

const receiptSchema = z.object({
  id: z.string(),
  at: z.string(),
  title: z.string(),
  /** The broker's host and the prefix. */
  fleet: z.string(),
  slots: z.array(z.object({
    sign: nameSchema,
    slot: nameSchema.optional(),
    /** What it held, in base64, and the hash of what was sent. Null stands for an empty slot. */
    before: z.string().nullable(),
    sent: z.string().nullable(),
  })),
});

/** What a rollout was about to replace. */
export type Receipt = z.output<typeof receiptSchema>;

/** Where to leave a receipt, and what to call it. */
export interface ReceiptOptions {
  /** The folder in which to leave it before anything is sent. Default: none is left. */
  readonly receipts?: string | undefined;
  /** Such as the price list's name. */
  readonly title?: string | undefined;
}

/** Returns the folder for receipts within the user's state folder. */
export function receiptsFolder(): string {
  const state = Deno.env.get("XDG_STATE_HOME") ?? "";
  return join(isAbsolute(state) ? state : join(homedir(), ".local/state"), "placard/receipts");
}

/** Returns what a receipt knows a slot's message by. */
export function fingerprint(message: Payload | undefined): string | null {
  return message === undefined ? null : hashPayload(encodePayload(message));
}

function nameOf({ host, topics }: Fleet): string {
  return `${host}/${topics.prefix}`;
}

function idsIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return [...Deno.readDirSync(folder)].map(({ name }) => name.replace(/\.json$/, ""))
    .filter((id) => ID.test(id)).sort().reverse();
}

/** Reads a receipt from a file of any name. */
export function readReceiptFile(path: string): Receipt {
  try {
    return check(receiptSchema, JSON.parse(Deno.readTextFileSync(path)));
  } catch (error) {
    throw Rejection.at("", `Cannot read the receipt ${path}: ${fileProblem(error).split("\n")[0]}`);
  }
}

/**
 * Reads the receipt with an id, or else the newest of a fleet's.
 *
 * @throws {Rejection} if there is none, or it is damaged.
 */
export function findReceipt(folder: string, which: string | Fleet): Receipt {
  const ids = idsIn(folder);
  if (typeof which === "string") {
    if (ids.includes(which)) return readReceiptFile(join(folder, `${which}.json`));
    throw Rejection.at("", `There is no receipt ${quote(which)} in ${folder}`);
  }
  for (const id of ids) {
    const receipt = readReceiptFile(join(folder, `${id}.json`));
    if (receipt.fleet === nameOf(which)) return receipt;
  }
  throw Rejection.at("", `There is no receipt for ${nameOf(which)} in ${folder}`);
}

/** Lists the receipts that can be read, the newest first: all, or those of one fleet. */
export function listReceipts(
  folder: string,
  fleet?: Fleet,
): (Omit<Receipt, "slots"> & { signs: number })[] {
  return idsIn(folder).flatMap((id) => {
    try {
      const { slots, ...rest } = readReceiptFile(join(folder, `${id}.json`));
      if (fleet && rest.fleet !== nameOf(fleet)) return [];
      return [{ ...rest, id, signs: new Set(slots.map(({ sign }) => sign)).size }];
    } catch {
      return [];
    }
  });
}

/**
 * Notes on disk what `changes` are about to replace. Running a rollout again adds no receipt, so
 * that undoing it still goes back to before its first run.
 *
 * @throws {Rejection} if the broker cannot be read or the receipt cannot be written.
 */
export async function writeReceipt(
  fleet: Fleet,
  changes: readonly Change[],
  { receipts: folder, title = "" }: ReceiptOptions,
): Promise<Receipt | undefined> {
  if (folder === undefined) return undefined;
  try {
    const held = await fleet.retained(changes.map((change) => topicOf(fleet, change)));
    const slots = changes.flatMap((change) => {
      const [before, sent] = [held.get(topicOf(fleet, change)), fingerprint(change.message)];
      if (fingerprint(before) === sent) return [];
      const { sign, slot } = change;
      return [{ sign, slot, before: before ? Buffer.from(before).toString("base64") : null, sent }];
    });
    if (slots.length === 0) return undefined;
    return coveringReceipt(folder, fleet, slots) ??
      save(folder, { title, fleet: nameOf(fleet), slots });
  } catch (error) {
    throw Rejection.at("", `Cannot leave a receipt in ${folder}: ${fileProblem(error)}`);
  }
}

function coveringReceipt(
  folder: string,
  fleet: Fleet,
  slots: Receipt["slots"],
): Receipt | undefined {
  try {
    const last = findReceipt(folder, fleet);
    const noted = new Set(last.slots.map((slot) => JSON.stringify(slot)));
    return slots.every((slot) => noted.has(JSON.stringify(slot))) ? last : undefined;
  } catch {
    return undefined;
  }
}

function save(folder: string, contents: Omit<Receipt, "id" | "at">): Receipt {
  const at = new Date().toISOString();
  const id = `${at.replace(/[-:.]/g, "")}-${crypto.randomUUID().slice(0, 4)}`;
  const receipt = { id, at, ...contents };
  const path = join(folder, `${id}.json`);
  Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(`${path}.partial`, JSON.stringify(receipt), { flush: true });
  Deno.renameSync(`${path}.partial`, path);
  for (const old of idsIn(folder).slice(KEPT_RECEIPTS)) {
    rmSync(join(folder, `${old}.json`), { force: true });
  }
  return receipt;
}
