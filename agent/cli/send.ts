import { check } from "../../schemas/check.ts";
import { commandSchema } from "../../schemas/command.ts";
import { didYouMean, quote } from "../../schemas/nearest.ts";
import type { Target } from "../../schemas/topics.ts";
import type { Answer } from "../fleet/answer.ts";
import { screensOf, tryDrawing } from "../fleet/rows/draw_rows.ts";
import type { Fleet, SlotOptions } from "../fleet/fleet.ts";
import { withFields } from "../fleet/requests.ts";
import { signsOf } from "../fleet/sign.ts";
import { type SlotWarning, slotWarnings } from "../fleet/slot_warnings.ts";
import { versionWarnings } from "../fleet/version_warnings.ts";
import { printable } from "../system/log.ts";
import { asUsage, UsageError } from "../system/usage_error.ts";
import { type CliCommand, defineCommand, type Flags } from "./command.ts";
import { duringFlag } from "./during.ts";
import { BROKER_FLAGS, JSON_FLAG } from "./flags.ts";
import {
  compareIds,
  counted,
  interruption,
  nameFlag,
  openFleet,
  summarize,
  targetFlags,
  WAIT_FLAGS,
  waitOptions,
} from "./fleet_support.ts";
import { Progress } from "./progress.ts";
import { nameSome, printAnswers, tellWarnings, unlessRejected } from "./report.ts";
import { FIELD_FLAGS, preparePayload } from "./send_payload.ts";
import { printJson, tell } from "./terminal.ts";

const FLAGS = {
  sign: { value: "ID", help: "The sign to send to" },
  group: { value: "NAME", help: 'The group to send to; every sign is in "all"' },
  text: { value: "TEXT", help: "Show this text, in place of a FILE" },
  clear: { help: "Empty the slot" },
  command: { value: "ACTION", help: "refresh, store, resume or identify" },
  slot: { value: "NAME", help: "The slot. Default: the plain one" },
  ...FIELD_FLAGS,
  during: { value: "WHEN", help: 'Weekly windows, such as "sun" or "mon-fri 08:00-18:00; sat"' },
  ...WAIT_FLAGS,
  ...BROKER_FLAGS,
  ...JSON_FLAG,
} as const;

type SendFlags = Flags<typeof FLAGS>;
type Sender = (fleet: Fleet, target: Target, options: SlotOptions) => Promise<Sent>;

interface Sent {
  readonly answers: Answer[];
  readonly warnings: readonly SlotWarning[];
}

export const command: CliCommand = defineCommand({
  usage: "(--sign ID | --group NAME) (FILE | --text TEXT | --clear | --command ACTION)",
  flags: FLAGS,
  operands: 1,
  examples: [
    'placard send --sign door --text "Back at 3"',
    "placard send --group dairy --slot promo --priority 10 --until 2027-01-10 offer.json",
    'placard send --sign menu --slot closed --during sun --text "Closed"',
    "placard send --group dairy --slot promo --clear",
    "placard send --group all --command store --wait",
  ],
  run: (flags, [file]) => unlessRejected(flags.json, () => send(flags, file)),
});

async function send(flags: SendFlags, file: string | undefined): Promise<number> {
  const target = targetFlags(flags);
  const options = { ...waitOptions(flags), slot: nameFlag(flags.slot, "--slot") };
  const sender = await senderOf(flags, file);
  await using fleet = await openFleet(flags, flags.sign);
  using progress = new Progress();
  const total = signsOf(fleet, target).length || 1;
  let answered = 0;
  progress.follow(() => `Waiting for ${counted(Math.max(total - answered, 1), "sign")}`);
  const signal = interruption();
  const { answers, warnings } = await sender(fleet, target, {
    ...options,
    signal,
    onAnswer: () => answered++,
  });
  progress.clear();
  const listingProblem = target.scope === "group" && await fleet.listingProblem();
  if (listingProblem) tell(`It was sent, but the signs' answers are not known. ${listingProblem}`);
  else if (answers.length === 0) {
    const groups = new Set([...fleet.signs.values()].flatMap(({ status }) => status?.groups ?? []));
    const hint = didYouMean(target.name, groups);
    tell(printable(`No sign is in the group ${quote(target.name)}${hint}`));
  }
  return report({ answers: answers.sort((a, b) => compareIds(a.sign, b.sign)), warnings }, flags);
}

async function senderOf(flags: SendFlags, file: string | undefined): Promise<Sender> {
  const { text, clear, command } = flags;
  if ([file, text, clear, command].filter((given) => given !== undefined).length !== 1) {
    throw new UsageError("Give one of FILE, --text, --clear and --command; --help shows examples");
  }
  if (clear || command !== undefined) {
    const stray = [...Object.keys(FIELD_FLAGS), "during", ...clear ? [] : ["slot"]]
      .find((flag) => flag in flags);
    if (stray) throw new UsageError(`--${stray} does not go with --${clear ? "clear" : "command"}`);
  }
  if (clear) {
    return async (fleet, target, options) => ({
      warnings: await slotWarnings(fleet, target, undefined, options).catch(unchecked),
      answers: await fleet.clear(target, options),
    });
  }
  if (command !== undefined) {
    const action = asUsage(() => check(commandSchema.shape.action, command, "--command"));
    return async (fleet, target, options) => ({
      warnings: [],
      answers: await fleet.command(target, action, options),
    });
  }
  const during = flags.during === undefined ? undefined : duringFlag(flags.during);
  const payloadFor = await preparePayload(text === undefined ? { file: file! } : { text }, flags);
  return async (fleet, target, options) => {
    const built = await payloadFor(screensOf(signsOf(fleet, target)));
    const payload = during ? withFields(built, { during }) : built;
    await tryDrawing(payload, signsOf(fleet, target));
    const warnings = await slotWarnings(fleet, target, payload, options).catch(unchecked);
    warnings.push(...versionWarnings(payload, signsOf(fleet, target)));
    return { warnings, answers: await fleet.send(target, payload, options) };
  };
}

/** A login may be allowed to write slots and not to read them. */
function unchecked(): SlotWarning[] {
  return [];
}

function report({ answers, warnings }: Sent, flags: SendFlags): number {
  const ok = answers.length > 0 && answers.every((answer) => answer.ok);
  if (flags.json) printJson({ ok, answers, ...warnings.length > 0 && { warnings } });
  else printAnswers(answers);
  tellWarnings(
    warnings.map(({ signs, message }) => ({
      subject: nameSome(signs.toSorted(compareIds)),
      text: message,
    })),
  );
  if (answers.length > 1) tell(summarize(answers));

  const hasNoReader = answers.every(({ outcome }) => outcome === "unknown");
  if (hasNoReader && !flags.clear && flags.command === undefined) {
    tell('"placard status" lists the signs. The broker keeps the message; --clear takes it back');
  }
  return ok ? 0 : 1;
}
