import { MINUTE } from "../../schemas/time.ts";
import type { Topics } from "../../schemas/topics.ts";
import type { Bus } from "../bus/bus.ts";
import { withDeadline } from "../system/deadline.ts";
import { type ConnectionState, FleetConnection } from "./connection.ts";

/** For fewer signs than this, asking by name is quick on any broker. */
const MANY_SIGNS = 200;
const ACTION = "read the broker's retained messages";

/**
 * Returns the few wildcards that cover many signs' slots, if most of the fleet is asked for.
 * `listed` signs have come by wildcards, with two reports each, so the broker replays that many.
 */
export function widen(
  topics: Topics,
  filters: readonly string[],
  listed: number,
): string[] | undefined {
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

/**
 * Returns what a broker retains under some filters, by topic. It makes a connection of its own, so
 * that its subscriptions and those of a send never end each other.
 */
export async function readRetained(
  bus: Bus,
  clientId: string,
  filters: readonly string[],
  idleFilter: string,
): Promise<Map<string, Uint8Array>> {
  const held = new Map<string, Uint8Array>();
  if (filters.length === 0) return held;
  const first = Promise.withResolvers<ConnectionState>();
  const reader = new FleetConnection(bus, {
    clientId,
    filters: [],
    idleFilter,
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
