import assert from "node:assert/strict";
import { BLACK, RED, WHITE } from "../../../../drivers/frame.ts";
import { boundsOf, inkAt, shareOf } from "../image/support.ts";
import {
  assertNear,
  column,
  drawOn,
  find,
  frameOn,
  LARGE,
  lookFor,
  row,
  SQUARE,
  TALL,
  text,
  WIDE,
} from "../signs.ts";

const table = (rows) => ({ type: "table", rows });

Deno.test("A banner reaches the edges, and the text under it keeps its margin", async () => {
  for (const padding of [undefined, 0]) {
    const lines = [text("Room", { background: "red" }), "Outpatient Clinic"];
    const frame = await frameOn(WIDE, column(lines, { padding }));
    const { left, top, right } = boundsOf(frame, RED);
    assert.deepEqual([left, top, right], [0, 0, 295]);
    assert(boundsOf(frame, BLACK).left >= 6);
  }
  const padded = column([text("Room", { background: "red" }), "Clinic"], { padding: 4 });
  assert.equal(boundsOf(await frameOn(WIDE, padded), RED).left, 4);
});

Deno.test("Headings side by side are level, and so are the rows under them", async () => {
  const section = (title, names) => column([text(title), table(names.map((name) => [name, 1]))]);
  const frame = await frameOn(
    WIDE,
    row([section("Hot", ["Tart"]), section("Iced", ["Mint", "b", "c"])]),
  );
  assert.equal(find(frame, "Hot").bottom, find(frame, "Iced").bottom);
  assert.equal(find(frame, "Tart").bottom, find(frame, "Mint").bottom);
});

Deno.test("A table uses spare height", async () => {
  const { top, bottom } = boundsOf(
    await frameOn(SQUARE, table(Array(4).fill(["Monday to Friday", "8:00–18:00"]))),
  );
  assert(bottom - top > 110);
});

Deno.test("Tables side by side are stacked on an upright panel, unless the row is justified", async () => {
  const tables = ["Tea", "Bun"].map((name) => table([[name, 12]]));
  const isStacked = async (fields) => {
    const frame = await frameOn(TALL, row(tables, fields));
    return find(frame, "Bun").top > find(frame, "Tea").bottom;
  };
  assert.deepEqual([await isStacked({}), await isStacked({ justify: "center" })], [true, false]);
});

Deno.test("A QR code moves beside its words on a wide panel", async () => {
  const lines = [{ type: "qr", data: "https://example.com/menu" }, "Menu", "and", "drinks"];
  assert(find(await frameOn(WIDE, column(lines)), "Menu").left > 140);
});

Deno.test("Rows that are built alike line up", async () => {
  const bar = { type: "progress", value: 100, color: "red" };
  const frame = await frameOn(
    WIDE,
    column([row(["Birch", bar, "1"]), row(["Buttercup", bar, "100"])]),
  );
  assert.equal(find(frame, "Birch").left, find(frame, "Buttercup").left);
  assert(boundsOf(frame, RED).left > find(frame, "Buttercup").right);
});

Deno.test("A column that overflows shows whole lines, then an ellipsis", async () => {
  const lines = Array.from({ length: 14 }, (_, index) => `Meeting ${index + 11}`);
  const { frame, warnings } = await drawOn(WIDE, column(lines));
  const shown = lines.flatMap((line) => lookFor(frame, line, { sizes: [9, 9] }) ?? []);
  assert(shown.length >= 7);
  assert.match(warnings[0].message, new RegExp(`no room for ${14 - shown.length} of`));
  assert(boundsOf(frame).bottom > shown.at(-1).bottom);
  assert(boundsOf(frame).bottom < shown.at(-1).bottom + 9);
});

Deno.test("Lines of a set size give up their leading before one is left out", async () => {
  const frame = await frameOn(WIDE, column([text("12", { size: 64 }), text("34", { size: 56 })]));
  assert.deepEqual(["12", "34"].map((words) => find(frame, words).size), [64, 56]);
});

Deno.test("A bare string may have bold words, and a text node prints its asterisks", async () => {
  find(await frameOn(WIDE, column(["Water is **off** now"])), "off", { bold: true });
  find(await frameOn(WIDE, column([text("**off**")])), "**off**");
  find(await frameOn(WIDE, column(["2**8**2 **** 1234"])), "2**8**2");
});

Deno.test("A list in plain text hangs", async () => {
  const frame = await frameOn(
    SQUARE,
    text("• Bring a very large empty Bucket\n• Go", { size: 14 }),
  );
  assert.equal(find(frame, "Bucket").left, find(frame, "Bring").left);
});

Deno.test("A radius rounds the background, the border and what is inside", async () => {
  const inside = column([], { background: "red", grow: 1 });
  const frame = await frameOn(WIDE, column([inside], { border: 2, radius: 20, padding: 0 }));
  assert.deepEqual([3, 6, 9].map((at) => inkAt(frame, at, at)), [WHITE, BLACK, RED]);
  assert.equal(inkAt(frame, 295 - 3, 127 - 3), WHITE);
});

Deno.test("A pattern keeps clear of text, and out of what has a background of its own", async () => {
  for (const [background, ink, share] of [["light", BLACK, 1 / 8], ["dark", WHITE, 7 / 8]]) {
    assertNear(shareOf(await frameOn(WIDE, column([], { background })), BLACK), share, 0.001);
    find(await frameOn(WIDE, text("Open", { size: 14, background })), "Open", { ink });
    const card = column([], { background: "white", grow: 1 });
    assert.equal(
      shareOf(await frameOn(WIDE, column([card], { background, padding: 0 })), WHITE),
      1,
    );
  }
});

Deno.test("A transparent picture leaves a pattern as it is", async () => {
  const data = btoa(
    '<svg xmlns="http://www.w3.org/2000/svg" width="99" height="99"><rect width="1" height="1"/></svg>',
  );
  const frame = await frameOn(LARGE, column([{ type: "image", data }], { background: "light" }));
  assertNear(shareOf(frame, BLACK), 1 / 8, 0.002);
});

Deno.test("Children inherit a font, and an unknown one is reported once, where it is named", async () => {
  const lines = [row(["Soup"]), text("Bread", { font: "mono" })];
  const frame = await frameOn(WIDE, column(lines, { font: "inter" }));
  find(frame, "Soup", { font: "inter" });
  find(frame, "Bread", { font: "mono" });
  const { warnings } = await drawOn(WIDE, column(["a", "b"], { font: "Nowhere" }));
  assert.deepEqual(warnings.map(({ path }) => path), ["content"]);
});
