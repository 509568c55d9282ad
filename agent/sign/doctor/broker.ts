import type { Config } from "../../../schemas/config.ts";
import { quote } from "../../../schemas/nearest.ts";
import { messageOf } from "../../../schemas/problem.ts";
import { Topics } from "../../../schemas/topics.ts";
import { type BrokerOptions, mqttBus } from "../../bus/mqtt.ts";
import { describeBroker } from "../../bus/mqtt_errors.ts";
import { visit } from "../../bus/capabilities.ts";
import { brokerOptions } from "../../config/broker.ts";
import { STATUS_WORDS } from "../systemd.ts";
import { checkFeatures } from "./broker_features.ts";
import { failed, failedOn, type Finding, ok, skipped } from "./finding.ts";
import type { Service } from "./service.ts";

/** What is known of the sign whose broker is checked. */
export interface SignFacts {
  readonly isRunning: boolean;
  readonly service?: Service | undefined;
}

/**
 * Checks that the broker takes the sign's login, and tries what it can do. A broker may tie the
 * client id to the login, and the doctor then is the sign: so it never logs in beside a connected
 * one, nor ends its session.
 */
export async function* checkBroker(config: Config, sign: SignFacts): AsyncGenerator<Finding> {
  let options: BrokerOptions;
  try {
    options = brokerOptions(config.mqtt);
  } catch (error) {
    const fix = "Correct [mqtt]. The sign's user must be able to read each file that it names; " +
      "/etc/placard/mqtt-password needs no password_file";
    return yield failed("broker", messageOf(error), fix);
  }
  const broker = describeBroker(options.url);
  const username = options.username || new URL(options.url).username;
  const status = sign.service?.isActive ? sign.service.status : "";
  if (sign.isRunning && (username || options.cert)) {
    if (status.startsWith(STATUS_WORDS.connected)) {
      return yield ok("broker", "The running sign is connected, so its login works");
    }
    if (!status.startsWith(STATUS_WORDS.disconnected)) {
      return yield skipped(
        "broker",
        "A second login might throw the running sign off; stop that first",
      );
    }
  }

  const bus = mqttBus(options);
  // A broker's rules may allow the sign's own client id and no other.
  const ownId = sign.isRunning ? undefined : config.mqtt.client_id;
  const clientId = ownId ?? `placard-doctor-${crypto.randomUUID().slice(0, 8)}`;
  const command = new Topics(config.mqtt.prefix).command({ scope: "sign", name: config.id });
  const hasSession = async (): Promise<boolean> => {
    // What was queued for the sign is never acknowledged, so the broker keeps it.
    const onMessage = (): Promise<void> => new Promise(() => {});
    await using visited = await visit(bus, { clientId, persistent: true, onMessage });
    // Some brokers keep no session that has no subscription.
    if (!visited.wasResumed) await visited.connection.subscribe([command]).catch(() => {});
    return visited.wasResumed;
  };
  try {
    const hadSession = await hasSession();
    const login = username ? `the login ${quote(username)}` : "the sign";
    yield ok("broker", `${broker} accepts ${login}`);
    if (hadSession) {
      return yield skipped(
        "retained",
        "The broker takes the doctor for the sign, whose session a test would end",
      );
    }
    yield* checkFeatures(bus, clientId, config);
  } catch (error) {
    const finding = failedOn("broker", error, "check mqtt.url, and the board's network");
    if (!finding.detail.endsWith("nothing listens there")) return yield finding;
    yield {
      ...finding,
      mend: "Set mqtt.url to your broker, and check that it runs and listens there",
    };
  }
}
