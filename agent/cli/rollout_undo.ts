// The parts of `rollout` that take prices back.

import { accessSync, constants } from "node:fs";
import type { Fleet } from "../fleet/fleet.ts";
import {
  findReceipt,
  listReceipts,
  readReceiptFile,
  type Receipt,
  receiptsFolder,
} from "../fleet/shop/receipts.ts";
import { type ChangeReport, clearPromotion, undo } from "../fleet/shop/undo.ts";
import { fileProblem } from "../system/files.ts";
import { printable } from "../system/log.ts";
import {
  interruption,
  openFleet,
  requireListing,
  summarize,
  waitOptions,
} from "./fleet_support.ts";
import { printAnswers, tellWarnings } from "./report.ts";
import { planOptions, type RolloutFlags } from "./rollout_flags.ts";
import { formatTable, print, printJson, tell } from "./terminal.ts";

/**
 * Returns the folder for receipts. A service's user may have no home to write in, and its rollouts
 * go on without them; a state folder that was named must work.
 */
export function usableReceiptsFolder(): string | undefined {
  if (Deno.env.get("XDG_STATE_HOME")) return receiptsFolder();
  try {
    const folder = receiptsFolder();
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch (error) {
    const fix = "Set XDG_STATE_HOME to a folder that can be written";
    tell(
      printable(
        `warning: No receipt can be left, so this cannot be undone: ${fileProblem(error)}. ${fix}`,
      ),
    );
    return undefined;
  }
}

/** Says how to take a rollout back. */
export function tellReceipt(receipt: Receipt | undefined): void {
  if (receipt) tell(`To take this back: placard rollout --undo ${receipt.id}`);
}

function localTime(at: string): string {
  return new Date(at).toLocaleString("sv");
}

/** Carries out `--receipts`. */
export function printReceipts({ json }: RolloutFlags): number {
  const receipts = listReceipts(receiptsFolder());
  const cells = receipts.map((
    { id, at, signs, fleet, title },
  ) => [id, localTime(at), String(signs), fleet, title]);
  if (json) printJson(receipts);
  else if (cells.length > 0) {
    print(formatTable([["RECEIPT", "WHEN", "SIGNS", "FLEET", "WHAT"], ...cells]));
  } else tell(printable(`There is no receipt in ${receiptsFolder()}`));
  return 0;
}

/** Carries out `--undo`, for a receipt's id or file, or else the last one. */
export async function undoRollout(which: string | undefined, flags: RolloutFlags): Promise<number> {
  await using fleet = await openFleet(flags);
  const isFile = which !== undefined && /\/|\.json$/.test(which);
  const receipt = isFile ? readReceiptFile(which) : findReceipt(receiptsFolder(), which ?? fleet);
  tell(printable(`Undoing ${receipt.title} of ${localTime(receipt.at)}`));
  const report = await undo(fleet, receipt, { ...waitOptions(flags), signal: interruption() });
  tellWarnings(report.skipped.map(({ sign, reason }) => ({ subject: sign, text: reason })));
  return finish(report, flags, "Nothing was undone");
}

/** Carries out `--clear`, on some signs or on all. */
export async function clear(
  fleet: Fleet,
  signs: readonly string[] | undefined,
  flags: RolloutFlags,
): Promise<number> {
  const { slot } = planOptions(flags);
  if (!signs) await requireListing(fleet);
  const report = await clearPromotion(fleet, signs ?? [...fleet.signs.keys()], {
    ...waitOptions(flags),
    slot,
    receipts: usableReceiptsFolder(),
    title: "--clear",
    signal: interruption(),
  });
  const what = slot === undefined ? "a promotion" : `a slot ${slot} of its own`;
  return finish(report, flags, `warning: The clear changed nothing: no sign has ${what}`);
}

function finish(
  { receipt, ...report }: ChangeReport,
  { json }: RolloutFlags,
  ifNothing: string,
): number {
  if (json) printJson({ ...report, receipt: receipt?.id ?? null });
  else printAnswers(report.answers);
  tell(report.answers.length > 0 ? summarize(report.answers) : printable(ifNothing));
  tellReceipt(receipt);
  return report.ok ? 0 : 1;
}
