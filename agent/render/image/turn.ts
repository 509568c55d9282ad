import type { Size } from "../../../drivers/frame.ts";
import type { Allowance, SourceImage } from "./picture.ts";
import { type Fit, fittedSize, type Raster } from "./raster.ts";
import { fromRaster, resize, toRaster } from "./vips.ts";

/** A picture is cut down to this before a turn, which holds all of it in memory. */
const LARGEST: Size = { width: 2_000, height: 2_000 };

/** Turns a picture clockwise, and then fits it to a box. */
export async function rasterizeTurned(
  picture: SourceImage,
  { box, fit, degrees }: { box: Size; fit: Fit; degrees: number },
  allowance: Allowance,
): Promise<Raster> {
  const isLarge = picture.width > LARGEST.width || picture.height > LARGEST.height;
  const firstFit = isLarge && fit !== "none" ? "contain" : "none";
  const upright = await picture.rasterize(LARGEST, firstFit, allowance);
  const start = performance.now();
  const turning = fromRaster(upright).ensureAlpha().rotate(degrees, { background: "transparent" });
  const turned = await toRaster(turning, allowance.remainingMs);
  const fitting = resize(fromRaster(turned), turned, fittedSize(turned, box, fit), fit);
  const raster = await toRaster(fitting, allowance.remainingMs);
  allowance.remainingMs -= performance.now() - start;
  return raster;
}
