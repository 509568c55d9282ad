import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BLACK, COLORS, RED, WHITE } from "../../../../drivers/frame.ts";
import { PANELS } from "../../../../drivers/panels/mod.ts";
import { canvasFields, elementKeys } from "../../../../schemas/canvas.ts";
import { Rejection } from "../../../../schemas/problem.ts";
import { scan } from "../codes/reader.ts";
import { blackPng, flat, frameOf, imageOf } from "../image/files.ts";
import { assertRejected, boundsOf, draw, inkAt, screenOf, shareOf } from "../image/support.ts";
import { PALETTES } from "../palettes.ts";
import { corners, paint } from "./support.ts";

const canvas = (...elements: object[]) => ({ type: "canvas", elements });
const dataUri = (file: Uint8Array) => `data:image/png;base64,${file.toBase64()}`;
const DOT = { type: "circle", x: 9, y: 9, radius: 4 };
const QR = { type: "qrcode", data: "https://example.org", x: 20, y: 10, boxsize: 3 };

Deno.test("a qrcode has the size that layouts rely on, and is read from the screen", async () => {
  const screen = await screenOf(canvas(QR), PANELS[3]!);
  assert.deepEqual(boundsOf(screen), { left: 23, top: 13, right: 109, bottom: 99 });
  assert.equal((await scan(screen))[0]!.text, QR.data);
});

Deno.test("a qrcode of a number that has lost digits is left out, with a warning", async () => {
  const { frame, warnings } = await draw(canvas({ ...QR, data: 2 ** 64 }, DOT));
  assert.deepEqual(frame, (await draw(canvas(DOT))).frame);
  assert.match(warnings[0]!.message, /loses its last digits/);
});

Deno.test("a dlimg is stretched, contained or turned, and may be transparent", async () => {
  const url = dataUri(await imageOf(frameOf(["#r"], 20)).png().toBuffer());
  const picture = { type: "dlimg", url, x: 10, y: 10, xsize: 40, ysize: 40 };
  assert.deepEqual(boundsOf(await paint(picture)), { left: 10, top: 10, right: 49, bottom: 49 });
  const contained = await paint({ ...picture, resize_method: "contain" });
  assert.deepEqual(boundsOf(contained, RED), { left: 30, top: 20, right: 49, bottom: 39 });
  const turned = await paint({ ...picture, rotate: 90 });
  assert.deepEqual([inkAt(turned, 30, 15), inkAt(turned, 30, 45)], [BLACK, RED]);
  const clear = dataUri(await flat("#0000", { width: 4, height: 4 }, 4).png().toBuffer());
  const { frame, warnings } = await draw({
    ...canvas({ ...picture, url: clear }),
    background: "r",
  });
  assert.equal(shareOf(frame, RED), 1);
  assert.match(warnings[0]!.message, /comes out blank/);
});

Deno.test("the background takes every name of a solid colour", async () => {
  const inks = { accent: RED, yellow: RED, r: RED, b: BLACK, black: BLACK, w: WHITE };
  for (const [background, ink] of Object.entries(inks)) {
    assert.equal(shareOf(await paint([], {}, { background }), ink), 1, background);
  }
  await assertRejected(draw({ ...canvas(), background: "acent" }), "content.background", /accent/);
});

Deno.test("an element that is wrong is skipped, with the path of the field", async () => {
  const cases: [object, string, RegExp][] = [
    [{ type: "plot", data: [{ entity: "sensor.outside" }] }, "type", /"chart" node/],
    [
      { type: "progress_bar", ...corners(0, 0, 9, 9), progress: "unknown" },
      "progress",
      /"unknown"/,
    ],
    [{ type: "cirle" }, "type", /did you mean "circle"/],
    [{ ...DOT, fill: "blak" }, "fill", /did you mean "black"/],
    [{ ...DOT, x: "{{ x }}" }, "x", /pixels .* or a percentage/],
    [{ ...DOT, radius: undefined }, "radius", /Missing/],
    [{ type: "text", x: 0 }, "value", /Missing/],
  ];
  for (const [element, key, reason] of cases) {
    const { frame, warnings } = await draw(canvas(element, DOT));
    assert.deepEqual(warnings.map(({ path }) => path), [`content.elements[0].${key}`]);
    assert.match(warnings[0]!.message, reason);
    assert.deepEqual(boundsOf(frame), { left: 5, top: 5, right: 13, bottom: 13 });
    assert.deepEqual((await draw(canvas({ ...element, visible: "false" }))).warnings, []);
  }
  assert.equal((await draw(canvas(...Array(1998).fill(null), DOT))).warnings.length, 20);
});

