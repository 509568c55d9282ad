import assert from "node:assert/strict";
import { RED } from "../../../../drivers/frame.ts";
import { assertRejected, boundsOf, sketchOf } from "../image/support.ts";
import { assertNear, drawOn, find, frameOn, lookFor, SQUARE, WIDE } from "../signs.ts";

const chart = (values, fields = {}) => ({ type: "chart", values, color: "red", ...fields });
const SMALL = { sizes: [10, 14] };

/** Each stretch of columns that has red in it: its middle, and its first and last red row. */
function marks(frame) {
  const rows = sketchOf(frame);
  const columns = [...rows[0]].map((_, x) => rows.map((row) => row[x]).join(""));
  const profile = columns.map((column) => column.includes("r") ? "r" : ".").join("");
  return [...profile.matchAll(/r+/g)].map(({ index, 0: { length } }) => {
    const x = index + (length >> 1);
    return { x, length, top: columns[x].indexOf("r"), bottom: columns[x].lastIndexOf("r") };
  });
}

Deno.test("Bars are equally wide, as high as their values, and stand over their labels", async () => {
  const labels = ["Mon", "Tue", "Wed"];
  const frame = await frameOn(WIDE, chart([10, 20, 40], { kind: "bar", labels }));
  const bars = marks(frame);
  const heights = bars.map(({ top, bottom }) => bottom - top + 1);
  assertNear(heights[1], 2 * heights[0], 2);
  assertNear(heights[2], 2 * heights[1], 2);
  assert.equal(new Set(bars.map(({ length }) => length)).size, 1);
  for (const [index, label] of labels.entries()) {
    const { left, right } = find(frame, label, SMALL);
    assertNear((left + right) / 2, bars[index].x, 2);
  }
  const tick = find(frame, "40", SMALL);
  assertNear((tick.top + tick.bottom) / 2, bars[2].top, 2);
});

Deno.test("A negative bar hangs from zero", async () => {
  const [up, down] = marks(await frameOn(WIDE, chart([5, -5], { kind: "bar" })));
  assertNear(up.bottom, down.top, 2);
  assertNear(up.bottom - up.top, down.bottom - down.top, 2);
});

Deno.test("A line is unbroken but for a null, and its axis has the unit", async () => {
  const frame = await frameOn(WIDE, chart([10, 30, 12, 28], { unit: " kW" }));
  assert.equal(marks(frame).length, 1);
  find(frame, "30 kW", SMALL);
  find(await frameOn(WIDE, chart([0, 8000], { unit: "kWh" })), "8k kWh", SMALL);
  assert.equal(marks(await frameOn(WIDE, chart([1, 3, null, 2, 4]))).length, 2);
});

Deno.test("Labels that would collide are left out", async () => {
  const labels = Array.from({ length: 24 }, (_, hour) => `${hour}:00`);
  const frame = await frameOn(SQUARE, chart(labels.map((_, hour) => hour), { labels }));
  const shown = labels.slice(10).filter((label) => lookFor(frame, label, SMALL));
  assert(shown.length >= 1 && shown.length <= 3, String(shown));
});

Deno.test("A chart draws one value, equal values, no values and 5,000", async () => {
  for (const values of [[7], [0, 0], [3, 3, 3], [...Array(5000).keys()]]) {
    for (const kind of ["line", "bar"]) {
      const frame = await frameOn(WIDE, chart(values, { kind }));
      const isFlat = kind === "bar" && values[0] === 0 && values.length === 2;
      assert.equal(frame.pixels.includes(RED), !isFlat, `${kind} of ${values.length}`);
    }
  }
  assert(!(await frameOn(WIDE, chart([null]))).pixels.includes(RED));
});

Deno.test("A chart in a small box has no axes", async () => {
  const frame = await frameOn(WIDE, chart([1, 3, 2], { height: 20, padding: 0 }));
  assert.deepEqual(boundsOf(frame), boundsOf(frame, RED));
});

Deno.test("A chart warns of values past its ends, and refuses ends that cross", async () => {
  const { warnings } = await drawOn(WIDE, chart([1, 50], { max: 10 }));
  assert.match(warnings[0].message, /outside "min" and "max"/);
  await assertRejected(drawOn(WIDE, chart([1], { min: 5, max: 5 })), "content.max", /above "min"/);
});

Deno.test("A chart takes numbers as strings, and a sensor with no reading as a gap", async () => {
  assert.deepEqual(
    await frameOn(WIDE, { type: "chart", values: ["20.1", " 20,4", "unavailable", "", "−2"] }),
    await frameOn(WIDE, { type: "chart", values: [20.1, 20.4, null, null, -2] }),
  );
});

Deno.test("Series have a legend, and differ in ink or else in pattern", async () => {
  for (const kind of ["line", "bar"]) {
    const chartOf = (...lists) => ({
      type: "chart",
      kind,
      series: lists.map((values, at) => ({ name: ["Made", "Used"][at], values })),
    });
    const frame = await frameOn(WIDE, chartOf([1, 3], [2, 1]));
    assert(find(frame, "Made").right < find(frame, "Used").left && frame.pixels.includes(RED));
    const inked = async (content) => (await frameOn(SQUARE, content)).pixels.filter(Boolean).length;
    assert(await inked(chartOf([1, 3], [])) > await inked(chartOf([], [1, 3])));
  }
});
