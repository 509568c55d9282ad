import assert from "node:assert/strict";
import { DAY, HOUR, MINUTE } from "../../../schemas/time.ts";
import { OWN, START, World } from "./world.ts";

const OFFER = `${OWN}/show/offer`;

const ENDINGS = {
  "expires": { until: "2027-01-04T23:30" },
  "leaves its window": { during: [{ from: "08:00", to: "23:30" }] },
};
for (const [name, times] of Object.entries(ENDINGS)) {
  for (const isReplaced of [false, true]) {
    Deno.test(`An offer that ${name} comes down in quiet hours, replaced meanwhile: ${isReplaced}`, async () => {
      await using world = await World.started({
        care: { quiet_hours: { from: "22:00", to: "06:00" } },
      });
      await world.show("1.29");
      await world.show({ ...times, content: "0.99" }, OFFER);
      await world.passUntil("2027-01-04T23:00+01:00");
      if (isReplaced) await world.show({ from: "2027-02-01", content: "0.89" }, OFFER);
      await world.restart();
      await world.assertShows("0.99");
      await world.passUntil("2027-01-04T23:31+01:00");
      await world.assertShows("1.29");
      assert.match((await world.show("1.39")).at(-1), /waiting quiet-hours/);
    });
  }
}

for (const isSynchronized of [true, false, undefined]) {
  Deno.test(`An expired offer stays down when the clock steps back, synchronised: ${isSynchronized}`, async () => {
    await using world = await World.started();
    world.isSynchronized = isSynchronized;
    await world.show({ until: "2027-01-04T15:00", content: "0.99" }, OFFER);
    await world.pass(3 * HOUR);
    await world.powerOff();
    world.setClock(START);
    await world.start();
    await world.pass(10 * MINUTE);
    await world.assertShows(undefined);
  });
}

Deno.test("An offer that a wrong clock took down returns once a time server has set it", async () => {
  await using world = await World.started();
  world.isSynchronized = false;
  await world.show({ until: "2027-01-05", content: "0.99" }, OFFER);
  world.setClock(START + 9 * DAY);
  await world.pass();
  await world.assertShows(undefined);
  world.isSynchronized = true;
  world.setClock(START);
  await world.pass();
  await world.assertShows("0.99");
});

Deno.test("The status warns of a clock without a time server, while a schedule depends on it", async () => {
  await using world = await World.started();
  world.isSynchronized = false;
  await world.show("1.29");
  assert.deepEqual(world.status.warnings, []);
  await world.show({ until: "2027-01-05", content: "0.99" }, OFFER);
  assert.match(world.status.warnings.join(), /No time server/);
  world.isSynchronized = true;
  world.setClock(world.wall);
  await world.pass();
  assert.deepEqual(world.status.warnings, []);
});

Deno.test("Pages at the budget's own pace leave room for an urgent message", async () => {
  await using world = await World.started();
  for (const text of "abcdef") await world.show(text);
  await world.show({ pages: ["One", "Two", "Three"].map((content) => ({ content, for: "3m" })) });
  await world.pass(HOUR);
  assert.deepEqual(
    new Set(world.results.map(({ page }) => page).filter(Boolean)),
    new Set([1, 2, 3]),
  );
  for (const text of ["Fire", "All clear"]) {
    world.publish(`${OWN}/show/alarm`, { priority: 9, content: text });
    await world.pass(10_000);
    await world.assertShows(text);
  }
});
