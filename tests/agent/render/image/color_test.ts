import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import sharp from "sharp";
import { dither } from "../../../../agent/render/image/dither.ts";
import { BLACK, COLORS, inkOf, RED, WHITE } from "../../../../drivers/frame.ts";
import { PALETTES } from "../palettes.ts";
import { flat, frameOf, imageNode, imageOf } from "./files.ts";
import { draw, inkAt, shareOf, sketchOf } from "./support.ts";

const METHODS = ["floyd-steinberg", "atkinson", "ordered", "none"];
const SIZE = { width: 48, height: 48 };
const noise = (outputLength) => createHash("shake256", { outputLength }).digest();
const inksOf = ({ pixels }) => [...new Set(pixels)].sort().map((ink) => COLORS[ink]);

/** With `grain` it is a patch of a photograph, and without it a flat color. */
function swatch(hex, colors, { method = "floyd-steinberg", grain = 0 } = {}) {
  const data = Uint8ClampedArray.from(
    Buffer.alloc(48 * 48 * 3, hex, "hex"),
    (level, at) => level + Math.floor(at / 3) % 2 * grain,
  );
  return dither({ data, ...SIZE, channels: 3 }, method, colors);
}

Deno.test("a picture in a panel's pure colors is kept bit for bit, by every method", async () => {
  for (const colors of Object.values(PALETTES)) {
    const inks = noise(48 * 48).map((byte) => inkOf(colors[byte % colors.length]));
    const frame = { ...SIZE, pixels: Uint8Array.from(inks) };
    const file = await imageOf(frame).png().toBuffer();
    for (const dither of METHODS) {
      assert.deepEqual((await draw(imageNode(file, { dither }), { ...SIZE, colors })).frame, frame);
    }
  }
});

Deno.test("any picture takes only the panel's inks", () => {
  const data = noise(48 * 48 * 3);
  for (const colors of Object.values(PALETTES)) {
    for (const method of METHODS) {
      assert.deepEqual(inksOf(dither({ data, ...SIZE, channels: 3 }, method, colors)), colors);
    }
  }
});

Deno.test("greys are black and white, and get lighter in step", () => {
  for (const colors of Object.values(PALETTES)) {
    const greys = ["30", "60", "90", "c0", "e8"].map((level) => swatch(level, colors));
    for (const grey of greys) assert.deepEqual(inksOf(grey), ["white", "black"]);
    const shares = greys.map((grey) => shareOf(grey, WHITE));
    assert.ok(shares.every((share, at) => at === 0 || share > shares[at - 1] + 0.1), `${shares}`);
  }
});

Deno.test("skin has no green or blue, and the sky no red or yellow", () => {
  for (const colors of [PALETTES.six, PALETTES.seven]) {
    for (const skin of ["ffdbac", "e0ac69", "c68642", "8d5524", "d9917a"]) {
      assert.doesNotMatch(inksOf(swatch(skin, colors, { grain: 1 })).join(), /green|blue/, skin);
    }
    for (const sky of ["87ceeb", "5b9bd5", "2a6fb0"]) {
      const inks = inksOf(swatch(sky, colors, { grain: 1 })).join();
      assert.match(inks, /blue/, sky);
      assert.doesNotMatch(inks, /red|yellow|orange/, sky);
    }
  }
});

Deno.test("a chart's flat colors are solid, but keep their shading in a photograph", () => {
  const flats = { red: "f44336", green: "43a047", blue: "1e88e5", yellow: "ffc107" };
  for (const [color, hex] of Object.entries(flats)) {
    assert.deepEqual(inksOf(swatch(hex, PALETTES.six)), [color]);
    assert.ok(inksOf(swatch(hex, PALETTES.six, { grain: 1 })).length > 1, color);
  }
});

Deno.test("a flat color between two inks stays apart from both", () => {
  assert.match(inksOf(swatch("ff7f0e", PALETTES.six)).join(), /red,yellow/);
  assert.match(inksOf(swatch("9467bd", PALETTES.seven)).join(), /red,blue/);
});

