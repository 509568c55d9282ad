import { basename } from "node:path";
import { LIMITS } from "../../schemas/limits.ts";
import { messageOf, Rejection } from "../../schemas/problem.ts";
import type { Fleet } from "../fleet/fleet.ts";
import { rollout } from "../fleet/rollout.ts";
import { labelRows, type Labels, needsPairs } from "../fleet/rows/rows.ts";
import { getPairs } from "../fleet/shop/pairs.ts";
import { type PlannedRow, planRollout } from "../fleet/shop/plan.ts";
import type { ReceiptOptions } from "../fleet/shop/receipts.ts";
import { lifeOf, zoneOf } from "../fleet/shop/slots.ts";
import { printable } from "../system/log.ts";
import { UsageError } from "../system/usage_error.ts";
import { type CliCommand, defineCommand, required } from "./command.ts";
import { counted, interruption, openFleet, summarize } from "./fleet_support.ts";
import { columnsFlag, encodingFlag, openPairs, openPriceList } from "./price_list.ts";
import { Progress } from "./progress.ts";
import { printAnswers, tellWarnings, unlessRejected } from "./report.ts";
import { watchDrawing } from "./rollout_drawing.ts";
import { dryRun } from "./rollout_dry_run.ts";
import { FLAGS, planOptions, type RolloutFlags, rolloutOptions } from "./rollout_flags.ts";
import {
  clear,
  printReceipts,
  tellReceipt,
  undoRollout,
  usableReceiptsFolder,
} from "./rollout_undo.ts";
import { printJson, readInput, tell } from "./terminal.ts";

export const command: CliCommand = defineCommand({
  usage: "(FILE | [FILE] --clear | --undo [RECEIPT] | --receipts)",
  flags: FLAGS,
  operands: 1,
  examples: [
    "placard rollout prices.xlsx --currency € --dry-run --broker mqtt://broker:1883",
    "placard rollout products_export.csv --signs signs.csv --currency £",
    "placard rollout offers.csv --from 2027-01-04 --until 2027-01-10",
    "placard rollout labels.csv --template label.json --dry-run --panel waveshare-2in9b-v4 --out out",
    "placard rollout --undo",
  ],
  run: (flags, [operand]) => unlessRejected(flags.json, () => run(flags, operand)),
});

async function run(flags: RolloutFlags, operand: string | undefined): Promise<number> {
  const job = (["undo", "clear", "receipts"] as const).find((flag) => flags[flag]);
  const stray = job &&
    ["undo", "clear", "receipts", "from", "until", "dry-run", ...job === "clear" ? [] : ["slot"]]
      .find((flag) => flag !== job && flag in flags);
  if (stray) throw new UsageError(`--${stray} does not go with --${job}`);
  rolloutOptions(flags, 0); // Wrong usage is told before any wait.
  if (job === "receipts") return printReceipts(flags);
  if (job === "undo") return await undoRollout(operand, flags);

  await using stack = new AsyncDisposableStack();
  let opening: Promise<Fleet> | undefined;
  const connect = (): Promise<Fleet> =>
    opening ??= openFleet(flags).then((fleet) => stack.use(fleet));
  if (job === "clear" && operand === undefined) {
    return await clear(await connect(), undefined, flags);
  }

  const file = required(operand, "FILE");
  const labels = await readLabels(file, flags, connect);
  if (job === "clear") {
    return await clear(
      await connect(),
      labels.rows.map(({ sign }) => sign),
      flags,
    );
  }

  const hasBroker = opening ?? flags.broker ?? flags.config ??
    ["PLACARD_BROKER", "PLACARD_MQTT_URL", "PLACARD_CONFIG"].find((name) => Deno.env.get(name));
  const fleet = !flags["dry-run"]
    ? await connect()
    : hasBroker
    ? await connect().catch(goOnWithout)
    : undefined;
  // A login may be allowed to write slots and not to read them.
  const known = await planRollout(fleet, labels.rows, planOptions(flags)).catch(goOnWithout);
  const plan = known ?? await planRollout(undefined, labels.rows, planOptions(flags));
  tellWarnings(
    plan.flatMap(({ row, flags }) =>
      flags.map(({ message }) => ({ subject: `row ${row}`, text: message }))
    ),
  );
  if (flags["dry-run"]) return await dryRun(plan, fleet, flags);
  const receipt = { receipts: known && usableReceiptsFolder(), title: basename(file) };
  return await sendPlan(plan, labels, fleet!, receipt, flags);
}

