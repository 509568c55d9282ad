import type { Connection } from "./bus.ts";

/** How {@linkcode awaitQuiet} tells that a broker has no more to send. */
export interface QuietOptions {
  /** A filter that is never subscribed to. */
  readonly idleFilter: string;
  /** Returns how many of the messages in question have arrived so far. */
  count(): number;
  /** How many round trips in a row must bring none. Default: 1. */
  readonly roundTrips?: number;
  /** Ends the wait for a broker that never falls quiet. */
  isOverdue?(): boolean;
}

/**
 * MQTT marks the end of neither a replay nor a backlog. But a broker's answer queues behind what it
 * has to send, so a round trip that brings no message shows that none is left. Unsubscribing makes
 * one, and needs no rights.
 */
export async function awaitQuiet(
  connection: Connection,
  { idleFilter, count, roundTrips = 1, isOverdue }: QuietOptions,
): Promise<void> {
  for (let quiet = 0; quiet < roundTrips && !isOverdue?.();) {
    const before = count();
    await connection.unsubscribe([idleFilter]);
    quiet = count() === before ? quiet + 1 : 0;
  }
}
