import { check } from "../../schemas/check.ts";
import { dateTimeSchema } from "../../schemas/time.ts";
import { requirePanel } from "../config/hardware.ts";
import type { RolloutOptions } from "../fleet/rollout.ts";
import type { PlanOptions } from "../fleet/shop/plan.ts";
import { asUsage } from "../system/usage_error.ts";
import { type Flags, wholeNumber } from "./command.ts";
import { BROKER_FLAGS, JSON_FLAG } from "./flags.ts";
import { nameFlag, originsFlag, WAIT_FLAGS, waitOptions } from "./fleet_support.ts";
import { FILE_FLAGS } from "./price_list.ts";

const MOST_SIGNS = 1_000_000;

export const FLAGS = {
  "template": {
    value: "FILE",
    help: "A message in JSON with {{ column }} in its strings. Default: a shelf label",
  },
  "currency": { value: "TEXT", help: "The label's currency, such as € or CHF" },
  "signs": { value: "FILE", help: "Which sign labels which sku. Default: the broker's pairs" },
  ...FILE_FLAGS,
  "decimal-comma": { help: "Write an export's or an Excel workbook's prices as 1,29" },
  "from": { value: "TIME", help: "When the prices come into force, such as 2027-01-04T08:00" },
  "until": { value: "TIME", help: "When they end, and the labels go back to what they showed" },
  "clear": { help: "End the promotions of the file's signs, or without a FILE those of all" },
  "undo": { help: "Put back what the last rollout replaced, or the one with this RECEIPT" },
  "receipts": { help: "List the rollouts that can be undone" },
  "dry-run": {
    help: "Check and draw every row, but send nothing. With a broker, show what changes",
  },
  "out": { value: "DIR", help: "Write each sign's picture here" },
  "panel": { value: "ID", help: "Draw for this panel where no status or panel column names one" },
  "slot": { value: "NAME", help: "The slot. Default: the plain one, or with dates one beside it" },
  "canary": { value: "N", help: "How many signs go first, and must all succeed. Default: 1" },
  "wave": { value: "N", help: "The most signs in a wave. Default: 500" },
  "max-failures": { value: "N", help: "Stop past this many, or a share of the rows. Default: 5%" },
  "font": { value: "PATH", help: "A font file or folder that the signs have" },
  "allow": { value: "ORIGINS", help: "Origins that an image's url may name, between commas" },
  ...WAIT_FLAGS,
  ...BROKER_FLAGS,
  ...JSON_FLAG,
} as const;

export type RolloutFlags = Flags<typeof FLAGS>;

/** Reads the flags that say where the messages go and when they hold. */
export function planOptions(flags: RolloutFlags): PlanOptions {
  const time = (flag: "from" | "until"): string | undefined =>
    asUsage(() => check(dateTimeSchema.optional(), flags[flag], `--${flag}`));
  return { slot: nameFlag(flags.slot, "--slot"), from: time("from"), until: time("until") };
}

/** Reads the flags that say how to draw and send. */
export function rolloutOptions(flags: RolloutFlags, rowCount: number): RolloutOptions {
  const { panel, font } = flags;
  const count = (flag: "canary" | "wave", least: number): number | undefined =>
    flags[flag] === undefined
      ? undefined
      : wholeNumber(flags[flag], `--${flag}`, least, MOST_SIGNS);
  return {
    ...waitOptions(flags),
    panel: panel === undefined ? undefined : asUsage(() => requirePanel(panel)).id,
    canary: count("canary", 0),
    wave: count("wave", 1),
    maxFailures: thresholdOf(flags["max-failures"], rowCount),
    fonts: font === undefined ? [] : [font],
    allow: originsFlag(flags.allow),
  };
}

function thresholdOf(text: string | undefined, rowCount: number): number | undefined {
  if (text === undefined) return undefined;
  if (!text.endsWith("%")) return wholeNumber(text, "--max-failures", 0, MOST_SIGNS);
  return Math.floor(rowCount * wholeNumber(text.slice(0, -1), "--max-failures", 0, 100) / 100);
}
