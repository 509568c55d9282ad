import type { Config } from "../../../schemas/config.ts";
import { quote } from "../../../schemas/nearest.ts";
import { messageOf } from "../../../schemas/problem.ts";
import { SECOND } from "../../../schemas/time.ts";
import type { Bus } from "../../bus/bus.ts";
import { type BrokerOptions, mqttBus } from "../../bus/mqtt.ts";
import { describeBroker } from "../../bus/mqtt_errors.ts";
import { brokerOptions } from "../../config/broker.ts";
import { withDeadline } from "../../system/deadline.ts";
import { STATUS_WORDS } from "../systemd.ts";
import { failed, failedOn, type Finding, ok, skipped } from "./finding.ts";
import type { Service } from "./service.ts";

/** Longer than an attempt with each version of MQTT. */
const ANSWER_MS = 30 * SECOND;

/** What is known of the sign whose broker is checked. */
export interface SignFacts {
  readonly isRunning: boolean;
  readonly service?: Service | undefined;
}

/**
 * Checks that the broker takes the sign's login. A broker may tie the client id to the login, and
 * the doctor then is the sign: so it never logs in beside a connected one, nor ends its session.
 */
export async function checkBroker(config: Config, sign: SignFacts): Promise<Finding> {
  let options: BrokerOptions;
  try {
    options = brokerOptions(config.mqtt);
  } catch (error) {
    const mend = "Correct [mqtt]. The sign's user must be able to read each file that it names; " +
      "/etc/placard/mqtt-password needs no password_file";
    return failed("broker", messageOf(error), mend);
  }
  const broker = describeBroker(options.url);
  const username = options.username || new URL(options.url).username;
  const status = sign.service?.isActive ? sign.service.status : "";
  if (sign.isRunning && (username || options.cert)) {
    if (status.startsWith(STATUS_WORDS.connected)) {
      return ok("broker", "The running sign is connected, so its login works");
    }
    if (!status.startsWith(STATUS_WORDS.disconnected)) {
      return skipped("broker", "A second login might throw the running sign off; stop that first");
    }
  }

  const bus = mqttBus(options);
  const clientId = `placard-doctor-${crypto.randomUUID().slice(0, 8)}`;
  try {
    const hadSession = await visit(bus, clientId, { persistent: true });
    if (!hadSession) await visit(bus, clientId, { persistent: false });
    return ok(
      "broker",
      `${broker} accepts ${username ? `the login ${quote(username)}` : "the sign"}`,
    );
  } catch (error) {
    const finding = failedOn("broker", error, "check mqtt.url, and the board's network");
    if (!finding.detail.endsWith("nothing listens there")) return finding;
    return {
      ...finding,
      mend: "Set mqtt.url to your broker, and check that it runs and listens there",
    };
  }
}

/** Connects and leaves. Resolves to whether the broker already had a session. */
async function visit(
  bus: Bus,
  clientId: string,
  { persistent }: { persistent: boolean },
): Promise<boolean> {
  const { promise, resolve, reject } = Promise.withResolvers<boolean>();
  const connection = bus.connect({
    clientId,
    persistent,
    onConnect: resolve,
    onDisconnect: reject,
    // What was queued for the sign is never acknowledged, so the broker keeps it.
    onMessage: () => new Promise(() => {}),
  });
  try {
    return await withDeadline(promise, ANSWER_MS, "connect to the broker");
  } finally {
    await connection.close();
  }
}
