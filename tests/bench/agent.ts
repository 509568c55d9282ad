// `placard run` as a process of its own, behind Mosquitto, with the service's runtime flags.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { run, scratchFolder } from "../../tools/package/files.ts";
import { OWN, SignProcess, Watcher } from "../sign_process.ts";
import { startMosquitto } from "../system/mosquitto.ts";
import { photograph } from "./photo.ts";
import { formatTime, median, quantile, race, timed } from "./race.ts";
import { growthRow, type Row } from "./row.ts";
import { MALLOC_SETTING, V8_FLAGS } from "./service.ts";
import { CHROMIUM_FLAGS } from "./text.ts";

export const CACHE = scratchFolder();
const CHECKOUT = [Deno.execPath(), "run", "-A"];
/** As the package has it: a cache of its own, and dependencies that no start checks again. */
export const SERVICE = [
  ...[
    "env",
    `DENO_DIR=${CACHE.path}`,
    MALLOC_SETTING,
    ...CHECKOUT,
    "--no-lock",
    "--node-modules-dir=manual",
  ],
  V8_FLAGS,
];
export const INSTANT = [
  ...SERVICE,
  "--preload",
  fileURLToPath(new URL("instant_panel.ts", import.meta.url)),
];
const LABEL = "waveshare-2in9b-v4";
const BOARD = "gooddisplay-gdeh075t90";
/** By then the drawing process has ended. */
export const SETTLE_MS = 20_000;
const FIRST_RELEASE = "b334e14";
const IDLE_MS = 120_000;

export const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;

/** Starts a sign twice, so that the runtime has its caches as it has on a board. */
export async function startSign(
  panel: string,
  runner: string[],
  { screenFolder, settings }: { screenFolder?: string; settings?: object } = {},
) {
  const stack = new AsyncDisposableStack();
  const broker = stack.use(await startMosquitto());
  const watcher = stack.use(await Watcher.connect(broker.url));
  const sign = stack.use(
    new SignProcess(broker.url, { panel, care: { min_interval: "0s" }, ...settings }),
  );
  if (screenFolder) {
    sign.flags[3] = `${stack.use(scratchFolder({ dir: screenFolder })).path}/screen.png`;
  }
  sign.start(runner);
  await watcher.ready();
  await sign.stop();
  await sign.start(runner).until(() => sign.log.includes("Connected"));
  await sleep(500);
  const show = async (message) => {
    watcher.results.length = 0;
    const result = await watcher.send(message);
    assert(result.outcome === "shown" && result.refresh !== "none", JSON.stringify(result));
  };
  return Object.assign(stack, { watcher, sign, show });
}

function label(round: number) {
  const price = `${round % 30},${10 + round % 90}`;
  const [name, barcode] = [`Organic milk ${round}`, "2001234500012"];
  return { type: "shelf-label", name, price, currency: "€", unit_price: `${price} €/l`, barcode };
}

async function latencyRows(): Promise<Row[]> {
  await using bench = await startSign(LABEL, INSTANT);
  const [ours, echoes]: number[][] = [[], []];
  for (let round = 0; round < 1100; round++) {
    ours.push(await timed(() => bench.show({ content: label(round) }))(round));
    echoes.push(await timed(() => bench.watcher.publish("x", { topic: "echo" }))(round));
    await sleep(5);
  }
  const [middle, worst] = [median(ours.slice(100)), quantile(ours.slice(100), 0.99)];
  const cold: number[] = [];
  for (let round = 0; round < 7; round++) {
    for (const pid of bench.sign.children) Deno.kill(pid, "SIGKILL");
    await sleep(500);
    cold.push(await timed(() => bench.show({ content: label(round) }))(round));
  }
  return [{
    work: "From publish to `shown` through Mosquitto, a shelf label, less the panel's own delays",
    measured: `median ${formatTime(middle)}, 99th percentile ${formatTime(worst)}; ` +
      `${formatTime(median(cold))} when the drawing process has to start`,
    baseline: `a QoS 1 round trip, ${formatTime(median(echoes))}`,
    target: "median 15 ms, 99th percentile 40 ms",
    met: middle <= 15 && worst <= 40,
  }];
}

