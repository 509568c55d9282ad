import { join } from "node:path";
import { check } from "../../schemas/check.ts";
import { configSchema } from "../../schemas/config.ts";
import { LIMITS } from "../../schemas/limits.ts";
import { didYouMean, quote } from "../../schemas/nearest.ts";
import { describeProblem, type Problem, Rejection } from "../../schemas/problem.ts";
import { Topics } from "../../schemas/topics.ts";
import { requirePanel } from "../config/hardware.ts";
import { loadMqttConfig } from "../config/load.ts";
import { fileProblem } from "../system/files.ts";
import { LARGEST_CSV_BYTES } from "../fleet/csv.ts";
import { drawRows } from "../fleet/draw_rows.ts";
import { checkEncoding } from "../fleet/encoding.ts";
import type { Fleet } from "../fleet/fleet.ts";
import { rollout, type RolloutOptions } from "../fleet/rollout.ts";
import { readRows, type Row } from "../fleet/rows.ts";
import type { Drawing } from "../render/message.ts";
import { asUsage } from "../system/usage_error.ts";
import { type CliCommand, defineCommand, type Flags, required, wholeNumber } from "./command.ts";
import { BROKER_FLAGS, JSON_FLAG } from "./flags.ts";
import {
  counted,
  interruption,
  nameFlag,
  openFleet,
  shorten,
  summarize,
  WAIT_FLAGS,
  waitOptions,
} from "./fleet_support.ts";
import { Progress } from "./progress.ts";
import { formatTable, print, printJson, readInput, tell } from "./terminal.ts";

/** What a dry run draws its pictures for when nothing names a panel. */
const LABEL_PANEL = "waveshare-2in9b-v4";
const MOST_SIGNS = 1_000_000;
/** More are counted, and listed by `--json`. */
const MOST_LINES = 20;

const FLAGS = {
  "template": { value: "FILE", help: "A message in JSON with {{ column }} in its strings" },
  "dry-run": { help: "Check and draw every row, but send nothing; needs no broker" },
  "out": { value: "DIR", help: "Write each sign's picture here" },
  "panel": { value: "ID", help: "Draw for this panel where no status or panel column names one" },
  "encoding": { value: "NAME", help: "Of a file that is not Unicode. Default: windows-1252" },
  "slot": { value: "NAME", help: "The slot. Default: the plain one" },
  "canary": { value: "N", help: "How many signs go first, and must all succeed. Default: 1" },
  "wave": { value: "N", help: "The most signs in a wave. Default: 500" },
  "max-failures": { value: "N", help: "Stop past this many, or a share of the rows. Default: 5%" },
  "font": { value: "PATH", help: "A font file or folder that the signs have" },
  "allow": { value: "ORIGINS", help: "Origins that an image's url may name, between commas" },
  ...WAIT_FLAGS,
  ...BROKER_FLAGS,
  ...JSON_FLAG,
} as const;

type RolloutFlags = Flags<typeof FLAGS>;

export const command: CliCommand = defineCommand({
  usage: "CSV --template FILE",
  flags: FLAGS,
  operands: 1,
  examples: [
    "placard rollout labels.csv --template label.json --dry-run --panel waveshare-2in9b-v4 --out out",
    "placard rollout labels.csv --template label.json --broker mqtt://broker:1883",
  ],
  async run(flags, [file]): Promise<number> {
    const csv = await readInput(required(file, "CSV"), LARGEST_CSV_BYTES);
    const template = required(flags.template, "--template FILE");
    const encoding = asUsage(() => flags.encoding && checkEncoding(flags.encoding, "--encoding"));
    try {
      const pattern = await readInput(template, LIMITS.payloadBytes);
      const rows = readRows(csv, pattern, { encoding: encoding || undefined });
      const options = optionsOf(flags, rows.length);
      return await (flags["dry-run"] ? rehearse : perform)(rows, options, flags);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      if (flags.json) printJson({ ok: false, errors: error.errors });
      const lines = abridge(error.errors.map(describeProblem), "problem");
      throw new Error([...lines, "Nothing was sent"].join("\n"));
    }
  },
});

function optionsOf(flags: RolloutFlags, rowCount: number): RolloutOptions {
  const { panel, font } = flags;
  const count = (flag: "canary" | "wave", least: number): number | undefined =>
    flags[flag] === undefined
      ? undefined
      : wholeNumber(flags[flag], `--${flag}`, least, MOST_SIGNS);
  const originsSchema = configSchema.shape.images.unwrap().shape.allow;
  return {
    ...waitOptions(flags),
    slot: nameFlag(flags.slot, "--slot"),
    panel: panel === undefined ? undefined : asUsage(() => requirePanel(panel)).id,
    canary: count("canary", 0),
    wave: count("wave", 1),
    maxFailures: thresholdOf(flags["max-failures"], rowCount),
    fonts: font === undefined ? [] : [font],
    allow: asUsage(() => check(originsSchema, flags.allow?.split(","), "--allow")),
  };
}

function thresholdOf(text: string | undefined, rowCount: number): number | undefined {
  if (text === undefined) return undefined;
  if (!text.endsWith("%")) return wholeNumber(text, "--max-failures", 0, MOST_SIGNS);
  return Math.floor(rowCount * wholeNumber(text.slice(0, -1), "--max-failures", 0, 100) / 100);
}

