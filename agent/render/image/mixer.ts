// Finds the shares of ink that make a color on a panel with inks other than red. A color is mixed
// from black, white and only the two inks beside its hue, so greys stay clean and skin has no green.
import { BLACK, type Color, COLORS, type Ink, inkOf, WHITE } from "../../../drivers/frame.ts";
import { PURE_COLORS, type Rgb } from "../inks.ts";
import { reflectanceOf } from "./measured.ts";
import { ramp } from "./separate.ts";

/** A color as its lightness, from 0 to 1, and its place on the color wheel, with grey at 0, 0. */
export interface Tone {
  readonly light: number;
  readonly x: number;
  readonly y: number;
}

interface ColoredInk extends Tone {
  readonly ink: Ink;
}

const FULL = 255;
/**
 * Inks mix in linear light, which is a power of 2.2. Paper is dim, so that would be too dark; a
 * power of 1 would be pale.
 */
const MIXING_POWER = 1.5;
const DISPLAY_GAMMA = 2.2;
/** Levels this near to black or white are taken for it, so that JPEG noise leaves no dots. */
const NOISE = 6;
/** Lightness always counts a little, so that a vivid surface keeps its shading. */
const MOST_VIVIDNESS = 0.7;
/** Each pair is where an effect begins, and where it is complete. */
const CHROMA_THAT_COUNTS = { from: 4, to: 14 };
const SATURATION_KEPT_OVER_LIGHTNESS = { from: 0.05, to: 0.7 };
const DISTANCE_TO_PURE = { from: 80, to: 20 };
/** A hue that no two inks enclose keeps the nearest ink for only this many degrees. */
const DEGREES_PAST_LAST_INK = { from: 45, to: 5 };

const LEVELS = Float64Array.from(
  { length: FULL + 1 },
  (_, level) => ramp(level, NOISE, FULL - NOISE) ** MIXING_POWER,
);

function effect(value: number, { from, to }: { from: number; to: number }): number {
  return ramp(value, from, to);
}

function toneOf(red: number, green: number, blue: number): Tone {
  return {
    light: 0.25 * red + 0.65 * green + 0.1 * blue,
    x: red - (green + blue) / 2,
    y: (green - blue) * Math.sqrt(3) / 2,
  };
}

function cross(a: Tone, b: Tone): number {
  return a.x * b.y - a.y * b.x;
}

/** Moves a mix towards one solid ink. */
function pull(shares: Float64Array, ink: Ink, amount: number): void {
  if (amount === 0) return;
  for (let other = 0; other < shares.length; other++) shares[other]! *= 1 - amount;
  shares[ink]! += amount;
}

/** Mixes colors from one panel's inks. */
export class Mixer {
  /** How each ink looks, by its value. */
  readonly tones: readonly Tone[];
  /** The inks that have a hue, in order round the color wheel. */
  readonly #wheel: readonly ColoredInk[];
  readonly #pure: readonly { rgb: Rgb; ink: Ink }[];
  readonly #shares = new Float64Array(COLORS.length);

  constructor(colors: readonly Color[]) {
    this.tones = COLORS.map((color) => {
      const [red, green, blue] = reflectanceOf(colors.includes(color) ? color : "black", colors);
      const power = MIXING_POWER / DISPLAY_GAMMA;
      return toneOf(red ** power, green ** power, blue ** power);
    });
    const colored = colors.filter((color) => inkOf(color) > BLACK);
    this.#wheel = colored.map((color) => ({ ...this.tones[inkOf(color)]!, ink: inkOf(color) }))
      .sort((a, b) => Math.atan2(a.y, a.x) - Math.atan2(b.y, b.x));
    // Pure red and blue are dark, so without their own ink they are solid black.
    this.#pure = [...new Set<Color>([...colored, "red", "blue"])].map((color) => ({
      rgb: PURE_COLORS[color],
      ink: colors.includes(color) ? inkOf(color) : BLACK,
    }));
  }

  /** Returns the share of each ink, by its value. They add up to 1, and last until the next call. */
  mix(red: number, green: number, blue: number): Float64Array {
    const tone = toneOf(LEVELS[red]!, LEVELS[green]!, LEVELS[blue]!);
    const brightest = Math.max(red, green, blue);
    const chroma = brightest - Math.min(red, green, blue);
    const shares = this.#coloredShares(tone, effect(chroma, CHROMA_THAT_COUNTS));
    const saturation = chroma / Math.max(1, brightest);
    const vividness = MOST_VIVIDNESS * effect(saturation, SATURATION_KEPT_OVER_LIGHTNESS);
    this.#addGrey(shares, tone.light, vividness);

    // The pure colors come out as their inks, and nothing else.
    for (const { rgb: pure, ink } of this.#pure) {
      const squared = (red - pure[0]) ** 2 + (green - pure[1]) ** 2 + (blue - pure[2]) ** 2;
      pull(shares, ink, effect(Math.sqrt(squared), DISTANCE_TO_PURE));
    }
    return shares;
  }

  /** Returns how much colored ink would give a tone's hue and chroma, which may be more than fits. */
  #coloredShares(tone: Tone, strength: number): Float64Array {
    const shares = this.#shares.fill(0);
    if (strength === 0 || (tone.x === 0 && tone.y === 0)) return shares;
    const wheel = this.#wheel;
    for (let index = 0; index < wheel.length; index++) {
      const last = wheel[index]!;
      const next = wheel[(index + 1) % wheel.length]!;
      const span = cross(last, next);
      if (span <= 0 || cross(last, tone) < 0 || cross(tone, next) < 0) continue;
      shares[last.ink] = strength * cross(tone, next) / span;
      shares[next.ink] = strength * cross(last, tone) / span;
      return shares;
    }
    const along = (ink: Tone): number => tone.x * ink.x + tone.y * ink.y;
    const degreesTo = (ink: Tone): number =>
      Math.abs(Math.atan2(cross(ink, tone), along(ink))) * 180 / Math.PI;
    const ink = this.#wheel.reduce((a, b) => degreesTo(b) < degreesTo(a) ? b : a);
    const nearness = effect(degreesTo(ink), DEGREES_PAST_LAST_INK);
    shares[ink.ink] = strength * nearness * Math.max(0, along(ink)) / (ink.x ** 2 + ink.y ** 2);
    return shares;
  }

  /**
   * Fills a mix up with black and white. Where the inks cannot give both the lightness and the
   * chroma, `vividness` says how far the chroma wins.
   */
  #addGrey(shares: Float64Array, light: number, vividness: number): void {
    let area = 0;
    let inkLight = 0;
    for (const { ink, light } of this.#wheel) {
      area += shares[ink]!;
      inkLight += shares[ink]! * light;
    }
    if (area > 0) {
      const atThisLightness = Math.min(1, light / inkLight, (1 - light) / (area - inkLight));
      const atThisChroma = 1 / Math.max(1, area + Math.max(0, light - inkLight));
      const scale = atThisLightness + vividness * (atThisChroma - atThisLightness);
      for (const { ink } of this.#wheel) shares[ink]! *= scale;
      area *= scale;
      inkLight *= scale;
    }
    const room = Math.max(0, 1 - area);
    shares[WHITE] = Math.min(room, Math.max(0, light - inkLight));
    shares[BLACK] = room - shares[WHITE];
  }
}
