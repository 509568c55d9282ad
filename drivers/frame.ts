/** The inks that a panel can show. The position of a name is its value in a {@linkcode Frame}. */
export const COLORS = ["white", "black", "red", "yellow", "green", "blue", "orange"] as const;
export type Color = typeof COLORS[number];

export const WHITE = 0;
export const BLACK = 1;
export const RED = 2;
export const YELLOW = 3;
export const GREEN = 4;
export const BLUE = 5;
export const ORANGE = 6;
export type Ink = 0 | 1 | 2 | 3 | 4 | 5 | 6;

/** Returns the value that stands for a color in a {@linkcode Frame}. */
export function inkOf(color: Color): Ink {
  return COLORS.indexOf(color) as Ink;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A picture in a panel's inks: one {@linkcode Ink} a pixel, row by row from the top left. */
export interface Frame extends Size {
  readonly pixels: Uint8Array;
}

/** Returns a white frame. */
export function createFrame({ width, height }: Size): Frame {
  return { width, height, pixels: new Uint8Array(width * height) };
}
