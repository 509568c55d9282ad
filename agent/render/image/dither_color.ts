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
import { type Dither, isSetInPattern, MARGIN, WEIGHTS } from "./diffusion.ts";
import { solidifyFlatColors } from "./flat_colors.ts";
import { AXES, MixTable, SHARE_STRIDE } from "./mix_table.ts";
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
/** An error that the inks at hand cannot make up for must not grow, or it would stain what follows. */
const LARGEST_ERROR = 2400;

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
    const a = light - tones[ink * AXES]!;
    const b = x - tones[ink * AXES + 1]!;
    const c = y - tones[ink * AXES + 2]!;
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
    const tone = cells[at]! * AXES;
    pixels[at] = 1 << nearest(inks, sides, targets[tone]!, targets[tone + 1]!, targets[tone + 2]!);
  }
}

function floydSteinberg(job: Job): void {
  const below = new Int32Array(AXES * (job.width + 2 * MARGIN));
  // Rows run in turn to the right and to the left, which breaks up worm-like streaks.
  for (let start = 0, step = 1; start < job.pixels.length; start += job.width, step = -step) {
    diffuseRow(job, below, start, step);
  }
}

/** `below` brings this row's errors, and is left with the next one's. */
function diffuseRow(job: Job, below: Int32Array, start: number, step: number): void {
  const { table: { targets, inks }, width, cells, pixels } = job;
  const down = start + 2 * width < pixels.length ? width : 0;
  // The three axes are spelt out, which keeps their errors in registers.
  let aheadLight = 0, aheadX = 0, aheadY = 0;
  let diagonalLight = 0, diagonalX = 0, diagonalY = 0;
  for (let left = width, column = step > 0 ? 0 : width - 1; left > 0; left--, column += step) {
    const at = start + column;
    const here = AXES * (column + MARGIN);
    const choice = pixels[at]!;
    let light = 0, x = 0, y = 0;
    let weights = 0;
    if (flat(choice)) {
      pixels[at] = inkIn(choice);
    } else {
      const tone = cells[at]! * AXES;
      light = targets[tone]! + limit(aheadLight + below[here]! >> 4);
      x = targets[tone + 1]! + limit(aheadX + below[here + 1]! >> 4);
      y = targets[tone + 2]! + limit(aheadY + below[here + 2]! >> 4);
      const ink = pixels[at] = nearest(inks, choice, light, x, y);
      light -= inks[ink * AXES]!;
      x -= inks[ink * AXES + 1]!;
      y -= inks[ink * AXES + 2]!;
      if (down !== 0) {
        weights = flat(pixels[at + step]!) << 2 | flat(pixels[at + down - step]!) << 3 |
          flat(pixels[at + down]!) << 4 | flat(pixels[at + down + step]!) << 5;
      }
    }
    const toAhead = WEIGHTS[weights]!, toBehind = WEIGHTS[weights + 1]!;
    const toBelow = WEIGHTS[weights + 2]!, toDiagonal = WEIGHTS[weights + 3]!;
    const behind = here - 3 * step;
    below[behind]! += Math.imul(toBehind, light);
    below[behind + 1]! += Math.imul(toBehind, x);
    below[behind + 2]! += Math.imul(toBehind, y);
    below[here] = Math.imul(toBelow, light) + diagonalLight;
    below[here + 1] = Math.imul(toBelow, x) + diagonalX;
    below[here + 2] = Math.imul(toBelow, y) + diagonalY;
    aheadLight = Math.imul(toAhead, light);
    aheadX = Math.imul(toAhead, x);
    aheadY = Math.imul(toAhead, y);
    diagonalLight = Math.imul(toDiagonal, light);
    diagonalX = Math.imul(toDiagonal, x);
    diagonalY = Math.imul(toDiagonal, y);
  }
}

function atkinson({ table: { targets, inks }, width, cells, pixels }: Job): void {
  const newRow = (): Int32Array => new Int32Array(AXES * (width + 2 * MARGIN));
  let [row, next, afterNext] = [newRow(), newRow(), newRow()];
  const wanted = new Int32Array(3);
  for (let start = 0; start < pixels.length; start += width) {
    for (let at = start, here = 3 * MARGIN; at < start + width; at++, here += 3) {
      const choice = pixels[at]!;
      for (let axis = 0; axis < AXES; axis++) {
        wanted[axis] = targets[cells[at]! * AXES + axis]! + (row[here + axis]! >> 3);
      }
      const ink = pixels[at] = nearest(inks, choice, wanted[0]!, wanted[1]!, wanted[2]!);
      if (flat(choice)) continue;
      for (let axis = 0, to = here; axis < AXES; axis++, to++) {
        const error = wanted[axis]! - inks[ink * AXES + axis]!;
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
    const tone = cells[at]! * AXES;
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
  const pixels = table.inksOf(cells);
  const job = { table, width: raster.width, cells, pixels };
  hardenEdges(job);
  METHODS[method](job);
  return pixels;
}
