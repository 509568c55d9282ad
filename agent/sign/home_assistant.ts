import { deviceId, discoveryTopic } from "../../schemas/discovery.ts";
import { LATE_REPORT_MS, REPORT_EVERY_MS, STATES } from "../../schemas/reports.ts";
import { SECOND } from "../../schemas/time.ts";
import type { Delivery } from "../bus/bus.ts";
import { VERSION } from "../system/version.ts";
import type { Outbox } from "./outbox.ts";
import type { SignContext } from "./context.ts";

/** A fleet answers a birth message over this long, not all at once. */
const SPREAD_MS = 3 * SECOND;
/** These set a retained message, which the broker keeps for a sign that is away. */
const ALWAYS_AVAILABLE = ["message", "clear"];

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
    const { id, mqtt, home_assistant } = sign.config;
    const topic = discoveryTopic(home_assistant.prefix, mqtt.prefix, id);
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

function describeDevice(sign: SignContext): object {
  const { config: { id, temperature }, topics, panel } = sign;
  const target = { scope: "sign", name: id } as const;
  const sensor = (name: string, field: string, more: object): object => ({
    platform: "sensor",
    name,
    state_topic: topics.report(id, "status"),
    value_template: `{{ value_json.${field} }}`,
    // For a sign whose will was lost.
    expire_after: (REPORT_EVERY_MS + LATE_REPORT_MS) / SECOND,
    ...more,
  });
  const button = (name: string, icon: string, more: object = {}): object => (
    {
      platform: "button",
      name,
      icon,
      command_topic: topics.command(target),
      payload_press: name.toLowerCase(),
      ...more,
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
    problem: sensor("Problem", "warnings", {
      platform: "binary_sensor",
      device_class: "problem",
      value_template: "{{ 'ON' if value_json.fault or value_json.warnings or " +
        "value_json.temperature_state not in ['ok', 'none'] else 'OFF' }}",
      json_attributes_topic: topics.report(id, "status"),
      json_attributes_template: "{{ {'fault': value_json.fault, 'warnings': value_json.warnings, " +
        "'temperature_state': value_json.temperature_state} | to_json }}",
    }),
    result: {
      platform: "sensor",
      name: "Last result",
      icon: "mdi:message-reply-text",
      state_topic: topics.report(id, "result"),
      value_template: "{{ value_json.outcome }}",
      json_attributes_topic: topics.report(id, "result"),
      // Two rejections in a row are two events.
      force_update: true,
    },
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
    store: button("Store", "mdi:package-variant-closed", { entity_category: "config" }),
    resume: button("Resume", "mdi:play", { entity_category: "config" }),
    identify: button("Identify", "mdi:crosshairs-question"),
    message: {
      platform: "notify",
      name: "Message",
      command_topic: topics.show(target),
      // As JSON, so that text that starts with a brace stays text.
      command_template: "{{ {'content': value | string} | to_json }}",
      retain: true,
    },
    clear: button("Clear message", "mdi:eraser", {
      command_topic: topics.show(target),
      payload_press: "",
      retain: true,
    }),
  };
  const device = deviceId(topics.prefix, id);
  return {
    device: { identifiers: [device], name: id, model: panel.name, sw_version: VERSION },
    origin: { name: "Placard", sw_version: VERSION },
    components: Object.fromEntries(
      Object.entries(components).map(([key, entity]) => [key, {
        ...entity,
        unique_id: `${device}_${key}`,
        // Before May 2026, Home Assistant ignores this at the root.
        qos: 1,
        ...!ALWAYS_AVAILABLE.includes(key) && { availability_topic: topics.report(id, "online") },
      }]),
    ),
  };
}
