import assert from "node:assert/strict";
import { BLACK, RED } from "../../../../drivers/frame.ts";
import { sketchOf } from "../image/support.ts";
import { assertNear, drawOn, find, frameOn, lookFor, SQUARE, TALL, WIDE } from "../signs.ts";

const table = (rows, fields = {}) => ({ type: "table", rows, ...fields });
const STOCK = [["Bread", "3.40"], ["Butter", "112.50"]];

Deno.test("A table sets words to the left and numbers to the right, on one baseline", async () => {
  const frame = await frameOn(WIDE, table(STOCK));
  const [bread, cheap, butter, dear] = STOCK.flat().map((words) => find(frame, words));
  assert.equal(bread.left, butter.left);
  assert.equal(cheap.right, dear.right);
  assertNear(bread.bottom, cheap.bottom);
  assert(bread.left < 12 && cheap.right > 284);
});

Deno.test("A table takes one alignment for each column, or one for all", async () => {
  const rows = [["Bun", "Bagels"], ["Bacon bun", "Bus"]];
  const each = await frameOn(WIDE, table(rows, { align: ["left", "right"] }));
  assert.equal(find(each, "Bun").left, find(each, "Bacon bun").left);
  assert.equal(find(each, "Bagels").right, find(each, "Bus").right);
  const all = await frameOn(WIDE, table(rows, { align: "right" }));
  assert.equal(find(all, "Bun").right, find(all, "Bacon bun").right);
});

Deno.test("A table's header is bold and ruled, whether it is a list or the first row", async () => {
  const header = ["Item", "Price"];
  const frame = await frameOn(WIDE, table(STOCK, { header }));
  assert.deepEqual(await frameOn(WIDE, table([header, ...STOCK], { header: true })), frame);
  const rule = sketchOf(frame).findIndex((row) => row.includes("#".repeat(280)));
  assert(find(frame, "Item", { bold: true }).bottom < rule && rule < find(frame, "Bread").top);
});

Deno.test("A table parts its rows with dots, unless told not to", async () => {
  const hasDots = async (fields) =>
    sketchOf(await frameOn(WIDE, table(STOCK, { size: 20, ...fields })))
      .some((row) => row.includes("#..".repeat(90)));
  assert.deepEqual([await hasDots({}), await hasDots({ lines: false })], [true, false]);
});

Deno.test("A table takes styled cells, numbers, gaps and short rows", async () => {
  const late = { text: "Late", bold: true, color: "red" };
  const frame = await frameOn(WIDE, table([["Bus", null, late], [4711], []]));
  find(frame, "Late", { bold: true, ink: RED });
  find(frame, "4711", { ink: BLACK });
});

Deno.test("A narrow table wraps its words and keeps its numbers whole", async () => {
  const frame = await frameOn(TALL, table([["Wholemeal bread with seeds", "13.49"]]));
  assert(find(frame, "Wholemeal").bottom < find(frame, "seeds").top);
  find(frame, "13.49");
});

Deno.test("A table that is too long shows whole rows, an ellipsis and a warning", async () => {
  const rows = Array.from({ length: 40 }, (_, index) => [`Row ${index + 11}`]);
  const { frame, warnings } = await drawOn(SQUARE, table(rows));
  const shown = Number(
    /^The table is cut short after (\d+) of 40 rows$/.exec(warnings[0].message)[1],
  );
  const last = find(frame, rows[shown - 1][0]);
  assert.equal(lookFor(frame, rows[shown][0], { sizes: [9, 9] }), undefined);
  assert(sketchOf(frame).slice(last.bottom + 3).join("").includes("#"));
});

Deno.test("A table that is too wide warns, and a missing glyph names its cell", async () => {
  const wide = await drawOn(TALL, table([Array(6).fill("Wednesday")]));
  assert.match(wide.warnings[0].message, /wide/);
  const { warnings } = await drawOn(WIDE, table([["a"], ["b", "茶"]]));
  assert.deepEqual(warnings.map(({ path }) => path), ["content.rows[1][1]"]);
});

Deno.test("A table in a right-to-left script runs from the right, numbers included", async () => {
  const frame = await frameOn(WIDE, table([["שני", "9–17"], ["שישי", "10–12:37"]]));
  assert(find(frame, "שישי").left > find(frame, "9–17").right);
  assert.equal(find(frame, "9–17").right, find(frame, "10–12:37").right);
});

Deno.test("Numbers line up at the decimal mark, and prices keep their zeros", async () => {
  const on = (cells) => frameOn(WIDE, table(cells.map((cell) => ["a", cell]), { size: 14 }));
  assert.deepEqual(await on([2.5, 4, 2.95]), await on(["2.50", "4.00", "2.95"]));
  for (const cells of [["7.5", "7", "7.125"], ["7,5 kg", "7 kg", "7,25 kg"]]) {
    const frame = await on(cells);
    const starts = sketchOf(frame).map((row) => row.indexOf("#####", 150)).filter((at) => at > 0);
    assert.deepEqual(starts.filter((at) => at === Math.min(...starts)).length, 3);
  }
  const grouped = await on(["1,277", "477"]);
  assert.equal(find(grouped, "1,277").right, find(grouped, "477").right);
});

Deno.test("A cell spans columns without widening the first, and the next keeps its place", async () => {
  const rows = [["a", "b", "Bar"], [{ text: "A long spanning cell", span: 2 }, "Bus"]];
  const frame = await frameOn(WIDE, table(rows, { size: 14 }));
  assert.equal(find(frame, "Bar").left, find(frame, "Bus").left);
  find(frame, "A long spanning cell");
});

Deno.test("A table that is too wide cuts words, and never a figure", async () => {
  const { frame, warnings } = await drawOn(TALL, table([["Pneumonoultramicroscopic", "1299.50"]]));
  find(frame, "1299.50");
  assert.match(warnings[0].message, /cut short/);
});

Deno.test("A table that is too wide goes on under itself, with its header and first column", async () => {
  const header = ["", "Monday", "Tuesday", "Wednesday", "Thursday"];
  const frame = await frameOn(
    { ...TALL, width: 180 },
    table([["Early", "Annabel", "Benedict", "Caroline", "Dominic"]], { header }),
  );
  const [first, second, third, fourth] = ["Annabel", "Benedict", "Caroline", "Dominic"]
    .map((name) => find(frame, name));
  assertNear(third.left, first.left);
  assertNear(fourth.left, second.left);
  const title = find(frame, "Thursday", { bold: true });
  assert(second.bottom < title.top && title.bottom < fourth.top);
  assert(sketchOf(frame).slice(third.top, third.bottom).some((row) => row.indexOf("#") < 20));
});
