import { type Color, COLORS } from "../../drivers/frame.ts";

/** A color as content names it. `accent` is the panel's third ink. */
export type ColorName = Color | "accent";

/** What is behind a drawing: the color that the content asked for, and the one that was painted. */
export interface Background {
  readonly name: ColorName;
  readonly color: Color;
}

export const PAPER: Background = { name: "white", color: "white" };

/** Red, green and blue in sRGB, each from 0 to 255. */
export type Rgb = readonly [red: number, green: number, blue: number];

/** The color that stands for each ink in a picture file. */
export const PURE_COLORS: Readonly<Record<Color, Rgb>> = {
  white: [255, 255, 255],
  black: [0, 0, 0],
  red: [255, 0, 0],
  yellow: [255, 255, 0],
  green: [0, 255, 0],
  blue: [0, 0, 255],
  orange: [255, 128, 0],
};

/** The inks that may stand for each color, the nearest first. */
const NEAREST: Readonly<Record<Color, readonly Color[]>> = {
  white: ["white", "black"],
  black: ["black", "white"],
  red: ["red", "orange", "yellow", "black", "white"],
  yellow: ["yellow", "orange", "red", "white", "black"],
  green: ["green", "black", "white"],
  blue: ["blue", "black", "white"],
  orange: ["orange", "yellow", "red", "black", "white"],
};

/** Roughly how light each ink looks on a panel, in percent. */
const LIGHTNESS: Readonly<Record<Color, number>> = {
  white: 100,
  yellow: 85,
  orange: 60,
  red: 35,
  green: 35,
  blue: 30,
  black: 0,
};
/** The least difference in lightness at which text can be read. */
const LEGIBLE = 30;

/** Returns the color that a name means on a panel. Without a third ink, `accent` acts as red. */
export function meaningOf(name: ColorName, colors: readonly Color[]): Color {
  if (name !== "accent") return name;
  return COLORS.slice(2).find((color) => colors.includes(color)) ?? "red";
}

/** Returns the ink for an area, which is visible in any ink but that of its background. */
export function colorForArea(name: ColorName, behind: Background, colors: readonly Color[]): Color {
  if (name === behind.name) return behind.color;
  return nearest(name, colors, (color) => color !== behind.color);
}

/** Returns the ink for text and lines, which also need to be lighter or darker than their background. */
export function colorForText(name: ColorName, behind: Background, colors: readonly Color[]): Color {
  if (name === behind.name) return behind.color;
  const wanted = meaningOf(name, colors);
  // A pair of inks that the author named, and that the panel has, is the author's choice.
  const isAsNamed = colors.includes(wanted) && behind.name === behind.color;
  if (isAsNamed && wanted !== behind.color) return wanted;
  const lightness = LIGHTNESS[behind.color];
  return nearest(name, colors, (color) => Math.abs(LIGHTNESS[color] - lightness) >= LEGIBLE);
}

/** Returns whichever of black and white reads better on an ink. */
export function contrastTo(color: Color): "black" | "white" {
  return LIGHTNESS[color] > 50 ? "black" : "white";
}

function nearest(
  name: ColorName,
  colors: readonly Color[],
  suits: (color: Color) => boolean,
): Color {
  // Every list has black and white, and one of the two suits any background.
  return NEAREST[meaningOf(name, colors)].find((color) => colors.includes(color) && suits(color))!;
}

/** Returns a color's place on the color wheel: 0 degrees is red, 120 green and 240 blue. */
export function hueOf(red: number, green: number, blue: number): number {
  const radians = Math.atan2(Math.sqrt(3) * (green - blue), 2 * red - green - blue);
  return (radians * 180 / Math.PI + 360) % 360;
}
