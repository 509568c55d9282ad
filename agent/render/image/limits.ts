import type { Size } from "../../../drivers/frame.ts";
import { LIMITS } from "../../../schemas/limits.ts";

const MILLION = 1_000_000;

/** Scaling works on whole rows, so a thin strip of few pixels can still take gigabytes. */
const LONGEST_SIDE = 20_000;

/** What a file and its decoder may hold at once, so that the drawing process keeps to its limit. */
const PICTURE_BYTES = 130 * MILLION;
const HEAVY_BYTES = 50 * MILLION;

/** As it was received, as text, as base64 and as bytes. */
const COPIES_OF_A_FILE = 4;

/** How long all the pictures of one sign may take to decode. */
export const DECODE_MS = 30_000;

/** Throws if a picture has more pixels than a sign accepts. */
export function checkPixels({ width, height }: Size): void {
  const excess = `${width}x${height} is more than the limit of`;
  if (width * height > LIMITS.imagePixels) {
    throw new RangeError(`${excess} ${LIMITS.imagePixels / MILLION} megapixels`);
  }
  if (Math.max(width, height) > LONGEST_SIDE) {
    throw new RangeError(`${excess} ${LONGEST_SIDE} pixels a side`);
  }
}

/** What decoding a file holds at once, and why it is so much. */
export type Cost = readonly [bytes: number, cause: string];

/** Throws if decoding a file would take too much memory. Returns whether it takes a good deal. */
export function checkMemory(size: Size, file: Uint8Array, [decoderBytes, cause]: Cost): boolean {
  const bytes = decoderBytes + COPIES_OF_A_FILE * file.length;
  if (bytes <= PICTURE_BYTES) return bytes > HEAVY_BYTES;
  throw new RangeError(
    `${cause}, and at ${size.width}x${size.height} that takes ${Math.ceil(bytes / MILLION)} MB, ` +
      `more than the limit of ${PICTURE_BYTES / MILLION} MB; scale it down first`,
  );
}
