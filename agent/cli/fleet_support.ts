// What the commands that work on a fleet share.

import { check } from "../../schemas/check.ts";
import { configSchema } from "../../schemas/config.ts";
import { nameSchema } from "../../schemas/names.ts";
import { DAY, durationSchema } from "../../schemas/time.ts";
import type { Target } from "../../schemas/topics.ts";
import { brokerOptions } from "../config/broker.ts";
import { type ConfigFlags, loadMqttConfig } from "../config/load.ts";
import type { Answer } from "../fleet/answer.ts";
import type { WaitOptions } from "../fleet/exchange.ts";
import { Fleet } from "../fleet/fleet.ts";
import { printable } from "../system/log.ts";
import { asUsage, UsageError } from "../system/usage_error.ts";
import type { Flags } from "./command.ts";
import { tell, untilStopped } from "./terminal.ts";

const LONGEST_CELL = 400;
const collator = new Intl.Collator("en", { numeric: true });

export const WAIT_FLAGS = {
  wait: { help: 'Wait until it is shown or done, even if a sign answers "waiting"' },
  timeout: { value: "DURATION", help: "How long to wait for results. Default: 90s" },
} as const;

/** Connects as the flags say, and tells of a connection that is lost and comes back. */
export async function openFleet(flags: ConfigFlags, sign?: string): Promise<Fleet> {
  const mqtt = loadMqttConfig(flags, { warn: tell });
  const fleet = await Fleet.connect({
    broker: brokerOptions(mqtt),
    prefix: mqtt.prefix,
    clientId: mqtt.client_id,
    sign,
  });
  let wasConnected = true;
  fleet.on("connection", ({ connected, error }) => {
    if (connected) tell("Connected again");
    else if (wasConnected && error) tell(`${printable(error)}; trying again`);
    wasConnected = connected;
  });
  return fleet;
}

/** Throws if the broker cannot list the fleet, so that no command takes that for an empty one. */
export async function requireListing(fleet: Fleet): Promise<void> {
  const problem = await fleet.listingProblem();
  if (problem) throw new Error(problem);
}

/** Returns a signal that Ctrl-C aborts, so that a command can still report what it knows. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  void untilStopped().then(() => controller.abort(new Error("Interrupted; nothing was sent")));
  return controller.signal;
}

/** Reads {@linkcode WAIT_FLAGS}. */
export function waitOptions({ wait, timeout }: Flags<typeof WAIT_FLAGS>): WaitOptions {
  return { wait, timeoutMs: durationFlag(timeout, "--timeout", DAY) };
}

/** Reads a flag that holds a length of time. A bare number is seconds. */
export function durationFlag(
  text: string | undefined,
  flag: string,
  mostMs: number,
): number | undefined {
  if (text === undefined) return undefined;
  const schema = durationSchema.refine(
    (ms) => ms > 0 && ms <= mostMs,
    `Expected more than 0s and at most ${mostMs / DAY}d`,
  );
  return asUsage(() => check(schema, /^[\d.]+$/.test(text) ? `${text}s` : text, flag));
}

/** Reads a flag that holds a sign's id, a group or a slot. */
export function nameFlag(text: string | undefined, flag: string): string | undefined {
  return asUsage(() => check(nameSchema.optional(), text, flag));
}

/** Reads `--allow`: origins between commas. */
export function originsFlag(text: string | undefined): string[] {
  const schema = configSchema.shape.images.unwrap().shape.allow;
  return asUsage(() => check(schema, text?.split(","), "--allow"));
}

/** Reads `--sign` or `--group`. */
export function targetFlags(flags: { readonly sign?: string; readonly group?: string }): Target {
  const [sign, group] = [nameFlag(flags.sign, "--sign"), nameFlag(flags.group, "--group")];
  if (sign !== undefined && group === undefined) return { scope: "sign", name: sign };
  if (group !== undefined && sign === undefined) return { scope: "group", name: group };
  throw new UsageError("Give either --sign ID or --group NAME; --help shows examples");
}

/** Orders ids as people do: `shelf-2` before `shelf-10`. */
export function compareIds(a: string, b: string): number {
  return collator.compare(a, b);
}

/** Cuts a sign's text short, so that one sign cannot flood a table. */
export function shorten(text: string, most: number = LONGEST_CELL): string {
  return text.length > most ? `${text.slice(0, most - 1).toWellFormed()}…` : text;
}

/** Returns `1 sign` or `2 signs`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Sums answers up: `12 signs: 11 shown, 1 offline`. */
export function summarize(answers: readonly Answer[]): string {
  const parts = [...Map.groupBy(answers, ({ outcome }) => outcome)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([outcome, alike]) => `${alike.length} ${outcome}`);
  return `${counted(answers.length, "sign")}: ${parts.join(", ")}`;
}
