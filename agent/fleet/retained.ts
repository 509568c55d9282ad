import { MINUTE } from "../../schemas/time.ts";
import type { Topics } from "../../schemas/topics.ts";
import type { Bus } from "../bus/bus.ts";
import { withDeadline } from "../system/deadline.ts";
import { type ConnectionState, FleetConnection } from "./connection.ts";

/** For fewer signs than this, asking by name is quick on any broker. */
const MANY_SIGNS = 200;
const ACTION = "read the broker's retained messages";

/** Who reads, and from where. */
export interface Reader {
  readonly bus: Bus;
  readonly topics: Topics;
  readonly clientId: string;
  /** How many signs have come by wildcards, with two reports each. The broker replays that many. */
  readonly listed: number;
}

/** Returns what a broker retains under some filters, by topic. */
export async function readRetained(
  reader: Reader,
  filters: readonly string[],
): Promise<Map<string, Uint8Array>> {
  const wildcards = widen(reader, filters);
  // A login may be refused a wildcard.
  const all = wildcards && await replay(reader, wildcards).catch(() => undefined);
  if (!all) return await replay(reader, filters);
  const wanted = new Set(filters);
  return new Map(all.entries().filter(([topic]) => wanted.has(topic)));
}

/** Returns the few wildcards that cover many signs' slots, if most of the fleet is asked for. */
function widen({ topics, listed }: Reader, filters: readonly string[]): string[] | undefined {
  const signs = new Set<string>();
  const wildcards = new Set<string>();
  for (const filter of filters) {
    const { scope, name, kind, slot } = topics.parse(filter) ?? {};
    if (scope !== "sign" || kind !== "show" || /[+#]/.test(filter)) return undefined;
    signs.add(name!);
    wildcards.add(topics.show({ scope, name: "+" }, slot));
  }
  const isMost = signs.size >= Math.max(MANY_SIGNS, listed / 2) && signs.size <= 2 * listed;
  return isMost && wildcards.size < signs.size ? [...wildcards] : undefined;
}

/** It has a connection of its own, so that its subscriptions and a send's never end each other. */
async function replay(
  { bus, topics, clientId }: Reader,
  filters: readonly string[],
): Promise<Map<string, Uint8Array>> {
  const held = new Map<string, Uint8Array>();
  if (filters.length === 0) return held;
  const first = Promise.withResolvers<ConnectionState>();
  const reader = new FleetConnection(bus, {
    clientId,
    filters: [],
    idleFilter: topics.command({ scope: "sign", name: "+" }),
    onMessage: ({ topic, payload, retained }) => {
      if (retained && payload.length > 0) held.set(topic, new Uint8Array(payload));
    },
    onSnapshot: () => {},
    onState: first.resolve,
  });
  try {
    const { connected, error } = await withDeadline(first.promise, MINUTE, ACTION);
    if (!connected) throw new Error(`Cannot ${ACTION}: ${error}`);
    await reader.replay(filters);
    return held;
  } finally {
    await reader.close();
  }
}
