// The agent in the rig: how soon a refresh starts, and what waiting for its end costs.
import { encodePng } from "../../agent/render/png.ts";
import { findPanel, type Panel } from "../../drivers/mod.ts";
import { replayTrace } from "../../drivers/sim/mod.ts";
import { assertSameFrame, noiseFrame } from "../drivers/support.ts";
import { run as runProgram } from "../../tools/package/files.ts";
import { V8_FLAGS } from "./service.ts";
import { type RigRun, runInRig } from "../system/rig/mod.ts";
import { refreshMsFor } from "../system/rig/parameters.ts";
import { quantile } from "./race.ts";
import type { Row } from "./row.ts";

/** Waveshare's Python drivers in the same rig, from PWR rising to the start of the refresh. */
const VENDOR_MS = {
  "waveshare-1in54-v1": 561,
  "waveshare-1in54-v2": 473,
  "waveshare-2in9b-v4": 644,
  "gooddisplay-gdeh075t90": 1479,
};
const SEEDS = [1, 2, 3, 4, 5];
const MOST_BUSY_CPU = 0.01;

interface Wake {
  ms: number;
  bytes: number;
}

/** Measures a trace that begins with waking the panel. It must be a faultless refresh. */
function measureWake(panel: Panel, trace: string, seed: number): Wake {
  const { glass, violations, refreshes } = replayTrace(panel, `0 PWR 1\n${trace}`);
  if (violations.length > 0) throw new Error(`${panel.id}: ${violations.join("; ")}`);
  assertSameFrame(glass, noiseFrame(panel, seed));
  const { startedAt } = refreshes[0]!;
  const bytes = [...trace.matchAll(/^(\d+) [CD] (\w+)$/gm)]
    .filter(([, microseconds]) => Number(microseconds) / 1000 <= startedAt)
    .reduce((sum, [, , hex]) => sum + hex!.length / 2, 0);
  return { ms: startedAt - parseInt(trace) / 1000, bytes };
}

function summarize(values: number[], format: (value: number) => string) {
  const median = quantile(values, 0.5);
  const most = format(Math.max(...values));
  return { median, summary: `${format(median)} (median of ${values.length}; highest ${most})` };
}

function wakeRow(panel: Panel, run: RigRun): Row {
  const hertz = Number(
    / HZ (\d+)/.exec(run.read(`${panel.id}-start.trace`))?.[1] ?? panel.maxSpiHz,
  );
  const wakes = SEEDS.map((seed) =>
    measureWake(panel, run.read(`${panel.id}-${seed}.trace`), seed)
  );
  const times = wakes.map(({ ms }) => ms);
  // The rig's bus takes no time.
  const wireMs = wakes[0]!.bytes * 8000 / hertz;
  const vendorMs = VENDOR_MS[panel.id];
  return {
    work: `From waking the panel to starting the refresh, the whole agent in the rig: ${panel.id}`,
    measured: summarize(times, (ms) => `${ms.toFixed(0)} ms`).summary,
    baseline: `the vendor's Python, ${vendorMs} ms; ` +
      `the SPI clock, ${wireMs.toFixed(0)} ms at ${hertz / 1e6} MHz`,
    target: `at most ${Math.floor(vendorMs / 3)} ms, every time`,
    met: Math.max(...times) <= vendorMs / 3,
  };
}

/** Publishes each picture to a running agent, and keeps the kernel's trace of each refresh. */
function scriptFor({ id }: Panel): string {
  return `
deno run -A ${V8_FLAGS} agent/main.ts run --config $OUT/placard.toml --id ${id} --panel ${id} \\
  --broker mqtt://127.0.0.1:1883 --state-dir /tmp/rig-state/${id} 2>$OUT/${id}.log &
agent=$!
hear "^placard/sign/${id}/status .*full.:1"
save_trace ${id}-start
for seed in ${SEEDS.join(" ")}; do
  mosquitto_pub -h 127.0.0.1 -q 1 -r -t placard/sign/${id}/show -f $OUT/${id}-$seed.json
  hear "^placard/sign/${id}/result ..id.:.$seed.,.*shown"
  save_trace ${id}-$seed
done
kill $agent
wait $agent
save_trace ${id}-stop`;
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

/** Boots the rig once, and measures each panel that the vendor's driver was measured on. */
export async function measure(): Promise<Row[]> {
  const panels = Object.keys(VENDOR_MS).map((id) => findPanel(id)!);
  const messages = panels.flatMap((panel) =>
    SEEDS.map((seed) => {
      const content = { type: "image", data: encodePng(noiseFrame(panel, seed)).toBase64() };
      return [
        `${panel.id}-${seed}.json`,
        JSON.stringify({ id: `${seed}`, refresh: "full", content }),
      ];
    })
  );
  // The guest has no network, and transpiles slowly.
  await runProgram(Deno.execPath(), ["cache", "agent"]);
  // Waiting on a pipe takes nothing from the agent, as polling a file would.
  const script = `
. tests/system/rig/guest.sh
trap '(($? == 0)) || { echo "$line"; tail $OUT/*.log; }' EXIT
start_mosquitto
exec 5< <(mosquitto_sub -h 127.0.0.1 -v -t 'placard/sign/+/result' -t 'placard/sign/+/status')
hear() { while read -r -t 240 -u 5 line; do [[ $line =~ $1 ]] && return; done; false; }
${panels.map(scriptFor).join("\n")}
deno run --no-config -A tests/bench/panel_guest.ts`;
  const run = await runInRig(script, {
    parameters: { refresh_ms: Math.max(...panels.map(refreshMsFor)) },
    files: { ...Object.fromEntries(messages), "placard.toml": 'care.min_interval = "0s"' },
  });
  return [...panels.map((panel) => wakeRow(panel, run)), cpuRow(JSON.parse(run.read("cpu.json")))];
}