Deno.test("a faint tint takes only a little colored ink", () => {
  const wall = swatch("c8beb9", PALETTES.six, { grain: 1 });
  assert.ok(shareOf(wall, WHITE) + shareOf(wall, BLACK) > 0.85);
});

Deno.test("a smoothed edge between two inks comes out straight", () => {
  const data = Buffer.alloc(5 * 20 * 3, "0000ff0000ff5050ffffffffffffff", "hex");
  const frame = dither({ data, width: 5, height: 20, channels: 3 }, METHODS[0], PALETTES.six);
  assert.deepEqual(new Set(sketchOf(frame).slice(1, -1)), new Set(["bbb.."]));
});

Deno.test("thin light lines survive, across and down", () => {
  const isOnLine = [(x, _y) => x === 20, (_x, y) => y === 20, (x, y) => x === y];
  for (const colors of [PALETTES.bw, PALETTES.six]) {
    for (const isOn of isOnLine) {
      const data = new Uint8Array(48 * 48 * 3)
        .map((_, at) => isOn(Math.floor(at / 3) % 48, Math.floor(at / 144)) ? 220 : 255);
      const { pixels } = dither({ data, ...SIZE, channels: 3 }, METHODS[0], colors);
      const dots = [...pixels.keys()].filter((at) => pixels[at] === BLACK);
      assert.ok(dots.length >= 4 && dots.every((at) => isOn(at % 48, Math.floor(at / 48))));
    }
  }
});

Deno.test("transparency shows the background, and a picture that vanishes warns", async () => {
  const logo = await flat("#fff", { width: 24, height: 48 }, 4)
    .extend({ right: 24, background: "#0000" }).png().toBuffer();
  const on = (fields) => draw(imageNode(logo, fields), SIZE);
  const onRed = await on({ background: "red" });
  assert.deepEqual([inkAt(onRed.frame, 9, 24), inkAt(onRed.frame, 38, 24)], [WHITE, RED]);
  assert.deepEqual(onRed.warnings, []);
  assert.match((await on({})).warnings[0].message, /comes out blank/);
  const { frame } = await on({ invert: true });
  assert.deepEqual([inkAt(frame, 9, 24), inkAt(frame, 38, 24)], [BLACK, WHITE]);
});

Deno.test("invert swaps black and white, and leaves red", async () => {
  const file = await imageOf(frameOf(["#.r"])).png().toBuffer();
  const { frame } = await draw(imageNode(file, { invert: true }), { width: 3, height: 1 });
  assert.deepEqual(sketchOf(frame), [".#r"]);
});

Deno.test("contrast spreads the tones by a factor, or as far as they go", async () => {
  const file = await flat("#606060", { width: 24, height: 48 })
    .extend({ right: 24, background: "#a0a0a0" }).png().toBuffer();
  const rowsAt = async (contrast) =>
    new Set(sketchOf((await draw(imageNode(file, { contrast }), SIZE)).frame));
  const halves = new Set(["#".repeat(24) + ".".repeat(24)]);
  assert.notDeepEqual(await rowsAt(1), halves);
  assert.deepEqual(await rowsAt(4), halves);
  assert.deepEqual(await rowsAt("auto"), halves);
});

Deno.test("focus chooses what a crop keeps, also of a picture that is stored sideways", async () => {
  const upright = await imageOf(frameOf(["#...r"], 48)).png().toBuffer();
  const sideways = await sharp(upright).rotate(-90).withMetadata({ orientation: 6 }).png()
    .toBuffer();
  for (const file of [upright, sideways]) {
    for (
      const [focus, ink] of [["left", BLACK], ["center", WHITE], [[0.9, 0], RED], ["auto", RED]]
    ) {
      const { frame } = await draw(imageNode(file, { focus }), SIZE);
      assert.equal(inkAt(frame, 36, 24), ink, `${focus}`);
    }
  }
  const { warnings } = await draw(imageNode(upright, { fit: "contain", focus: "top" }));
  assert.equal(warnings[0].path, "content.focus");
});
