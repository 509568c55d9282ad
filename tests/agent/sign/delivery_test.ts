import assert from "node:assert/strict";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { renderProcess } from "../../../agent/render/process/render_process.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { HOUR, MINUTE, SECOND } from "../../../schemas/time.ts";
import { OWN, World } from "./world.ts";

const SHOW = `${OWN}/show`;

/** The real drawing process, with a record of the payloads and a chance to interfere. */
function watchedProcess(before = () => {}) {
  const drawn = [];
  return {
    drawn,
    idOf: (payload) => renderProcess.idOf(payload),
    async draw(payload, options) {
      drawn.push(new TextDecoder().decode(payload));
      await before(drawn.at(-1));
      return await renderProcess.draw(payload, options);
    },
  };
}

Deno.test("A backlog of 3,000 ends in one refresh with the newest valid message, and all are answered", async () => {
  await using world = await World.started();
  await world.stop();
  for (let id = 0; id < 3000; id++) world.publish(SHOW, { id: `m${id}`, content: `${id}` });
  world.publish(SHOW, { id: "bad", content: { type: "nonsense" } });
  const process = watchedProcess();
  await world.start({ renderProcess: process });
  await world.pass();
  await world.assertShows("2999");
  assert.equal(world.kinds.length, 2);
  assert(process.drawn.length < 200);
  const outcomes = new Map(world.results.map(({ id, outcome }) => [id, outcome]));
  assert.equal(outcomes.size, 3001);
  assert.deepEqual(["m0", "m2998", "m2999", "bad"].map((id) => outcomes.get(id)), [
    "superseded",
    "superseded",
    "shown",
    "rejected",
  ]);
  assert.match(world.status.warnings.join(), /was rejected, so the slot keeps an older one/);
  await world.show("Fixed");
  assert.deepEqual(world.status.warnings, []);
});

for (const version of [5, 4]) {
  Deno.test(`The newest of a burst that overflows the queue is shown, on MQTT ${version}`, async () => {
    await using world = await World.started({}, { version, queueLimit: 30 });
    for (let id = 0; id < 100; id++) world.publish(SHOW, `${id}`);
    await world.pass();
    await world.assertShows("99");
    assert.equal(world.kinds.length, 2);
  });
}

Deno.test("A stream that never lets up does not hold the panel back", async () => {
  await using world = new World({ care: { min_interval: "0s" } });
  let sent = 0;
  const process = watchedProcess(async () => {
    if (sent >= 100) return;
    world.publish(SHOW, `${++sent}`);
    await world.busyFor(SECOND);
  });
  await world.start({ renderProcess: process });
  await world.pass();
  world.publish(SHOW, "0");
  await world.pass(95 * SECOND);
  assert(sent < 100 && world.kinds.length >= 4 && world.kinds.length <= 7, world.kinds.join());
  await world.pass(MINUTE);
  await world.assertShows("100");
});

Deno.test("Schedules and the watchdog do not wait for a drawing, and the next message is served", async () => {
  await using world = new World();
  const process = watchedProcess(async (text) => {
    if (text !== "Slow") return;
    await world.busyFor(45 * SECOND);
    throw Rejection.at("", "Drawing took over the limit of 45s");
  });
  let beats = 0;
  await world.start({
    renderProcess: process,
    heartbeat: { everyMs: SECOND, beat: () => beats++ },
  });
  await world.show(
    { from: new Date(world.wall + 45 * SECOND).toISOString(), content: "Due" },
    `${SHOW}/a`,
  );
  beats = 0;
  world.publish(SHOW, "Slow");
  await world.pass(20 * SECOND);
  await world.assertShows("Due");
  assert(beats >= 10);
  world.told();
  assert.match(
    (await world.show({ id: "next", content: "x" })).join(),
    /^\w+ rejected,next waiting outranked$/,
  );
});

Deno.test("A slot that is replaced or cleared leaves no payload or page in the state", async () => {
  await using world = await World.started();
  await world.show({ pages: ["a", "b", "c"].map((content) => ({ content, for: "1h" })) });
  await world.show("Gone", `${SHOW}/a`);
  await world.show("One");
  await world.show("", `${SHOW}/a`);
  await world.stop();
  using database = new DatabaseSync(join(world.folder, "state.db"));
  const keys = database.prepare("SELECT key FROM records WHERE key LIKE '%show%' ORDER BY key")
    .all();
  assert.deepEqual(keys.map(({ key }) => key), [
    `part/${SHOW}#page/0`,
    `part/${SHOW}#payload`,
    `retained/${SHOW}`,
    `slot/${SHOW}`,
  ]);
});

for (const isResumed of [true, false]) {
  Deno.test(`A slot of format 1 that the broker lacks is kept, and doubted only if the session was lost: ${isResumed}`, async () => {
    await using world = await World.started();
    world.publish(SHOW, "Open", false);
    await world.pass();
    await world.stop();
    using database = new DatabaseSync(join(world.folder, "state.db"));
    database.exec(
      "DELETE FROM records WHERE key GLOB 'retained/*'; PRAGMA user_version = 1; PRAGMA journal_mode = DELETE",
    );
    if (!isResumed) world.bus.expire("placard-door");
    await world.start();
    await world.pass();
    await world.assertShows("Open");
    assert.equal(world.status.warnings.length, isResumed ? 0 : 1);
  });
}

Deno.test("The status that a sign publishes to an emptied broker never passes for proof", async () => {
  await using world = await World.started();
  await world.show("Open");
  world.bus.stop({ forget: true });
  world.bus.start();
  await world.pass();
  await world.stop();
  world.bus.expire("placard-door");
  await world.start();
  await world.pass();
  await world.assertShows("Open");
});

for (const version of [5, 4]) {
  Deno.test(`A retained store that a bridge repeats does not blank a resumed sign, on MQTT ${version}`, async () => {
    await using world = await World.started({}, { version });
    await world.show("Open");
    await world.show("store", `${OWN}/command`);
    assert.equal(world.status.state, "stored");
    await world.command("resume");
    assert.match((await world.show("store", `${OWN}/command`)).join(), /^\w+ rejected$/);
    await world.assertShows("Open");

    await world.show("", `${OWN}/command`);
    await world.show("store", `${OWN}/command`);
    await world.pass(HOUR);
    assert.equal(world.status.state, "stored");
  });
}
