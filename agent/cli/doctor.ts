import type { Config } from "../../schemas/config.ts";
import { examine } from "../sign/doctor/examine.ts";
import { type Finding, hasFailed } from "../sign/doctor/finding.ts";
import { CONFIGURATION } from "../sign/doctor/setup.ts";
import { printable } from "../system/log.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { JSON_FLAG, SIGN_FLAGS, SIMULATE_FLAG } from "./flags.ts";
import { print, printJson, stderrLog, untilStopped } from "./terminal.ts";

const STATE_WIDTH = "warning  ".length;
const CHECK_WIDTH = "configuration  ".length;

export const command: CliCommand = defineCommand({
  usage: "[--config FILE] [--test-card] [--json]",
  flags: {
    "test-card": { help: "Also draw a card that shows orientation, mirroring, edges and inks" },
    ...SIGN_FLAGS,
    ...SIMULATE_FLAG,
    ...JSON_FLAG,
  },
  examples: [
    "sudo placard doctor",
    "sudo systemctl stop placard && sudo placard doctor --test-card",
    "placard doctor --panel waveshare-2in9b-v4 --state-dir state --simulate card.png --test-card",
  ],
  async run(flags): Promise<number> {
    const log = stderrLog();
    const drawCard = async (config: Config): Promise<Finding> => {
      void untilStopped(); // A signal must not cut the refresh short.
      const { showTestCard } = await import("../sign/doctor/show_card.ts");
      return showTestCard(config, log, flags.simulate);
    };
    const options = { log, simulate: flags.simulate, ...flags["test-card"] && { drawCard } };
    const findings: Finding[] = [];
    for await (const finding of examine(flags, options)) {
      findings.push(finding);
      if (!flags.json) print(formatFinding(finding));
    }

    const failures = findings.filter(hasFailed);
    if (flags.json) printJson({ ok: failures.length === 0, findings });
    else print(`\n${summary(failures.length)}`);
    if (failures.length === 0) return 0;
    return failures.some(({ check }) => check === CONFIGURATION) ? 2 : 1;
  },
});

function formatFinding({ check, state, detail, mend }: Finding): string {
  const lines = [...detail.split("\n"), ...mend === undefined ? [] : [`-> ${mend}`]];
  const label = state === "failed" ? "FAILED" : state;
  return label.padEnd(STATE_WIDTH) + check.padEnd(CHECK_WIDTH) +
    lines.map(printable).join(`\n${" ".repeat(STATE_WIDTH + CHECK_WIDTH)}`);
}

function summary(failures: number): string {
  if (failures === 0) return "Nothing failed.";
  return failures === 1 ? "1 check failed." : `${failures} checks failed. Start with the first.`;
}
