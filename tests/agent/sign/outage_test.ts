import assert from "node:assert/strict";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { MOST_RESULTS } from "../../../agent/sign/store/result_table.ts";
import { hashPayload } from "../../../schemas/payload_id.ts";
import { DAY, HOUR } from "../../../schemas/time.ts";
import { OWN, World } from "./world.ts";

const hashFile = (path) => hashPayload(Deno.readFileSync(path));

Deno.test("What was sent and cleared while the sign was off is answered, with one refresh", async () => {
  await using world = await World.started({ care: { full_after: 0 } });
  await world.show({ id: "top", content: "Top" }, `${OWN}/show/top`);
  await world.stop();
  for (const id of ["a", "b", "c"]) world.publish(`${OWN}/show`, { id, content: id });
  world.publish(`${OWN}/show/top`, "");
  await world.start();
  await world.pass();
  assert.deepEqual(world.told(), ["a superseded", "b superseded", "top cleared", "c shown full"]);
  assert.equal(world.kinds.length, 3);
});

Deno.test("A replay never brings back what a later message replaced or cleared", async () => {
  await using world = await World.started();
  await world.show({ id: "old", content: "Old" });
  await world.show({ id: "gone", content: "Gone" }, `${OWN}/show/top`);
  world.publish(`${OWN}/show`, { id: "new", content: "New" }, false);
  world.publish(`${OWN}/show/top`, "", false);
  await world.pass();
  const refreshes = world.kinds.length;

  world.bus.cut("placard-door");
  await world.pass();
  await world.restart();
  await world.assertShows("New");
  assert.equal(world.kinds.length, refreshes);

  await world.show({ id: "old", content: "Old" });
  await world.pass(HOUR);
  await world.assertShows("Old");
});

Deno.test("A replay does not come back after hundreds of later messages", async () => {
  await using world = await World.started();
  await world.show("Old");
  for (let id = 0; id < 300; id++) world.publish(`${OWN}/show`, { id, content: "New" }, false);
  await world.restart();
  await world.assertShows("New");
});

Deno.test("A broker that has forgotten everything is told again, and blanks nothing", async () => {
  await using world = await World.started();
  await world.show("Open");
  const { status } = world;
  world.bus.stop({ forget: true });
  world.bus.start();
  await world.pass();
  assert.deepEqual({ ...world.status, warnings: [] }, status);
  assert.match(world.status.warnings.join(), /does not retain .*door\/show\. /);
  assert.equal(world.retained(`${OWN}/online`), "online");
  assert(world.bus.retained(`${OWN}/screen`));
  await world.restart();
  await world.assertShows("Open");
  assert.equal(world.kinds.length, 2);
});

Deno.test("The picture on the screen outlives a kill, in its slot or replaced", async () => {
  for (const texts of [["Open"], ["Open", "Waits"]]) {
    await using world = await World.started({ care: { burst: 2 } });
    for (const text of texts) await world.show(text);
    const screen = world.bus.retained(`${OWN}/screen`);
    world.kill();
    world.publish(`${OWN}/screen`, "");
    await world.start();
    await world.pass();
    assert.deepEqual([world.bus.retained(`${OWN}/screen`), world.kinds.length], [screen, 2]);
  }
});

Deno.test("The last will tells of a sign that died", async () => {
  await using world = await World.started();
  world.kill();
  assert.equal(world.retained(`${OWN}/online`), "offline");
});

Deno.test("A result that could not be sent outlives a kill", async () => {
  await using world = await World.started();
  world.publish(`${OWN}/command`, { action: "refresh", id: "r" }, false);
  await world.pass(100);
  world.bus.stop();
  await world.pass();
  world.kill();
  world.bus.start();
  await world.start();
  await world.pass();
  assert.deepEqual(world.told(), ["r done"]);
});

Deno.test("The results of a long outage are bounded, and the newest are kept", async () => {
  await using world = await World.started({ care: { min_interval: "0s" } });
  await world.show({ pages: [{ content: "Same", for: "1m" }, { content: "Same", for: "1m" }] });
  world.bus.stop();
  await world.pass(DAY);
  world.bus.start();
  await world.pass(0);
  const [first, last] = [world.results[0], world.results[MOST_RESULTS - 1]];
  assert(world.results.length <= MOST_RESULTS + 1);
  assert(world.wall - Date.parse(last.at) < 60_000);
  assert(world.wall - Date.parse(first.at) < 17 * HOUR);
});

Deno.test("An idle sign writes nothing, however the broker and the temperature behave", async () => {
  await using world = await World.started({ temperature: { source: "topic", topic: "room" } });
  await world.show("Open");
  await world.show({ wrong: true }, `${OWN}/show/bad`);
  world.publish(`${OWN}/show`, "Shut", false);
  await world.pass();
  const files = () =>
    ["state.db", "state.db-wal"].map((name) => hashFile(join(world.folder, name)));
  const before = files();
  for (let hour = 0; hour < 20; hour++) {
    world.publish("room", String(20 + hour / 10));
    world.bus.cut("placard-door");
    await world.pass(HOUR);
  }
  assert.deepEqual(files(), before);
});

Deno.test("A retained message that a failing disk lost comes back, though it was here before", async () => {
  await using world = await World.started();
  await world.show("Open");
  await world.show("Shut");
  await world.stop();
  const state = join(world.folder, "state.db");
  const saved = Deno.readFileSync(state);
  await world.start();
  await world.show("Open");
  await world.stop();
  // As a full disk would have left them.
  Deno.writeFileSync(state, saved);
  Deno.writeTextFileSync(join(world.folder, "unsaved"), "");
  await world.start();
  await world.pass();
  await world.assertShows("Open");
});

const DAMAGES = {
  "is no database": (file) => Deno.writeTextFileSync(file, "garbage ".repeat(999)),
  "is cut short": (file) => Deno.truncateSync(file, Deno.statSync(file).size / 2),
  "has a flipped bit in a picture": (file) => {
    using database = new DatabaseSync(file);
    database.exec("UPDATE records SET crc = crc + 1 WHERE key LIKE '%#page/0'");
  },
};

for (const [name, damage] of Object.entries(DAMAGES)) {
  Deno.test(`A state file that ${name} is kept aside and reported; the sign is served`, async () => {
    await using world = await World.started();
    await world.show("Open");
    await world.stop();
    const file = join(world.folder, "state.db");
    damage(file);
    const damaged = hashFile(file);
    await world.start();
    await world.pass();
    assert.equal(hashFile(`${file}.damaged-1`), damaged);
    assert.match(world.status.warnings[0], /damaged .* kept as .*state\.db\.damaged-1/);
    assert.equal(world.status.state, "showing");
    await world.assertShows("Open");
  });
}
