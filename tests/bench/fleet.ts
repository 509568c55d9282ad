// A rollout to a whole fleet through Mosquitto: its time, its growth and its traffic.

import { setTimeout } from "node:timers/promises";
import { mqttBus } from "../../agent/bus/mqtt.ts";
import { withDeadline } from "../../agent/system/deadline.ts";
import { MINUTE, SECOND } from "../../schemas/time.ts";
import { Topics } from "../../schemas/topics.ts";
import { until } from "../agent/fleet/stand_ins.ts";
import { figure, openShop, type Run, type Shop } from "./fleet_shop.ts";
import type { Row } from "./row.ts";

const SIGNS = 1000;
const MOST_SECONDS = 15;
const SCALE = 10;
const MOST_GROWTH = 12;
const TRAFFIC_SIGNS = 100;
/** The two planes of a 2.9" panel, as a server that draws for its signs would send them. */
const RAW_FRAME = `${(2 * 296 * 128 / 8).toLocaleString("en")} B for the raw frame`;

/** Runs every part of the fleet benchmark. */
export async function measure(): Promise<Row[]> {
  return [...await measureRollout(SIGNS), ...await measureScale(SIGNS), ...await measureTraffic()];
}

const countShown = ({ answers }: Run): number =>
  answers.filter(({ outcome }) => outcome === "shown").length;

/** Rolls a price list out to real agents: undisturbed, once more, and through restarts. */
async function measureRollout(signs: number): Promise<Row[]> {
  const bare = await rollOutToStandIns(signs);
  const baseline = `${figure(bare.seconds, 1)} s to stand-ins that only answer`;
  const describe = (run: Run): string =>
    `${figure(run.seconds, 1)} s, ${figure(countShown(run))} shown; ` +
    `CPU: controller ${figure(run.cpuSeconds, 1)} s, signs ${figure(run.signsCpuSeconds, 1)} s`;
  const timed = (work: string, run: Run): Row => ({
    work,
    measured: describe(run),
    baseline,
    target: `all shown within ${MOST_SECONDS} s`,
    met: countShown(run) === signs && run.seconds <= MOST_SECONDS,
  });

  const onDisk = await rollOutOnce("agents on disk", signs);
  await using shop = await openShop("agents", signs, true);
  const first = await shop.rollOut(0);
  const again = await shop.rollOut(0);
  const flashed = again.answers.filter(({ result }) => result?.refresh !== "none").length;
  const restarted = await disturb(shop, signs, 1, () => shop.broker.restart());
  const wiped = await disturb(shop, signs, 2, async () => {
    await shop.broker.kill();
    Deno.removeSync(`${shop.broker.folder}/mosquitto.db`);
    await shop.broker.start();
  });
  const work = `Rollout of ${figure(signs)} rows`;
  return [
    timed(`${work} to simulated agents, with their state in memory`, first),
    {
      work: `${work} to simulated agents, with their state on one disk`,
      measured: describe(onDisk),
      baseline: `${figure(first.seconds, 1)} s with it in memory`,
      target: "all shown",
      met: countShown(onDisk) === signs,
    },
    {
      work: `${work}, run again`,
      measured: `${figure(again.seconds, 1)} s, ${figure(flashed)} refreshed`,
      baseline,
      target: "none refreshed",
      met: again.ok && flashed === 0,
    },
    timed(`${work}, the broker restarted midway`, restarted),
    {
      ...timed(`${work}, the broker killed and its database deleted midway`, wiped),
      target: "all shown",
      met: countShown(wiped) === signs,
    },
  ];
}

/** Rolls out, and does something to the broker once half of the results have passed through it. */
async function disturb(
  shop: Shop,
  signs: number,
  edition: number,
  disturbance: () => Promise<void>,
): Promise<Run> {
  let results = 0;
  const tap = await openTap(shop, "placard/sign/+/result", () => results++);
  const running = shop.rollOut(edition);
  await Promise.race([until(() => results >= signs / 2, 10 * MINUTE), running]);
  if (results >= signs) throw new Error("The rollout ended before the broker could be disturbed");
  await Promise.all([disturbance(), tap[Symbol.asyncDispose]()]);
  return await running;
}

