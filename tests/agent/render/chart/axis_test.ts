import * as fc from "fast-check";
import assert from "node:assert/strict";
import { chooseAxis } from "../../../../agent/render/chart/axis.ts";

function labels(values, options = {}) {
  return chooseAxis(values, { includesZero: false, mostSteps: 4, ...options }).ticks
    .map(({ label }) => label).join(" ");
}

Deno.test("chooseAxis picks round steps and short labels", () => {
  assert.equal(labels([11, 21]), "10 15 20 25");
  assert.equal(labels([11, 19], { includesZero: true }), "0 5 10 15 20");
  assert.equal(labels([0.1, 0.3]), "0.10 0.15 0.20 0.25 0.30");
  assert.equal(labels([-4, 4]), "−4 −2 0 2 4");
  assert.equal(labels([0, 38_000]), "0 10k 20k 30k 40k");
  assert.equal(labels([1, 2]), "1 2");
  assert.equal(labels([40], { min: 0, max: 100 }), "0 25 50 75 100");
});

Deno.test("chooseAxis covers any values with a few ticks that differ", async () => {
  const value = fc.oneof(fc.integer(), fc.double({ min: -1e15, max: 1e15, noNaN: true }));
  const values = fc.array(value, { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.property(values, fc.boolean(), fc.integer({ min: 2, max: 6 }), (values, zero, mostSteps) => {
      const { low, high, ticks } = chooseAxis(values, { includesZero: zero, mostSteps });
      const slack = (high - low) / 1000;
      assert(low < high && values.every((value) => value >= low - slack && value <= high + slack));
      assert(ticks.length >= 2 && ticks.length <= mostSteps + 1);
      assert.equal(new Set(ticks.map(({ label }) => label)).size, ticks.length);
    }),
    { seed: 4, numRuns: 2000 },
  );
});
