import assert from "node:assert/strict";
import { DAY, MINUTE } from "../../../schemas/time.ts";
import { scan } from "../render/codes/reader.ts";
import { OWN, World } from "./world.ts";

Deno.test("refresh runs a full refresh, as JSON or as a bare word for a group", async () => {
  await using world = await World.started();
  await world.show("Open");
  assert.deepEqual(await world.command("refresh"), ["refresh done"]);
  world.publish("placard/group/all/command", " Refresh\r\n", false);
  await world.pass();
  assert.deepEqual([world.results[0].outcome, world.results[0].action], ["done", "refresh"]);
  assert.deepEqual(world.kinds, ["full", "full", "full", "full"]);
  await world.assertShows("Open");
});

Deno.test("A mistyped command gets the nearest one", async () => {
  await using world = await World.started();
  world.publish(`${OWN}/command`, "refesh", false);
  await world.pass();
  assert.match(world.results[0].errors[0].message, /did you mean "refresh"/);
});

Deno.test("A retained command is ignored when it is replayed", async () => {
  await using world = new World();
  world.publish(`${OWN}/command`, "store");
  await world.start();
  await world.pass();
  assert.deepEqual([world.status.state, world.told()], ["blank", []]);
});

Deno.test("Storage outlives restarts, power cuts and messages, until resume", async () => {
  await using world = await World.started({ panel: "waveshare-1in54-v1", care: { partial: true } });
  await world.show({ id: "a", content: "A" });
  assert.deepEqual(await world.command("store"), ["a waiting stored", "store done"]);
  assert(world.simulator.asleep);
  assert.deepEqual([world.status.state, world.status.next_full_refresh], ["stored", null]);

  await world.restart();
  await world.powerOff(DAY);
  await world.start();
  assert((await world.show({ id: "b", content: "B" })).includes("b waiting stored"));
  assert.deepEqual(await world.command("refresh"), ["refresh rejected"]);
  assert.deepEqual(await world.command("store"), ["store done"]);
  await world.pass(5 * DAY);
  await world.assertShows(undefined);
  assert.equal(world.kinds.length, 3);

  assert.deepEqual(await world.command("resume"), ["resume done", "b shown full"]);
  await world.assertShows("B");
});

Deno.test("A sign is not called stored until it is white, even if it restarts meanwhile", async () => {
  await using world = await World.started({ care: { burst: 2, min_interval: "10m" } });
  await world.show({ id: "a", content: "A" });
  assert.deepEqual(await world.command("refresh"), ["refresh waiting rate-limit"]);
  assert.deepEqual(
    await world.command("store"),
    ["refresh superseded", "a waiting stored", "store waiting rate-limit"],
  );
  assert.equal(world.status.state, "showing");
  world.kill();
  await world.start();
  await world.pass(10 * MINUTE);
  assert.equal(world.told().at(-1), "store done");
  assert.equal(world.status.state, "stored");
});

Deno.test("Storage by `placard store` supersedes the commands that waited", async () => {
  await using world = await World.started({ care: { burst: 1, min_interval: "1h" } });
  for (const action of ["refresh", "identify"]) await world.command(action);
  await world.stop();
  world.tamper = (parts) => (parts.sign.state.commands.stored = true, parts);
  await world.start();
  await world.pass(DAY);
  assert.deepEqual(world.told(), ["refresh superseded", "identify superseded"]);
  await world.command("resume");
  assert.equal(world.status.state, "blank");
});

Deno.test("identify shows the id for a while, and then the message again", async () => {
  await using world = await World.started({ care: { full_after: 0 } });
  await world.show({ id: "a", content: "A" });
  world.publish(`${OWN}/command`, { action: "identify", id: "who" }, false);
  await world.pass(20_000);
  assert.equal((await scan(world.simulator.glass))[0].text, "door");
  await world.pass();
  assert.deepEqual(world.told(), ["a waiting outranked", "who done", "a shown full"]);
  await world.assertShows("A");
});

Deno.test("A flood of commands is answered in full, and costs one refresh", async () => {
  await using world = await World.started({ care: { burst: 1 } });
  for (let id = 0; id < 100; id++) {
    world.publish(`${OWN}/command`, { action: "refresh", id }, false);
  }
  await world.pass(10 * MINUTE);
  const ended = world.results.filter(({ outcome }) => outcome !== "waiting");
  assert.equal(new Set(ended.map(({ id }) => id)).size, 100);
  assert.equal(world.kinds.length, 2);
});

Deno.test("on_stop leaves the screen white even with the budget spent, until the next start", async () => {
  await using world = await World.started({ care: { on_stop: "white", burst: 2 } });
  await world.show("Open");
  await world.stop();
  await world.assertShows(undefined);
  assert(world.simulator.asleep);
  assert.equal(world.status.showing, null);
  await world.start();
  await world.pass(10 * MINUTE);
  await world.assertShows("Open");
});
