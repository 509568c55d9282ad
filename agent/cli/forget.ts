import { check } from "../../schemas/check.ts";
import { prefixSchema } from "../../schemas/names.ts";
import { quote } from "../../schemas/nearest.ts";
import { forget } from "../fleet/forget.ts";
import { printable } from "../system/log.ts";
import { asUsage } from "../system/usage_error.ts";
import { type CliCommand, defineCommand, required } from "./command.ts";
import { BROKER_FLAGS, JSON_FLAG } from "./flags.ts";
import { counted, nameFlag, openFleet } from "./fleet_support.ts";
import { print, printJson, tell } from "./terminal.ts";

export const command: CliCommand = defineCommand({
  usage: "SIGN",
  operands: 1,
  flags: {
    "force": { help: "Go on even if the sign is online, or has never been seen" },
    "discovery-prefix": { value: "TEXT", help: "Home Assistant's prefix. Default: homeassistant" },
    ...BROKER_FLAGS,
    ...JSON_FLAG,
  },
  examples: ["placard forget shelf-12"],
  async run(flags, [operand]): Promise<number> {
    const id = nameFlag(required(operand, "SIGN"), "SIGN")!;
    const discoveryPrefix = asUsage(() =>
      check(prefixSchema.optional(), flags["discovery-prefix"], "--discovery-prefix")
    );
    await using fleet = await openFleet(flags, id);
    const report = await forget(fleet, id, { force: flags.force, discoveryPrefix });
    const topics = counted(report.topics.length, "retained message");
    const session = report.sessions.length > 0 ? " and its session" : "; it had no session";
    if (flags.json) printJson(report);
    else print(printable(`Forgot ${quote(id)}: removed ${topics}${session}`));
    for (const warning of report.warnings) tell(printable(`warning: ${warning}`));
    return 0;
  },
});