function goOnWithout(error: unknown): undefined {
  if (error instanceof UsageError || error instanceof Rejection) throw error;
  tell(printable(`warning: ${messageOf(error)}. Going on without old prices or a receipt`));
  return undefined;
}

async function readLabels(
  file: string,
  flags: RolloutFlags,
  connect: () => Promise<Fleet>,
): Promise<Labels> {
  const [columns, encoding] = [columnsFlag(flags), encodingFlag(flags)];
  const { from } = planOptions(flags);
  const list = await openPriceList(file, flags);
  const template = flags.template === undefined
    ? undefined
    : await readInput(flags.template, LIMITS.payloadBytes);
  const pairs = flags.signs !== undefined
    ? await openPairs(flags.signs, { ...encoding && { encoding } })
    : needsPairs(list, columns)
    ? await getPairs(await connect().catch(needingPairs))
    : [];
  const now = Math.max(Date.now(), lifeOf({ from }, zoneOf(undefined)).start);
  const labels = labelRows(list, {
    template,
    currency: flags.currency,
    columns,
    encoding,
    pairs,
    now,
  });
  if (labels.rows.length === 0 && pairs.length === 0) {
    throw Rejection.at(
      "",
      `The file has no column "sign", and no sign is paired. Give --signs FILE, or use "placard pair"`,
    );
  }
  tellWarnings(
    labels.unmatched.map(({ sign, sku, reason }) => ({
      subject: `${sign} (${sku})`,
      text: `${reason}. The label stays as it is`,
    })),
  );
  if (labels.rows.length === 0) throw Rejection.at("", "None of the file's products has a label");
  if (labels.passedOver > 0) {
    tell(`Passed over ${counted(labels.passedOver, "product")} with no label`);
  }
  return labels;
}

function needingPairs(error: unknown): never {
  if (error instanceof UsageError) throw error;
  throw Rejection.at(
    "",
    `The file has no column "sign", so it needs --signs FILE or the broker's pairs. ${
      messageOf(error)
    }`,
  );
}

async function sendPlan(
  plan: readonly PlannedRow[],
  { unmatched }: Labels,
  fleet: Fleet,
  receiptOptions: ReceiptOptions,
  flags: RolloutFlags,
): Promise<number> {
  using progress = new Progress();
  const tally = { answered: 0, failed: 0 };
  const { receipt, ...report } = await rollout(fleet, plan, {
    ...rolloutOptions(flags, plan.length),
    ...receiptOptions,
    signal: interruption(),
    pictures: flags.out !== undefined,
    onDrawn: watchDrawing(plan.length, flags.out, progress).onDrawn,
    onWave: (wave, waves, signs) => {
      progress.note(`Wave ${wave} of ${waves}: ${counted(signs, "sign")}`);
      progress.follow(() => `${tally.answered} of ${plan.length} answered, ${tally.failed} failed`);
    },
    onAnswer: ({ ok }) => {
      tally.answered++;
      if (!ok) tally.failed++;
    },
  });
  progress.clear();

  const answers = report.answers.map((answer, index) => ({ ...answer, flags: plan[index]!.flags }));
  if (flags.json) printJson({ ...report, answers, unmatched, receipt: receipt?.id ?? null });
  else printAnswers(answers);
  tell(summarize(answers));
  if (report.stopped) progress.note(`Stopped: ${report.stopped}. Running it again is safe`);
  tellReceipt(receipt);
  return report.ok ? 0 : 1;
}
