// The drivers in the rig: how soon a refresh starts, and what waiting for its end costs.
import type { Panel } from "../../drivers/mod.ts";
import { replayTrace } from "../../drivers/sim/mod.ts";
import { assertSameFrame, noiseFrame, SOME_PANELS } from "../drivers/support.ts";
import { runInRig } from "../system/rig/mod.ts";
import { quantile } from "./race.ts";
import type { Row } from "./row.ts";

/** Waveshare's Python drivers in the same rig, from PWR rising to the start of the refresh. */
const VENDOR_MS: Record<Panel["controller"], number> = {
  IL3829: 561,
  SSD1681: 473,
  SSD1680A: 644,
  SSD1677: 1479,
};
const MOST_BUSY_CPU = 0.01;

interface Wake {
  ms: number;
  /** What its bytes would take at the SPI clock. The rig's bus takes no such time. */
  wireMs: number;
}

/** Measures a trace that begins with PWR rising. It must be a faultless refresh. */
function measureWake(panel: Panel, trace: string, hertz: number): Wake {
  const { glass, violations, refreshes } = replayTrace(panel, trace);
  if (violations.length > 0) throw new Error(`${panel.id}: ${violations.join("; ")}`);
  assertSameFrame(glass, noiseFrame(panel, 1));
  const { startedAt } = refreshes[0]!;
  const bytes = [...trace.matchAll(/^(\d+) [CD] (\w+)$/gm)]
    .filter(([, microseconds]) => Number(microseconds) / 1000 <= startedAt)
    .reduce((sum, [, , hex]) => sum + hex!.length / 2, 0);
  return { ms: startedAt - parseInt(trace) / 1000, wireMs: bytes * 8000 / hertz };
}

function summarize(values: number[], format: (value: number) => string) {
  const median = quantile(values, 0.5);
  const most = format(Math.max(...values));
  return { median, summary: `${format(median)} (median of ${values.length}; highest ${most})` };
}

function wakeRow(panel: Panel, trace: string): Row {
  const hertz = Number(/ HZ (\d+)/.exec(trace)?.[1]);
  const wakes = trace.trim().split(/\n(?=\d+ PWR 1$)/m)
    .map((part) => measureWake(panel, part, hertz));
  const { median, summary } = summarize(wakes.map(({ ms }) => ms), (ms) => `${ms.toFixed(0)} ms`);
  const { wireMs } = wakes[0]!;
  const vendorMs = VENDOR_MS[panel.controller];
  return {
    work: `From waking the panel to starting the refresh, in the rig: ${panel.id}`,
    measured: summary,
    baseline: `the vendor's Python for the ${panel.controller}, ${vendorMs} ms; ` +
      `the SPI clock, ${wireMs.toFixed(0)} ms at ${hertz / 1e6} MHz`,
    target: `at most ${Math.floor(vendorMs / 3)} ms`,
    met: median <= vendorMs / 3,
  };
}

function cpuRow({ waiting, polling }: { waiting: number[]; polling: number }): Row {
  if (![...waiting, polling].every(Number.isFinite)) throw new Error("A wait was not measured");
  const { median, summary } = summarize(waiting, (share) => `${(share * 100).toFixed(2)} %`);
  return {
    work: "CPU while the panel is busy, in the rig",
    measured: summary,
    baseline: `polling BUSY as the vendor's 7.5" driver does, ${(polling * 100).toFixed(0)} %`,
    target: `under ${MOST_BUSY_CPU * 100} %`,
    met: median < MOST_BUSY_CPU,
  };
}

/** Boots the rig once, and measures every panel. */
export async function measure(): Promise<Row[]> {
  const run = await runInRig("deno run --no-config -A tests/bench/panel_guest.ts", {
    parameters: { refresh_ms: 50 },
  });
  return [
    ...SOME_PANELS.map((panel) => wakeRow(panel, run.read(`${panel.id}.trace`))),
    cpuRow(JSON.parse(run.read("cpu.json"))),
  ];
}
