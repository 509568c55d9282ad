import { didYouMean, quote } from "../schemas/nearest.ts";
import { messageOf } from "../schemas/problem.ts";
import type { CliCommand } from "./cli/command.ts";
import { SUMMARIES } from "./cli/summaries.ts";
import { formatTable, isJournal, print, tell } from "./cli/terminal.ts";
import { printable } from "./system/log.ts";
import { UsageError } from "./system/usage_error.ts";
import { VERSION } from "./system/version.ts";

function help(): string {
  return `Placard: e-paper signs over MQTT

Usage: placard COMMAND [FLAGS]

${formatTable(Object.entries(SUMMARIES).map(([name, summary]) => [`  ${name}`, summary]))}

"placard COMMAND --help" has the flags; "placard --version" prints the version.

Example:
  placard demo`;
}

async function dispatch([name, ...args]: readonly string[]): Promise<number> {
  if (name === "help" && args[0] !== undefined) return dispatch([args[0], "--help"]);
  if (name === undefined) {
    tell(help());
    return 2;
  }
  if (["--help", "-h", "help", "--version", "-V"].includes(name)) {
    print(name === "--version" || name === "-V" ? `placard ${VERSION}` : help());
    return 0;
  }
  if (!Object.hasOwn(SUMMARIES, name)) {
    const hint = didYouMean(name, Object.keys(SUMMARIES)) || '; "placard --help" lists them';
    throw new UsageError(`Unknown command ${quote(name)}${hint}`);
  }
  // The name is computed, or the runtime would read every command's modules before it starts.
  const { command }: { command: CliCommand } = await import(
    `${import.meta.resolve("./cli/")}${name}.ts`
  );
  if (!args.includes("--help") && !args.includes("-h")) return command.run(args);
  print(command.help(name, SUMMARIES[name] ?? ""));
  return 0;
}

function reportFailure(error: unknown): number {
  const isDebugging = Deno.env.get("PLACARD_LOG_LEVEL") === "debug" && error instanceof Error;
  const text = isDebugging ? error.stack ?? error.message : messageOf(error);
  for (const line of text.split("\n")) {
    tell(`${isJournal() ? "<3>" : "placard: "}${printable(line)}`);
  }
  return error instanceof UsageError ? 2 : 1;
}

if (import.meta.main) Deno.exit(await dispatch(Deno.args).catch(reportFailure));
