import type { Size } from "../../../drivers/frame.ts";

/** What a crop keeps: a point, as shares of the width and the height, or what stands out most. */
export type Focus = readonly [x: number, y: number] | "auto";

/** How a picture meets its box. With a focus it covers the box. */
export type Fit = "contain" | "cover" | "stretch" | "none" | { readonly focus: Focus };

/** Pixels in sRGB, row by row: three bytes each, or four with alpha. */
export interface Raster extends Size {
  readonly channels: 3 | 4;
  readonly data: Uint8Array;
}

/** An image file whose header has been read. Its size is the upright one. */
export interface Source extends Size {
  /** What will be drawn imperfectly. */
  readonly warnings?: readonly string[];
  /** Whether decoding may take so much memory that room should be made first. */
  readonly isHeavy: boolean;
  /** Decodes it to exactly `size`, and gives up after `timeoutMs`. */
  rasterize(size: Size, fit: Fit, timeoutMs: number): Promise<Raster>;
}

/** Returns how much of `box` a picture covers. */
export function fittedSize(picture: Size, box: Size, fit: Fit): Size {
  if (fit !== "contain" && fit !== "none") return { width: box.width, height: box.height };
  const toFit = Math.min(box.width / picture.width, box.height / picture.height);
  const scale = fit === "none" ? 1 : toFit;
  const along = (length: number, room: number): number =>
    Math.min(room, Math.max(1, Math.round(length * scale)));
  return { width: along(picture.width, box.width), height: along(picture.height, box.height) };
}

/** Returns the size at which a picture, shown whole, has all the pixels that any of `screens` can use. */
export function sizeToServe(picture: Size, screens: readonly Size[]): Size {
  return screens.map((screen) => fittedSize(picture, screen, "contain"))
    .reduce((a, b) => b.width * b.height > a.width * a.height ? b : a);
}
