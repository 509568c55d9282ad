import sharp, { type Sharp } from "sharp";
import type { Size } from "../../../drivers/frame.ts";
import type { Fit, Focus, Raster } from "./raster.ts";

const SECOND_MS = 1000;
const MOST_SEARCHED_PIXELS = 8_000_000;
const SIDEWAYS_ORIENTATIONS = [5, 6, 7, 8];

// A picture is decoded once, and the board has little memory.
sharp.cache(false);
sharp.concurrency(1);
// The decoders of all other formats stay out of a message's reach. svg_raster.ts adds SVG's.
sharp.block({ operation: ["VipsForeignLoad"] });
sharp.unblock({
  operation: ["Png", "Jpeg", "Nsgif", "Webp", "Tiff", "Heif"].map((name) =>
    `VipsForeignLoad${name}Buffer`
  ),
});

export { sharp };

/** The size of a picture as it is stored, and its EXIF orientation. */
export interface Stored extends Size {
  readonly orientation?: number | undefined;
}

/** Starts a pipeline from pixels in memory. */
export function fromRaster({ data, width, height, channels }: Raster): Sharp {
  return sharp(data, { raw: { width, height, channels } });
}

/** Scales an image to cover `size`, and crops it with the focus as near the middle as it can be. */
function cover(image: Sharp, upright: Size, size: Size, focus: Focus): Sharp {
  const scale = Math.max(size.width / upright.width, size.height / upright.height);
  const width = Math.max(size.width, Math.round(upright.width * scale));
  const height = Math.max(size.height, Math.round(upright.height * scale));
  if (focus === "auto") {
    // The search holds all of the scaled picture in memory.
    const position = width * height <= MOST_SEARCHED_PIXELS ? "attention" : "centre";
    return image.resize(size.width, size.height, { fit: "cover", position });
  }
  const start = (share: number, whole: number, part: number): number =>
    Math.max(0, Math.min(whole - part, Math.round(share * whole - part / 2)));
  return image.resize(width, height, { fit: "fill" }).extract({
    left: start(focus[0], width, size.width),
    top: start(focus[1], height, size.height),
    width: size.width,
    height: size.height,
  });
}

/** Scales or crops an image to exactly `size`, upright. */
export function resize(image: Sharp, stored: Stored, size: Size, fit: Fit): Sharp {
  const isSideways = SIDEWAYS_ORIENTATIONS.includes(stored.orientation ?? 1);
  if (typeof fit === "object") {
    const upright = isSideways ? { width: stored.height, height: stored.width } : stored;
    return cover(image.autoOrient(), upright, size, fit.focus);
  }
  if (fit !== "none") {
    return image.autoOrient()
      .resize(size.width, size.height, { fit: fit === "cover" ? "cover" : "fill" });
  }
  // Turning before cropping would hold the whole picture in memory.
  const [width, height] = isSideways ? [size.height, size.width] : [size.width, size.height];
  const left = Math.floor((stored.width - width) / 2);
  const top = Math.floor((stored.height - height) / 2);
  return image.extract({ left, top, width, height }).autoOrient();
}

/** Runs a pipeline. */
export async function toRaster(image: Sharp, timeoutMs: number): Promise<Raster> {
  const { data, info } = await image.toColourspace("srgb").raw({ depth: "uchar" })
    .timeout({ seconds: Math.max(1, Math.ceil(timeoutMs / SECOND_MS)) })
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: info.channels === 4 ? 4 : 3 };
}
