// Dithering for panels with inks other than red. A pixel takes only an ink of its own mix, so flat
// ink stays flat, and a picture in the panel's inks stays as it is.
import {
  BLACK,
  BLUE,
  type Color,
  GREEN,
  ORANGE,
  RED,
  WHITE,
  YELLOW,
} from "../../../drivers/frame.ts";
import { type Dither, isSetInPattern, WEIGHTS } from "./diffusion.ts";
import { solidifyFlatColors } from "./flat_colors.ts";
import { MixTable, SHARE_STRIDE, TONE_STRIDE } from "./mix_table.ts";
import type { Raster } from "./raster.ts";

/** A picture on its way to ink. */
interface Job {
  readonly table: MixTable;
  readonly width: number;
  /** The mix of each pixel. */
  readonly cells: Int32Array;
  /** At first, a bit for each ink that a pixel may take; in the end, its ink. */
  readonly pixels: Uint8Array;
}

const LIGHTEST_FIRST = [WHITE, YELLOW, ORANGE, RED, GREEN, BLUE, BLACK];
/** Room beside a row of errors, so that its ends need no special case. */
const MARGIN = 2;
/** An error that the inks at hand cannot make up for must not grow, or it would stain what follows. */
const LARGEST_ERROR = 2400;
/** In sixteenths. Errors of hue fade, or they would gather into streaks of a rare ink. */
const KEPT_HUE_ERROR = 15;

/** Returns 1 if a set of inks has only one. */
function flat(inks: number): number {
  return ((inks & inks - 1) - 1) >>> 31;
}

function inkIn(inks: number): number {
  return 31 - Math.clz32(inks);
}

function limit(error: number): number {
  return Math.max(-LARGEST_ERROR, Math.min(LARGEST_ERROR, error));
}

/** Returns the one of a set of inks that is nearest to a tone. */
function nearest(tones: Int16Array, inks: number, light: number, x: number, y: number): number {
  // The ink rides in the low bits of its distance, and the least is kept without a branch.
  let best = 2 ** 30 - 1;
  for (let left = inks; left !== 0; left &= left - 1) {
    const ink = inkIn(left & -left);
    const a = light - tones[ink * TONE_STRIDE]!;
    const b = x - tones[ink * TONE_STRIDE + 1]!;
    const c = y - tones[ink * TONE_STRIDE + 2]!;
    const gain = ((Math.imul(a, a) + Math.imul(b, b) + Math.imul(c, c)) << 3 | ink) - best;
    best += gain & gain >> 31;
  }
  return best & 7;
}

/** Rounds the smoothed pixels between two flat inks, which dithering would make ragged. */
function hardenEdges({ table: { targets, inks }, width, cells, pixels }: Job): void {
  // Neighbours are read from a copy, so that one rounding does not lead to the next.
  const before = pixels.slice();
  const between = (a: number, b: number): number => flat(a) & flat(b) && a !== b ? a | b : 0;
  for (let at = width; at < pixels.length - width; at++) {
    if (flat(before[at]!)) continue;
    const sides = between(before[at - 1]!, before[at + 1]!) ||
      between(before[at - width]!, before[at + width]!);
    if (sides === 0) continue;
    const tone = cells[at]! * TONE_STRIDE;
    pixels[at] = 1 << nearest(inks, sides, targets[tone]!, targets[tone + 1]!, targets[tone + 2]!);
  }
}

function floydSteinberg({ table: { targets, inks }, width, cells, pixels }: Job): void {
  let row = new Int32Array(3 * (width + 2 * MARGIN));
  let next = new Int32Array(row.length);
  // Rows run in turn to the right and to the left, which breaks up worm-like streaks.
  for (let start = 0, step = 1; start < pixels.length; start += width, step = -step) {
    const down = start + 2 * width < pixels.length ? width : 0;
    for (let left = width, x = step > 0 ? 0 : width - 1; left > 0; left--, x += step) {
      const at = start + x;
      const choice = pixels[at]!;
      if (flat(choice)) {
        pixels[at] = inkIn(choice);
        continue;
      }
      const tone = cells[at]! * TONE_STRIDE;
      const here = 3 * (x + MARGIN);
      const light = targets[tone]! + limit(row[here]! >> 4);
      const across = targets[tone + 1]! + limit(row[here + 1]! * KEPT_HUE_ERROR >> 8);
      const along = targets[tone + 2]! + limit(row[here + 2]! * KEPT_HUE_ERROR >> 8);
      const ink = pixels[at] = nearest(inks, choice, light, across, along);

      const closed = down === 0 ? 0 : flat(pixels[at + step]!) |
        flat(pixels[at + down - step]!) << 1 | flat(pixels[at + down]!) << 2 |
        flat(pixels[at + down + step]!) << 3;
      spread(row, next, here, 3 * step, 4 * closed, light - inks[ink * TONE_STRIDE]!);
      spread(row, next, here + 1, 3 * step, 4 * closed, across - inks[ink * TONE_STRIDE + 1]!);
      spread(row, next, here + 2, 3 * step, 4 * closed, along - inks[ink * TONE_STRIDE + 2]!);
    }
    [row, next] = [next, row.fill(0)];
  }
}

