// deno task bench [PART…]: prints each figure beside its baseline, and exits with 1 if one misses.
import { formatTable, print, tell } from "../../agent/cli/terminal.ts";
import type { Row } from "./row.ts";

const PARTS = ["text", "photo", "panel", "agent", "live", "fleet", "cluster", "console"];
const PATIENCE_MS = 30 * 60_000;

/** Each part has a process of its own, so that none runs on another's heap. */
async function measure(part: string): Promise<Row[]> {
  tell(`Measuring ${part}`);
  const script = `
    const { measure } = await import(${JSON.stringify(import.meta.resolve(`./${part}.ts`))});
    console.log(JSON.stringify(await measure()));
    Deno.exit();`;
  const { success, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", script],
    stderr: "inherit",
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).output();
  if (!success) throw new Error(`Cannot measure ${part}`);
  return JSON.parse(new TextDecoder().decode(stdout));
}

const parts = Deno.args.length > 0 ? Deno.args : PARTS;
if (!parts.every((part) => PARTS.includes(part))) {
  tell(`Expected any of ${PARTS.join(", ")}`);
  Deno.exit(2);
}
let misses = 0;
for (const part of parts) {
  for (const { work, measured, baseline, target, met } of await measure(part)) {
    const lines = [["  measured", measured], ["  baseline", baseline], ["  target", target]];
    const verdict = target === undefined ? "no target" : met ? "met" : "MISSED";
    print(`${verdict}: ${work}\n${formatTable(lines.filter(([, text]) => text))}\n`);
    if (verdict === "MISSED") misses++;
  }
}
Deno.exit(misses > 0 ? 1 : 0);
