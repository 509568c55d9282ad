import { z } from "zod";
import { check } from "../../schemas/check.ts";
import { nameSchema } from "../../schemas/names.ts";
import { quote } from "../../schemas/nearest.ts";
import { Rejection } from "../../schemas/problem.ts";
import type { Answer } from "./answer.ts";
import { applyChanges, type Change, unsent } from "./changes.ts";
import { type DrawingOptions, drawRows } from "./rows/draw_rows.ts";
import type { Fleet, SlotOptions } from "./fleet.ts";
import type { Row } from "./rows/rows.ts";
import { type Receipt, type ReceiptOptions, writeReceipt } from "./shop/receipts.ts";

const WAVE_GROWTH = 10;
const DEFAULT_FAILURE_SHARE = 0.05;

const settingsSchema = z.object({
  canary: z.int().min(0).default(1),
  wave: z.int().min(1).default(500),
  maxFailures: z.int().min(0).optional(),
  slot: nameSchema.optional(),
});

/** A row, and a change to another slot of its sign that goes with it. */
export interface Step extends Row {
  readonly extra?: Omit<Change, "sign"> | undefined;
}

/** How a rollout proceeds. `timeoutMs` is the wait for each wave. */
export interface RolloutOptions extends SlotOptions, DrawingOptions, ReceiptOptions {
  /** How many signs go first; if one of them fails, no others follow. Default: 1. */
  readonly canary?: number | undefined;
  /** The most signs in a wave. Each is ten times the one before, up to this. Default: 500. */
  readonly wave?: number | undefined;
  /** No wave starts once more signs than this have failed. Default: 5 % of the rows. */
  readonly maxFailures?: number | undefined;
  /** Called before each wave, with its number from 1, the number of waves, and its size. */
  readonly onWave?: ((wave: number, waves: number, signs: number) => void) | undefined;
}

/** What became of a rollout. */
export interface RolloutReport {
  /** Whether every sign's answer is `ok`. */
  readonly ok: boolean;
  /** Why some rows were held back, or null if none was. */
  readonly stopped: string | null;
  /** What `undo` takes, if a receipt was asked for and any slot was to change. */
  readonly receipt?: Receipt;
  /** One for each row, in the rows' order. */
  readonly answers: readonly (Answer & { readonly row: number })[];
}

interface Wave {
  /** `absent` holds the signs known to be offline or faulty, whose failing says nothing new. */
  readonly kind: "canary" | "healthy" | "absent";
  readonly rows: readonly Step[];
}

/**
 * Draws every row, then sends them in waves. Running it again is safe: a sign that has the picture
 * already answers without a refresh.
 *
 * @throws {Rejection} if a row or an option is wrong; nothing is sent.
 */
export async function rollout(
  fleet: Fleet,
  rows: readonly Step[],
  options: RolloutOptions = {},
): Promise<RolloutReport> {
  const settings = check(settingsSchema, options);
  const { maxFailures = Math.floor(rows.length * DEFAULT_FAILURE_SHARE) } = settings;
  checkSigns(rows);
  await fleet.find(rows.map(({ sign }) => sign));
  const waves = planWaves(fleet, rows, settings);
  await drawRows(rows, fleet.signs, options);
  const receipt = await writeReceipt(
    fleet,
    rows.flatMap((row) => changesOf(row, options)),
    options,
  );

  const answers = new Map<string, Answer>();
  let failures = 0;
  let stopped: string | null = null;
  for (const [index, wave] of waves.entries()) {
    if (options.signal?.aborted) stopped = "it was interrupted";
    if (stopped) break;
    options.onWave?.(index + 1, waves.length, wave.rows.length);
    const answered = await sendWave(fleet, wave.rows, options);
    for (const answer of answered) answers.set(answer.sign, answer);

    const failed = answered.filter(({ ok }) => !ok);
    if (wave.kind !== "absent") failures += failed.length;
    if (index === waves.length - 1) break;
    if (failed.some(({ outcome }) => outcome === "unsent")) {
      stopped = "the broker did not take every message";
    } else if (wave.kind === "canary" && failed[0]) {
      stopped = `the canary ${quote(failed[0].sign)} failed`;
    } else if (failures > maxFailures) {
      stopped = `${failures} failed, over the threshold of ${maxFailures}`;
    }
  }
  const report = rows.map(({ row, sign }) => (
    { row, ...answers.get(sign) ?? unsent(sign, "the rollout stopped before its wave") }
  ));
  return { ok: report.every(({ ok }) => ok), stopped, answers: report, ...receipt && { receipt } };
}

function checkSigns(rows: readonly Row[]): void {
  const seen = new Set<string>();
  for (const { row, sign } of rows) {
    check(nameSchema, sign, `row ${row}`);
    if (seen.has(sign)) throw Rejection.at(`row ${row}`, `The sign ${quote(sign)} is listed twice`);
    seen.add(sign);
  }
}

function planWaves(
  fleet: Fleet,
  rows: readonly Step[],
  { canary, wave: largest }: z.output<typeof settingsSchema>,
): Wave[] {
  const { healthy = [], absent = [] } = Object.groupBy(rows, ({ sign: id }) => {
    const sign = fleet.signs.get(id);
    return sign?.online && sign.status?.state !== "fault" ? "healthy" : "absent";
  });
  const waves: Wave[] = [];
  let size = canary || largest;
  for (let start = 0; start < healthy.length;) {
    const kind = start === 0 && canary > 0 ? "canary" : "healthy";
    waves.push({ kind, rows: healthy.slice(start, start + size) });
    start += size;
    size = Math.min(size * WAVE_GROWTH, largest);
  }
  for (let start = 0; start < absent.length; start += largest) {
    waves.push({ kind: "absent", rows: absent.slice(start, start + largest) });
  }
  return waves;
}

/** A slot is filled before the one that it replaces, and emptied after, so no older price shows. */
function changesOf({ sign, message, slot, extra }: Step, options: SlotOptions): Change[] {
  const main = { sign, slot: slot ?? options.slot, message };
  if (extra === undefined) return [main];
  return extra.message === undefined ? [main, { ...extra, sign }] : [{ ...extra, sign }, main];
}

function sendWave(fleet: Fleet, rows: readonly Step[], options: SlotOptions): Promise<Answer[]> {
  return Promise.all(rows.map((row) => applyChanges(fleet, changesOf(row, options), options)));
}
