import { MINUTE } from "../../schemas/time.ts";
import type { Bus } from "../bus/bus.ts";
import { withDeadline } from "../system/deadline.ts";
import { type ConnectionState, FleetConnection } from "./connection.ts";

const ACTION = "read the broker's retained messages";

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
