import assert from "node:assert/strict";
import { BLACK } from "../../../../drivers/frame.ts";
import { assertRejected, boundsOf, draw, sketchOf } from "../image/support.ts";
import { assertNear, frameOn, WIDE } from "../signs.ts";

async function filled(value) {
  const frame = await frameOn(WIDE, { type: "progress", value, color: "red" });
  return sketchOf(frame)[64].replace(/[^r]/g, "").length;
}

Deno.test("A progress bar is filled in proportion", async () => {
  const full = await filled(100);
  assert(full > 260);
  assertNear(await filled(25), full / 4);
});

Deno.test("A progress bar's value may have a percent sign", async () => {
  for (const text of ["45%", " 45 % ", "45,0\u00a0%"]) {
    assert.equal(await filled(text), await filled(45));
  }
  const bar = (value) => draw({ type: "progress", value }, WIDE);
  assert.match((await bar("unknown %")).warnings[0].message, /has no value/);
  await assertRejected(bar("145%"), "content.value", /100/);
  for (const text of ["45%%", "4%5"]) await assertRejected(bar(text), "content.value", /number/);
});

Deno.test("A progress bar looks empty only at 0, and full only at 100", async () => {
  assert.deepEqual([await filled(0), await filled(0.01)], [0, 1]);
  assert.equal(await filled(99.99), await filled(100) - 1);
});

Deno.test("A progress bar takes a set size", async () => {
  const bar = { type: "progress", value: 0, width: 100, height: 60, padding: 0 };
  const bounds = boundsOf(await frameOn(WIDE, bar), BLACK);
  assert.deepEqual(bounds, { left: 98, top: 34, right: 197, bottom: 93 });
});
