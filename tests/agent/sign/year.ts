import assert from "node:assert/strict";
import * as fc from "fast-check";
import { DAY, DAYS, HOUR, MINUTE, SECOND } from "../../../schemas/time.ts";
import { OWN, START, World } from "./world.ts";
import { isWithin, SLOTS, winnerAt, ZONE } from "./year_model.ts";
import * as rules from "./year_rules.ts";

const CARE = { burst: 3, min_interval: "3m", full_after: 3 };
const QUIET_HOURS = { from: "23:00", to: "05:00" };
const TEXTS = ["12:00", "12:01", "12:02", "12:03", "Closed", "Back at 3"];

const hour = fc.nat(23).map((hours) => `${String(hours).padStart(2, "0")}:30`);
const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const message = fc.record({
  slot: fc.constantFrom(...SLOTS),
  texts: fc.subarray(TEXTS, { minLength: 1, maxLength: 2 }),
  hasPages: fc.nat(9).map((tenth) => tenth === 0),
  priority: fc.nat(1),
  refresh: fc.constantFrom("auto", "auto", "partial", "fast", "full"),
  startsIn: sometimes(fc.nat(DAY)),
  lasts: sometimes(fc.integer({ min: MINUTE, max: 3 * DAY })),
  window: sometimes(
    fc.record({ days: fc.subarray([...DAYS], { minLength: 1 }), from: hour, to: hour }),
  ),
});
const weighted = (weight, type, fields = {}) => (
  { weight, arbitrary: fc.record({ type: fc.constant(type), ...fields }) }
);
const step = fc.record({
  event: fc.oneof(
    weighted(8, "message", { message }),
    weighted(2, "flurry", { gap: fc.nat(MINUTE) }),
    weighted(1, "nonsense"),
    weighted(2, "clear", { slot: fc.constantFrom(...SLOTS) }),
    weighted(2, "command", { action: fc.constantFrom("refresh", "identify", "store", "resume") }),
    weighted(1, "outage"),
    weighted(1, "amnesia"),
    weighted(1, "stop"),
    weighted(1, "kill"),
    weighted(1, "powerCut", { wakesIn: fc.constantFrom("1970", "past", "present") }),
    weighted(1, "clockStep", { by: fc.integer({ min: -3 * DAY, max: 3 * DAY }) }),
    weighted(1, "heat", { celsius: fc.constantFrom(-10, 5, 60) }),
    weighted(1, "fault", { fault: fc.constantFrom("stuck", "unplugged") }),
    weighted(7, "repair"),
  ),
  // The short pauses land the next event in the middle of a refresh.
  pause: fc.oneof(fc.nat(2 * SECOND), fc.nat(10 * MINUTE), fc.nat(2 * DAY)),
});

/** One sign's life of random events, held to every promise. It throws by the promise's name. */
export class Year {
  readonly world;
  readonly #quietHours;
  readonly #messages = new Map();
  readonly #mayHaveExpired = new WeakSet();
  readonly #sent = [];
  readonly #stretches = [];
  #isBrokerUp = true;
  #isStored = false;
  /** How often the screen was compared with the winning slot, and with white for storage. */
  readonly checks = { winner: 0, stored: 0 };

