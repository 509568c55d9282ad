import { hashPayload } from "../../schemas/payload_id.ts";
import { STATES } from "../../schemas/reports.ts";
import { SECOND } from "../../schemas/time.ts";
import { DEFAULT_PREFIX } from "../../schemas/topics.ts";
import type { Delivery } from "../bus/bus.ts";
import { VERSION } from "../system/version.ts";
import type { Outbox } from "./outbox.ts";
import type { SignContext } from "./context.ts";

/** A fleet answers a birth message over this long, not all at once. */
const SPREAD_MS = 3 * SECOND;

/** Makes a sign known to Home Assistant, by MQTT discovery. */
export class HomeAssistant {
  readonly #sign: SignContext;
  readonly #outbox: Outbox;
  readonly #stopping: AbortSignal;
  #isWaiting = false;

  constructor(sign: SignContext, outbox: Outbox, stopping: AbortSignal) {
    this.#sign = sign;
    this.#outbox = outbox;
    this.#stopping = stopping;
    const topic = `${sign.config.home_assistant.prefix}/device/${deviceId(sign)}/config`;
    outbox.retain(topic, JSON.stringify(describeDevice(sign)));
  }

  /** Announces the sign again when Home Assistant has started. */
  async hear({ payload, retained }: Delivery): Promise<void> {
    if (retained || this.#isWaiting || new TextDecoder().decode(payload) !== "online") return;
    const { clock, rules } = this.#sign;
    this.#isWaiting = true;
    await clock.sleep(rules.spread * SPREAD_MS, this.#stopping);
    this.#isWaiting = false;
    if (!this.#stopping.aborted) this.#outbox.repeatRetained();
  }
}

/** Returns the topic on which Home Assistant says that it has started. */
export function birthTopic({ config }: SignContext): string {
  return `${config.home_assistant.prefix}/status`;
}

/** Discovery allows few characters, so a hash keeps apart the ids that it would make alike. */
function deviceId({ config: { id, mqtt: { prefix } } }: SignContext): string {
  const plain = id.replace(/[^a-zA-Z0-9_-]/g, "_");
  if (plain === id && prefix === DEFAULT_PREFIX) return `placard_${id}`;
  return `placard_${plain}_${hashPayload(new TextEncoder().encode(`${prefix}#${id}`)).slice(0, 8)}`;
}

function describeDevice(sign: SignContext): object {
  const { config: { id, temperature }, topics, panel } = sign;
  const target = { scope: "sign", name: id } as const;
  const sensor = (name: string, field: string, more: object): object => ({
    platform: "sensor",
    name,
    state_topic: topics.report(id, "status"),
    value_template: `{{ value_json.${field} }}`,
    ...more,
  });
  const button = (name: string, icon: string): object => (
    {
      platform: "button",
      name,
      icon,
      command_topic: topics.command(target),
      payload_press: name.toLowerCase(),
    }
  );
  const components: Record<string, object> = {
    screen: {
      platform: "image",
      name: "Screen",
      image_topic: topics.report(id, "screen"),
      content_type: "image/png",
    },
    state: sensor("State", "state", {
      device_class: "enum",
      options: STATES,
      json_attributes_topic: topics.report(id, "status"),
      json_attributes_template:
        "{{ {'fault': value_json.fault, 'showing': value_json.showing} | to_json }}",
    }),
    last_refresh: sensor("Last full refresh", "last_full_refresh", {
      device_class: "timestamp",
      entity_category: "diagnostic",
    }),
    temperature: sensor("Temperature", "temperature", {
      device_class: "temperature",
      state_class: "measurement",
      unit_of_measurement: "°C",
      enabled_by_default: temperature.source !== "none",
    }),
    refresh: button("Refresh", "mdi:refresh"),
    store: button("Store", "mdi:package-variant-closed"),
    resume: button("Resume", "mdi:play"),
    identify: button("Identify", "mdi:crosshairs-question"),
    message: {
      platform: "notify",
      name: "Message",
      command_topic: topics.show(target),
      // As JSON, so that text that starts with a brace stays text.
      command_template: "{{ {'content': value | string} | to_json }}",
      retain: true,
    },
  };
  const device = deviceId(sign);
  return {
    device: { identifiers: [device], name: id, model: panel.name, sw_version: VERSION },
    origin: { name: "Placard", sw_version: VERSION },
    availability_topic: topics.report(id, "online"),
    qos: 1,
    components: Object.fromEntries(
      Object.entries(components)
        .map(([key, entity]) => [key, { ...entity, unique_id: `${device}_${key}` }]),
    ),
  };
}
