import { setTimeout } from "node:timers/promises";
import type { Config } from "../../../schemas/config.ts";
import { messageOf } from "../../../schemas/problem.ts";
import { DAY, formatDuration } from "../../../schemas/time.ts";
import { Topics } from "../../../schemas/topics.ts";
import { type BrokerLimits, type Bus, RefusalError } from "../../bus/bus.ts";
import { nameHint } from "../../bus/mqtt_errors.ts";
import { tryReplay, tryRetaining, visit } from "../../bus/capabilities.ts";
import { failed, type Finding, ok, skipped, warning } from "./finding.ts";

const KIB = 1024;
/** A photograph as content, and the screen of a large colour panel or of a dithered 7.5". */
const SIZES = [1024 * KIB, 256 * KIB, 60 * KIB];
const SECOND_TRY_MS = 500;
const OTHER_BROKER = "docs/broker.md lists what each broker can do";

/** Tries what a broker can do. `clientId` has just left a session there, which this ends. */
export async function* checkFeatures(
  bus: Bus,
  clientId: string,
  { id, mqtt: { prefix } }: Config,
): AsyncGenerator<Finding> {
  const base = new Topics(prefix).probe(id);
  const onMessage = (): void => {};
  let limits: BrokerLimits;
  let wasResumed: boolean;
  {
    await using second = await visit(bus, { clientId, persistent: true, onMessage });
    ({ wasResumed } = second);
    limits = second.connection.limits ?? {};
  }
  yield judgeSessions(wasResumed, limits);

  const replay = await tryTwice(() => tryReplay(bus, clientId, base)).catch((error: Error) =>
    error
  );
  yield judgeReplay(replay, limits, base);
  if (replay !== "exact" && replay !== "wildcard") return;
  const topic = `${base}/size`;
  for (const bytes of SIZES) {
    const trial = { clientId, topic, bytes, filters: [topic] };
    const filter = await tryTwice(() => tryRetaining(bus, trial)).catch(() => undefined);
    if (filter) return yield judgeSize(bytes);
  }
  yield judgeSize(0);
}

/** RabbitMQ 4 hangs up on a client that returns while its last session is still being removed. */
function tryTwice<T>(trial: () => Promise<T>): Promise<T> {
  return trial().catch(() => setTimeout(SECOND_TRY_MS).then(trial));
}

function judgeSessions(wasResumed: boolean, { sessionMs, lacksQos1 }: BrokerLimits): Finding {
  const loss = "commands that are sent while the sign is away";
  if (lacksQos1) {
    return warning("sessions", `The broker has no QoS 1, so ${loss} are lost`, OTHER_BROKER);
  }
  if (!wasResumed) {
    return warning("sessions", `The broker keeps no session, so ${loss} are lost`, OTHER_BROKER);
  }
  if (sessionMs === undefined || sessionMs >= DAY) return ok("sessions", "The broker keeps them");
  const detail = `The broker keeps a session for ${formatDuration(sessionMs)}`;
  return warning("sessions", `${detail}, after which ${loss} are lost`, "Raise its session expiry");
}

function judgeReplay(replay: string | Error, limits: BrokerLimits, base: string): Finding {
  const check = "retained";
  if (limits.lacksRetain) {
    const detail = "The broker keeps no retained messages, so controllers cannot find the sign";
    return failed(check, detail, "Turn them on in the broker");
  }
  if (replay === "wildcard") return ok(check, "The broker keeps them, and replays a wildcard");
  if (replay === "exact") {
    const detail =
      "The broker replays nothing for a wildcard. Controllers cannot list the fleet, " +
      "and the sign misses a new named slot that is sent while it has no session";
    return warning(check, detail, `Use the plain slot, and name each sign; ${OTHER_BROKER}`);
  }
  const cause = replay instanceof Error
    ? messageOf(replay)
    : "A retained message did not come back";
  if (nameHint(base) && !(replay instanceof RefusalError)) {
    const fix =
      `Choose an id and a prefix without either, or let the sign read and write ${base}/#`;
    return warning(check, cause + nameHint(base), fix);
  }
  if (replay instanceof Error) return skipped(check, `${cause}. The test needs ${base}/#`);
  return warning(check, cause, `Turn them on in the broker, or let the sign read ${base}/#`);
}

function judgeSize(bytes: number): Finding {
  const [largest, smallest] = [SIZES[0]!, SIZES.at(-1)!];
  if (bytes === largest) return ok("sizes", `The broker retains ${bytes / KIB} KiB, or more`);
  const refused = SIZES.findLast((size) => size > bytes) ?? smallest;
  return warning(
    "sizes",
    `The broker does not retain ${refused / KIB} KiB. Larger pictures cannot be sent, and a ` +
      "larger screen is not reported",
    "Raise the broker's limit on a message's size",
  );
}
