import assert from "node:assert/strict";
import { mock } from "node:test";
import { MemoryBus } from "../../../agent/bus/memory.ts";
import { Fleet, getPairs } from "../../../agent/fleet/mod.ts";
import { Roster } from "../../../agent/fleet/roster.ts";
import { DAY, MINUTE } from "../../../schemas/time.ts";
import { StandIns, statusOf, until } from "./stand_ins.ts";

/** A roster with one sign, on a clock that the test moves. */
function watch() {
  let now = Date.parse("2027-01-04T12:00Z");
  const clock = mock.method(Date, "now", () => now);
  const roster = new Roster(() => {});
  return {
    report(dueInMs, { retained }) {
      const due = dueInMs === undefined ? {} : { next_report: new Date(now + dueInMs).toJSON() };
      const facts = { online: "online", status: JSON.stringify(statusOf(due)) };
      for (const [fact, text] of Object.entries(facts)) {
        roster.hear("door", fact, { payload: new TextEncoder().encode(text), retained });
      }
    },
    isOnlineAfter(ms) {
      now += ms;
      roster.noticeSilence();
      const { online, silent = false } = roster.signs.get("door");
      assert.equal(silent, !online);
      return online;
    },
    [Symbol.dispose]: () => clock.mock.restore(),
  };
}

Deno.test("A sign whose report is a quarter of an hour late is offline, until it reports", () => {
  using door = watch();
  door.report(-20 * MINUTE, { retained: true });
  assert(!door.isOnlineAfter(0));
  door.report(30 * MINUTE, { retained: false });
  assert(door.isOnlineAfter(44 * MINUTE));
  assert(!door.isOnlineAfter(2 * MINUTE));
});

Deno.test("A sign with a wrong clock is timed by when its reports arrive", () => {
  for (const skew of [-DAY, DAY]) {
    using door = watch();
    door.report(skew, { retained: false });
    assert(door.isOnlineAfter(44 * MINUTE));
    assert(!door.isOnlineAfter(2 * MINUTE));
  }
});

Deno.test("A sign of version 0.1, which promises no report, is never silent", () => {
  for (const retained of [true, false]) {
    using door = watch();
    door.report(undefined, { retained });
    assert(door.isOnlineAfter(7 * DAY));
  }
});

Deno.test("Where wildcards replay nothing, signs are found by name, also after an outage", async () => {
  const bus = new MemoryBus({ replaysWildcards: false });
  const standIns = await StandIns.start(bus, { door: {} });
  await standIns[Symbol.asyncDispose]();
  await using fleet = await Fleet.connect({ broker: bus });
  await assert.rejects(getPairs(fleet), /replays no retained message for a wildcard/);
  await fleet.find(["door"]);
  bus.stop();
  bus.start();
  await until(() => fleet.connection.connected);
  assert.equal(fleet.signs.get("door").online, true);
  assert.match(await fleet.listingProblem(), /cannot list the signs/);
});

for (const replaysWildcards of [true, false]) {
  Deno.test(`The slots of most of a fleet are read exactly, with wildcards ${replaysWildcards}`, async () => {
    const bus = new MemoryBus({ replaysWildcards });
    const ids = Array.from({ length: 300 }, (_, index) => `shelf-${index}`);
    const topics = ids.map((id) => `placard/sign/${id}/show`);
    for (const id of ids) bus.publish(`placard/sign/${id}/online`, "online", { retain: true });
    for (const topic of topics) bus.publish(topic, topic, { retain: true });
    await using fleet = await Fleet.connect({ broker: bus });
    await fleet.find(ids);
    assert.deepEqual([...(await fleet.retained(topics.slice(1))).keys()], topics.slice(1));
  });
}
