import assert from "node:assert/strict";
import * as fc from "fast-check";
import { DAY, HOUR, MINUTE, SECOND } from "../../../schemas/time.ts";
import { calendar, meeting } from "../render/data/ics.ts";
import { OWN, World } from "./world.ts";
import { isWithin, ZONE } from "./year_model.ts";
import * as rules from "./year_rules.ts";

const CARE = { burst: 4, min_interval: "3m", full_after: 3 };
const ORIGIN = "https://calendar.example";
const TEMPLATE = {
  id: "live",
  data: { air: { topic: "air", max_age: "30h" }, room: { url: `${ORIGIN}/room`, every: "8h" } },
  content: "{{ now | date: '%a' }} {{ air.t | round | default: '-' }} " +
    "{% if room %}{{ room.current.title | default: 'Free' }}{% else %}?{% endif %}",
};
const MEETINGS = { days: ["mon", "thu", "sun"], from: "09:00", to: "17:00" };
const weekday = new Intl.DateTimeFormat("en", { timeZone: ZONE, weekday: "short" });
const bookings = (title) =>
  calendar(meeting(title, "20200106T0900", "20200106T1700", "RRULE:FREQ=WEEKLY;BYDAY=MO,TH,SU"));

const FAILURES = {
  down: () => Promise.reject(new TypeError("connection refused")),
  busy: () => new Response("", { status: 503, headers: { "retry-after": "7200" } }),
  login: () => new Response("<html>Sign in</html>"),
  cut: () => new Response(bookings("Half").slice(0, 120)),
};

const event = (weight, type, value = fc.constant(undefined)) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(type), value),
});
const step = fc.tuple(
  fc.oneof(
    event(6, "value", fc.nat(30)),
    event(1, "flurry"),
    event(2, "nonsense", fc.constantFrom('{"t": ', "offline", '{"t": {}}', "")),
    event(3, "serve", fc.constantFrom("Sales", "Board", "Yoga")),
    event(2, "serve", fc.constantFrom(...Object.keys(FAILURES))),
    event(1, "notice", fc.integer({ min: MINUTE, max: DAY })),
    event(1, "outage"),
    event(1, "stop"),
    event(1, "kill"),
    event(1, "powerCut"),
    event(4, "repair"),
  ),
  fc.oneof(fc.nat(2 * SECOND), fc.nat(3 * HOUR), fc.nat(3 * DAY)),
);

/** A template's life, with sources that go silent, fail and talk nonsense. It throws by the rule's name. */
export class LiveYear {
  readonly world = new World({
    panel: "waveshare-1in54-v2",
    time_zone: ZONE,
    care: CARE,
    data: { allow: [ORIGIN] },
  });
  /** Every text that the screen was found to show, once settled. */
  readonly seen = new Set();
  /** What the sign has been given, and when: worked out apart from its own records. */
  readonly #values = [];
  readonly #copies = [];
  readonly #stretches = [];
  #served = "Sales";
  #noticeUntil = 0;
  #isBrokerUp = true;

  async live(seed, days) {
    await using world = this.world;
    world.fetch = () => {
      if (FAILURES[this.#served]) return FAILURES[this.#served]();
      this.#copies.push({ value: this.#served, at: world.wall });
      return new Response(bookings(this.#served));
    };
    await world.start();
    await world.show(TEMPLATE);
    for (
      const [[type, value], pause] of await fc.sample(step, {
        seed,
        numRuns: 10 * days,
        unbiased: true,
      })
    ) {
      if (world.time.elapsed() > days * DAY) break;
      await this[type](value);
      await this.#pass(pause);
    }
    assert(world.time.elapsed() > days * DAY, "The events ran out");

    const { refreshes } = world.simulator;
    rules.checkDaily(refreshes, this.#stretches);
    rules.checkBudget(refreshes, { burst: CARE.burst, interval: 3 * MINUTE });
    rules.checkFullAfter(refreshes, CARE.full_after);
    const results = world.results.filter(({ id }) => id === "live").length;
    assert(results < refreshes.length / 3, `results: ${results} for ${refreshes.length} refreshes`);
  }

  value(t, payload = JSON.stringify({ t })) {
    if (!this.#isBrokerUp || !this.world.isRunning) return;
    this.world.publish("air", payload);
    this.#values.push({ value: t, at: this.world.wall });
  }

  async flurry() {
    for (let t = 0; t < 12; t++) {
      this.value(t);
      await this.#pass(20 * SECOND);
    }
  }

  nonsense(payload) {
    this.value(undefined, payload);
  }

  serve(what) {
    this.#served = what;
  }

  async notice(ms) {
    if (!this.#isBrokerUp || !this.world.isRunning) return;
    this.#noticeUntil = this.world.wall + ms;
    const until = new Date(this.#noticeUntil).toISOString();
    this.world.publish(`${OWN}/show/notice`, { content: "Closed", priority: 1, until });
    await this.#pass(SECOND);
  }

  outage() {
    this.world.bus.stop();
    this.#isBrokerUp = false;
  }

  async stop() {
    if (this.world.isRunning) await this.world.stop();
  }

  /** A value may wait five minutes to be saved, and a sign cannot know of one that it has lost. */
  async kill() {
    if (!this.world.isRunning) return;
    if (this.world.wall - this.#values.at(-1)?.at < 6 * MINUTE) await this.#pass(6 * MINUTE);
    this.world.kill();
    await this.world.start();
  }

  async powerCut() {
    await this.#pass(6 * MINUTE);
    await this.world.powerOff(5 * HOUR);
    await this.world.start();
  }

  async repair() {
    this.world.bus.start();
    this.#isBrokerUp = true;
    if (!this.world.isRunning) await this.world.start();
    await this.#pass(SECOND);
  }

  #textAt(time) {
    if (time < this.#noticeUntil) return "Closed";
    const valid = (given, maxAge) => {
      const last = given.findLast(({ at }) => at <= time);
      return last && time < last.at + maxAge ? last.value : undefined;
    };
    const title = valid(this.#copies, DAY);
    const room = title === undefined ? "?" : isWithin(MEETINGS, time) ? title : "Free";
    return `${weekday.format(time)} ${valid(this.#values, 30 * HOUR) ?? "-"} ${room}`;
  }

  async #pass(ms) {
    const { world } = this;
    const start = world.time.elapsed();
    await world.pass(ms);
    if (!world.isRunning) return;
    this.#stretches.push({ start, end: start + ms });
    const texts = new Set(
      [0, 1, 2, 3, 4].map((quarters) => this.#textAt(world.wall - quarters * rules.GRACE / 4)),
    );
    const isRefreshing = world.time.elapsed() - world.simulator.refreshes.at(-1).startedAt < MINUTE;
    if (ms < rules.GRACE || texts.size > 1 || isRefreshing) return;
    const [text] = texts;
    this.seen.add(text);
    assert(
      await world.shows(text),
      `current: not "${text}" at ${new Date(world.wall).toISOString()}`,
    );
  }
}
