import { Buffer } from "node:buffer";
import type { Answer } from "../answer.ts";
import { applyChanges, type Change, topicOf } from "../changes.ts";
import type { WaitOptions } from "../exchange.ts";
import type { Fleet, SlotOptions } from "../fleet.ts";
import { fingerprint, type Receipt, type ReceiptOptions, writeReceipt } from "./receipts.ts";
import { DATED_SLOTS } from "./slots.ts";

const SIGNS_AT_ONCE = 500;

/** What became of undoing a rollout, or of clearing a promotion. */
export interface ChangeReport {
  /** Whether every sign's answer is `ok`. */
  readonly ok: boolean;
  /** One for each sign that anything was sent to. */
  readonly answers: readonly Answer[];
  /** The signs or slots that were left alone, and why. */
  readonly skipped: readonly { readonly sign: string; readonly reason: string }[];
  readonly receipt?: Receipt;
}

/** Puts back what a rollout replaced, in the slots that still hold what it sent. */
export async function undo(
  fleet: Fleet,
  { slots }: Receipt,
  options: WaitOptions = {},
): Promise<ChangeReport> {
  const held = await fleet.retained(slots.map((entry) => topicOf(fleet, entry)));
  const changes: Change[] = [];
  const skipped = [];
  for (const [sign, entries] of Map.groupBy(slots, ({ sign }) => sign)) {
    // Backwards, so that a sign passes through the states that it went through.
    const steps = entries.toReversed().map(({ slot, before, sent }) => {
      const message = before === null ? undefined : Buffer.from(before, "base64");
      const now = fingerprint(held.get(topicOf(fleet, { sign, slot })));
      return { sign, slot, message, isOurs: now === sent, isBack: now === fingerprint(message) };
    });
    // Half of a sign's slots put back could uncover a price that is older than both.
    if (steps.some(({ isOurs, isBack }) => !isOurs && !isBack)) {
      skipped.push({ sign, reason: "It has been changed since, and stays as it is" });
    } else if (steps.every(({ isBack }) => isBack)) {
      skipped.push({ sign, reason: "It holds what it held before the rollout already" });
    } else {
      changes.push(...steps.filter(({ isOurs }) => isOurs));
    }
  }
  return { ...await apply(fleet, changes, options), skipped };
}

/** Empties the slots that rollouts with dates use, or else `slot`, on each of some signs. */
export async function clearPromotion(
  fleet: Fleet,
  signs: readonly string[],
  options: SlotOptions & ReceiptOptions = {},
): Promise<ChangeReport> {
  const names = options.slot === undefined ? DATED_SLOTS : [options.slot];
  const candidates = signs.flatMap((sign) => names.map((slot) => ({ sign, slot })));
  const held = await fleet.retained(candidates.map((change) => topicOf(fleet, change)));
  const changes = candidates.filter((change) => {
    const topic = topicOf(fleet, change);
    return held.has(topic) ||
      fleet.signs.get(change.sign)?.status?.slots.some((one) => one.topic === topic);
  });
  const receipt = await writeReceipt(fleet, changes, options);
  const cleared = new Set(changes.map(({ sign }) => sign));
  const skipped = signs.filter((sign) => !cleared.has(sign))
    .map((sign) => ({ sign, reason: "It has nothing to clear" }));
  return { ...await apply(fleet, changes, options), skipped, ...receipt && { receipt } };
}

async function apply(
  fleet: Fleet,
  changes: readonly Change[],
  options: WaitOptions,
): Promise<Pick<ChangeReport, "ok" | "answers">> {
  const signs = [...Map.groupBy(changes, ({ sign }) => sign).values()];
  const answers: Answer[] = [];
  for (let start = 0; start < signs.length; start += SIGNS_AT_ONCE) {
    const wave = signs.slice(start, start + SIGNS_AT_ONCE);
    answers.push(...await Promise.all(wave.map((own) => applyChanges(fleet, own, options))));
  }
  // A promotion that had ended is rightly put back as ended.
  const judged = answers.map((one) => one.outcome === "expired" ? { ...one, ok: true } : one);
  return { ok: judged.every(({ ok }) => ok), answers: judged };
}
