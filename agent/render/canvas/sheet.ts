import {
  type Color,
  COLORS,
  createFrame,
  type Frame,
  inkOf,
  type Size,
} from "../../../drivers/frame.ts";
import type { Length } from "../../../schemas/canvas_values.ts";
import { PATTERN_SIDE } from "../image/diffusion.ts";
import { type Background, type ColorName, meaningOf } from "../inks.ts";
import { type Box, intersect, type Mask, type Surface } from "../surface.ts";
import { type Brush, Brushes, type Use } from "./brush.ts";

/** A place on the sheet, in pixels. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Thrown when the canvases of a sign ask for more drawing than is allowed. */
export class CanvasLimitError extends Error {}

/** What lies behind an element is judged by a grid of at most this many pixels a side. */
const SAMPLES = 5;
const AS_PAINTED = 0xff;
/** About as many pixels as a hundred of the largest panel, which no real layout comes near. */
const MOST_WORK = 50_000_000;
/** Starting a run of pixels costs as much as painting this many. */
const WORK_PER_RUN = 4;

const workDone = new WeakMap<Frame, { amount: number }>();

/** What a canvas is painted on. It clips, halftones, and keeps count of the work. */
export class Sheet implements Size {
  readonly frame: Frame;
  readonly width: number;
  readonly height: number;
  readonly colors: readonly Color[];
  /** For each pixel, the ink that was asked for if another stands in for it, or `AS_PAINTED`. */
  readonly #asked: Uint8Array;
  readonly #brushes: Brushes;
  readonly #work: { amount: number };
  #clip: Box;

  /** All sheets that are made for the same `sign` share one limit on work. */
  constructor(size: Size, background: ColorName, sign: Surface) {
    this.frame = createFrame(size);
    this.frame.pixels.fill(sign.ink(background));
    ({ width: this.width, height: this.height } = size);
    this.colors = sign.colors;
    this.#asked = new Uint8Array(size.width * size.height).fill(
      inkOf(meaningOf(background, sign.colors)),
    );
    this.#brushes = new Brushes(sign.colors);
    this.#clip = { x: 0, y: 0, width: size.width, height: size.height };
    this.#work = workDone.get(sign.frame) ?? { amount: 0 };
    workDone.set(sign.frame, this.#work);
  }

  /** Counts work, in pixels painted. */
  charge(amount: number): void {
    this.#work.amount += amount;
    if (this.#work.amount <= MOST_WORK) return;
    throw new CanvasLimitError(
      `The elements up to here take more than the limit of ${MOST_WORK / 1e6} million pixels ` +
        "of drawing",
    );
  }

  /** Returns a length in pixels; a percentage is of the width. */
  across(length: Length): number {
    return typeof length === "number" ? length : Math.trunc(parseFloat(length) * this.width / 100);
  }

  /** Returns a length in pixels; a percentage is of the height. */
  down(length: Length): number {
    return typeof length === "number" ? length : Math.trunc(parseFloat(length) * this.height / 100);
  }

  /** Returns the brush for a color that is about to be painted in `box`, so that it shows there. */
  brush(color: string, box: Box, use: Use): Brush {
    return this.#brushes.get(color, use, () => this.#backgroundOf(box));
  }

  /** Returns the brush for fine detail on a background that is not yet painted. */
  brushOn(color: string, background: Background): Brush {
    return this.#brushes.get(color, "text", () => background);
  }

  /** Notes that a picture has covered a box. */
  cover(box: Box): void {
    const { x, y, width, height } = intersect(this.#clip, box);
    for (let row = y; row < y + height; row++) {
      this.#asked.fill(AS_PAINTED, row * this.width + x, row * this.width + x + width);
    }
  }

  #backgroundOf(box: Box): Background {
    const { x, y, width, height } = intersect(this.#clip, box);
    const [columns, rows] = [Math.min(SAMPLES, width), Math.min(SAMPLES, height)];
    const counts = new Uint8Array(COLORS.length ** 2);
    let commonest = 0;
    for (let sample = 0; sample < columns * rows; sample++) {
      const at =
        (y + Math.floor((Math.floor(sample / columns) + 0.5) * height / rows)) * this.width +
        x + Math.floor((sample % columns + 0.5) * width / columns);
      const ink = this.frame.pixels[at]!;
      const pair = (this.#asked[at] === AS_PAINTED ? ink : this.#asked[at]!) * COLORS.length + ink;
      if (++counts[pair]! > counts[commonest]!) commonest = pair;
    }
    return {
      name: COLORS[Math.floor(commonest / COLORS.length)]!,
      color: COLORS[commonest % COLORS.length]!,
    };
  }

  /** Keeps whatever `paint` paints inside a box. */
  within(box: Box, paint: () => void): void {
    const whole = this.#clip;
    this.#clip = intersect(whole, box);
    try {
      paint();
    } finally {
      this.#clip = whole;
    }
  }

  /** Paints row `y` from column `first` to column `last`, both included. */
  run(y: number, first: number, last: number, { pattern, standsFor }: Brush): void {
    const clip = this.#clip;
    const left = Math.max(clip.x, first);
    const right = Math.min(clip.x + clip.width - 1, last);
    const isSeen = y >= clip.y && y < clip.y + clip.height && left <= right;
    this.charge(WORK_PER_RUN + (isSeen ? right - left : 0));
    if (!isSeen) return;
    const { pixels } = this.frame;
    const [row, patternRow] = [y * this.width, y % PATTERN_SIDE * PATTERN_SIDE];
    const asked = standsFor === undefined ? AS_PAINTED : inkOf(standsFor);
    for (let x = left; x <= right; x++) {
      pixels[row + x] = pattern[patternRow + x % PATTERN_SIDE]!;
      this.#asked[row + x] = asked;
    }
  }

  fill({ x, y, width, height }: Box, brush: Brush): void {
    this.charge(WORK_PER_RUN);
    const end = Math.min(this.height, y + height);
    for (let row = Math.max(0, y); row < end; row++) this.run(row, x, x + width - 1, brush);
  }

  /** Paints a mask with its top left corner at `x`, `y`, thickened all round by `spread`. */
  stamp({ bits, pitch, width, height }: Mask, { x, y }: Point, brush: Brush, spread = 0): void {
    const isSet = (row: number, column: number): boolean =>
      column < width && (bits[row * pitch + (column >> 3)]! & 0x80 >> (column & 7)) !== 0;
    for (let row = 0; row < height; row++) {
      for (let column = 0; column < width; column++) {
        if (!isSet(row, column)) continue;
        const first = column;
        while (isSet(row, column + 1)) column++;
        for (let shift = -spread; shift <= spread; shift++) {
          const reach = Math.floor(Math.sqrt(spread * (spread + 1) - shift ** 2));
          this.run(y + row + shift, x + first - reach, x + column + reach, brush);
        }
      }
    }
  }
}
