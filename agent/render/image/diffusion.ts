// What the two ditherers share: the ordered pattern, and where error diffusion sends an error.

/** How shades become ink. */
export type Dither = "floyd-steinberg" | "atkinson" | "ordered" | "none";

/** The ordered pattern repeats after this many pixels. */
export const PATTERN_SIDE = 8;

const BAYER = Uint8Array.from({ length: PATTERN_SIDE ** 2 }, (_, index) => {
  const [x, y] = [index % PATTERN_SIDE, Math.floor(index / PATTERN_SIDE)];
  let rank = 0;
  for (let bit = 0; 1 << bit < PATTERN_SIDE; bit++) {
    rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  }
  return (rank + 0.5) * 255 / PATTERN_SIDE ** 2;
});

/** Tells whether ordered dithering sets the pixel at `x`, `y` for a level from 0 to 255. */
export function isSetInPattern(level: number, x: number, y: number): boolean {
  return level > BAYER[(y & (PATTERN_SIDE - 1)) * PATTERN_SIDE + (x & (PATTERN_SIDE - 1))]!;
}

/** Room beside a row of errors, so that its ends need no special case. */
export const MARGIN = 2;

/** In sixteenths: ahead, then in the next row behind, below and ahead. */
const FLOYD_STEINBERG = [7, 3, 5, 1];

/**
 * Floyd and Steinberg's four weights, for each set of those neighbours that are flat ink, as four
 * bits with the first neighbour lowest. Flat ink takes no error, so its part goes to the others.
 * Otherwise the paper beside a thin, light line would swallow the line.
 */
export const WEIGHTS: Int32Array = Int32Array.from({ length: 16 * 4 }, (_, index) => {
  const open = FLOYD_STEINBERG.map((weight, bit) => index >> 2 >> bit & 1 ? 0 : weight);
  return Math.round(16 * open[index & 3]! / Math.max(1, open.reduce((sum, one) => sum + one)));
});
