// A rollout to a large fleet on the shipped NATS cluster, beside one Mosquitto.

import { join } from "node:path";
import { type BrokerOptions, mqttBus } from "../../agent/bus/mqtt.ts";
import { withDeadline } from "../../agent/system/deadline.ts";
import { MINUTE, SECOND } from "../../schemas/time.ts";
import { StandIns, until } from "../agent/fleet/stand_ins.ts";
import { startMosquitto } from "../system/mosquitto.ts";
import { startNatsCluster } from "../system/nats.ts";
import { folderIn } from "../system/server.ts";
import { connectSessions } from "./cluster_sessions.ts";
import { BROKER_LIMITS, figure, priceList, rollOut, type Run } from "./fleet_shop.ts";
import type { Row } from "./row.ts";

const SIGNS = Number(Deno.env.get("BENCH_SIGNS") ?? 10_000);
const NODES = [0, 1, 2];
/** Each limit bounds the benchmark's time. What has not happened by then is reported. */
const CONNECT_MS = 20 * SECOND;
const ROLLOUT = {
  limitMs: Number(Deno.env.get("BENCH_ROLLOUT_SECONDS") ?? 600) * SECOND,
  // NATS drops the odd message, and its wave then waits 30 s for the controller to send it again.
  flags: ["--wave", `${SIGNS}`, "--timeout", "10m"],
};
const IDS = Array.from({ length: SIGNS }, (_, index) => `shelf-${index}`);

/** Runs every part of the cluster benchmark. */
export async function measure(): Promise<Row[]> {
  await using stack = new AsyncDisposableStack();
  const folder = folderIn(stack, "placard-cluster-");
  const baseline = await onMosquitto(folder);
  return [...await onCluster(folder, baseline.rollout), await sessionsOnCluster(baseline.sessions)];
}

/** Each row is one short line, so that the time is the broker's and not that of drawing labels. */
function send(folder: string, login: BrokerOptions, edition: number): Promise<Run> {
  const template = join(folder, "line.json");
  const content = { type: "text", size: 16, text: "{{ price }}" };
  Deno.writeTextFileSync(template, JSON.stringify({ content }));
  return rollOut(folder, login, priceList(SIGNS, edition), { ...ROLLOUT, template });
}

async function onMosquitto(folder: string): Promise<{ rollout: string; sessions: string }> {
  await using broker = await startMosquitto({ persistence: true, lines: BROKER_LIMITS });
  const login = { url: broker.url };
  let rollout: string;
  {
    await using shop = await openStandIns(() => login);
    const run = await send(folder, login, 0);
    rollout = `one Mosquitto: ${describe(run, shop.unserved(run))}`;
  }
  await using sessions = await connectSessions(() => login, IDS, CONNECT_MS);
  return { rollout, sessions: `one Mosquitto: ${sessions.describe([broker.pid()])}` };
}

async function onCluster(folder: string, baseline: string): Promise<Row[]> {
  await using cluster = await startNatsCluster({ tls: false });
  const login = (node: number) => cluster.login("controller", node);
  await using shop = await openStandIns(login);
  const row = (work: string, run: Run): Row => {
    const unserved = shop.unserved(run);
    return {
      work: `Rollout of ${figure(SIGNS)} rows to stand-ins on three NATS nodes${work}`,
      measured: describe(run, unserved),
      baseline,
      target: "every row shown or reported by name, none lost",
      met: unserved === 0 && run.answers.some(({ outcome }) => outcome === "shown"),
    };
  };
  const calm = row("", await send(folder, login(0), 0));

  shop.forget();
  const running = send(folder, login(0), 1);
  let hasEnded = false;
  void running.finally(() => hasEnded = true).catch(() => {});
  await until(() => hasEnded || shop.heard() >= SIGNS / 2, 10 * MINUTE);
  const wasMidway = !hasEnded;
  // The controller's own node, with a third of the signs.
  await cluster.nodes[0]![Symbol.asyncDispose]();
  const killed = row(", one killed midway", await running);
  if (wasMidway) return [calm, killed];
  return [calm, { ...killed, measured: `never came midway: ${killed.measured}`, met: false }];
}

async function sessionsOnCluster(baseline: string): Promise<Row> {
  await using cluster = await startNatsCluster({ tls: false });
  await using sessions = await connectSessions(
    (index) => cluster.login("sign", index % NODES.length),
    IDS,
    CONNECT_MS,
  );
  return {
    work: `Up to ${figure(SIGNS)} stand-ins with a sign's own connection and session, on NATS`,
    measured: sessions.describe(cluster.nodes.map(({ pid }) => pid)),
    baseline,
  };
}

/** A third of the fleet behind one connection to each node. */
async function openStandIns(login: (node: number) => { url: string }) {
  await using stack = new AsyncDisposableStack();
  /** The last message that each stand-in has had, by its own account. */
  const held = new Map<string, Uint8Array>();
  const had = new Set<string>();
  const starting = NODES.map(async (node) => {
    const ids = IDS.filter((_, index) => index % NODES.length === node);
    const signs = Object.fromEntries(ids.map((id) => [id, {}]));
    const standIns = stack.use(await StandIns.start(mqttBus(login(node)), signs));
    standIns.behaviour = (sign, { payload }) => {
      if (String(held.get(sign)) !== String(payload)) had.add(sign);
      held.set(sign, payload);
      return [{}];
    };
  });
  await withDeadline(Promise.all(starting), 5 * MINUTE, "start the stand-ins");
  const owned = stack.move();
  return {
    heard: () => had.size,
    forget: () => had.clear(),
    /** Counts the signs that a report leaves out, or calls shown though they had no new message. */
    unserved({ answers }: Run): number {
      const outcomes = new Map(answers.map(({ sign, outcome }) => [sign, outcome]));
      return IDS.filter((id) => !outcomes.has(id) || (outcomes.get(id) === "shown" && !had.has(id)))
        .length;
    },
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

function describe(run: Run, unserved: number): string {
  const counts = [...Map.groupBy(run.answers, ({ outcome }) => outcome)]
    .map(([outcome, alike]) => `${figure(alike.length)} ${outcome}`);
  const stopped = run.stopped ? `; stopped, as ${run.stopped}` : "";
  return `${figure(run.seconds, 1)} s; ${counts.join(", ")}, ${figure(unserved)} lost${stopped}; ` +
    `controller ${figure(run.cpuSeconds, 1)} s of CPU, ${figure(run.peakMiB)} MiB`;
}
