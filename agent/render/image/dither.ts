import { BLACK, type Color, type Frame, inkOf, RED, WHITE } from "../../../drivers/frame.ts";
import { type Dither, isSetInPattern, MARGIN, WEIGHTS } from "./diffusion.ts";
import { ditherInColor } from "./dither_color.ts";
import type { Raster } from "./raster.ts";
import { separate } from "./separate.ts";

const FULL = 255;
const MIDDLE = 128;
const EDGE_CONTRAST = 200;

/** Returns 1 for a level of 0 or 255. */
function flat(level: number): number {
  return ((level + 1 & 0xfe) - 1) >>> 31;
}

/** Rounds the smoothed pixels between ink and paper, which dithering would make ragged. */
function hardenEdges(plane: Uint8Array, width: number): void {
  // The pixel above is read from a copy, so that one rounding does not lead to the next.
  const above = plane.slice(0, width);
  for (let start = width; start < plane.length - width; start += width) {
    let before = plane[start]!;
    for (let x = 1, at = start + 1; x < width - 1; x++, at++) {
      const level = plane[at]!;
      const isEdge = Math.abs(before - plane[at + 1]!) > EDGE_CONTRAST ||
        Math.abs(above[x]! - plane[at + width]!) > EDGE_CONTRAST;
      if (isEdge) plane[at] = level >= MIDDLE ? FULL : 0;
      before = above[x] = level;
    }
  }
}

// Each method turns a plane's levels into 0 and 1, in place. A level of 0 or 255 takes no error
// from its neighbours: flat ink stays flat, and a picture in the panel's inks stays as it is.

function floydSteinberg(plane: Uint8Array, width: number): void {
  const below = new Int32Array(width + 2 * MARGIN);
  // Rows run in turn to the right and to the left, which breaks up worm-like streaks.
  for (let start = 0, step = 1; start < plane.length; start += width, step = -step) {
    const down = start + 2 * width < plane.length ? width : 0;
    const first = step > 0 ? 0 : width - 1;
    let ahead = 0;
    let diagonal = 0;
    // Which of the three pixels below are flat. They move along with the pixel.
    let flatBelow = flat(plane[start + first + down]!) << 5;
    for (let left = width, x = first; left > 0; left--, x += step) {
      const at = start + x;
      const level = plane[at]!;
      const carried = (ahead + below[x + MARGIN]!) >> 4;
      const isFlat = level === 0 || level === FULL;
      // Counting the pixel's own level twice sharpens edges, and leaves tones as they are.
      const bit = isFlat ? level & 1 : (FULL - 2 * level - carried) >>> 31;
      const error = isFlat ? 0 : level + carried - bit * FULL | 0;
      let weights = 0;
      if (down !== 0) {
        flatBelow = flatBelow >> 1 & 0b11000 | flat(plane[at + down + step]!) << 5;
        weights = flatBelow | flat(plane[at + step]!) << 2;
      }
      plane[at] = bit;
      ahead = Math.imul(WEIGHTS[weights]!, error);
      below[x + MARGIN - step]! += Math.imul(WEIGHTS[weights + 1]!, error);
      below[x + MARGIN] = Math.imul(WEIGHTS[weights + 2]!, error) + diagonal;
      diagonal = Math.imul(WEIGHTS[weights + 3]!, error);
    }
  }
}

function atkinson(plane: Uint8Array, width: number): void {
  const newRow = (): Int32Array => new Int32Array(width + 2 * MARGIN);
  let [row, next, afterNext] = [newRow(), newRow(), newRow()];
  for (let start = 0; start < plane.length; start += width) {
    for (let x = 0, at = MARGIN; x < width; x++, at++) {
      const level = plane[start + x]!;
      const wanted = level === 0 || level === FULL ? level : level + (row[at]! >> 3);
      const bit = wanted >= MIDDLE ? 1 : 0;
      const error = wanted - bit * FULL;
      plane[start + x] = bit;
      row[at + 1]! += error;
      row[at + 2]! += error;
      next[at - 1]! += error;
      next[at]! += error;
      next[at + 1]! += error;
      afterNext[at] = error;
    }
    [row, next, afterNext] = [next, afterNext, row.fill(0)];
  }
}

function ordered(plane: Uint8Array, width: number): void {
  for (let start = 0, y = 0; start < plane.length; start += width, y++) {
    for (let x = 0; x < width; x++) {
      plane[start + x] = isSetInPattern(plane[start + x]!, x, y) ? 1 : 0;
    }
  }
}

function threshold(plane: Uint8Array): void {
  for (let at = 0; at < plane.length; at++) plane[at] = plane[at]! >= MIDDLE ? 1 : 0;
}

const METHODS: Readonly<Record<Dither, (plane: Uint8Array, width: number) => void>> = {
  "floyd-steinberg": floydSteinberg,
  atkinson,
  ordered,
  none: threshold,
};

/** Turns a picture into a panel's inks. Its transparency is ignored. */
export function dither(raster: Raster, method: Dither, colors: readonly Color[]): Frame {
  const { width, height } = raster;
  if (colors.some((color) => inkOf(color) > RED)) {
    return { width, height, pixels: ditherInColor(raster, method, colors) };
  }
  const { light: pixels, red } = separate(raster, colors.includes("red"));
  for (const plane of red ? [pixels, red] : [pixels]) {
    hardenEdges(plane, width);
    METHODS[method](plane, width);
  }
  for (let at = 0; at < pixels.length; at++) pixels[at] = BLACK + pixels[at]! * (WHITE - BLACK);
  if (red) {
    for (let at = 0; at < pixels.length; at++) if (red[at]) pixels[at] = RED;
  }
  return { width, height, pixels };
}
