import type { Raster } from "./raster.ts";

/** What an `image` node may change in its picture. */
export interface Adjustments {
  /** A factor, or `auto` to spread the picture's tones from black to white. */
  readonly contrast?: number | "auto" | undefined;
  readonly invert?: boolean | undefined;
}

const FULL = 255;
const MIDDLE = FULL / 2;
/** `auto` lets this share of the picture at each end become black or white. */
const CLIPPED_SHARE = 0.005;
/** Tones that lie closer together than this are noise, and not worth spreading. */
const LEAST_RANGE = 16;

/** Returns the darkest and the lightest level that matter in what is opaque. */
function rangeOf({ data, channels }: Raster): [number, number] {
  const counts = new Uint32Array(FULL + 1);
  for (let at = 0; at < data.length; at += channels) {
    if (channels === 4 && data[at + 3]! < MIDDLE) continue;
    for (let channel = at; channel < at + 3; channel++) counts[data[channel]!]!++;
  }
  const clipped = CLIPPED_SHARE * counts.reduce((sum, count) => sum + count);
  let [below, above] = [0, 0];
  const darkest = counts.findIndex((count) => (below += count) > clipped);
  const lightest = counts.findLastIndex((count) => (above += count) > clipped);
  return lightest - darkest < LEAST_RANGE ? [0, FULL] : [darkest, lightest];
}

function stretch({ data, channels }: Raster, [darkest, lightest]: [number, number]): void {
  const levels = Uint8ClampedArray.from(
    { length: FULL + 1 },
    (_, level) => (level - darkest) * FULL / (lightest - darkest),
  );
  for (let at = 0; at < data.length; at += channels) {
    for (let channel = at; channel < at + 3; channel++) data[channel] = levels[data[channel]!]!;
  }
}

/** Swaps light and dark, but keeps hues: in a true negative, red would need a cyan ink. */
function invertLightness({ data, channels }: Raster): void {
  for (let at = 0; at < data.length; at += channels) {
    const [red, green, blue] = [data[at]!, data[at + 1]!, data[at + 2]!];
    const shift = FULL - Math.max(red, green, blue) - Math.min(red, green, blue);
    for (let channel = at; channel < at + 3; channel++) data[channel]! += shift;
  }
}

/** Changes a picture in place. */
export function adjust(raster: Raster, { contrast = 1, invert }: Adjustments): void {
  if (contrast === "auto") stretch(raster, rangeOf(raster));
  else if (contrast !== 1) {
    stretch(raster, [MIDDLE - MIDDLE / contrast, MIDDLE + MIDDLE / contrast]);
  }
  if (invert) invertLightness(raster);
}