async function rollOutOnce(kind: "agents on disk" | "stand-ins", signs: number): Promise<Run> {
  await using shop = await openShop(kind, signs);
  return await shop.rollOut(0);
}

async function rollOutToStandIns(signs: number): Promise<Run> {
  const run = await rollOutOnce("stand-ins", signs);
  if (!run.ok) throw new Error(`Not all of ${signs} stand-ins answered`);
  return run;
}

/** Compares what the controller spends on a fleet of stand-ins and on one ten times its size. */
async function measureScale(signs: number): Promise<Row[]> {
  const [small, large] = [await rollOutToStandIns(signs), await rollOutToStandIns(signs * SCALE)];
  const growth = (what: string, key: "seconds" | "peakMiB", unit: string, digits: number): Row => {
    const times = large[key] / small[key];
    return {
      work: `Controller's ${what} for ${figure(signs * SCALE)} rows, to stand-ins`,
      measured: `${figure(large[key], digits)} ${unit}, ${figure(times, 1)} times`,
      baseline: `${figure(small[key], digits)} ${unit} for ${figure(signs)} rows`,
      target: `at most ${MOST_GROWTH} times`,
      met: times <= MOST_GROWTH,
    };
  };
  return [growth("time", "seconds", "s", 1), growth("peak memory", "peakMiB", "MiB", 0)];
}

/** Counts the bytes of topic and payload that one new label moves, and that stay retained. */
async function measureTraffic(): Promise<Row[]> {
  await using shop = await openShop("agents", TRAFFIC_SIGNS);
  await shop.rollOut(0);
  const topics = new Topics();
  const live: Seen[] = [];
  const kept: Seen[] = [];
  await using _tap = await openTap(shop, "placard/#", (topic, bytes, retained) => {
    (retained ? kept : live).push({ kind: topics.parse(topic)!.kind, bytes: topic.length + bytes });
  });
  if (!(await shop.rollOut(1)).ok) throw new Error("Not every sign showed its label");
  // A sign's status and screen may follow its result.
  for (let count = -1; count < live.length;) {
    count = live.length;
    await setTimeout(SECOND);
  }
  return [
    trafficRow("Traffic for a new label, each sign", live),
    trafficRow("Retained by the broker, each sign", kept),
  ];
}

interface Seen {
  readonly kind: string;
  readonly bytes: number;
}

function trafficRow(work: string, seen: readonly Seen[]): Row {
  const mean = (some: readonly Seen[]): string =>
    figure(some.reduce((sum, { bytes }) => sum + bytes, 0) / TRAFFIC_SIGNS);
  const kinds = Map.groupBy(seen, ({ kind }) => kind);
  const parts = [...kinds].map(([kind, alike]) => `${kind} ${mean(alike)}`).sort();
  const messages = figure(seen.length / TRAFFIC_SIGNS, 1);
  return {
    work,
    measured: `${mean(seen)} B in ${messages} messages: ${parts.join(", ")}`,
    baseline: RAW_FRAME,
  };
}

async function openTap(
  { broker }: Shop,
  filter: string,
  onMessage: (topic: string, bytes: number, retained: boolean) => void,
): Promise<AsyncDisposable> {
  const connected = Promise.withResolvers<unknown>();
  const connection = mqttBus({ url: broker.url }).connect({
    clientId: "tap",
    persistent: false,
    onConnect: connected.resolve,
    onDisconnect: () => {},
    onMessage: ({ topic, payload, retained }) => onMessage(topic, payload.length, retained),
  });
  await withDeadline(connected.promise, MINUTE, "tap the broker");
  await connection.subscribe([filter]);
  return { [Symbol.asyncDispose]: () => connection.close() };
}
