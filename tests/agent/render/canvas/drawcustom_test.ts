// Where published layouts rely on how OpenEPaperLink draws.
import assert from "node:assert/strict";
import { packageFile } from "../../../../agent/render/text/freetype.ts";
import { BLACK, RED, WHITE } from "../../../../drivers/frame.ts";
import { boundsOf, draw, inkAt } from "../image/support.ts";
import { paint } from "./support.ts";

const text = (value, fields = {}) => ({ type: "text", value, x: 4, y: 4, ...fields });
const drawAll = (...elements) => draw({ type: "canvas", elements });
const middleOf = ({ left, right }) => (left + right) / 2;

Deno.test("a font is found by its file's name, and a missing one is ppb.ttf", async () => {
  const fonts = [packageFile("@expo-google-fonts/roboto/500Medium/Roboto_500Medium.ttf")];
  const named = await paint(text("12°C", { font: "../media/roboto-500medium.TTF" }), { fonts });
  assert.deepEqual(named, await paint(text("12°C", { font: "rbm.ttf" })));
  const { frame, warnings } = await drawAll(text("12°C", { font: "/fonts/Missing.ttf" }));
  assert.deepEqual(frame, await paint(text("12°C")));
  assert.match(warnings[0].message, /no font "Missing.ttf"/);
});

Deno.test("a warning is given once, and after those of skipped elements", async () => {
  const texts = Array(30).fill(text("a", { font: "Missing.ttf" }));
  const { warnings } = await drawAll(...texts, { type: "icon", value: "zzz", x: 0, y: 0, size: 9 });
  assert.deepEqual(warnings.map(({ path }) => path), [
    "content.elements[30].value",
    "content.elements[0]",
  ]);
});

Deno.test("text has the width that it has on a tag, and warns if it leaves the canvas", async () => {
  await paint(text("Seen 11:41", { x: 196 }));
  const { warnings } = await drawAll(text("Seen 11:41", { x: 226 }));
  assert.match(warnings[0].message, /"Seen 11:41" runs \d+ pixels past the right edge/);
});

Deno.test("a number is printed as it was typed", async () => {
  const json =
    '{"content":{"type":"canvas","elements":[{"type":"text","x":4.0,"y":4,"value":21.0}]}}';
  assert.deepEqual((await draw(new TextEncoder().encode(json))).frame, await paint(text("21.0")));
});

Deno.test("wrapped text flows as one paragraph", async () => {
  const wrapped = await paint(text("Line one\n   still one", { max_width: 280 }));
  assert.deepEqual(wrapped, await paint(text("Line one still one")));
});

Deno.test("each line of marked-up text is centred on x", async () => {
  const marked = text("HOH\n[red]HHHOHHH[/red]", { x: 148, y: 40, parse_colors: true });
  for (const fields of [{ anchor: "mm" }, { align: "center" }]) {
    const frame = await paint({ ...marked, ...fields });
    for (const ink of [BLACK, RED]) assert.ok(Math.abs(middleOf(boundsOf(frame, ink)) - 148) < 2);
  }
});

Deno.test("a multiline's lines line up as a text's do", async () => {
  const place = { x: 9, y: 9, anchor: "la", align: "center" };
  const lines = {
    type: "multiline",
    value: "Storage|Pool",
    delimiter: "|",
    offset_y: 26,
    ...place,
  };
  assert.deepEqual(await paint(lines), await paint(text("Storage\nPool", place)));
});

Deno.test("a pattern's rectangles may be round", async () => {
  const cell = { x_start: 0, y_start: 0, x_size: 30, y_size: 30, x_offset: 8, y_offset: 8 };
  const frame = await paint({
    type: "rectangle_pattern",
    ...cell,
    x_repeat: 2,
    y_repeat: 1,
    radius: 9,
  });
  assert.deepEqual([inkAt(frame, 38, 0), inkAt(frame, 53, 0)], [WHITE, BLACK]);
});

Deno.test("a grid labels every second line", async () => {
  const grid = { type: "debug_grid", spacing: 50 };
  assert.deepEqual(await paint(grid), await paint({ ...grid, label_step: 100 }));
});

Deno.test("an icon may be named by an alias, in every node", async () => {
  const icon = (value) => paint({ type: "icon", value, x: 0, y: 0, size: 40 });
  assert.deepEqual(await icon("mdi:thumbs-up"), await icon("thumb-up"));
  assert.deepEqual(
    await draw({ type: "icon", name: "battery-100" }),
    await draw({ type: "icon", name: "battery" }),
  );
});
