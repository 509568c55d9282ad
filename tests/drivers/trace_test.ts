import assert from "node:assert/strict";
import { createFrame, Display, findPanel } from "../../drivers/mod.ts";
import { traceTraffic } from "../../drivers/trace.ts";
import { assertSameFrame, noiseFrame, simulate } from "./support.ts";

const V2 = findPanel("waveshare-1in54-v2")!;
const EVENT = /^((PWR|RST|WAIT) [01]|DELAY \d+|C [0-9a-f]{2}|D ([0-9a-f]{2})+)$/;

function traced(panel) {
  const { simulator, timer } = simulate(panel, { refreshMs: 0 });
  const events: string[] = [];
  const access = traceTraffic(panel, { port: simulator, timer }, (lines) => {
    events.push(...lines.trimEnd().split("\n"));
  });
  return { simulator, events, display: new Display(panel, access.port, { timer: access.timer }) };
}

Deno.test("a trace has each pin, pause, byte and wait, and changes none of them", async () => {
  const { simulator, events, display } = traced(V2);
  await display.refresh(noiseFrame(V2, 1), { kind: "full" });
  await display.close();
  assertSameFrame(simulator.glass, noiseFrame(V2, 1));
  assert.deepEqual(events.filter((event) => !EVENT.test(event)), []);
  const text = events.join(", ");
  assert.match(text, /^RST 1, PWR 1, DELAY 20, RST 0, DELAY 2, RST 1, DELAY 20, WAIT 0, /);
  assert.match(text, /C 24, D \w{10000}, .*C 20, DELAY \d+, WAIT 0, /);
  assert.match(text, /C 10, D 01, DELAY 100, RST 0, PWR 0$/);
});

Deno.test("a trace names the level that a wait is for, and no PWR on an Inky", async () => {
  const inky = findPanel("inky-phat-4colour")!;
  const { events, display } = traced(inky);
  await display.refresh(createFrame(inky), { kind: "full" });
  await display.close();
  assert.deepEqual([...new Set(events.filter((event) => /^(WAIT|PWR)/.test(event)))], ["WAIT 1"]);
});
