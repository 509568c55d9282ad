import type { CliCommand } from "../../agent/cli/command.ts";
import { print, tell } from "../../agent/cli/terminal.ts";
import { UsageError } from "../../agent/system/usage_error.ts";
import { messageOf } from "../../schemas/problem.ts";

/** Runs a tool as `placard` runs a command: with `--help`, exit codes, and no stack trace. */
export async function runTool(call: string, summary: string, command: CliCommand): Promise<never> {
  if (Deno.args.includes("--help") || Deno.args.includes("-h")) {
    print(command.help(call, summary).replace("Usage: placard ", "Usage: "));
    Deno.exit(0);
  }
  try {
    Deno.exit(await command.run(Deno.args));
  } catch (error) {
    tell(messageOf(error));
    Deno.exit(error instanceof UsageError ? 2 : 1);
  }
}
