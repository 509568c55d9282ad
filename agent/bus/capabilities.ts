// Finds out by trying what a broker can do, as only one that speaks MQTT 5 says, and not all of it.
import { setTimeout } from "node:timers/promises";
import { MINUTE, SECOND } from "../../schemas/time.ts";
import { withDeadline } from "../system/deadline.ts";
import { type Bus, type Connection, RefusalError, type Session } from "./bus.ts";

/** Longer than an attempt with each version of MQTT. */
const ANSWER_MS = 30 * SECOND;
/** A broker may look a retained message up beside its other work, so it gets a few chances. */
const LOOKS = 4;
const LOOK_MS = 50;

/** One connection, which is not made again if it is lost. */
export interface Visit extends AsyncDisposable {
  readonly connection: Connection;
  readonly wasResumed: boolean;
}

/** Connects once. Rejects if that fails. */
export async function visit(
  bus: Bus,
  session: Pick<Session, "clientId" | "persistent" | "onMessage">,
): Promise<Visit> {
  const { promise, resolve, reject } = Promise.withResolvers<boolean>();
  const connection: Connection = bus.connect({
    ...session,
    onConnect: resolve,
    onDisconnect(cause): void {
      reject(cause);
      void connection.close();
    },
  });
  try {
    const wasResumed = await withDeadline(promise, ANSWER_MS, "connect to the broker");
    return { connection, wasResumed, [Symbol.asyncDispose]: () => connection.close() };
  } catch (error) {
    await connection.close();
    throw error;
  }
}

/** Has the broker drop a client's session, and tells whether it had one. */
export async function endSession(bus: Bus, clientId: string): Promise<boolean> {
  let didExist = false;
  for (const persistent of [true, false]) {
    await using visited = await visit(bus, { clientId, persistent, onMessage: () => {} });
    didExist ||= visited.wasResumed;
  }
  return didExist;
}

/** What to retain, and how to ask for it. */
export interface RetainTrial {
  readonly clientId: string;
  readonly topic: string;
  /** Default: 1. */
  readonly bytes?: number;
  /** Tried in turn. */
  readonly filters: readonly string[];
}

/**
 * Has the broker retain a message, and removes it again. Returns the first filter that brings it
 * back whole and under its own topic, if any does.
 *
 * @throws if the broker refuses the message or the last filter, or hangs up.
 */
export async function tryRetaining(bus: Bus, trial: RetainTrial): Promise<string | undefined> {
  const { clientId, topic, bytes = 1, filters } = trial;
  let isReplayed = false;
  await using visited = await visit(bus, {
    clientId,
    persistent: false,
    onMessage(delivery): void {
      isReplayed ||= delivery.retained && delivery.topic === topic &&
        delivery.payload.length === bytes;
    },
  });
  const { connection } = visited;
  if (connection.limits?.lacksRetain) return undefined;
  const options = { retain: true, expiresInMs: MINUTE };
  const published = connection.publish(topic, new Uint8Array(bytes), options);
  await withDeadline(published, ANSWER_MS, `publish to ${topic}`);
  try {
    for (const filter of filters) {
      await connection.subscribe([filter]).catch((error) => {
        if (filter === filters.at(-1) || !(error instanceof RefusalError)) throw error;
      });
      for (let look = 0; look < LOOKS; look++) {
        await setTimeout(look * LOOK_MS);
        await connection.unsubscribe([`${topic}/idle`]);
        if (isReplayed) return filter;
      }
    }
    return undefined;
  } finally {
    await connection.publish(topic, "", { retain: true }).catch(() => {});
  }
}

/** Returns how a broker replays the messages that it retains on the topics under `base`. */
export async function tryReplay(
  bus: Bus,
  clientId: string,
  base: string,
): Promise<"wildcard" | "exact" | "never"> {
  const topic = `${base}/${crypto.randomUUID().slice(0, 8)}`;
  const filter = await tryRetaining(bus, { clientId, topic, filters: [`${base}/+`, topic] });
  return filter === undefined ? "never" : filter === topic ? "exact" : "wildcard";
}
