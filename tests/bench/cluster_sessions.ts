// What a fleet's connections and sessions cost a broker, with nothing sent.

import type { Connection } from "../../agent/bus/bus.ts";
import { type BrokerOptions, mqttBus } from "../../agent/bus/mqtt.ts";
import { filtersOf } from "../../agent/sign/delivery/subscriptions.ts";
import { SECOND } from "../../schemas/time.ts";
import { Topics } from "../../schemas/topics.ts";
import { cpuSecondsOf, figure } from "./fleet_shop.ts";

const AT_ONCE = 12;
const topics = new Topics();

/** Connects and subscribes as signs do, until all have or the time is up. */
export async function connectSessions(
  loginOf: (index: number) => BrokerOptions,
  ids: readonly string[],
  limitMs: number,
) {
  const connections: Connection[] = [];
  const counts = { subscribed: 0, refused: 0 };
  const startedAt = performance.now();
  const timeUp = Promise.withResolvers<void>();
  const timeout = setTimeout(timeUp.resolve, limitMs);
  const waiting = ids.entries();
  let isOver = false;

  async function connectNext(): Promise<void> {
    for (const [index, id] of waiting) {
      const connected = Promise.withResolvers<unknown>();
      const connection = mqttBus(loginOf(index)).connect({
        clientId: `placard-${id}`,
        persistent: true,
        will: { topic: topics.report(id, "online"), payload: "offline" },
        onConnect: connected.resolve,
        onDisconnect: () => {},
        onMessage: () => {},
      });
      connections.push(connection);
      await connected.promise;
      const targets = [{ scope: "sign", name: id }, { scope: "group", name: "all" }] as const;
      const outcome = await connection.subscribe(targets.flatMap((one) => filtersOf(topics, one)))
        .then(() => "subscribed" as const, () => "refused" as const);
      if (isOver) return;
      counts[outcome]++;
    }
  }

  await Promise.race([Promise.all(Array.from({ length: AT_ONCE }, connectNext)), timeUp.promise]);
  isOver = true;
  clearTimeout(timeout);
  const seconds = (performance.now() - startedAt) / SECOND;
  return {
    /** `pids` are the broker's processes. */
    describe(pids: readonly number[]): string {
      const sum = (read: (pid: number) => number): number =>
        pids.reduce((total, pid) => total + read(pid), 0);
      return `${figure(counts.subscribed)} subscribed in ${figure(seconds, 1)} s, ` +
        `${figure(counts.refused)} refused; broker ${figure(sum(residentMiBOf))} MiB, ` +
        `${figure(sum(cpuSecondsOf), 1)} s of CPU since its start`;
    },
    async [Symbol.asyncDispose]() {
      await Promise.all(connections.map((connection) => connection.close()));
    },
  };
}

function residentMiBOf(pid: number): number {
  return Number(/VmRSS:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))![1]) / 1024;
}
