import assert from "node:assert/strict";
import { drawOn, find, frameOn, row, TALL, WIDE } from "../signs.ts";

const stat = (value, fields = {}) => ({ type: "stat", value, ...fields });
const BOLD = { bold: true, sizes: [9, 130] };

Deno.test("A stat has a large figure, a unit on its baseline and a label under it", async () => {
  const frame = await frameOn(WIDE, stat(1.1 * 4, { unit: "kW", label: "Load" }));
  const [value, unit] = ["4.4", "kW"].map((words) => find(frame, words, BOLD));
  assert(value.size > 2 * unit.size && value.bottom === unit.bottom && value.right < unit.left);
  assert(find(frame, "Load").top > value.bottom);
});

Deno.test("Stats in a row have one size and one baseline", async () => {
  const frame = await frameOn(WIDE, row([stat(1, { label: "A", trend: 5 }), stat(4477)]));
  const [one, other] = ["1", "4477"].map((words) =>
    find(frame, words, { ...BOLD, sizes: [20, 70] })
  );
  assert.deepEqual([one.size, one.bottom], [other.size, other.bottom]);
});

Deno.test("An icon on one stat alone does not push its figure below the others", async () => {
  const stats = row([
    stat(224, { unit: "°C", icon: "thermometer" }),
    stat(37, { unit: "kW" }),
    stat(9998, { unit: "%" }),
  ]);
  const frame = await frameOn({ ...WIDE, width: 400, height: 240 }, stats);
  const [one, other] = ["224", "9998"].map((words) =>
    find(frame, words, { ...BOLD, sizes: [20, 70] })
  );
  assert.equal(one.bottom, other.bottom);
});

Deno.test("A trend's arrow follows its sign", async () => {
  const trends = [
    ["up", "A ▲"],
    ["Down", "A ▼"],
    [-2, "▼ 2"],
    ["+3 %", "▲ 3 %"],
    ["0.0", "► 0.0"],
    ["new", "new"],
  ];
  for (const [trend, shown] of trends) {
    find(await frameOn(WIDE, stat(7, { label: "A", trend })), shown);
  }
});

Deno.test("A stat with no value shows a dash", async () => {
  for (const value of ["", null]) {
    assert.deepEqual(await frameOn(WIDE, stat(value)), await frameOn(WIDE, stat("–")));
  }
});

Deno.test("A figure that fits at no size is cut short, with a warning", async () => {
  const { frame, warnings } = await drawOn(TALL, stat("8".repeat(40)));
  assert.match(warnings[0].message, /cut short/);
  find(frame, "8…", BOLD);
});