/** The kernel counts each 4 kB page that a sync sends to the disk, not only the bytes that changed. */
async function diskRow(panel: string): Promise<Row> {
  await using bench = await startSign(panel, INSTANT, { screenFolder: "/dev/shm" });
  const written = () =>
    Number(
      /^write_bytes: (\d+)/m.exec(Deno.readTextFileSync(`/proc/${bench.sign.child.pid}/io`))![1],
    );
  const before = written();
  for (let round = 0; round < 200; round++) {
    await bench.show(`Closed for lunch, and back at 3:${100 + round}`);
  }
  const bytes = (written() - before) / 200;
  return {
    work: `Written to the disk for a text of 35 bytes that is shown, on a ${panel}`,
    measured: `${(bytes / 1000).toFixed(1)} kB`,
    baseline: "",
    target: "at most 16 kB",
    met: bytes > 0 && bytes <= 16_000,
  };
}

export function cpuMs(pid: number): number {
  return [...Deno.readDirSync(`/proc/${pid}/task`)]
    .map(({ name }) => Deno.readTextFileSync(`/proc/${pid}/task/${name}/schedstat`))
    .reduce((sum, line) => sum + parseInt(line) / 1e6, 0);
}

async function measureIdle(runner: string[]) {
  await using bench = await startSign(LABEL, runner);
  const { sign } = bench;
  await bench.show("Back at 3");
  await sleep(SETTLE_MS);
  const before = cpuMs(sign.child.pid);
  await sleep(IDLE_MS);
  const share = (cpuMs(sign.child.pid) - before) / IDLE_MS;
  const [resident, own] = [sign.memory("VmRSS"), sign.memory("RssAnon")];

  return { share, resident, own };
}

async function idleRows(): Promise<Row[]> {
  const [{ share, resident, own }, plain] = await Promise.all([SERVICE, CHECKOUT].map(measureIdle));
  return [{
    work: "Idle CPU",
    measured: `${(100 * share).toFixed(3)} %`,
    baseline: "",
    target: "under 0.1 %",
    met: share < 0.001,
  }, {
    work: "Resident memory, idle, after a text sign",
    measured: `${megabytes(resident)}, of which ${megabytes(resident - own)} are mapped files; ` +
      `${megabytes(plain.resident)} from a checkout`,
    baseline: `Chromium's largest process, ${megabytes(chromiumBytes())}`,
    target: "at most 80 MB",
    met: resident <= 80e6,
  }];
}

/** Starts the sign and the first release's in turns, each with a cache of its own. */
async function startRow(): Promise<Row> {
  using release = scratchFolder();
  await run("sh", ["-c", `git archive ${FIRST_RELEASE} | tar -x -C "$0"`, release.path]);
  await run(Deno.execPath(), ["install", "--frozen", "--quiet"], release.path);
  const unit = Deno.readTextFileSync(`${release.path}/deploy/systemd/placard.service`);
  const released = SERVICE.filter((word) => word !== MALLOC_SETTING).with(
    1,
    `DENO_DIR=${release.path}/cache`,
  ).with(
    -1,
    /--v8-flags=\S+/.exec(unit)![0],
  );
  await using broker = await startMosquitto();
  const startUntil = (words: string, runner: string[], main?: string) => async (round: number) => {
    await using sign = new SignProcess(broker.url, { panel: LABEL });
    await sign.start(runner, main).until(() => sign.log.includes("Showing white"));
    await sign.stop();
    return await timed(() => sign.start(runner, main).until(() => sign.log.includes(words)))(round);
  };
  const [ready = NaN, before = NaN, online = NaN, onlineBefore = NaN] = await race(
    15,
    ...["is ready", "Connected"].flatMap((words) => [
      startUntil(words, SERVICE),
      startUntil(words, released, `${release.path}/agent/main.ts`),
    ]),
  );
  return {
    work: "Start to ready",
    measured: `${formatTime(ready)}, ${
      (ready / before).toFixed(2)
    } of the baseline; connected after ${formatTime(online)}`,
    baseline: `version 0.1.0, ${formatTime(before)}; connected after ${formatTime(onlineBefore)}`,
    target: "at most 0.75 of the baseline",
    met: ready <= 0.75 * before,
  };
}

