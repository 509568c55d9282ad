import { quote } from "../../schemas/nearest.ts";
import type { SourceStatus, Status } from "../../schemas/reports.ts";
import { formatDuration, MINUTE } from "../../schemas/time.ts";
import { nameHint } from "../bus/mqtt_errors.ts";
import { isInGroup, isOverdue, type Sign } from "../fleet/sign.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { BROKER_FLAGS, JSON_FLAG } from "./flags.ts";
import {
  compareIds,
  counted,
  nameFlag,
  openFleet,
  requireListing,
  shorten,
} from "./fleet_support.ts";
import { formatTable, print, printJson, tell } from "./terminal.ts";

const HEADINGS = [
  "SIGN",
  "ONLINE",
  "STATE",
  "SHOWING",
  "LAST FULL REFRESH",
  "TEMP",
  "DATA",
  "ATTENTION",
];
const NOTHING = "-";
const LONGEST_SHOWING = 40;
const SLOT_TOPIC = /\/(sign|group)\/([^/]+)\/show(?:\/(.+))?$/s;
const [RED, PLAIN] = ["\x1b[1;31m", "\x1b[0m"];

const TEMPERATURE_TROUBLES: Partial<Record<Status["temperature_state"], string>> = {
  "too-cold": "too cold to refresh",
  "too-hot": "too hot to refresh",
  "missing": "no temperature reading",
  "stale": "the temperature reading is stale",
};

export const command: CliCommand = defineCommand({
  usage: "[--sign ID | --group NAME]",
  flags: {
    sign: { value: "ID", help: "List this sign alone" },
    group: { value: "NAME", help: "List this group's signs" },
    check: { help: "Exit with 1 if a sign is offline or needs attention, or there is none" },
    ...BROKER_FLAGS,
    ...JSON_FLAG,
  },
  examples: ["placard status --broker mqtt://broker:1883", "placard status --group dairy --check"],
  async run(flags): Promise<number> {
    const [id, group] = [nameFlag(flags.sign, "--sign"), nameFlag(flags.group, "--group")];
    await using fleet = await openFleet(flags, id);
    await requireListing(fleet);
    const signs = [...fleet.signs.values()]
      .filter((sign) => group === undefined || isInGroup(sign, group))
      .sort((a, b) => compareIds(a.id, b.id));
    const now = Date.now();

    if (flags.json) printJson(signs.map((sign) => toJson(sign, now)));
    else if (signs.length > 0) printTable(signs, now);
    if (signs.length === 0) {
      if (id !== undefined) {
        throw new Error(`No sign ${quote(id)} has been seen on the broker${nameHint(id)}`);
      }
      tell(
        `No sign is ${group === undefined ? "on the broker under this prefix" : "in the group"}`,
      );
    }
    const isWell = signs.length > 0 && !signs.some((sign) => needsAttention(sign, now));
    return flags.check && !isWell ? 1 : 0;
  },
});

function toJson(sign: Sign, now: number): object {
  const { id, online, status } = sign;
  return { id, online, overdue: isOverdue(sign, now), attention: troublesOf(sign, now), ...status };
}

function printTable(signs: readonly Sign[], now: number): void {
  const hasData = signs.some(({ status }) => status?.sources?.length);
  const rows = [HEADINGS, ...signs.map((sign) => toCells(sign, now))]
    .map((cells) => hasData ? cells : cells.toSpliced(HEADINGS.indexOf("DATA"), 1));
  const [headings, ...lines] = formatTable(rows).split("\n");
  const troubled = signs.map((sign) => needsAttention(sign, now));
  const hasColor = Deno.stdout.isTerminal() && !Deno.noColor;
  const marked = lines.map((line, index) =>
    hasColor && troubled[index] ? RED + line + PLAIN : line
  );
  print([headings, ...marked].join("\n"));

  const counts = Object.entries({
    "online": signs.filter(({ online }) => online),
    "offline": signs.filter(({ online }) => !online),
    "overdue": signs.filter((sign) => isOverdue(sign, now)),
    "with a fault": signs.filter(({ status }) => status?.state === "fault"),
  }).filter(([, alike]) => alike.length > 0).map(([name, alike]) => `${alike.length} ${name}`);
  tell(`${counted(signs.length, "sign")}: ${counts.join(", ")}`);
}

function toCells(sign: Sign, now: number): string[] {
  const { id, online, status } = sign;
  const age = now - Date.parse(status?.last_full_refresh ?? "");
  const temperature = status?.temperature ?? null;
  return [
    id,
    online ? "online" : "OFFLINE",
    status?.state ?? NOTHING,
    status?.showing ? describeShowing(status.showing) : NOTHING,
    Number.isNaN(age) ? NOTHING : `${formatDuration(Math.max(age, 0))} ago`,
    temperature === null ? NOTHING : `${temperature.toFixed(1)} °C`,
    shorten(status?.sources?.map((source) => describeSource(source, now)).join(", ") ?? NOTHING),
    shorten(troublesOf(sign, now).join("; ")),
  ];
}

function describeSource({ name, state, updated }: SourceStatus, now: number): string {
  const minutes = Math.floor((now - Date.parse(updated ?? "")) / MINUTE);
  const age = minutes >= 1 ? `${formatDuration(minutes * MINUTE)} ago` : updated && "just now";
  return [name, state !== "ok" && state.toUpperCase(), age].filter(Boolean).join(" ");
}

/** An id is often just a hash, so a group or a named slot is told too. */
function describeShowing({ id, topic, page }: NonNullable<Status["showing"]>): string {
  const [, scope, name, slot] = SLOT_TOPIC.exec(topic) ?? [];
  const origin = [
    scope === "group" && `group ${name}`,
    slot && `slot ${slot}`,
    page && `page ${page}`,
  ]
    .filter(Boolean).join(", ");
  return shorten(id, LONGEST_SHOWING) + (origin && ` (${shorten(origin, LONGEST_SHOWING)})`);
}

function needsAttention(sign: Sign, now: number): boolean {
  return !sign.online || troublesOf(sign, now).length > 0;
}

function troublesOf(sign: Sign, now: number): string[] {
  const { status, problem = "It has published no status" } = sign;
  if (!status) return [problem];
  const lateness = now - Date.parse(status.next_full_refresh ?? "");
  return [
    sign.silent && `SILENT: its report is late, so it is cut off or its clock is wrong`,
    isOverdue(sign, now) && `REFRESH OVERDUE by ${formatDuration(lateness)}`,
    status.fault && `FAULT: ${status.fault}`,
    TEMPERATURE_TROUBLES[status.temperature_state],
    ...status.warnings,
  ].filter((trouble): trouble is string => Boolean(trouble));
}
