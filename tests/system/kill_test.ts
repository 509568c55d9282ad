import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { Database } from "../../agent/sign/store/database.ts";
import { scratchFolder } from "../../tools/package/files.ts";
import { OWN, SignProcess, Watcher } from "../sign_process.ts";
import { startMosquitto } from "./mosquitto.ts";

const KILLS = 200;
const KILLS_A_ROUND = 10;
const MESSAGES_A_KILL = 3;

/** strace sends the signal from inside a system call of SQLite's; a timer, at any other point. */
const point = fc.oneof(
  fc.record({ call: fc.constant("pwrite64"), count: fc.integer({ min: 1, max: 50 }) }),
  fc.record({ call: fc.constant("fsync"), count: fc.integer({ min: 1, max: 5 }) }),
  fc.record({ after: fc.constant(""), ms: fc.nat(600) }),
  fc.record({ after: fc.constant("Connected"), ms: fc.nat(400) }),
  fc.record({ isAfterAnswer: fc.constant(true), ms: fc.nat(400) }),
);

async function runUntilKilled(sign, { call, count, after = "", isAfterAnswer, ms }, answered) {
  if (call) {
    const inject = ["-e", `trace=${call}`, "-e", `inject=${call}:signal=KILL:when=${count}`];
    sign.start(["strace", "-qq", "-o", "/dev/null", ...inject, Deno.execPath(), "run", "-A"]);
    return await sign.until(() => !sign.child);
  }
  sign.start();
  await sign.until(() => sign.log.includes(after));
  // An outranked message is answered just before the refresh.
  if (isAfterAnswer) await answered();
  await sleep(ms);
  await sign.stop("SIGKILL");
}

/** Looks at a copy, so that the agent has to recover the files itself. */
function wasRefreshing({ settings }) {
  if (!existsSync(join(settings.state_dir, "state.db"))) return false;
  using copy = scratchFolder();
  cpSync(settings.state_dir, copy.path, { recursive: true });
  const database = new Database(join(copy.path, "state.db"));
  const record = new TextDecoder().decode(database.get("panel"));
  database.close();
  return record.includes('"glass":null');
}

Deno.test(`kill -9 at ${KILLS} points loses no message, and the screen ends right`, async () => {
  await using broker = await startMosquitto();
  await using watcher = await Watcher.connect(broker.url);
  await using sign = new SignProcess(broker.url, { care: { min_interval: "0s" } }).start();
  await watcher.ready();
  await sign.stop();
  const points = await fc.sample(point, { seed: 1, numRuns: KILLS, unbiased: true });
  let [sent, midRefresh] = [0, 0];

  for (let round = 0; round < KILLS / KILLS_A_ROUND; round++) {
    const ids = [];
    for (const killPoint of points.splice(0, KILLS_A_ROUND)) {
      // Not retained, and each to its own slot: one that was acknowledged and lost stays lost.
      for (let message = 0; message < MESSAGES_A_KILL; message++) {
        const id = `m${++sent}`;
        const topic = `${OWN}/show/${ids.push(id)}`;
        await watcher.publish({ id, priority: sent, content: id }, { topic, retain: false });
      }
      await runUntilKilled(sign, killPoint, () => watcher.outcome(ids.at(-2), "waiting"));
      assert.equal((await sign.stop()).signal, "SIGKILL", sign.log);
      if (wasRefreshing(sign)) midRefresh++;
    }

    watcher.status = undefined;
    sign.start();
    await watcher.until(() => watcher.status?.showing?.id === ids.at(-1) && sign.log);
    await sign.assertShows(ids.at(-1));
    assert.deepEqual(watcher.status.slots.map(({ id }) => id).sort(), ids.toSorted());
    assert.deepEqual(watcher.status.warnings, []);
    await watcher.until(() => ids.every((id) => watcher.results.some((one) => one.id === id)));
    await sign.stop();
  }
  assert(midRefresh >= 20, `Only ${midRefresh} kills fell in a refresh`);
});
