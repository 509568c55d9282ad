import { type Color, COLORS, RED, type Size } from "../../../drivers/frame.ts";
import type { Format } from "./protocol.ts";

/** Room for the largest e-paper that is made, yet a size that is quick to draw. */
export const LONGEST_SIDE = 2560;

/** Tells whether a size that came from a sign or a browser is one that a panel can have. */
export function isPlausible({ width, height }: Size): boolean {
  return [width, height].every((side) =>
    Number.isInteger(side) && side >= 1 && side <= LONGEST_SIDE
  );
}

/** Returns the format of a panel or a sign. */
export function formatOf(sign: Size & { readonly colors: readonly string[] }): Format {
  const { width, height, colors } = sign;
  const inks = COLORS.slice(RED + 1).filter((color) => colors.includes(color));
  return { width, height, red: colors.includes("red"), ...inks.length > 0 && { inks } };
}

/** Returns all the inks of a format. */
export function colorsOf({ red, inks = [] }: Format): Color[] {
  return COLORS.filter((color, ink) => ink < RED || (ink === RED ? red : inks.includes(color)));
}
