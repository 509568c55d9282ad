// A console on a broker in memory, and stand-ins for signs that only publish their reports.
import { MemoryBus } from "../../../../agent/bus/memory.ts";
import type { Update } from "../../../../agent/fleet/console/protocol.ts";
import { startConsole } from "../../../../agent/fleet/console/server.ts";
import { withDeadline } from "../../../../agent/system/deadline.ts";
import { Fleet } from "../../../../agent/fleet/mod.ts";
import { encodePng } from "../../../../agent/render/png.ts";
import { BLACK, createFrame } from "../../../../drivers/frame.ts";
import type { Status } from "../../../../schemas/reports.ts";
import { HOUR } from "../../../../schemas/time.ts";
import { statusOf as blankStatus } from "../stand_ins.ts";

export const PATIENCE_MS = 30_000;
/** The guard takes this for any other address, yet a console that did listen would be on loopback. */
export const UNVOUCHED_LOOPBACK = "127.1";

/** The status of a 2.9" label that was refreshed three hours ago, with these changes. */
export function statusOf(changes: Partial<Status> = {}): Status {
  return blankStatus({
    state: "showing",
    last_full_refresh: new Date(Date.now() - 3 * HOUR).toISOString(),
    next_full_refresh: new Date(Date.now() + 21 * HOUR).toISOString(),
    ...changes,
  });
}

/** A picture that differs for every `seed` below its count of pixels. */
export function pictureOf(seed: number, size = { width: 296, height: 128 }): Uint8Array {
  const frame = createFrame(size);
  frame.pixels.fill(BLACK, 0, seed);
  return encodePng(frame);
}

export interface Reports {
  readonly status?: Partial<Status>;
  readonly screen?: Uint8Array;
  readonly online?: boolean;
}

/** Lists the retained topics and payloads of a sign. */
export function reportsOf(id: string, reports: Reports = {}): [string, string | Uint8Array][] {
  const { status, screen = pictureOf(1), online = true } = reports;
  return [
    [`placard/sign/${id}/status`, JSON.stringify(statusOf(status))],
    [`placard/sign/${id}/screen`, screen],
    [`placard/sign/${id}/online`, online ? "online" : "offline"],
  ];
}

/** Starts a console on loopback. */
export async function startFixture({ token }: { token?: string } = {}) {
  const bus = new MemoryBus();
  const fleet = await Fleet.connect({ broker: bus, screens: true });
  const server = await startConsole({ fleet, port: 0, token });
  const retain = (topic: string, payload: string | Uint8Array) =>
    bus.publish(topic, payload, { retain: true });
  return {
    bus,
    fleet,
    server,
    url: server.url,
    retain,
    standIn: (id: string, reports?: Reports) =>
      reportsOf(id, reports).forEach(([topic, payload]) => retain(topic, payload)),
    async post(path: string, body: BodyInit = "") {
      const response = await fetch(`${server.url}api/${path}`, { method: "POST", body });
      return { status: response.status, body: await response.json() };
    },
    async [Symbol.asyncDispose]() {
      await server.close();
      await fleet.close();
    },
  };
}

/** Reads a console's feed until `pick` finds something in a line. */
export async function fromFeed<T>(url: string, pick: (update: Update) => T | undefined | false) {
  const { body } = await fetch(`${url}api/feed`, { signal: AbortSignal.timeout(PATIENCE_MS) });
  let unfinished = "";
  for await (const text of body!.pipeThrough(new TextDecoderStream())) {
    const lines = (unfinished + text).split("\n");
    unfinished = lines.pop()!;
    const found = lines.map((line) => pick(JSON.parse(line))).find(Boolean);
    if (found) return found;
  }
  throw new Error("The feed ended");
}

/** Records what reaches the topics under a filter. */
export async function listen(bus: MemoryBus, filter: string) {
  const heard: { topic: string; text: string }[] = [];
  const connected = Promise.withResolvers<unknown>();
  let arrival = Promise.withResolvers<void>();
  const connection = bus.connect({
    clientId: crypto.randomUUID(),
    persistent: false,
    onConnect: connected.resolve,
    onDisconnect() {},
    onMessage({ topic, payload }) {
      heard.push({ topic, text: new TextDecoder().decode(payload) });
      arrival.resolve();
      arrival = Promise.withResolvers();
    },
  });
  await connected.promise;
  await connection.subscribe([filter]);
  return {
    heard,
    async at(index: number) {
      while (!heard[index]) await withDeadline(arrival.promise, PATIENCE_MS, `hear of ${filter}`);
      return heard[index];
    },
  };
}
