import { didYouMean, quote } from "../schemas/nearest.ts";
import { messageOf } from "../schemas/problem.ts";
import type { CliCommand } from "./cli/command.ts";
import { formatTable, isJournal, print, tell } from "./cli/terminal.ts";
import { printable } from "./system/log.ts";
import { UsageError } from "./system/usage_error.ts";
import { VERSION } from "./system/version.ts";

/** Each is the file of that name in cli/. */
const SUMMARIES: Record<string, string> = {
  run: "Run a sign: take messages from the broker and look after the panel",
  render: "Draw a message, an image or text as a sign would, into a PNG",
  demo: "Start a broker, six simulated signs and the console",
  send: "Publish to a sign or a group, and wait for the results",
  status: "List every sign of the fleet",
  get: "Print the message that a slot holds",
  rollout: "Send a price list to its labels, or undo that",
  pair: "Say which product a sign labels",
  forget: "Remove a retired sign from the broker",
  console: "Serve the fleet as a web page",
  doctor: "Check a board's wiring, permissions, broker and clock",
  store: "Make this board's panel white, for storage or shipping",
  panels: "List the supported panels, or search them by size and name",
  schema: "Print the JSON Schema of a message",
};

const HELP = `Placard: e-paper signs over MQTT

Usage: placard COMMAND [FLAGS]

${formatTable(Object.entries(SUMMARIES).map(([name, summary]) => [`  ${name}`, summary]))}

"placard COMMAND --help" has the flags; "placard --version" prints the version.

Example:
  placard demo`;

async function dispatch([name, ...args]: readonly string[]): Promise<number> {
  if (name === "help" && args[0] !== undefined) return dispatch([args[0], "--help"]);
  if (name === undefined) {
    tell(HELP);
    return 2;
  }
  if (["--help", "-h", "help", "--version", "-V"].includes(name)) {
    print(name === "--version" || name === "-V" ? `placard ${VERSION}` : HELP);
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
