import assert from "node:assert/strict";
import { createFrame } from "../../../drivers/mod.ts";
import { encodePng } from "../../../agent/render/png.ts";
import { DAY, HOUR, MINUTE } from "../../../schemas/time.ts";
import { OWN, START, World } from "./world.ts";

/** A picture with this share of its pixels black. */
function shade(share, { width, height } = { width: 200, height: 200 }) {
  const frame = createFrame({ width, height });
  frame.pixels.fill(1, 0, Math.round(share * width * height));
  return encodePng(frame);
}

function fullTimes(world) {
  return world.simulator.refreshes.filter(({ kind }) => kind === "full").map((one) =>
    one.startedAt
  );
}

function assertDaily(world) {
  const times = [...fullTimes(world), world.time.elapsed()];
  for (const [index, time] of times.slice(1).entries()) assert(time - times[index] < DAY);
}

Deno.test("The daily refresh needs no broker, and a restart neither delays nor hastens it", async () => {
  await using world = await World.started();
  await world.show("Open");
  world.bus.stop();
  for (let restarts = 0; restarts < 10; restarts++) {
    await world.pass(7 * HOUR);
    await world.restart();
  }
  assertDaily(world);
  assert(
    fullTimes(world).slice(2).every((time, index) =>
      time - fullTimes(world)[index + 1] > 22 * HOUR
    ),
  );
  await world.assertShows("Open");
});

Deno.test("Only a full refresh restarts the 24 hours", async () => {
  await using world = await World.started();
  await world.show(shade(0.1));
  await world.pass(20 * HOUR);
  await world.show(shade(0.11));
  await world.pass(4 * HOUR);
  assert.deepEqual(world.kinds, ["full", "full", "partial", "full"]);
});

Deno.test("A spent budget holds the newest message, also across a restart", async () => {
  await using world = await World.started({ care: { burst: 2, min_interval: "10m" } });
  assert.deepEqual(await world.show({ id: "a", content: "A" }), ["a shown full"]);
  world.publish(`${OWN}/show`, { id: "b", content: "B" });
  await world.pass();
  assert.match(world.results[1].until, /^2027-01-04T13:10:0/);
  assert.deepEqual(world.told(), ["a superseded", "b waiting rate-limit"]);
  assert.deepEqual(
    await world.show({ id: "c", content: "C" }),
    ["b superseded", "c waiting rate-limit"],
  );
  await world.restart();
  await world.passUntil("2027-01-04T13:09:59+01:00");
  await world.assertShows("A");
  await world.pass();
  await world.assertShows("C");
  assert.equal(world.kinds.length, 3);
});

Deno.test("Auto picks the gentlest kind that suits, and a full one follows full_after", async () => {
  await using world = await World.started({ care: { min_interval: "0s", full_after: 3 } });
  for (const share of [0.1, 0.15, 0.55, 0.56, 0.57, 0.01]) await world.show(shade(share));
  assert.deepEqual(world.kinds.slice(1), ["full", "partial", "fast", "partial", "full", "full"]);
  assert.deepEqual(world.status.refreshes, { full: 4, fast: 1, partial: 2 });
});

for (
  const [panel, partial, expected] of [
    ["waveshare-1in54-v1", undefined, "full"],
    ["waveshare-1in54-v1", true, "partial"],
    ["waveshare-1in54-v2", undefined, "partial"],
    ["waveshare-1in54-v2", false, "full"],
    ["winstar-waa0154a2", false, "fast"],
    ["waveshare-2in9b-v4", undefined, "fast"],
    ["gooddisplay-gdeh075t90", undefined, "full"],
    ["waveshare-2in13-v4", undefined, "partial"],
    ["waveshare-2in13-v3", undefined, "full"],
    ["waveshare-7in5-v2", undefined, "fast"],
    ["waveshare-7in5-v2", true, "partial"],
  ]
) {
  Deno.test(`A wish for partial is ${expected} on a ${panel}, care.partial ${partial}`, async () => {
    await using world = await World.started({ panel, care: { partial } });
    await world.show("12:00");
    const told = await world.show({ id: "a", refresh: "partial", content: "12:01" });
    assert.equal(told[1], `a shown ${expected}`);
    await world.assertShows("12:01");
    assert(!world.simulator.driveVoltagesOn);
  });
}

Deno.test("A refresh that a power cut ended is followed by a full one", async () => {
  await using world = await World.started();
  await world.show("12:00");
  world.publish(`${OWN}/show`, "12:01");
  await world.pass(200);
  assert(world.simulator.driveVoltagesOn);
  world.kill();
  world.simulator.powerCut();
  await world.start();
  await world.pass();
  assert.equal(world.kinds.at(-1), "full");
  await world.assertShows("12:01");
});

