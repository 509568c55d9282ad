import assert from "node:assert/strict";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { FORMAT_VERSION } from "../../../../agent/sign/store/database.ts";
import { Store } from "../../../../agent/sign/store/store.ts";
import { HOUR, MINUTE } from "../../../../schemas/time.ts";
import { scratchFolder } from "../../../../tools/package/files.ts";
import { OWN, START, World } from "../world.ts";

function writeState(folder, sql) {
  Deno.mkdirSync(folder, { recursive: true });
  using database = new DatabaseSync(join(folder, "state.db"));
  database.exec(sql);
}

Deno.test("A state in format 1 opens without loss", async () => {
  await using world = new World({ groups: ["dairy"], care: { burst: 2, min_interval: "1h" } });
  const blackRows = () => world.simulator.glass.pixels.filter(Boolean).length / 200;
  writeState(world.folder, Deno.readTextFileSync(new URL("format_1.sql", import.meta.url)));
  await world.powerOff(HOUR);
  world.setClock(START + HOUR);
  await world.start();
  await world.pass();
  assert.deepEqual(world.told().sort(), [
    "bad rejected",
    "offer waiting scheduled",
    "price waiting stored",
    "store waiting rate-limit",
  ]);
  assert.deepEqual([world.status.refreshes.full, world.status.warnings], [2, []]);

  const header = new DataView(Deno.readFileSync(join(world.folder, "state.db")).buffer);
  assert.deepEqual([header.getUint16(16), header.getUint32(60)], [512, FORMAT_VERSION]);

  await world.command("resume");
  await world.pass(2 * HOUR);
  assert.equal(blackRows(), 10);
  await world.passUntil("2027-02-01T09:00+01:00");
  assert.equal(blackRows(), 20);
  await world.pass(2 * HOUR);
  assert.equal(blackRows(), 30);
});

Deno.test("A state in format 2 opens without loss", async () => {
  await using world = new World({ groups: ["dairy"], care: { burst: 2, min_interval: "1h" } });
  writeState(world.folder, Deno.readTextFileSync(new URL("format_2.sql", import.meta.url)));
  // The sign had an unretained message after this one, and must still know that.
  const old = JSON.stringify({ id: "old", content: "Old price" });
  world.bus.publish(`${OWN}/show`, old, { retain: true, stamp: 1_799_000_000_000 });
  await world.powerOff(HOUR);
  // The clock is before the end of the message "gone", which has expired once.
  world.setClock(Date.parse("2027-01-04T06:00+01:00"));
  await world.start();
  await world.pass(2 * MINUTE);
  assert.deepEqual(world.status.slots.map(({ id }) => id).sort(), ["air", "offer", "price"]);
  assert.deepEqual([world.status.showing.id, world.status.refreshes.partial], ["price", 1]);
  await world.assertShows("New price");

  await world.passUntil("2027-02-01T10:00+01:00");
  await world.assertShows("21 degrees");
  await world.passUntil("2027-02-02T10:00+01:00");
  await world.assertShows("One");
  await world.pass(2 * HOUR);
  await world.assertShows("Two");
});

Deno.test("A state in a newer format is refused, and left as it is", () => {
  using folder = scratchFolder();
  writeState(folder.path, `PRAGMA user_version = ${FORMAT_VERSION + 1}; CREATE TABLE later (x)`);
  const before = Deno.readFileSync(join(folder.path, "state.db"));
  assert.throws(() => new Store(folder.path, "door"), { name: "UsageError", message: /newer/ });
  assert.deepEqual(Deno.readFileSync(join(folder.path, "state.db")), before);
});

Deno.test("A store reads its own changes before they are saved, and again after", () => {
  using folder = scratchFolder();
  const first = new Store(folder.path, "door");
  for (const key of ["a/1", "a/2", "b/1"]) first.set(key, Uint8Array.of(1));
  first.save();
  first.delete("a/1");
  first.set("a/3", Uint8Array.of(3));
  const read = (store) => [store.keys("a/"), store.get("a/1"), store.get("a/3")];
  const expected = [["a/2", "a/3"], undefined, Uint8Array.of(3)];
  assert.deepEqual(read(first), expected);
  first.close();
  const second = new Store(folder.path, "door");
  assert.deepEqual(read(second), expected);
  second.close();
});

Deno.test("A folder that could not be made is tried again, and then claimed", () => {
  using folder = scratchFolder();
  const obstacle = join(folder.path, "disk");
  const path = join(obstacle, "state");
  Deno.writeTextFileSync(obstacle, "");
  const first = new Store(path, "door", { error() {}, info() {} });
  first.set("a", Uint8Array.of(1));
  first.save();
  assert.match(first.failure, /Cannot save/);
  Deno.removeSync(obstacle);
  first.save();
  assert.equal(first.failure, undefined);
  assert.throws(() => new Store(path, "other"), /in use by the sign "door"/);
  first.close();
  const second = new Store(path, "door");
  assert.deepEqual(second.get("a"), Uint8Array.of(1));
  second.close();
});
