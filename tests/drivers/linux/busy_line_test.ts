import assert from "node:assert/strict";
import { QueuedBusyLine } from "../../../drivers/linux/busy_line.ts";
import { kernelTime } from "../../../drivers/linux/libc.ts";

/** A BUSY line whose queue of edges is a pipe. */
function pipedLine(eventBytes: number) {
  const library = Deno.dlopen("libc.so.6", {
    pipe: { parameters: ["buffer"], result: "i32" },
    write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
    close: { parameters: ["i32"], result: "i32" },
  });
  const { pipe, write, close } = library.symbols;
  const ends = new Int32Array(2);
  assert.equal(pipe(ends), 0);
  let level = false;
  const busy = new QueuedBusyLine(ends[0]!, eventBytes, () => level);
  busy.forget();
  return {
    busy,
    edge(high: boolean, at = kernelTime() + 1n) {
      const event = new BigUint64Array(eventBytes / 8).fill(at, 0, 1);
      level = high;
      write(ends[1]!, event, BigInt(eventBytes));
    },
    [Symbol.dispose]() {
      for (const end of ends) close(end);
      library.close();
    },
  };
}

const onLinux = { ignore: Deno.build.os !== "linux" };

for (const eventBytes of [16, 48]) {
  Deno.test(
    `a pulse that is over is still seen, in ${eventBytes}-byte events`,
    onLinux,
    async () => {
      using line = pipedLine(eventBytes);
      line.edge(false, 1n);
      line.edge(true);
      line.edge(false);
      assert.equal(await line.busy.wasAt(true, 0), true);
      assert.equal(await line.busy.isAt(false, 0), true);
      line.busy.forget();
      assert.equal(await line.busy.wasAt(true, 0), false);
    },
  );
}

Deno.test("an earlier fall that is queued late does not pass for a rise", onLinux, async () => {
  using line = pipedLine(16);
  const fellAt = kernelTime();
  line.busy.forget();
  line.edge(false, fellAt);
  assert.equal(await line.busy.wasAt(true, 5), false);
});

Deno.test("a late rise is waited for, while timers go on running", onLinux, async () => {
  using line = pipedLine(48);
  setTimeout(() => line.edge(true), 10);
  assert.equal(await line.busy.wasAt(true, 10_000), true);
  assert.equal(await line.busy.isAt(false, 5), false);
  setTimeout(() => line.edge(false), 10);
  assert.equal(await line.busy.isAt(false, 10_000), true);
});

Deno.test("a wait fails if the line is stopped meanwhile", onLinux, async () => {
  using line = pipedLine(16);
  const wait = line.busy.wasAt(true, 10_000);
  line.busy.stop();
  line.edge(true);
  await assert.rejects(wait, /closed during a wait/);
});

Deno.test("a low pulse that is over is seen too", onLinux, async () => {
  using line = pipedLine(48);
  line.edge(true, 1n);
  assert.equal(await line.busy.wasAt(false, 0), false);
  line.edge(false);
  line.edge(true);
  assert.equal(await line.busy.wasAt(false, 0), true);
  assert.equal(await line.busy.isAt(true, 0), true);
});
