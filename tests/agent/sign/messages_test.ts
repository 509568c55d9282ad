import assert from "node:assert/strict";
import { orient } from "../../../agent/render/orient.ts";
import { decodePng, encodePng } from "../../../agent/render/png.ts";
import { createFrame } from "../../../drivers/mod.ts";
import { LIMITS } from "../../../schemas/limits.ts";
import { MINUTE } from "../../../schemas/time.ts";
import { assertSameFrame, SOME_PANELS } from "../../drivers/support.ts";
import { OWN, World } from "./world.ts";

const UNLIMITED = { care: { min_interval: "0s" } };

for (const { id, width, height, colors } of SOME_PANELS) {
  Deno.test(`A picture in the inks of the ${id} reaches its screen bit for bit`, async () => {
    await using world = await World.started({ panel: id });
    const picture = createFrame({ width, height });
    picture.pixels.set(picture.pixels.map((_, index) => (index * index >>> 5) % colors.length));

    assert.match((await world.show(encodePng(picture))).join(), /^\w{12} shown full$/);
    assertSameFrame(world.simulator.glass, picture);
    assertSameFrame(decodePng(world.bus.retained(`${OWN}/screen`)), picture);
    assert(world.simulator.asleep);
  });
}

Deno.test("A new sign is online, white, and says what it is", async () => {
  await using world = await World.started({ panel: "waveshare-2in9b-v4", groups: ["dairy"] });
  const { last_full_refresh, next_full_refresh, version, ...status } = world.status;
  assert.equal(world.retained(`${OWN}/online`), "online");
  assert.match(last_full_refresh, /^2027-01-04T13:00:00.*\+01:00$/);
  assert.match(next_full_refresh, /^2027-01-05T1[12]:/);
  assert.match(version, /^\d+\.\d+\.\d+$/);
  assert.deepEqual(status, {
    state: "blank",
    panel: "waveshare-2in9b-v4",
    width: 296,
    height: 128,
    colors: ["white", "black", "red"],
    groups: ["dairy"],
    time_zone: "Europe/Berlin",
    showing: null,
    slots: [],
    temperature: null,
    temperature_state: "none",
    refreshes: { full: 1, fast: 0, partial: 0 },
    fault: null,
    warnings: [],
    next_report: "2027-01-04T13:30:00+01:00",
    client_ids: ["placard-door"],
  });
  await world.stop();
  assert.equal(world.retained(`${OWN}/online`), "offline");
});

Deno.test("A turned sign draws for the viewer, and its screen is the viewer's", async () => {
  const mounting = { rotation: 90, mirror: true };
  await using world = await World.started({ panel: "waveshare-2in9b-v4", ...mounting });
  await world.show("Left");
  const screen = decodePng(world.bus.retained(`${OWN}/screen`));
  assert.deepEqual([screen.width, screen.height, world.status.width], [128, 296, 128]);
  assertSameFrame(world.simulator.glass, orient(screen, mounting));

  await world.restart({ rotation: 0, mirror: false });
  await world.assertShows("Left");
});

Deno.test("A bad message is rejected by its path, and the slot keeps what it had", async () => {
  await using world = await World.started();
  await world.show({ id: "good", content: "Open" });
  const children = ["a", { type: "text", text: "b", size: -3 }];
  world.publish(`${OWN}/show`, { id: "bad", content: { type: "row", children } });
  await world.pass();
  assert.deepEqual(world.results[0].errors.map(({ path }) => path), ["content.children[1].size"]);
  assert.deepEqual(world.told(), ["bad rejected"]);

  const backwards = { id: "late", from: "2027-03-02", until: "2027-03-01", content: "x" };
  assert.deepEqual(await world.show(backwards), ["late rejected"]);
  assert.deepEqual(await world.show({ id: "x", content: "x" }, `${OWN}/show/`), ["x rejected"]);
  await world.restart();
  await world.assertShows("Open");
  assert.equal(world.status.showing.id, "good");
});

Deno.test("Priority, then closeness, then a name, then the topic decides, in any order", async () => {
  const ranked = [
    ["placard/group/all/show/alarm", 1],
    [`${OWN}/show/a`, 0],
    [`${OWN}/show/b`, 0],
    [`${OWN}/show`, 0],
    ["placard/group/dairy/show/z", 0],
    ["placard/group/dairy/show", 0],
    ["placard/group/all/show/a", 0],
    ["placard/group/all/show", 0],
    [`${OWN}/show/fallback`, -1],
  ];
  for (const order of [ranked, ranked.toReversed()]) {
    await using world = await World.started({ groups: ["dairy"], ...UNLIMITED });
    for (const [topic, priority] of order) world.publish(topic, { priority, content: topic });
    await world.pass();
    for (const [topic] of ranked) {
      await world.assertShows(topic);
      await world.show("", topic);
    }
    await world.assertShows(undefined);
    assert.equal(world.status.state, "blank");
  }
});

Deno.test("Each change in where a message stands is told once", async () => {
  await using world = await World.started({ care: { min_interval: "0s", full_after: 0 } });
  assert.deepEqual(await world.show({ id: "a", content: "A" }), ["a shown full"]);
  assert.deepEqual(
    await world.show({ id: "b", content: "B" }, `${OWN}/show/top`),
    ["a waiting outranked", "b shown full"],
  );
  assert.deepEqual(world.status.slots, [
    { id: "a", topic: `${OWN}/show`, priority: 0, reason: "outranked" },
    { id: "b", topic: `${OWN}/show/top`, priority: 0 },
  ]);
  assert.deepEqual(await world.show("", `${OWN}/show/top`), ["b cleared", "a shown full"]);
  assert.deepEqual(await world.show({ id: "c", content: "C" }), ["a superseded", "c shown full"]);
  assert.match((await world.show("", `${OWN}/show/none`)).join(), /^\w+ cleared$/);
});