  constructor(panel, { hasQuietHours = false } = {}) {
    this.#quietHours = hasQuietHours ? QUIET_HOURS : undefined;
    const partial = panel === "waveshare-1in54-v1" || undefined;
    this.world = new World({
      panel,
      groups: ["floor"],
      time_zone: ZONE,
      care: { ...CARE, quiet_hours: this.#quietHours, partial },
      temperature: { source: "topic", topic: "room", max_age: "999d" },
    });
  }

  async live(seed, days) {
    await using world = this.world;
    await this.repair();
    const steps = await fc.sample(step, { seed, numRuns: 10 * days, unbiased: true });
    for (const { event, pause } of steps) {
      if (world.time.elapsed() > days * DAY) break;
      await this[event.type](event);
      await this.#pass(pause);
    }
    assert(world.time.elapsed() > days * DAY, "The events ran out");
    await this.repair();
    await this.#pass(HOUR);

    const { refreshes } = world.simulator;
    rules.checkDaily(refreshes, this.#stretches);
    rules.checkBudget(refreshes, { burst: CARE.burst, interval: 3 * MINUTE });
    rules.checkFullAfter(refreshes, CARE.full_after);
    rules.checkTemperature(refreshes, world.panel.operatingCelsius);
    const answered = new Set(world.results.map(({ id }) => id));
    assert.deepEqual(this.#sent.filter((id) => !answered.has(id)), [], "answers: some are missing");
  }

  message({ message: { slot, texts, hasPages, startsIn, lasts, window, ...rest } }) {
    const time = (ms) => new Date(START + this.world.time.elapsed() + ms).toISOString();
    const message = {
      ...rest,
      ...hasPages
        ? { pages: texts.map((content) => ({ content, for: "5h" })) }
        : { content: texts[0] },
      from: startsIn && time(startsIn) || undefined,
      until: lasts && time((startsIn ?? 0) + lasts),
      during: window && [window],
    };
    if (this.#send(slot, message)) this.#messages.set(slot, message);
  }

  async flurry({ gap }) {
    for (const text of [...TEXTS.slice(0, 4), ...TEXTS.slice(0, 4)]) {
      this.message({ message: { slot: SLOTS[0], texts: [text], priority: 1, refresh: "partial" } });
      await this.#pass(gap);
    }
  }

  nonsense() {
    this.#send(SLOTS[1], { content: { type: "nonsense" } }, false);
  }

  clear({ slot }) {
    if (!this.#isBrokerUp) return;
    this.world.publish(slot, "");
    this.#messages.delete(slot);
  }

  command({ action }) {
    if (!this.#send(`${OWN}/command`, { action }, false)) return;
    if (action === "store" || action === "resume") this.#isStored = action === "store";
  }

  outage() {
    this.world.bus.stop();
    this.#isBrokerUp = false;
  }

  /** Only while the sign listens: what a broker forgets before delivering it, no sign can answer. */
  async amnesia() {
    if (!this.#isBrokerUp || !this.world.isRunning) return;
    this.world.bus.stop({ forget: true });
    this.world.bus.start();
    await this.heat({ celsius: this.world.simulator.celsius });
  }

  async stop() {
    if (this.world.isRunning) await this.world.stop();
  }

  /** A killed agent can switch nothing off, so it is started again, as systemd would. */
  async kill() {
    if (!this.world.isRunning) return;
    this.world.kill();
    await this.#pass(5 * SECOND);
    await this.#start();
  }

  async powerCut({ wakesIn }) {
    const { world } = this;
    const before = world.wall;
    await world.powerOff(5 * HOUR);
    world.isSynchronized = false;
    world.setClock({ 1970: 0, past: before, present: world.wall }[wakesIn]);
    await this.#start();
  }

  clockStep({ by }) {
    this.world.isSynchronized = false;
    this.world.setClock(this.world.wall + by);
  }

  /** Only while the sign can hear of it, and not within the moments that waking the panel takes. */
  async heat({ celsius }) {
    if (!this.#isBrokerUp) return;
    await this.#pass(3 * SECOND);
    this.world.simulator.celsius = celsius;
    this.world.publish("room", String(celsius));
  }

  fault({ fault }) {
    this.world.simulator.fault = fault;
  }

  async repair() {
    const { world } = this;
    world.simulator.fault = undefined;
    world.isSynchronized = true;
    world.setClock(START + world.time.elapsed());
    world.bus.start();
    this.#isBrokerUp = true;
    await this.heat({ celsius: 21 });
    if (this.#isStored) this.command({ action: "resume" });
    if (!world.isRunning) await this.#start();
  }

  /** A sign that starts with no broker has no reading, and rightly refreshes; so it is mild then. */
  async #start() {
    if (!this.#isBrokerUp) this.world.simulator.celsius = 21;
    await this.world.start();
  }

  #send(topic, body, retain = true) {
    if (!this.#isBrokerUp) return false;
    const id = `m${this.#sent.length}`;
    this.#sent.push(id);
    this.world.publish(topic, { id, ...body }, retain);
    return true;
  }

  async #pass(ms) {
    const { world } = this;
    const { simulator, time } = world;
    const isAble = world.isRunning && !simulator.fault && simulator.celsius > 0 &&
      simulator.celsius < 40;
    const start = time.elapsed();
    await world.pass(ms);
    for (const message of this.#messages.values()) {
      if (world.wall >= Date.parse(message.until)) this.#mayHaveExpired.add(message);
    }
    if (isAble && !this.#isStored) {
      const last = this.#stretches.at(-1);
      if (last?.end === start) last.end = time.elapsed();
      else this.#stretches.push({ start, end: time.elapsed() });
    }
    if (ms < 2 * rules.GRACE) return;

    const isRefreshing = time.elapsed() - simulator.refreshes.at(-1)?.startedAt < MINUTE;
    if (isRefreshing) return;
    assert(!simulator.driveVoltagesOn, "voltages: left on");
    // A sign that started while the broker was down has yet to hear what was sent before.
    if (isAble && this.#isBrokerUp) await this.#checkScreen();
  }

  async #checkScreen() {
    const { world } = this;
    if (this.#isStored) {
      this.checks.stored++;
      return assert(await world.shows(undefined) && world.simulator.asleep, "stored: not white");
    }
    const recently = [0, 1, 2, 3, 4].map((quarters) => world.wall - quarters * rules.GRACE / 4);
    const winners = new Set(recently.map((time) => winnerAt(this.#messages, time)));
    const isQuiet = this.#quietHours && recently.some((time) => isWithin(this.#quietHours, time));
    if (winners.size > 1 || isQuiet || world.wall < START - 99 * DAY) return;

    const [winner] = winners;
    // A step back of the clock does not bring it back, if the sign saw it expire.
    if (!world.isSynchronized && this.#mayHaveExpired.has(winner)) return;
    this.checks.winner++;
    for (const { content } of winner?.pages ?? [winner ?? {}]) {
      if (await world.shows(content)) return;
    }
    assert.fail(`winner: not ${JSON.stringify(winner)} at ${new Date(world.wall).toISOString()}`);
  }
}
