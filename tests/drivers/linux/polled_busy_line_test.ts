import assert from "node:assert/strict";
import { PolledBusyLine } from "../../../drivers/linux/polled_busy_line.ts";

/** A line that is high between two times, on a clock on which each look takes 0.05 ms. */
function pulse(fromMs: number, toMs: number, { heldUpMs = 0 } = {}) {
  let now = 0;
  const timer = { elapsed: () => now, sleep: (ms) => Promise.resolve(void (now += ms)) };
  const busy = new PolledBusyLine(() => (now += 0.05) >= fromMs && now < toMs, timer);
  busy.forget();
  now += heldUpMs;
  return { busy, timer };
}

Deno.test("a polled line sees a brief pulse, even a late one, and long work whenever it begins", async () => {
  for (const [from, to] of [[0, 0.2], [7, 7.2], [300, 600]]) {
    assert.equal(await pulse(from, to).busy.wasAt(true, 500), true);
  }
});

Deno.test("a polled line that never moves fails at the deadline", async () => {
  const { busy, timer } = pulse(Infinity, Infinity);
  assert.equal(await busy.wasAt(true, 500, true), false);
  assert.equal(Math.round(timer.elapsed()), 500);
});

Deno.test("a process that was held up takes brief work as done, but never a refresh", async () => {
  assert.equal(await pulse(0, 2, { heldUpMs: 5 }).busy.wasAt(true, 500, true), true);
  assert.equal(await pulse(Infinity, Infinity, { heldUpMs: 5 }).busy.wasAt(true, 500), false);
});

Deno.test("a polled wait ends soon after the work, or fails if the line is stopped", async () => {
  const { busy, timer } = pulse(0, 3000);
  assert.equal(await busy.isAt(false, 1000), false);
  assert.equal(await busy.isAt(false, 5000), true);
  assert.ok(timer.elapsed() < 3011);
  const wait = busy.isAt(true, 5000);
  busy.stop();
  await assert.rejects(wait, /closed during a wait/);
});
