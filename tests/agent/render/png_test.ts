import assert from "node:assert/strict";
import * as fc from "fast-check";
import { encode } from "fast-png";
import sharp from "sharp";
import { orient } from "../../../agent/render/orient.ts";
import { decodePng, encodePng } from "../../../agent/render/png.ts";

const RGB = [[255, 255, 255], [0, 0, 0], [255, 0, 0], [255, 255, 0], [0, 255, 0], [0, 0, 255], [
  255,
  128,
  0,
]];
const side = fc.integer({ min: 1, max: 20 });
const frames = fc.tuple(side, side, fc.constantFrom(1, 2, 3, 6)).chain(([width, height, max]) =>
  fc.uint8Array({ max, minLength: width * height, maxLength: width * height })
    .map((pixels) => ({ width, height, pixels }))
);

Deno.test("encodePng() writes what decodePng() and another decoder read back", async () => {
  const roundTrip = async (frame) => {
    const png = encodePng(frame);
    assert.deepEqual(decodePng(png), frame);
    const rgb = await sharp(png).toColourspace("srgb").raw().toBuffer();
    assert.deepEqual([...rgb], [...frame.pixels].flatMap((ink) => RGB[ink]));
  };
  await fc.assert(fc.property(frames, roundTrip), { seed: 1, numRuns: 60 });
});

Deno.test("decodePng() refuses a PNG in other colours", () => {
  const grey = encode({ width: 1, height: 1, channels: 1, data: Uint8Array.of(128) });
  assert.throws(() => decodePng(grey), /not the panel's inks/);
});

Deno.test("orient() mirrors, then turns clockwise", () => {
  const picture = { width: 3, height: 2, pixels: Uint8Array.of(1, 2, 3, 4, 5, 6) };
  const turned = (rotation, mirror) => orient(picture, { rotation, mirror }).pixels.join("");
  assert.deepEqual([0, 90, 180, 270].map((rotation) => turned(rotation, false)), [
    "123456",
    "415263",
    "654321",
    "362514",
  ]);
  assert.deepEqual([turned(0, true), turned(90, true)], ["321654", "635241"]);
});

Deno.test("pictures in black, white and red have the bytes that the first release saved", () => {
  const saved = {
    "011010":
      "iVBORw0KGgoAAAANSUhEUgAAAAMAAAACAQMAAACnuvRZAAAABlBMVEX///8AAABVwtN+AAAADElEQVR4nGNIYHAAAAFkAKGOXYuNAAAAAElFTkSuQmCC",
    "012210":
      "iVBORw0KGgoAAAANSUhEUgAAAAMAAAACAgMAAADgGo6JAAAACVBMVEX///8AAAD/AADAyZ2wAAAADElEQVR4nGOQYJgAAADcAKls58AjAAAAAElFTkSuQmCC",
  };
  for (const [inks, file] of Object.entries(saved)) {
    const frame = { width: 3, height: 2, pixels: Uint8Array.from(inks, Number) };
    assert.equal(encodePng(frame).toBase64(), file);
    assert.deepEqual(decodePng(Uint8Array.fromBase64(file)), frame);
  }
});