function spread(
  row: Int32Array,
  next: Int32Array,
  at: number,
  step: number,
  weights: number,
  error: number,
): void {
  row[at + step]! += Math.imul(WEIGHTS[weights]!, error);
  next[at - step]! += Math.imul(WEIGHTS[weights + 1]!, error);
  next[at]! += Math.imul(WEIGHTS[weights + 2]!, error);
  next[at + step]! += Math.imul(WEIGHTS[weights + 3]!, error);
}

function atkinson({ table: { targets, inks }, width, cells, pixels }: Job): void {
  const newRow = (): Int32Array => new Int32Array(3 * (width + 2 * MARGIN));
  let [row, next, afterNext] = [newRow(), newRow(), newRow()];
  const wanted = new Int32Array(3);
  for (let start = 0; start < pixels.length; start += width) {
    for (let at = start, here = 3 * MARGIN; at < start + width; at++, here += 3) {
      const choice = pixels[at]!;
      for (let axis = 0; axis < 3; axis++) {
        wanted[axis] = targets[cells[at]! * TONE_STRIDE + axis]! + (row[here + axis]! >> 3);
      }
      const ink = pixels[at] = nearest(inks, choice, wanted[0]!, wanted[1]!, wanted[2]!);
      if (flat(choice)) continue;
      for (let axis = 0, to = here; axis < 3; axis++, to++) {
        const error = wanted[axis]! - inks[ink * TONE_STRIDE + axis]!;
        row[to + 3]! += error;
        row[to + 6]! += error;
        next[to - 3]! += error;
        next[to]! += error;
        next[to + 3]! += error;
        afterNext[to] = error;
      }
    }
    [row, next, afterNext] = [next, afterNext, row.fill(0)];
  }
}

function ordered({ table: { shares }, width, cells, pixels }: Job): void {
  for (let at = 0; at < pixels.length; at++) {
    const choice = pixels[at]!;
    let covered = 0;
    for (const ink of LIGHTEST_FIRST) {
      if ((choice >> ink & 1) === 0) continue;
      pixels[at] = ink;
      covered += shares[cells[at]! * SHARE_STRIDE + ink]!;
      if (isSetInPattern(covered, at % width, Math.floor(at / width))) break;
    }
  }
}

function threshold({ table: { targets, inks }, cells, pixels }: Job): void {
  for (let at = 0; at < pixels.length; at++) {
    const tone = cells[at]! * TONE_STRIDE;
    pixels[at] = nearest(inks, pixels[at]!, targets[tone]!, targets[tone + 1]!, targets[tone + 2]!);
  }
}

const METHODS: Readonly<Record<Dither, (job: Job) => void>> = {
  "floyd-steinberg": floydSteinberg,
  atkinson,
  ordered,
  none: threshold,
};

/** Returns the ink of each pixel of an opaque picture. */
export function ditherInColor(
  raster: Raster,
  method: Dither,
  colors: readonly Color[],
): Uint8Array {
  const table = MixTable.of(colors);
  const cells = table.cellsOf(raster);
  solidifyFlatColors(raster, cells, table);
  const pixels = new Uint8Array(cells.length);
  for (let at = 0; at < cells.length; at++) {
    pixels[at] = table.targets[cells[at]! * TONE_STRIDE + 3]!;
  }
  const job = { table, width: raster.width, cells, pixels };
  hardenEdges(job);
  METHODS[method](job);
  return pixels;
}
