import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { mqttBus } from "../agent/bus/mqtt.ts";
import { render } from "../agent/render/render.ts";
import { Agent } from "../agent/sign/agent.ts";
import { loadSign } from "../agent/sign/context.ts";
import { Store } from "../agent/sign/store/store.ts";
import { systemClock } from "../agent/system/clock.ts";
import { createLog } from "../agent/system/log.ts";
import { findPanel, Simulator } from "../drivers/mod.ts";
import { check } from "../schemas/check.ts";
import { configSchema } from "../schemas/config.ts";
import { until } from "./agent/fleet/stand_ins.ts";

const PANEL = "waveshare-1in54-v2";

export const to = (name) => ({ scope: "sign", name });

/** The real agent on a real broker, in this process. Its state outlasts a `stop`. */
export class TestSign {
  readonly lines = [];
  /** As the sign last worked it out, whether or not the broker took it. */
  status;
  readonly #broker;
  readonly #config;
  readonly #folder = Deno.makeTempDirSync(existsSync("/dev/shm") ? { dir: "/dev/shm" } : {});
  readonly #simulator = new Simulator(findPanel(PANEL), { refreshMs: 0 });
  #agent;
  #isConnected = false;
  #hasReported = false;

  constructor(broker, config) {
    this.#broker = broker;
    this.#config = check(configSchema, { panel: PANEL, care: { min_interval: "0s" }, ...config });
  }

  async start({ waits = true } = {}) {
    const log = createLog((line) => this.lines.push(line));
    const store = new Store(this.#folder, this.#config.id, log);
    const sign = loadSign(this.#config, store, systemClock(), log);
    this.#isConnected = this.#hasReported = false;
    this.#agent = await Agent.start(sign, {
      bus: { connect: (session) => this.#watched(mqttBus(this.#broker).connect(session)) },
      port: this.#simulator,
      onStatus: (status, isConnected) => ([this.status, this.#isConnected] = [status, isConnected]),
    });
    if (waits) await this.isUp();
    return this;
  }

  /** Resolves once the broker has taken a status that tells of a refresh. */
  isUp() {
    return until(() => this.#isConnected && this.#hasReported);
  }

  async shows(content) {
    const { frame } = await render(content, findPanel(PANEL));
    await until(() => Buffer.compare(this.#simulator.glass.pixels, frame.pixels) === 0);
  }

  async stop() {
    await this.#agent?.stop();
    this.#agent = undefined;
  }

  async [Symbol.asyncDispose]() {
    await this.stop();
    Deno.removeSync(this.#folder, { recursive: true });
  }

  #watched(connection) {
    const publish = connection.publish.bind(connection);
    connection.publish = async (topic, payload, options) => {
      await publish(topic, payload, options);
      this.#hasReported ||= topic.endsWith("/status") && payload.includes('"last_full_refresh":"');
    };
    return connection;
  }
}
