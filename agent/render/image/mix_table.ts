import { type Color, COLORS } from "../../../drivers/frame.ts";
import { Cache } from "../cache.ts";
import { PURE_COLORS } from "../inks.ts";
import { Mixer, type Tone } from "./mixer.ts";
import type { Raster } from "./raster.ts";

const FULL = 255;
/** Colors that agree in six bits of each channel share a mix. Dithering hides the steps. */
const CELLS = 2 ** 18;
const SIX_BITS = 63;
const KEPT_TABLES = 2;
/** The numbers that a tone is scaled to. The eye minds noise in lightness more than in hue. */
const SCALE = { light: 2048, chroma: 1400 };

/** Bytes for a mix in `shares`. */
export const SHARE_STRIDE = 8;
/** A tone is this many numbers, in `targets` and in `inks`. */
export const AXES = 3;

const tables = new Cache<string, MixTable>(KEPT_TABLES);

/** Returns the level from 0 to 255 that the low six bits of a number stand for. */
function levelOf(bits: number): number {
  return Math.round((bits & SIX_BITS) * FULL / SIX_BITS);
}

/** The mixes for one panel's inks, in a form that is quick to read. Each is found on first use. */
export class MixTable {
  /** For each cell, the share of each ink, from 0 to 255. */
  readonly shares: Uint8Array = new Uint8Array(CELLS * SHARE_STRIDE);
  /** For each cell, the tone of its mix as three numbers. */
  readonly targets: Int16Array = new Int16Array(CELLS * AXES);
  /** For each ink, its tone as three numbers. */
  readonly inks: Int16Array = new Int16Array(COLORS.length * AXES);
  /** For each cell, a bit for each ink in its mix; 0 until it is found. */
  readonly #inkSets = new Uint8Array(CELLS);
  readonly #mixer: Mixer;

  /** Returns the table for a panel's inks. */
  static of(colors: readonly Color[]): MixTable {
    return tables.get(colors.join(), () => new MixTable(colors));
  }

  private constructor(colors: readonly Color[]) {
    this.#mixer = new Mixer(colors);
    this.#mixer.tones.forEach(({ light, x, y }: Tone, ink) =>
      this.inks.set([light * SCALE.light, x * SCALE.chroma, y * SCALE.chroma], ink * AXES)
    );
  }

  /** Returns the cell of each pixel of an opaque picture. */
  cellsOf({ data, width, height, channels }: Raster): Int32Array {
    const cells = new Int32Array(width * height);
    const inkSets = this.#inkSets;
    for (let pixel = 0, at = 0; pixel < cells.length; pixel++, at += channels) {
      const cell = data[at]! >> 2 << 12 | data[at + 1]! >> 2 << 6 | data[at + 2]! >> 2;
      if (inkSets[cell] === 0) this.#fill(cell);
      cells[pixel] = cell;
    }
    return cells;
  }

  /** Returns a bit for each ink in each cell's mix. */
  inksOf(cells: Int32Array): Uint8Array {
    const inkSets = this.#inkSets;
    const inks = new Uint8Array(cells.length);
    for (let at = 0; at < cells.length; at++) inks[at] = inkSets[cells[at]!]!;
    return inks;
  }

  /** Returns the cell that is all one ink. */
  cellOfInk(ink: number): number {
    const data = Uint8Array.from(PURE_COLORS[COLORS[ink]!]);
    return this.cellsOf({ data, width: 1, height: 1, channels: 3 })[0]!;
  }

  #fill(cell: number): void {
    const shares = this.#mixer.mix(levelOf(cell >> 12), levelOf(cell >> 6), levelOf(cell));
    const at = cell * AXES;
    for (let ink = 0; ink < shares.length; ink++) {
      const share = Math.round(shares[ink]! * FULL);
      if (share === 0) continue;
      this.shares[cell * SHARE_STRIDE + ink] = share;
      for (let axis = 0; axis < AXES; axis++) {
        this.targets[at + axis]! += Math.round(shares[ink]! * this.inks[ink * AXES + axis]!);
      }
      this.#inkSets[cell]! |= 1 << ink;
    }
  }
}
