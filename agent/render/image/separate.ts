// Splits a picture into planes for a panel in black, white and perhaps red. Picking the nearest of
// those inks would speckle skin, wood and orange with red, so red goes only to hues that are red.
import type { Raster } from "./raster.ts";

/** A picture as shares of ink, one byte a pixel. */
export interface Planes {
  /** How light each pixel is where it is not red. */
  readonly light: Uint8Array;
  /** How much of each pixel is red; absent if none is. */
  readonly red: Uint8Array | undefined;
}

const FULL = 255;
/** Levels this near to black or white are taken for it, so that JPEG noise leaves no dots. */
const NOISE = 6;
const LEVELS = Uint8ClampedArray.from(
  { length: FULL + 1 },
  (_, level) => (level - NOISE) * FULL / (FULL - 2 * NOISE),
);
/** Rec. 601 weights, in 256ths. */
const LUMA = { red: 77, green: 150, blue: 29 };

/** Each pair is where a property begins to count as red, and where it counts in full. */
const CHROMA = [64, 100] as const;
const SATURATION = [0.41, 0.48] as const;
const DEGREES_TO_MAGENTA = [28, 18] as const;
/** Skin and wood lie a little towards orange, but are paler or darker than an orange-red. */
const DEGREES_TO_ORANGE_WHEN_DULL = 7;
const DEGREES_TO_ORANGE_WHEN_VIVID = 13;
const VIVID_SATURATION = [0.5, 0.72] as const;
const VIVID_LEVEL = [150, 235] as const;
const ORANGE_FADE_DEGREES = 3;
const DEGREES_PER_SECTOR = 60;
/** A red is printed solid until it is paler or darker than this, so that logos come out flat. */
const PALEST_SOLID = 64;
const DARKEST_SOLID = 190;

/** Returns 0 at `from` and before it, 1 at `to` and past it, and a straight slope between. */
export function ramp(value: number, from: number, to: number): number {
  return Math.min(1, Math.max(0, (value - from) / (to - from)));
}

/** Returns how surely a colour is red, from 0 to 1. */
function redness(red: number, green: number, blue: number): number {
  const chroma = red - Math.min(green, blue);
  const saturation = chroma / red;
  if (saturation <= SATURATION[0]) return 0;
  const hue = DEGREES_PER_SECTOR * (green - blue) / chroma;
  const vividness = ramp(saturation, VIVID_SATURATION[0], VIVID_SATURATION[1]) *
    ramp(red, VIVID_LEVEL[0], VIVID_LEVEL[1]);
  const reach = DEGREES_TO_ORANGE_WHEN_DULL +
    vividness * (DEGREES_TO_ORANGE_WHEN_VIVID - DEGREES_TO_ORANGE_WHEN_DULL);
  const byHue = hue >= 0
    ? ramp(hue, reach, reach - ORANGE_FADE_DEGREES)
    : ramp(-hue, DEGREES_TO_MAGENTA[0], DEGREES_TO_MAGENTA[1]);
  return byHue * ramp(chroma, CHROMA[0], CHROMA[1]) *
    ramp(saturation, SATURATION[0], SATURATION[1]);
}

/** Separates an opaque picture. Without red ink, pure red becomes black. */
export function separate({ data, width, height, channels }: Raster, hasRed: boolean): Planes {
  const light = new Uint8Array(width * height);
  let reds: Uint8Array | undefined;
  for (let pixel = 0, at = 0; pixel < light.length; pixel++, at += channels) {
    const red = data[at]!;
    const green = data[at + 1]!;
    const blue = data[at + 2]!;
    const luma = LEVELS[(LUMA.red * red + LUMA.green * green + LUMA.blue * blue) >> 8]!;
    light[pixel] = luma;
    if (red - Math.max(green, blue) <= CHROMA[0] / 2) continue;

    if (!hasRed) {
      const palest = Math.max(green, blue);
      if (palest >= PALEST_SOLID) continue;
      const purity = ramp(palest, PALEST_SOLID, 2 * NOISE) *
        ramp(red, DARKEST_SOLID, FULL - 2 * NOISE);
      light[pixel] = luma * (1 - purity);
      continue;
    }
    const certainty = redness(red, green, blue);
    if (certainty === 0) continue;
    const white = ramp(Math.min(green, blue), PALEST_SOLID, FULL);
    const black = ramp(red, DARKEST_SOLID, 0);
    const share = certainty * Math.max(0, 1 - white - black);
    const lightness = certainty * white * FULL + (1 - certainty) * luma;
    reds ??= new Uint8Array(light.length);
    reds[pixel] = Math.round(share * FULL);
    light[pixel] = share === 1 ? 0 : Math.min(FULL, Math.round(lightness / (1 - share)));
  }
  return { light, red: reds };
}
