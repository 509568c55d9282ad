import { Buffer } from "node:buffer";
import { COLORS, createFrame, type Frame } from "../../../drivers/frame.ts";
import { PURE_COLORS } from "../inks.ts";
import { type Box, Surface, UNDRAWN } from "../surface.ts";
import type { Dither } from "./diffusion.ts";
import { dither } from "./dither.ts";
import type { Raster } from "./raster.ts";

const OPAQUE = 255;
const RGB_OF_INK = Uint8Array.from(COLORS.flatMap((color) => PURE_COLORS[color]));

/** The warning for a picture that changes no pixel. */
export const BLANK_PICTURE =
  "The picture comes out blank: all of it is the color of its background";

/** Blends a picture, in place, with the inks that lie behind it. */
function flatten({ data }: Raster, { pixels }: Frame): void {
  for (let pixel = 0, at = 0; pixel < pixels.length; pixel++, at += 4) {
    const clear = 1 - data[at + 3]! / OPAQUE;
    if (clear === 0) continue;
    for (let channel = 0; channel < 3; channel++) {
      const behind = RGB_OF_INK[3 * (pixels[pixel]! % UNDRAWN) + channel]!;
      data[at + channel]! += Math.round((behind - data[at + channel]!) * clear);
    }
  }
}

/**
 * Dithers a picture onto a surface, which shows through where the picture is transparent. Returns
 * whether that changed any pixel.
 */
export function paste(surface: Surface, raster: Raster, { x, y }: Box, method: Dither): boolean {
  const behind = createFrame(raster);
  new Surface(behind, surface.colors).drawFrame(surface.frame, -x, -y);
  if (raster.channels === 4) flatten(raster, behind);
  const frame = dither(raster, method, surface.colors);
  behind.pixels.forEach((ink, at) => {
    const isClear = raster.channels === 4 && raster.data[4 * at + 3] === 0;
    if (ink >= UNDRAWN && isClear) frame.pixels[at] = ink;
  });
  surface.drawFrame(frame, x, y);
  return Buffer.compare(frame.pixels, behind.pixels) !== 0;
}