Deno.test("The picture that is on the screen is answered, and causes no refresh", async () => {
  await using world = await World.started();
  await world.show({ id: "a", content: "Same" });
  assert.deepEqual(await world.show({ id: "a", content: "Same" }), ["a shown none"]);
  assert.deepEqual(
    await world.show({ id: "b", refresh: "full", content: "Same" }),
    ["a superseded", "b shown none"],
  );
  assert.equal(world.status.showing.id, "b");
  assert.deepEqual(world.kinds, ["full", "full"]);
});

Deno.test("What was drawn imperfectly is told with the result", async () => {
  await using world = await World.started();
  world.publish(`${OWN}/show`, "\u{10fffd}");
  await world.pass();
  assert.match(world.results[0].warnings[0].message, /U\+10FFFD/);
});

Deno.test("An offer starts and ends by itself, offline, and the slot beneath returns", async () => {
  await using world = await World.started({ care: { full_after: 0 } });
  await world.show({ id: "price", content: "1.29" });
  const offer = { id: "offer", from: "2027-01-04 15:00", until: "2027-01-04", content: "0.99" };
  world.publish(`${OWN}/show/offer`, offer);
  await world.pass();
  assert.equal(world.results[0].until, "2027-01-04T15:00:00+01:00");
  assert.deepEqual(world.told(), ["offer waiting scheduled"]);

  world.bus.stop();
  await world.passUntil("2027-01-04T14:59:59+01:00");
  await world.assertShows("1.29");
  await world.pass();
  await world.assertShows("0.99");
  await world.passUntil("2027-01-05T00:01+01:00");
  await world.assertShows("1.29");

  world.bus.start();
  await world.pass();
  assert.deepEqual(
    world.told().slice(0, 4),
    ["price waiting outranked", "offer shown full", "offer expired", "price shown full"],
  );
  assert.deepEqual(world.status.slots.map(({ id }) => id), ["price"]);
});

Deno.test("Pages take turns, and none is shorter than the budget allows", async () => {
  await using world = await World.started();
  const pages = [{ content: "One", for: "10m" }, { content: "Two", for: "5s" }];
  world.publish(`${OWN}/show`, { pages });
  await world.pass(9 * MINUTE);
  assert.equal(world.results[0].warnings[0].path, "pages[1].for");
  await world.assertShows("One");
  await world.pass(3 * MINUTE);
  await world.assertShows("Two");
  assert.equal(world.status.showing.page, 2);
  await world.pass(2 * MINUTE);
  await world.assertShows("One");
  assert.deepEqual(world.results.map(({ page }) => page), [1, 2, 1]);
});

Deno.test("The slot past the limit is refused by name, unless one has expired", async () => {
  await using world = await World.started();
  for (let slot = 1; slot < LIMITS.slots; slot++) world.publish(`${OWN}/show/${slot}`, "x");
  const last = { id: "last", until: "2027-01-04T14:00", content: "x" };
  assert((await world.show(last, `${OWN}/show/last`)).includes("last waiting outranked"));

  world.publish(`${OWN}/show/more`, "x");
  await world.pass(120 * MINUTE);
  assert.match(world.results[0].errors[0].message, /limit of 64 slots/);
  world.told();
  assert.deepEqual(
    await world.show({ id: "more", content: "x" }, `${OWN}/show/more`),
    ["more waiting outranked"],
  );
});

Deno.test("A sign that has left a group drops its slots, and hears no more of it", async () => {
  await using world = await World.started({ groups: ["dairy"] });
  await world.show("Milk", "placard/group/dairy/show");
  await world.restart({ groups: [] });
  await world.assertShows(undefined);
  assert.deepEqual(await world.show("Cream", "placard/group/dairy/show"), []);
  await world.restart({ groups: ["dairy"] });
  await world.assertShows("Cream");
});

Deno.test("A fetched image is fetched again on request, and kept for when it cannot be", async () => {
  const picture = createFrame({ width: 200, height: 200 });
  let requests = 0;
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => {
    picture.pixels.fill(1, 0, 200 * ++requests);
    return new Response(encodePng(picture));
  });
  const origin = `http://127.0.0.1:${server.addr.port}`;
  await using world = await World.started({ images: { allow: [origin] } });
  const message = { id: "map", content: { type: "image", url: `${origin}/map.png` } };
  await world.show(message);
  assert.deepEqual(await world.show(message), ["map shown partial"]);
  await world.restart();
  assert.equal(requests, 2);
  await server.shutdown();

  await world.restart({ fonts: [world.folder] });
  assert.match(world.results.at(-1).warnings[0].message, /an earlier copy is shown/);
  assertSameFrame(world.simulator.glass, picture);

  await world.restart({ fonts: [], images: { allow: [] } });
  assert.match(world.results.at(-1).errors[0].message, /images\.allow does not list/);
});

Deno.test("Text from a message cannot forge a line of the log", async () => {
  await using world = await World.started();
  await world.show({ id: "a\n<3>forged\u001b[2J", content: "x" });
  await world.show({ "key\n<3>forged": 1 });
  assert.equal(world.logged.filter((line) => line.includes("forged")).length, 2);
  assert.doesNotMatch(world.logged.join(""), /\p{Cc}/u);
});

Deno.test("Pages that are shorter than a refresh are answered all the same", async () => {
  await using world = await World.started({ panel: "waveshare-2in9b-v4", ...UNLIMITED });
  const pages = Array.from({ length: 100 }, (_, index) => ({ content: `${index}`, for: "1s" }));
  world.publish(`${OWN}/show`, { id: "a", pages });
  await world.pass();
  assert.equal(world.results[0]?.page, 1);
  assert.equal(world.told()[0], "a shown full");
});
