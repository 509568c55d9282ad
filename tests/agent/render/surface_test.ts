import assert from "node:assert/strict";
import { Surface } from "../../../agent/render/surface.ts";
import { BLACK, COLORS, createFrame } from "../../../drivers/frame.ts";
import { sketchOf } from "./image/support.ts";

Deno.test("Surface drops what lies outside its clip, and never wraps round a row", () => {
  const solid = { width: 4, height: 3 };
  const strokes = [
    (surface) => surface.fill({ x: 3, y: -1, ...solid }, BLACK),
    (surface) =>
      surface.drawMask({ ...solid, pitch: 1, bits: Uint8Array.of(240, 240, 240) }, 3, -1, BLACK),
    (surface) => surface.drawFrame({ ...solid, pixels: new Uint8Array(12).fill(BLACK) }, 3, -1),
  ];
  for (const stroke of strokes) {
    const frame = createFrame({ width: 5, height: 3 });
    stroke(new Surface(frame, COLORS).within({ x: -9, y: 1, width: 99, height: 99 }));
    assert.deepEqual(sketchOf(frame), [".....", "...##", "....."]);
  }
});