/** The kernel keeps the peak of the largest of a process's children, which Python can ask for. */
function chromiumBytes(): number {
  const script = `
import resource, subprocess, sys, tempfile
with tempfile.TemporaryDirectory() as folder:
    subprocess.run(["chromium", *sys.argv[1:], f"--user-data-dir={folder}",
                    f"--screenshot={folder}/sign.png", "data:text/html,<h1>Back at 3"],
                   check=True, timeout=60, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)`;
  const args = ["-c", script, ...CHROMIUM_FLAGS];
  const { stdout } = new Deno.Command("/usr/bin/python3", { args, stderr: "inherit" }).outputSync();
  return 1024 * parseInt(new TextDecoder().decode(stdout));
}

async function photographRow(): Promise<Row> {
  await using bench = await startSign(BOARD, SERVICE);
  await bench.show("Back at 3");
  await bench.show(await photograph());
  const peak = bench.sign.memory("VmHWM");
  return {
    work: "Peak memory with the photograph, the agent and its drawing process added up",
    measured: megabytes(peak),
    baseline: "",
    target: "at most 220 MB",
    met: peak <= 220e6,
  };
}

async function enduranceRow(): Promise<Row> {
  await using bench = await startSign(LABEL, INSTANT);
  const { sign } = bench;
  const data = (await photograph({ width: 400, height: 300 })).toBase64();
  const mixed = [
    (round) => `Number ${round}`,
    label,
    (round) => ({ type: "row", children: [{ type: "qr", data: `q${round}` }, "Scan me"] }),
    (round) => ({ type: "row", children: [{ type: "image", data }, `Photo ${round}`] }),
    (round) => ({ type: "chart", kind: "line", values: [round % 7, 3, round % 11, 5] }),
    (round) => ({ type: "table", rows: [["Bus", round], ["Tram", round % 60]] }),
    (round) => ({ type: "column", children: [{ type: "icon", name: "bell" }, `שלום ${round}`] }),
  ];
  const marks: { bytes: number; files: number }[] = [];
  for (let round = 1; round <= 10_000; round++) {
    await bench.show({ content: mixed[round % mixed.length](round) });
    if (round !== 1000 && round !== 10_000) continue;
    await sleep(2000);
    const files = [...Deno.readDirSync(`/proc/${sign.child.pid}/fd`)].length;
    marks.push({ bytes: sign.memory("VmRSS"), files });
  }
  const [early, late] = marks;
  const describe = ({ bytes, files }) => `${megabytes(bytes)}, ${files} files`;
  return {
    work: "Memory and open files after 10,000 mixed updates",
    measured: describe(late),
    baseline: `after the first 1,000, ${describe(early)}`,
    target: "memory within 10 %, files equal",
    met: late.bytes <= 1.1 * early.bytes && late.files === early.files,
  };
}

/** Fills slots that each have a weekly schedule, and clears them again. */
async function slotsRow(): Promise<Row> {
  await using bench = await startSign(LABEL, INSTANT);
  const during = [{ days: ["mon", "fri"], from: "08:00", to: "18:00" }];
  await bench.show({ priority: 1, content: "On top" });
  const fill = (count: number) => async (round: number) => {
    const topics = Array.from({ length: count }, (_, slot) => `${OWN}/show/${slot}`);
    const time = await timed(async () => {
      for (const topic of topics) await bench.watcher.send({ during, content: topic }, { topic });
    })(round);
    for (const topic of topics) await bench.watcher.send("", { topic });
    return time;
  };
  const [small = NaN, large = NaN] = await race(7, fill(6), fill(60));
  return growthRow("slots", "filling 6 scheduled slots", small, large);
}

/** Measures the rows on the running agent. */
export async function measure(): Promise<Row[]> {
  using _cache = CACHE;
  return [
    ...await latencyRows(),
    await diskRow(LABEL),
    await diskRow(BOARD),
    ...await idleRows(),
    await startRow(),
    await photographRow(),
    await enduranceRow(),
    await slotsRow(),
  ];
}
