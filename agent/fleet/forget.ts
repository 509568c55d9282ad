import { check } from "../../schemas/check.ts";
import { nameSchema } from "../../schemas/names.ts";
import { quote } from "../../schemas/nearest.ts";
import { messageOf } from "../../schemas/problem.ts";
import { discoveryTopic } from "../../schemas/discovery.ts";
import { defaultClientId } from "../config/broker.ts";
import type { Fleet } from "./fleet.ts";
import { DATED_SLOTS } from "./shop/slots.ts";

/** How to forget a sign. */
export interface ForgetOptions {
  /** Go on even if the sign is online, or has never been seen. Default: false. */
  readonly force?: boolean | undefined;
  /** The sign's `home_assistant.prefix`. Default: `homeassistant`. */
  readonly discoveryPrefix?: string | undefined;
}

/** What became of a sign's traces on the broker. */
export interface ForgetReport {
  /** The topics that held a retained message, and now hold none. */
  readonly topics: string[];
  /** The client ids whose sessions were ended. */
  readonly sessions: string[];
  /** What the broker did not allow. */
  readonly warnings: string[];
}

/**
 * Removes a retired sign from the broker: its session, content, pair, discovery and reports.
 *
 * @throws {Error} if it is online or unknown, or if the broker refuses to empty one of its topics.
 */
export async function forget(
  fleet: Fleet,
  id: string,
  { force = false, discoveryPrefix = "homeassistant" }: ForgetOptions = {},
): Promise<ForgetReport> {
  const { topics } = fleet;
  const target = { scope: "sign", name: check(nameSchema, id, "sign") } as const;
  await fleet.find([id]);
  const { online, status } = fleet.signs.get(id) ?? {};
  if (online && !force) {
    throw new Error(`The sign ${quote(id)} is online. Stop it first, or it will report again`);
  }
  const isOwn = (topic: string): boolean => topic.startsWith(`${topics.show(target)}/`);
  // The reports come last, so that the sign stays listed if this fails halfway.
  const reports = (["screen", "status", "online"] as const).map((one) => topics.report(id, one));
  const held = await fleet.retained([
    ...new Set([
      topics.show(target, "#"),
      // For a broker that replays nothing for a wildcard.
      ...[undefined, ...DATED_SLOTS].map((slot) => topics.show(target, slot)),
      ...status?.slots.map(({ topic }) => topic).filter(isOwn) ?? [],
      topics.command(target),
      topics.pair(id),
      ...reports,
    ]),
  ]);
  if (held.size === 0 && !force) {
    throw new Error(`No sign ${quote(id)} has been seen on the broker`);
  }

  const report: ForgetReport = { topics: [], sessions: [], warnings: [] };
  const warn = (what: string) => (error: unknown): void => {
    report.warnings.push(`${what} may be left. ${messageOf(error)}`);
  };
  // First, as ending a session that is still open publishes its will.
  for (const clientId of status?.client_ids ?? [defaultClientId(topics.prefix, id)]) {
    await fleet.endSession(clientId)
      .then((didExist) => didExist && report.sessions.push(clientId), warn("Its session"));
  }
  await fleet.retain(discoveryTopic(discoveryPrefix, topics.prefix, id), "")
    .catch(warn("Its device in Home Assistant, if it had one,"));
  for (const topic of new Set(held.keys()).difference(new Set(reports)).union(new Set(reports))) {
    await fleet.retain(topic, "");
    if (held.has(topic)) report.topics.push(topic);
  }
  return report;
}
