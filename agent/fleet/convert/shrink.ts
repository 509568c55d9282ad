import type { Sharp } from "sharp";
import type { Size } from "../../../drivers/frame.ts";
import { decodeStrictly } from "../../render/image/bitmap.ts";
import { checkPixels, DECODE_MS } from "../../render/image/limits.ts";
import { type Raster, sizeToServe } from "../../render/image/raster.ts";
import { fromRaster, sharp, toRaster } from "../../render/image/vips.ts";

const JPEG = { quality: 90, chromaSubsampling: "4:4:4" };
/** A drawing is worth this many times the bytes of a JPEG, which would blur its edges. */
const LOSSLESS_WORTH = 2;

function hasTransparency({ data, channels }: Raster): boolean {
  return channels === 4 && data.some((byte, at) => at % 4 === 3 && byte !== 0xff);
}

/** Saves pixels without loss. */
export function toPng(raster: Raster): Promise<Uint8Array> {
  return fromRaster(raster).png({ adaptiveFiltering: true }).toBuffer();
}

function scale(image: Sharp, { width, height }: Size): Promise<Raster> {
  return toRaster(image.autoOrient().resize(width, height, { fit: "fill" }), DECODE_MS);
}

async function save(raster: Raster): Promise<Uint8Array> {
  const png = await toPng(raster);
  if (hasTransparency(raster)) return png;
  const jpeg = await fromRaster(raster).jpeg(JPEG).toBuffer();
  return png.length <= LOSSLESS_WORTH * jpeg.length ? png : jpeg;
}

/** Saves pixels as a file that is no larger than the screens need. */
export async function shrinkRaster(raster: Raster, screens: readonly Size[]): Promise<Uint8Array> {
  const size = sizeToServe(raster, screens);
  return await save(size.width < raster.width ? await scale(fromRaster(raster), size) : raster);
}

/** Returns a smaller file with all that the screens need, or the same file if there is none. */
export async function shrinkFile(file: Uint8Array, screens: readonly Size[]): Promise<Uint8Array> {
  const header = await sharp(file, { failOn: "error" }).metadata();
  const { format, autoOrient: upright } = header;
  checkPixels(header);
  const size = sizeToServe(upright, screens);
  if (size.width >= upright.width && size.height >= upright.height) return file;
  const shrunk = await save(await decodeStrictly(file, format, (image) => scale(image, size)));
  // An AVIF may be shorter than its small copy, and still take more memory than a sign has.
  return shrunk.length < file.length || format === "heif" ? shrunk : file;
}
