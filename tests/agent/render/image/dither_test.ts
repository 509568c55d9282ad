import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import type { Dither } from "../../../../agent/render/image/diffusion.ts";
import { dither } from "../../../../agent/render/image/dither.ts";
import { BLACK, RED, WHITE } from "../../../../drivers/frame.ts";
import { PALETTES } from "../palettes.ts";
import { shareOf, sketchOf } from "./support.ts";

const METHODS: Dither[] = ["floyd-steinberg", "atkinson", "ordered", "none"];
const SIDE = 64;

function swatch(hex: string, method: Dither, colors = PALETTES.bwr) {
  const data = Buffer.alloc(SIDE * SIDE * 3, hex, "hex");
  return dither({ data, width: SIDE, height: SIDE, channels: 3 }, method, colors);
}

Deno.test("Floyd-Steinberg and ordered dithering keep each grey's tone", () => {
  for (const method of ["floyd-steinberg", "ordered"] as const) {
    for (let level = 16; level < 256; level += 16) {
      const white = shareOf(swatch(level.toString(16), method), WHITE);
      // The six levels at each end count as black and white.
      assert.ok(
        Math.abs(white - (level - 6) / 243) < 0.03,
        `${method} makes ${level} ${white} white`,
      );
    }
  }
});

Deno.test("Atkinson keeps the middle grey and clears the ends; none only rounds", () => {
  assert.ok(Math.abs(shareOf(swatch("80", "atkinson"), WHITE) - 0.5) < 0.03);
  assert.equal(shareOf(swatch("e8", "atkinson"), WHITE), 1);
  assert.equal(shareOf(swatch("18", "atkinson"), BLACK), 1);
  assert.equal(shareOf(swatch("90", "none"), WHITE), 1);
  assert.equal(shareOf(swatch("70", "none"), BLACK), 1);
});

Deno.test("a JPEG's nearly white paper and nearly black ink get no dots", () => {
  for (const method of METHODS) {
    assert.equal(shareOf(swatch("fbfcfa", method), WHITE), 1);
    assert.equal(shareOf(swatch("040305", method), BLACK), 1);
  }
});

Deno.test("skin, wood, orange and other hues get no red", () => {
  const skin = ["ffdbac", "f1c27d", "e0ac69", "c68642", "8d5524", "d9917a", "a1665e", "503335"];
  const wood = ["8b4513", "a0522d", "deb887", "6f4e37", "954535"];
  const orange = ["ffa500", "ff8c00", "ff6600", "ff7f50", "e95420"];
  for (const hex of [...skin, ...wood, ...orange, "ffff00", "ff00ff", "800080", "00ff00"]) {
    for (const method of METHODS) assert.equal(shareOf(swatch(hex, method), RED), 0, hex);
  }
});

Deno.test("the reds of logos are solid red, and a dark red is red with black", () => {
  for (const hex of ["ff0000", "ed1c24", "cc0000", "e4002b", "dc143c", "d32f2f"]) {
    for (const method of METHODS) assert.equal(shareOf(swatch(hex, method), RED), 1, hex);
  }
  const maroon = swatch("800000", "floyd-steinberg");
  assert.ok(shareOf(maroon, RED) > 0.5 && shareOf(maroon, BLACK) > 0.2);
  assert.equal(shareOf(maroon, WHITE), 0);
});

Deno.test("on a panel without red, pure red is black", () => {
  for (const method of METHODS) {
    assert.equal(shareOf(swatch("ff0000", method, PALETTES.bw), BLACK), 1);
  }
});

Deno.test("a smoothed edge between ink and paper comes out straight", () => {
  const data = Buffer.alloc(5 * 20 * 3, "000000000000a0a0a0ffffffffffff", "hex");
  const frame = dither({ data, width: 5, height: 20, channels: 3 }, "floyd-steinberg", PALETTES.bw);
  assert.deepEqual(new Set(sketchOf(frame).slice(1, -1)), new Set(["##..."]));
});
