import assert from "node:assert/strict";
import { createFrame, Display, findPanel } from "../../drivers/mod.ts";
import { ONE_OF_EACH_FAMILY, simulate } from "./support.ts";

/** A display for one panel, wired to another. */
function miswire(configured, attached) {
  const { simulator, timer } = simulate(attached);
  const sent = [];
  const write = simulator.write.bind(simulator);
  simulator.write = (command, data) => (sent.push(command), write(command, data));
  return { display: new Display(configured, simulator, { timer }), simulator, timer, sent };
}

Deno.test("a panel whose BUSY idles at the other level is sent no byte at all", async () => {
  const [solomon, ...others] = ONE_OF_EACH_FAMILY;
  for (const pair of others.flatMap((other) => [[solomon, other], [other, solomon]])) {
    const { display, simulator, sent } = miswire(...pair);
    const failure = { message: /another kind of controller/, driven: false };
    await assert.rejects(display.probe(), failure);
    await assert.rejects(display.refresh(createFrame(pair[0]), { kind: "full" }), failure);
    await display.close();
    assert.deepEqual(sent, []);
    assert.ok(simulator.asleep);
  }
});

Deno.test("a slow reset does not pass for the other family's idle level", async () => {
  const [solomon, ultrachip] = ONE_OF_EACH_FAMILY;
  const { display, simulator, timer, sent } = miswire(solomon, ultrachip);
  const [pulseReset, busyFell] = [simulator.pulseReset, simulator.busyFell];
  let resetAt = 0;
  simulator.pulseReset = (ms) => (resetAt = timer.elapsed(), pulseReset.call(simulator, ms));
  simulator.busyFell = (...wait) =>
    timer.elapsed() < resetAt + 40 ? Promise.resolve(true) : busyFell.apply(simulator, wait);
  await assert.rejects(display.probe(), /another kind of controller/);
  assert.deepEqual(sent, []);
});

Deno.test("the error names the panel that is sold under the same name", async () => {
  const twins = [
    ["2in7-v1", "2in7-v2"],
    ["2in13b-v3", "2in13b-v4"],
    ["4in2-v1", "4in2-v2"],
    ["4in2b-v2-uc", "4in2b-v2"],
    ["7in5-v2", "7in5-hd"],
  ].map((ids) => ids.map((id) => findPanel(`waveshare-${id}`)));
  for (const [configured, attached] of twins.flatMap((pair) => [pair, pair.toReversed()])) {
    const named = new RegExp(`it is likely .*"${attached.id}"`);
    await assert.rejects(miswire(configured, attached).display.probe(), named);
  }
});
