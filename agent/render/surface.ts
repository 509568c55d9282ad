import { type Color, type Frame, type Ink, inkOf, type Size } from "../../drivers/frame.ts";
import {
  type Background,
  colorForArea,
  colorForText,
  type ColorName,
  contrastTo,
  PAPER,
} from "./inks.ts";

/** A rectangle of whole pixels. */
export interface Box extends Size {
  readonly x: number;
  readonly y: number;
}

/** A shape at one bit a pixel, the leftmost pixel in the highest bit, `pitch` bytes a row. */
export interface Mask extends Size {
  readonly pitch: number;
  readonly bits: Uint8Array;
}

/** Added to the ink of a patterned background until what stands on it has been drawn. */
export const UNDRAWN = 0x80;

/** Returns what two boxes have in common, which may be an empty box. */
export function intersect(a: Box, b: Box): Box {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  return {
    x,
    y,
    width: Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x),
    height: Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y),
  };
}

/** Returns a box made smaller on every side. */
export function inset(box: Box, horizontal: number, vertical: number = horizontal): Box {
  return {
    x: box.x + horizontal,
    y: box.y + vertical,
    width: Math.max(0, box.width - 2 * horizontal),
    height: Math.max(0, box.height - 2 * vertical),
  };
}

/** Returns a box of the given size in the middle of another. */
export function centerIn(box: Box, { width, height }: Size): Box {
  return {
    x: box.x + Math.floor((box.width - width) / 2),
    y: box.y + Math.floor((box.height - height) / 2),
    width,
    height,
  };
}

/** Draws on a frame, in the frame's coordinates. Whatever lies outside `clip` is dropped. */
export class Surface {
  readonly frame: Frame;
  /** The inks that the panel has. */
  readonly colors: readonly Color[];
  readonly clip: Box;
  readonly #background: Background;

  constructor(frame: Frame, colors: readonly Color[], clip?: Box, background = PAPER) {
    const whole = { x: 0, y: 0, width: frame.width, height: frame.height };
    this.frame = frame;
    this.colors = colors;
    this.clip = intersect(whole, clip ?? whole);
    this.#background = background;
  }

  /** Returns a surface on the same frame that draws only inside `box`. */
  within(box: Box): Surface {
    return new Surface(this.frame, this.colors, intersect(this.clip, box), this.#background);
  }

  /** Returns a surface for what stands on an area that is painted in `ink(name)`. */
  on(name: ColorName): Surface {
    return new Surface(this.frame, this.colors, this.clip, this.#areaOf(name));
  }

  /** Returns the ink for an area: the color itself, or the nearest that shows on this surface. */
  ink(name: ColorName): Ink {
    return inkOf(this.#areaOf(name).color);
  }

  /** Returns the ink for text or lines: the color itself, or the nearest that can be read there. */
  inkOn(name: ColorName, background: ColorName): Ink {
    return inkOf(colorForText(name, this.#areaOf(background), this.colors));
  }

  /** Returns the color for text that names none, on a background. */
  contrastTo(background: ColorName): Color {
    return contrastTo(this.#areaOf(background).color);
  }

  #areaOf(name: ColorName): Background {
    return { name, color: colorForArea(name, this.#background, this.colors) };
  }

  set(x: number, y: number, ink: Ink): void {
    const { clip, frame } = this;
    if (x < clip.x || y < clip.y || x >= clip.x + clip.width || y >= clip.y + clip.height) return;
    frame.pixels[y * frame.width + x] = ink;
  }

  fill(box: Box, ink: Ink): void {
    const { x, y, width, height } = intersect(this.clip, box);
    for (let row = y; row < y + height; row++) {
      const start = row * this.frame.width + x;
      this.frame.pixels.fill(ink, start, start + width);
    }
  }

  /** Draws a frame just inside the edge of `box`. */
  outline(box: Box, thickness: number, ink: Ink): void {
    const inside = this.within(box);
    inside.fill({ ...box, height: thickness }, ink);
    inside.fill({ ...box, y: box.y + box.height - thickness, height: thickness }, ink);
    inside.fill({ ...box, width: thickness }, ink);
    inside.fill({ ...box, x: box.x + box.width - thickness, width: thickness }, ink);
  }

  /** Draws a horizontal line of dots, each `side` pixels square, `step` sides apart. */
  dots(x: number, y: number, width: number, step: number, ink: Ink, side = 1): void {
    for (let left = x; left + side <= x + width; left += step * side) {
      this.fill({ x: left, y, width: side, height: side }, ink);
    }
  }

  /** Inks the pixels that are set in `mask`, with its top left corner at `x`, `y`. */
  drawMask(mask: Mask, x: number, y: number, ink: Ink): void {
    const { clip, frame: { pixels, width } } = this;
    const { bits, pitch } = mask;
    const left = Math.max(0, clip.x - x);
    const right = Math.min(mask.width, clip.x + clip.width - x);
    const bottom = Math.min(mask.height, clip.y + clip.height - y);
    for (let row = Math.max(0, clip.y - y); row < bottom; row++) {
      const source = row * pitch;
      const target = (y + row) * width + x;
      for (let column = left; column < right; column++) {
        const byte = bits[source + (column >> 3)]!;
        if (byte === 0) column |= 7;
        else if (byte & (0x80 >> (column & 7))) pixels[target + column] = ink;
      }
    }
  }

  /** Copies a picture, with its top left corner at `x`, `y`. */
  drawFrame(picture: Frame, x: number, y: number): void {
    const area = intersect(this.clip, { x, y, width: picture.width, height: picture.height });
    if (area.width === 0) return;
    for (let row = area.y; row < area.y + area.height; row++) {
      const start = (row - y) * picture.width + area.x - x;
      const pixels = picture.pixels.subarray(start, start + area.width);
      this.frame.pixels.set(pixels, row * this.frame.width + area.x);
    }
  }
}
