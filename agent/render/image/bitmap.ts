import type { Metadata, Sharp } from "sharp";
import { messageOf } from "../../../schemas/problem.ts";
import { checkMemory, checkPixels, type Cost } from "./limits.ts";
import type { Raster, Source } from "./raster.ts";
import { countJpegScans, type Format, isComplete } from "./structure.ts";
import { resize, sharp, toRaster } from "./vips.ts";

const MOST_JPEG_SCANS = 100;
/** Scaling keeps up to about this many rows of the file at hand. */
const ROWS_HELD = 2_000;
/** As measured: the decoder's own planes, their copies, and the pixels that are made from them. */
const AVIF_BYTES_PER_PIXEL = 20;
/** A JPEG coefficient takes two bytes; these are the samples a pixel has at each subsampling. */
const JPEG_SAMPLES: Readonly<Record<string, number>> = { "4:2:0": 1.5, "4:2:2": 2 };
/** What cameras and editors get wrong without harm to the picture. */
const HARMLESS_FLAW = /: \d{1,2} extraneous bytes|Invalid SOS parameters|JFIF revision|iCCP|sRGB/;

/** A file may be within the limit on pixels, but costly in the way that it was saved. */
function costOf(bytes: Uint8Array, format: Format, header: Metadata): Cost {
  const { width, height, channels, isProgressive } = header;
  const pixels = width * height;
  const pixelBytes = channels * (header.depth === "ushort" ? 2 : 1);
  if (format === "gif") {
    // An animation may keep a second frame to go back to.
    return [pixels * 4 * Math.min(2, header.pages ?? 1), "a GIF is decoded whole"];
  }
  if (format === "tiff") return [pixels * pixelBytes, "a TIFF may be decoded whole"];
  if (format === "avif") return [pixels * AVIF_BYTES_PER_PIXEL, "an AVIF is decoded whole"];
  if (format === "webp") {
    const isPlainLossy = new TextDecoder().decode(bytes.subarray(12, 16)) === "VP8 ";
    return [isPlainLossy ? 0 : pixels * 4, "this kind of WebP is decoded whole"];
  }
  if (format === "jpeg" && isProgressive) {
    const samples = (channels === 3 && JPEG_SAMPLES[header.chromaSubsampling ?? ""]) || channels;
    return [pixels * samples * 2, "a progressive JPEG is decoded whole"];
  }
  if (isProgressive) return [pixels * pixelBytes, "an interlaced PNG is decoded whole"];
  // A JPEG is shrunk as it is read, so its rows are short by the time that they are held.
  const rows = Math.min(height, format === "jpeg" ? ROWS_HELD / 4 : ROWS_HELD);
  return [width * rows * pixelBytes, "its rows are very long"];
}

/** Reads the header of a file that libvips decodes. Of several frames or pages, the first is used. */
export async function openBitmap(bytes: Uint8Array, format: Format): Promise<Source> {
  if (!isComplete(bytes, format)) throw new Error("the file is cut short");
  const header = await sharp(bytes, { limitInputPixels: false, failOn: "error" }).metadata();
  checkPixels(header);
  if (format === "jpeg" && header.isProgressive && countJpegScans(bytes) > MOST_JPEG_SCANS) {
    throw new RangeError(`it has more than the limit of ${MOST_JPEG_SCANS} scans`);
  }
  return {
    ...header.autoOrient,
    warnings: format === "tiff" && (header.pages ?? 1) > 1
      ? [`The TIFF has ${header.pages} pages, and only the first is shown`]
      : [],
    isHeavy: checkMemory(header, bytes, costOf(bytes, format, header)),
    async rasterize(size, fit, timeoutMs) {
      if (format === "webp" && fit === "none") {
        const twoCopies = header.width * header.height * 4 * 2;
        checkMemory(header, bytes, [twoCopies, "a WebP that is not scaled is decoded whole"]);
      }
      return await decodeStrictly(
        bytes,
        format,
        (image) => toRaster(resize(image, header, size, fit), timeoutMs),
      );
    },
  };
}

/** Runs a decoding that fails at any flaw in the file, except those that are known to be harmless. */
export async function decodeStrictly(
  bytes: Uint8Array,
  format: string,
  decode: (image: Sharp) => Promise<Raster>,
): Promise<Raster> {
  try {
    // Scanners write tags of their own, of which the TIFF decoder warns.
    return await decode(sharp(bytes, { failOn: format === "tiff" ? "error" : "warning" }));
  } catch (error) {
    if (!HARMLESS_FLAW.test(messageOf(error))) throw error;
    return await decode(sharp(bytes, { failOn: "error" }));
  }
}
