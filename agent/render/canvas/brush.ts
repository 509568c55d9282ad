import { Buffer } from "node:buffer";
import { type Color, COLORS, type Ink, inkOf, WHITE } from "../../../drivers/frame.ts";
import { HALF_COLORS, SOLID_COLORS } from "../../../schemas/canvas_values.ts";
import { isSetInPattern, PATTERN_SIDE } from "../image/diffusion.ts";
import { dither } from "../image/dither.ts";
import {
  type Background,
  colorForArea,
  colorForText,
  type ColorName,
  hueOf,
  meaningOf,
  PAPER,
} from "../inks.ts";

/** What a color is painted with. */
export interface Brush {
  /** The inks of a square of `PATTERN_SIDE` pixels, which repeats. */
  readonly pattern: Uint8Array;
  /** The color that was asked for, if one other ink stands in for it. */
  readonly standsFor?: Color;
}

/** Text and lines are too thin for a mix of inks, and need more contrast than an area does. */
export type Use = "area" | "text";

const PATTERN_PIXELS = PATTERN_SIDE ** 2;
const HALF = 128;
/** Below this a color counts as a grey, which is a halftone even in text. */
const LEAST_CHROMA = 64;
/** Each color takes the hues below this many degrees. */
const HUES: readonly (readonly [number, Color])[] = [
  [15, "red"],
  [42, "orange"],
  [70, "yellow"],
  [175, "green"],
  [295, "blue"],
  [360, "red"],
];
const SOLID_PATTERNS = COLORS.map((_, ink) => new Uint8Array(PATTERN_PIXELS).fill(ink));

function nearestByHue(hex: string): Color | undefined {
  const [red = 0, green = 0, blue = 0] = Buffer.from(hex.slice(1), "hex");
  if (Math.max(red, green, blue) - Math.min(red, green, blue) < LEAST_CHROMA) return undefined;
  const degrees = hueOf(red, green, blue);
  return HUES.find(([end]) => degrees < end)![1];
}

/** Returns the brush of one ink. */
export function solidBrush(ink: Ink): Brush {
  return { pattern: SOLID_PATTERNS[ink]! };
}

/** Returns the ink that a brush has most of. */
export function mainInk({ pattern }: Brush): Ink {
  const counts = COLORS.map((_, ink) => pattern.filter((pixel) => pixel === ink).length);
  return counts.indexOf(Math.max(...counts)) as Ink;
}

/** Makes brushes from one panel's inks. */
export class Brushes {
  readonly #colors: readonly Color[];
  readonly #halftones = new Map<string, Brush>();

  constructor(colors: readonly Color[]) {
    this.#colors = colors;
  }

  /** Returns the brush for a canvas color. `behind` is asked only where it matters. */
  get(color: string, use: Use, behind: () => Background): Brush {
    const half = HALF_COLORS.get(color);
    const name = SOLID_COLORS.get(color) ??
      (use === "text" && !half ? nearestByHue(color) : undefined);
    if (name === undefined) {
      const brush = this.#halftones.get(color) ?? (half ? this.#half(half) : this.#mix(color));
      this.#halftones.set(color, brush);
      return brush;
    }
    const wanted = meaningOf(name, this.#colors);
    const chosen = (use === "text" ? colorForText : colorForArea)(wanted, behind(), this.#colors);
    return { ...solidBrush(inkOf(chosen)), ...chosen !== wanted && { standsFor: wanted } };
  }

  #half(name: ColorName): Brush {
    const ink = inkOf(colorForArea(name, PAPER, this.#colors));
    const inkAt = (_: unknown, at: number): Ink =>
      isSetInPattern(HALF, at % PATTERN_SIDE, Math.floor(at / PATTERN_SIDE)) ? ink : WHITE;
    return { pattern: Uint8Array.from({ length: PATTERN_PIXELS }, inkAt) };
  }

  #mix(hex: string): Brush {
    const data = Buffer.alloc(3 * PATTERN_PIXELS, hex.slice(1), "hex");
    const swatch = { data, width: PATTERN_SIDE, height: PATTERN_SIDE, channels: 3 } as const;
    return { pattern: dither(swatch, "ordered", this.#colors).pixels };
  }
}
