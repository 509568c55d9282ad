import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { MemoryBus } from "../../../agent/bus/memory.ts";
import { createLog } from "../../../agent/system/log.ts";
import { render } from "../../../agent/render/render.ts";
import { Agent } from "../../../agent/sign/agent.ts";
import { loadSign } from "../../../agent/sign/context.ts";
import { Store } from "../../../agent/sign/store/store.ts";
import { findPanel, Simulator } from "../../../drivers/mod.ts";
import { check } from "../../../schemas/check.ts";
import { configSchema } from "../../../schemas/config.ts";
import { resultSchema, statusSchema } from "../../../schemas/reports.ts";
import { MINUTE } from "../../../schemas/time.ts";
import { VirtualTime } from "./virtual_time.ts";

/** A Monday. */
export const START = Date.parse("2027-01-04T12:00Z");
export const OWN = "placard/sign/door";
/** Longer than any one refresh, and shorter than the budget's interval. */
const MOMENT = 40_000;
const decoder = new TextDecoder();

/** A board, its panel and a broker, on virtual time. The agent and the driver are the real ones. */
export class World {
  readonly bus;
  readonly time = new VirtualTime(async () => {
    // One piece of work may lead to another, as a fetch does to a filling in.
    for (;; await setImmediate()) {
      const idle = this.#process?.agent.idle;
      if (await Promise.race([idle, this.#blocked.promise])) return;
      if (await Promise.race([this.bus.settled(), this.#blocked.promise])) return;
      if (idle === this.#process?.agent.idle) return;
    }
  });
  readonly results = [];
  readonly logged = [];
  readonly panel;
  readonly simulator;
  /** What the agent starts with, besides its id. */
  settings;
  /** The time of day on the board, less the true time. */
  skew = START;
  /** What the board says of its time server. */
  isSynchronized;
  /** Lets a test break the agent's parts on purpose. */
  tamper = (parts) => parts;
  /** Stands in for the servers that a template's urls name. */
  fetch = () => Promise.reject(new TypeError("no route to host"));
  folder;
  readonly #root;
  #boot = { id: "boot-0", at: 0 };
  #process;
  #blocked = Promise.withResolvers();

  /** Returns a world whose sign has started, and made its screen white. */
  static async started(settings = {}, broker = {}) {
    const world = new World(settings, broker);
    await world.start();
    await world.pass();
    return world;
  }

  constructor(settings = {}, broker = {}) {
    this.bus = new MemoryBus(broker);
    this.settings = { panel: "winstar-waa0154a2", time_zone: "Europe/Berlin", ...settings };
    this.panel = findPanel(this.settings.panel);
    this.simulator = new Simulator(this.panel, { timer: this.time });
    // In memory where there is such a disk, as a year has thousands of syncs.
    this.#root = Deno.makeTempDirSync(existsSync("/dev/shm") ? { dir: "/dev/shm" } : {});
    this.folder = join(this.#root, "state");
    const watcher = this.bus.connect({
      clientId: "watcher",
      persistent: true,
      onConnect: () => void watcher.subscribe([`${OWN}/result`]),
      onDisconnect: () => {},
      onMessage: ({ payload }) =>
        void this.results.push(resultSchema.strict().parse(JSON.parse(decoder.decode(payload)))),
    });
  }

  get isRunning() {
    return this.#process !== undefined;
  }

  /** The time of day on the board. */
  get wall() {
    return this.time.elapsed() + this.skew;
  }

  get status() {
    return statusSchema.strict().parse(JSON.parse(this.retained(`${OWN}/status`)));
  }

  get kinds() {
    return this.simulator.refreshes.map(({ kind }) => kind);
  }

  retained(topic) {
    const payload = this.bus.retained(topic);
    return payload && decoder.decode(payload);
  }

  async start(options = {}) {
    const process = { isDead: false, onStep: () => {} };
    const boot = this.#boot;
    const whileAlive = (value) => process.isDead ? new Promise(() => {}) : value;
    const clock = {
      bootId: boot.id,
      elapsed: () => this.time.elapsed() - boot.at,
      offset: () => this.skew + boot.at,
      sleep: (ms, signal) => this.time.sleep(ms, signal).then(whileAlive),
      isSynchronized: () => this.isSynchronized,
      onStep: (listener) => process.onStep = listener,
    };
    const port = new Proxy(this.simulator, {
      get: (simulator, method) => (...values) =>
        process.isDead ? new Promise(() => {}) : simulator[method](...values),
    });
    const log = createLog((line) => this.logged.push(line), { journal: true });
    const config = check(configSchema, { id: "door", ...this.settings });
    const store = new Store(this.folder, config.id, log);
    const parts = this.tamper({ sign: loadSign(config, store, clock, log), port, bus: this.bus });
    const agent = await Agent.start(parts.sign, {
      fetch: (...request) => whileAlive(process.isDead || this.fetch(...request)),
      ...parts,
      ...options,
    });
    this.#process = Object.assign(process, { agent, store });
    await this.pass(0);
    return agent;
  }

  /** Stops the agent as SIGTERM does. */
  async stop() {
    let hasEnded = false;
    const ended = this.#process.agent.stop().finally(() => hasEnded = true);
    ended.catch(() => {});
    await this.time.pass(5 * MINUTE, () => hasEnded);
    assert(hasEnded, "The agent did not stop");
    this.#process = undefined;
    await ended;
  }

  /** Ends the agent as SIGKILL does: all that is left is what the disk holds at this moment. */
  kill() {
    const before = this.folder;
    this.folder = join(this.#root, crypto.randomUUID());
    cpSync(before, this.folder, { recursive: true });
    this.#process.isDead = true;
    this.bus.cut("placard-door", { isDead: true });
    this.#process.store.close();
    this.#process = undefined;
    Deno.removeSync(before, { recursive: true });
  }

  /** Takes the power away for `ms`. */
  async powerOff(ms = 0) {
    if (this.isRunning) this.kill();
    this.simulator.setPower(false);
    await this.pass(ms);
    this.#boot = { id: crypto.randomUUID(), at: this.time.elapsed() };
  }

  async restart(settings = {}) {
    await this.stop();
    Object.assign(this.settings, settings);
    await this.start();
    await this.pass();
  }

  setClock(wall) {
    this.skew = wall - this.time.elapsed();
    this.#process?.onStep();
  }

  pass(ms = MOMENT) {
    return this.time.pass(ms);
  }

  /** Stands for work of the agent's during which time passes. */
  async busyFor(ms) {
    const sleeping = this.time.sleep(ms);
    this.#blocked.resolve(true);
    await sleeping;
    this.#blocked = Promise.withResolvers();
  }

  passUntil(iso) {
    return this.pass(Date.parse(iso) - this.wall);
  }

  publish(topic, message, retain = true) {
    const isRaw = typeof message === "string" || message instanceof Uint8Array;
    this.bus.publish(topic, isRaw ? message : JSON.stringify(message), { retain });
  }

  /** Publishes, waits a moment, and returns what was told meanwhile. */
  async show(message, topic = `${OWN}/show`) {
    this.publish(topic, message);
    await this.pass();
    return this.told();
  }

  async command(action) {
    this.publish(`${OWN}/command`, { action, id: action }, false);
    await this.pass();
    return this.told();
  }

  /** Takes the results so far, each as words: `a waiting rate-limit`. */
  told() {
    return this.results.splice(0).map(({ id, outcome, reason, refresh }) =>
      [id, outcome, reason ?? refresh].filter(Boolean).join(" ")
    );
  }

  /** Tells whether the screen has this content; with none, whether it is white. */
  async shows(content) {
    const { width, height, colors } = this.panel;
    const pixels = content === undefined
      ? new Uint8Array(width * height)
      : (await render(content, { width, height, colors })).frame.pixels;
    return Buffer.compare(this.simulator.glass.pixels, pixels) === 0;
  }

  async assertShows(content) {
    assert(await this.shows(content), `The screen does not show ${JSON.stringify(content)}`);
  }

  async [Symbol.asyncDispose]() {
    if (this.isRunning) await this.stop();
    Deno.removeSync(this.#root, { recursive: true });
    assert.deepEqual(this.simulator.violations, []);
  }
}