async function rehearse(
  rows: readonly Row[],
  options: RolloutOptions,
  flags: RolloutFlags,
): Promise<number> {
  const topics = new Topics(loadMqttConfig(flags, { warn: tell }).prefix);
  const isGuessing = rows.some((row) => (row.panel ?? options.panel) === undefined);
  const panel = options.panel ?? (flags.out === undefined ? undefined : LABEL_PANEL);
  if (isGuessing && panel) tell(`Drawing for ${panel}; --panel ID chooses another`);
  using progress = new Progress();
  const { onDrawn, warnings } = watchDrawing(rows.length, flags.out, progress);
  await drawRows(rows, new Map(), { ...options, panel, onDrawn });
  progress.clear();

  const plan = rows.map(({ row, sign, message }) => {
    const topic = topics.show({ scope: "sign", name: sign }, options.slot);
    return { row, sign, topic, message, warnings: warnings.get(row) ?? [] };
  });
  if (flags.json) {
    printJson(plan);
  } else {
    const cells = plan.map((
      { row, topic, message },
    ) => [String(row), topic, shorten(JSON.stringify(message))]);
    print(formatTable([["ROW", "TOPIC", "MESSAGE"], ...cells]));
  }
  if (isGuessing && !panel) tell("Give --panel ID to check that the rows fit their panel, too");
  tell(`Checked ${counted(rows.length, "row")}; nothing was sent`);
  return 0;
}

async function perform(
  rows: readonly Row[],
  options: RolloutOptions,
  flags: RolloutFlags,
): Promise<number> {
  await using fleet = await openFleet(flags);
  using progress = new Progress();
  for (const line of describeStrangers(rows, fleet)) progress.note(line);

  const tally = { answered: 0, failed: 0 };
  const report = await rollout(fleet, rows, {
    ...options,
    signal: interruption(),
    onDrawn: watchDrawing(rows.length, flags.out, progress).onDrawn,
    onWave: (wave, waves, signs) => {
      progress.note(`Wave ${wave} of ${waves}: ${counted(signs, "sign")}`);
      progress.follow(() => `${tally.answered} of ${rows.length} answered, ${tally.failed} failed`);
    },
    onAnswer: ({ ok }) => {
      tally.answered++;
      if (!ok) tally.failed++;
    },
  });
  progress.clear();

  if (flags.json) {
    printJson(report);
  } else {
    // Failures last, where a terminal leaves them in view.
    const cells = report.answers.toSorted((a, b) => Number(b.ok) - Number(a.ok))
      .map(({ row, sign, outcome, detail }) => [String(row), sign, outcome, shorten(detail)]);
    print(formatTable([["ROW", "SIGN", "OUTCOME", "DETAIL"], ...cells]));
  }
  tell(summarize(report.answers));
  if (report.stopped) progress.note(`Stopped: ${report.stopped}. Running it again is safe`);
  return report.ok ? 0 : 1;
}

/** Shows the drawing's progress and its warnings, and writes the pictures if asked to. */
function watchDrawing(total: number, out: string | undefined, progress: Progress): {
  onDrawn(row: Row, drawing: Drawing | undefined): void;
  warnings: ReadonlyMap<number, readonly Problem[]>;
} {
  const warnings = new Map<number, readonly Problem[]>();
  let drawn = 0;
  const onDrawn = ({ row, sign }: Row, drawing: Drawing | undefined): void => {
    if (drawing && out !== undefined) writePictures(out, sign, drawing);
    if (drawing?.warnings.length) warnings.set(row, drawing.warnings);
    progress.update(`Drawn ${++drawn} of ${total}`);
    if (drawn < total) return;
    const lines = [...warnings].flatMap(([number, problems]) =>
      problems.map((problem) => `warning: row ${number}, ${describeProblem(problem)}`)
    );
    for (const line of abridge(lines, "warning")) progress.note(line);
  };
  return { onDrawn, warnings };
}

function writePictures(folder: string, sign: string, { pages }: Drawing): void {
  try {
    Deno.mkdirSync(folder, { recursive: true });
    for (const [index, png] of pages.entries()) {
      // No id holds a "+", so a later page cannot take the name of another sign's picture.
      Deno.writeFileSync(join(folder, `${sign}${index === 0 ? "" : `+${index + 1}`}.png`), png);
    }
  } catch (error) {
    throw new Error(
      `Cannot write the picture of ${quote(sign)} in ${folder}: ${fileProblem(error)}`,
    );
  }
}

function describeStrangers(rows: readonly Row[], { signs }: Fleet): string[] {
  const unlisted = new Set(signs.keys()).difference(new Set(rows.map(({ sign }) => sign)));
  const lines = rows.filter(({ sign }) => !signs.has(sign)).map(({ row, sign }, index) => {
    const hint = index < MOST_LINES ? didYouMean(sign, unlisted) : "";
    return `warning: row ${row}: No sign ${quote(sign)} has been seen on the broker${hint}`;
  });
  return abridge(lines, "such row");
}

function abridge(lines: readonly string[], noun: string): string[] {
  const rest = lines.length - MOST_LINES;
  return [
    ...lines.slice(0, MOST_LINES),
    ...rest > 0 ? [`and ${counted(rest, `more ${noun}`)}`] : [],
  ];
}