Deno.test("an element that cannot be drawn is skipped with a warning", async () => {
  const place = { x: 0, y: 0, xsize: 9, ysize: 9 };
  const cases: [object, RegExp][] = [
    [{ type: "icon", value: "wify", x: 0, y: 0, size: 20 }, /did you mean "wifi"/],
    [{ ...QR, boxsize: 9 }, /does not fit the canvas/],
    [{ type: "dlimg", url: "http://127.0.0.1/a.png", ...place }, /images.allow/],
    [{ ...DOT, outlin: "red" }, /Unknown key "outlin" is ignored; did you mean "outline"/],
  ];
  for (const [element, reason] of cases) {
    const { frame, warnings } = await draw(canvas(element, DOT));
    assert.match(warnings[0]!.message, reason);
    assert.ok(warnings[0]!.path.startsWith("content.elements[0]"));
    assert.deepEqual(boundsOf(frame), { left: 5, top: 5, right: 13, bottom: 13 });
  }
});

Deno.test("a list that asks for endless drawing is rejected by the limit", async () => {
  const all = { type: "rectangle", ...corners(0, 0, "100%", "100%"), fill: "gray" };
  await assert.rejects(draw(canvas(...Array(1999).fill(all))), /limit of 50 million pixels/);
});

const count = fc.oneof(
  { arbitrary: fc.integer({ min: 1, max: 90 }), weight: 30 },
  fc.constantFrom(0, 0.5, 1000, 10_000, -1, -10_000, "7", "50%", "0.01%", "999%"),
);
const words = fc.oneof(
  fc.string({ unit: "binary", maxLength: 8 }),
  fc.constantFrom(
    "",
    "\n\n",
    "a|b||",
    "[red]x[/b][/red][hr]",
    "שלום a\u0301 سلام",
    "\ud800",
    "a,1;b,-2",
  ),
);
const icon = fc.constantFrom("wifi", "mdi:home", "blank", "no-such");
const VALUES: [RegExp, fc.Arbitrary<unknown>][] = [
  [
    /color$|fill$|outline|background/,
    fc.constantFrom("r", "white", "gray", "hr", "#a34", "b", "green", "hy", "a"),
  ],
  [/visible|dashed|truncate|^show|^parse/, fc.constantFrom(true, true, "on", false)],
  [/^(value|data|delimiter)$/, fc.oneof(words, icon)],
  [/font$/, fc.constantFrom("ppb.ttf", "rbm.ttf", "", "../x/Bold.otf")],
  [/anchor/, fc.stringMatching(/^[lmr][atmsbd]$/)],
  [/align/, fc.constantFrom("left", "center", "right")],
  [/direction/, fc.constantFrom("left", "right", "up", "down")],
  [/corners/, fc.constantFrom("all", "", "top_left, bottom_right")],
  [/resize_method/, fc.constantFrom("stretch", "crop", "cover", "contain")],
  [/points/, fc.array(fc.tuple(count, count), { minLength: 2, maxLength: 6 })],
  [/icons/, fc.array(icon, { maxLength: 3 })],
  [/url/, fc.constantFrom(dataUri(blackPng({ width: 9, height: 2 })), "data:,", "/local/a.png")],
  [/bars/, fc.record({ values: words, margin: count }, { requiredKeys: ["values"] })],
  [/stroke_width|boxsize|border/, fc.integer({ min: 1, max: 4 })],
];

/** Elements of every type, with any of the keys that may be left out. */
const ELEMENTS = canvasFields.elements.element.options[0].unwrap().options.map(({ shape }) => {
  const type = shape.type.value;
  const model = Object.fromEntries(
    elementKeys(type).map((key) => [key, VALUES.find(([name]) => name.test(key))?.[1] ?? count]),
  );
  const requiredKeys = Object.entries(shape)
    .flatMap(([key, schema]) => schema.safeParse(undefined).success ? [] : key);
  return fc.record({ ...model, type: fc.constant(type) }, { requiredKeys } as object);
});

Deno.test("any canvas is drawn, or rejected with a reason", async () => {
  const drawnTypes = new Set<string>();
  const elements = fc.array(fc.oneof(...ELEMENTS), { minLength: 1, maxLength: 4 });
  const sign = fc.constantFrom(
    ...Object.values(PALETTES).map((colors) => ({ width: 296, height: 128, colors })),
    { width: 1, height: 1, colors: PALETTES.bw },
  );
  const rotation = fc.constantFrom(0, 90, 180, 270);
  const property = fc.asyncProperty(elements, sign, rotation, async (elements, panel, rotate) => {
    const { width, height, colors } = panel;
    try {
      const { frame } = await draw({ type: "canvas", elements, rotate }, { width, height, colors });
      assert.equal(frame.pixels.length, width * height);
      assert.ok([...new Set(frame.pixels)].every((ink) => colors.includes(COLORS[ink])));
      for (const { type } of elements) drawnTypes.add(type);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      assert.match(error.message, /^content\.elements\[\d\]\S*: \w+ /);
    }
  });
  await fc.assert(property, { seed: 11, numRuns: 400 });
  assert.equal(drawnTypes.size, 16);
});