Deno.test("Stopping lets a running refresh finish, and answers its message", async () => {
  await using world = await World.started();
  world.publish(`${OWN}/show`, { id: "a", content: "Closed" });
  await world.pass(500);
  assert(world.simulator.driveVoltagesOn);
  await world.stop();
  assert.deepEqual(world.told(), ["a shown full"]);
  await world.assertShows("Closed");
  assert(world.simulator.asleep);
});

Deno.test("Quiet hours hold content back, and the daily refresh comes ahead of them", async () => {
  await using world = await World.started({
    care: { quiet_hours: { from: "22:00", to: "06:00" } },
  });
  await world.passUntil("2027-01-04T23:00+01:00");
  world.publish(`${OWN}/show`, { id: "a", content: "Morning" });
  await world.pass();
  assert.equal(world.results[0].until, "2027-01-05T06:00:00+01:00");
  assert.deepEqual(world.told(), ["a waiting quiet-hours"]);
  await world.pass(30 * DAY);
  assert.deepEqual(world.told(), ["a shown full"]);
  assertDaily(world);
  for (const time of fullTimes(world)) {
    const hour = new Date(START + time + HOUR).getUTCHours();
    assert(hour >= 6 && hour < 22, `A refresh at ${hour} o'clock`);
  }
});

Deno.test("A board that boots in 1970 and then steps gains no budget, and loses no day", async () => {
  await using world = await World.started({ care: { burst: 2, min_interval: "1h" } });
  await world.show({ id: "a", until: "2027-02-01", content: "A" });
  await world.powerOff(MINUTE);
  world.setClock(0);
  await world.start();
  await world.show({ id: "b", from: "2027-01-01", content: "B" });
  assert.match(world.status.warnings.join(), /clock is not set/);
  world.setClock(START + 400 * DAY);
  await world.pass(50 * MINUTE);
  assert.equal(world.kinds.length, 2);
  assert.deepEqual(world.status.warnings, []);
  await world.pass(10 * MINUTE);
  await world.assertShows("B");

  world.setClock(START - 300 * DAY);
  await world.pass(3 * DAY);
  assertDaily(world);
});

Deno.test("A board that boots at its last shutdown refreshes, as it may have been off for days", async () => {
  await using world = await World.started();
  await world.show("Open");
  await world.stop();
  const shutdown = world.wall;
  await world.powerOff(3 * DAY);
  world.setClock(shutdown);
  await world.start();
  await world.pass();
  assert.deepEqual(world.kinds, ["full", "full", "full"]);
});

Deno.test("A step of the clock brings a schedule into force at once", async () => {
  await using world = await World.started();
  await world.show({ from: "2027-06-01", content: "Summer" });
  world.setClock(Date.parse("2027-06-02"));
  await world.pass();
  await world.assertShows("Summer");
});

for (const fault of ["stuck", "unplugged"]) {
  Deno.test(`A panel that is ${fault} is a fault, is retried ever more rarely, and recovers`, async () => {
    await using world = await World.started();
    world.simulator.fault = fault;
    let resets = 0;
    const pulseReset = world.simulator.pulseReset.bind(world.simulator);
    world.simulator.pulseReset = (ms) => (resets++, pulseReset(ms));

    world.publish(`${OWN}/show`, { id: "a", content: "A" });
    await world.pass(2 * HOUR);
    assert.match(world.results[0].detail, /BUSY.*check/);
    assert.deepEqual(world.told(), ["a waiting fault"]);
    assert.equal(world.status.state, "fault");
    assert(resets > 20 && resets < 50, `${resets} resets`);
    assert.equal(world.logged.filter((line) => line.startsWith("<3>")).length, 1);

    world.simulator.fault = undefined;
    await world.pass(11 * MINUTE);
    assert.deepEqual(world.told(), ["a shown full"]);
    assert.deepEqual([world.status.state, world.status.fault], ["showing", null]);
  });
}

Deno.test("The loop feeds the watchdog while it idles, is at fault and has no broker", async () => {
  await using world = new World();
  let beats = 0;
  world.bus.stop();
  world.simulator.fault = "unplugged";
  await world.start({ heartbeat: { everyMs: MINUTE, beat: () => beats++ } });
  await world.pass(HOUR);
  beats = 0;
  await world.pass(HOUR);
  assert(beats >= 60 && beats < 90, `${beats} beats`);
});
