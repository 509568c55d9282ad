import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Example } from "../../examples/mod.ts";
import { startDemo } from "../demo/demo.ts";
import { DEMO_SIGNS } from "../demo/signs.ts";
import { fileProblem } from "../system/files.ts";
import type { Fleet } from "../fleet/mod.ts";
import { printable } from "../system/log.ts";
import { UsageError } from "../system/usage_error.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { print, tell, untilStopped } from "./terminal.ts";

const SIGN_WIDTH = Math.max(...DEMO_SIGNS.map(({ id }) => id.length));

export const command: CliCommand = defineCommand({
  usage: "[--once] [--out DIR]",
  flags: {
    once: { help: "Exit after the examples have been shown" },
    out: { value: "DIR", help: "Where to write each screen and each example. Default: out" },
  },
  examples: ["placard demo", "placard demo --once --out pictures"],
  async run({ once, out = "out" }): Promise<number> {
    makeFolder(join(out, "examples"));
    await using demo = await startDemo(out);
    tell(`${DEMO_SIGNS.length} simulated signs are on the broker ${demo.brokerUrl}\n`);

    const shown = await Promise.all(DEMO_SIGNS.map(async ({ id, examples, template }) => {
      const outcomes: boolean[] = [];
      for (const example of examples) {
        outcomes.push(await show(demo.fleet, id, example, await Deno.readFile(example.file), out));
      }
      if (template) {
        outcomes.push(await show(demo.fleet, id, template, await demo.feeds.adapt(template), out));
      }
      return outcomes;
    }));
    tell(`\nEach screen is a PNG in ${out}, and each example in ${join(out, "examples")}`);
    if (once) return shown.flat().every(Boolean) ? 0 : 1;

    const stopped = untilStopped();
    tell(`The console is at ${await demo.openConsole()}`);
    tell("Send your own, from another terminal; Ctrl-C ends the demo:\n");
    tell(
      `  ${ownCommand()} send --broker ${demo.brokerUrl} ` +
        `--sign ${DEMO_SIGNS[0]!.id} --text "Back at 3"\n`,
    );
    demo.fleet.on("result", (sign, { id, outcome, reason, refresh }) => {
      printResult(sign, id, outcome, reason ?? (refresh && `refresh: ${refresh}`) ?? "");
    });
    await stopped;
    return 0;
  },
});

async function show(
  fleet: Fleet,
  sign: string,
  { name }: Example,
  payload: Uint8Array | string,
  out: string,
): Promise<boolean> {
  const target = { scope: "sign", name: sign } as const;
  const [answer] = await fleet.send(target, payload, { wait: true });
  printResult(sign, name, answer!.outcome, answer!.detail);
  if (answer!.ok) {
    await Deno.copyFile(join(out, `${sign}.png`), join(out, "examples", `${name}.png`));
  }
  return answer!.ok;
}

/** An installed copy has the runtime in its own folder, where a clone has none. */
function ownCommand(): string {
  const isInstalled = existsSync(new URL("../../LICENSE.deno", import.meta.url));
  return isInstalled ? "placard" : "npx -y deno task placard";
}

function printResult(sign: string, subject: string, outcome: string, detail: string): void {
  const line = `${sign.padEnd(SIGN_WIDTH)}  ${subject.padEnd(14)}  ${outcome}  ${detail}`;
  print(printable(line.trimEnd()));
}

function makeFolder(folder: string): void {
  try {
    Deno.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new UsageError(`Cannot make the folder ${folder}: ${fileProblem(error)}`);
  }
}
