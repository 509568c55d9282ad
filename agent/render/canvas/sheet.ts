import {
  BLACK,
  createFrame,
  type Frame,
  type Ink,
  RED,
  type Size,
  WHITE,
} from "../../../drivers/frame.ts";
import type { Length } from "../../../schemas/canvas_values.ts";
import { isSetInPattern } from "../image/dither.ts";
import { separate } from "../image/separate.ts";
import { type Box, intersect, type Mask, type Surface } from "../surface.ts";

/** A colour as shares of ink from 0 to 255: its red, and how light the rest is. */
export interface Brush {
  readonly light: number;
  readonly red: number;
}

/** A place on the sheet, in pixels. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Thrown when the canvases of a sign ask for more drawing than is allowed. */
export class CanvasLimitError extends Error {}

const FULL = 255;
const HALF = 128;
const HALF_RED = "#ff8080";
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
  readonly hasRed: boolean;
  readonly #work: { amount: number };
  #clip: Box;

  /** All sheets that are made for the same `sign` share one limit on work. */
  constructor(size: Size, ground: Ink, sign: Surface) {
    this.frame = createFrame(size);
    this.frame.pixels.fill(ground);
    ({ width: this.width, height: this.height } = size);
    this.hasRed = sign.colors.includes("red");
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

  /** Returns the brush for `#rrggbb`. */
  brush(color: string): Brush {
    if (color === HALF_RED) {
      return this.hasRed ? { light: FULL, red: HALF } : { light: HALF, red: 0 };
    }
    const data = Uint8Array.from([1, 3, 5], (at) => parseInt(color.slice(at, at + 2), 16));
    const { light, red } = separate({ data, width: 1, height: 1, channels: 3 }, this.hasRed);
    return { light: light[0]!, red: red?.[0] ?? 0 };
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
  run(y: number, first: number, last: number, { light, red }: Brush): void {
    const clip = this.#clip;
    const left = Math.max(clip.x, first);
    const right = Math.min(clip.x + clip.width - 1, last);
    const isSeen = y >= clip.y && y < clip.y + clip.height && left <= right;
    this.charge(WORK_PER_RUN + (isSeen ? right - left : 0));
    if (!isSeen) return;
    const { pixels } = this.frame;
    for (let x = left, row = y * this.width; x <= right; x++) {
      const plain = isSetInPattern(light, x, y) ? WHITE : BLACK;
      pixels[row + x] = red > 0 && isSetInPattern(red, x, y) ? RED : plain;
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
