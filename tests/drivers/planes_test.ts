import assert from "node:assert/strict";
import { BLACK, createFrame, findPanel, RED } from "../../drivers/mod.ts";
import { packPlane } from "../../drivers/planes.ts";

const V2 = findPanel("waveshare-1in54-v2")!;
const THREE_INKS = findPanel("waveshare-2in9b-v4")!;

Deno.test("every pattern of eight pixels packs with the leftmost in bit 7 and 1 for white", () => {
  // Off a word boundary, as a view into a larger buffer may be.
  const pixels = new Uint8Array(200 * 200 + 1).subarray(1);
  for (let index = 0; index < 256 * 8; index++) {
    pixels[index] = (index >> 3) & (0x80 >> index % 8) ? 0 : BLACK;
  }
  const plane = packPlane(V2, { width: 200, height: 200, pixels }, "picture");
  assert.deepEqual([...plane.subarray(0, 256)], [...Array(256).keys()]);
});

Deno.test("landscape pixel (x, y) of the 2.9 inch goes to RAM column y of row 295 - x", () => {
  const frame = createFrame(THREE_INKS);
  frame.pixels[0] = BLACK;
  frame.pixels[9 * 296 + 294] = RED;
  const rowBytes = 16;
  assert.deepEqual(
    packPlane(THREE_INKS, frame, "picture"),
    new Uint8Array(4736).fill(0xff).with(295 * rowBytes, 0x7f),
  );
  assert.deepEqual(
    packPlane(THREE_INKS, frame, "accent"),
    new Uint8Array(4736).with(rowBytes + 1, 0x40),
  );
});
