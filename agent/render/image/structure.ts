// What the decoder does not tell. It stops reading where a crop ends, and shows half a GIF without
// complaint, so a file that was cut short has to be found by its structure.
import { Buffer } from "node:buffer";
import type { ImageFormat } from "../../../schemas/image_format.ts";

/** The formats that libvips decodes. */
export type Format = Exclude<ImageFormat, "bmp" | "svg">;

const MARKER = 0xff;
const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;
const GIF_SCREEN_FLAGS = 10;
const GIF_HEADER_BYTES = 13;
const GIF_EXTENSION = 0x21;
const GIF_IMAGE = 0x2c;
const GIF_IMAGE_HEADER_BYTES = 10;
const RIFF_HEADER_BYTES = 8;

function view(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Skips a JPEG's segments, whose thumbnail has markers of its own. */
function firstScan(file: Buffer): number {
  let at = file.indexOf(MARKER, 2);
  while (at >= 0 && at + 4 <= file.length && file[at + 1] !== START_OF_SCAN) {
    const isPadding = file[at + 1] === MARKER || file[at + 1] === 0;
    at = file.indexOf(MARKER, at + (isPadding ? 1 : 2 + file.readUInt16BE(at + 2)));
  }
  return at < 0 ? file.length : at;
}

/** Counts the passes that a progressive JPEG makes over its pixels. */
export function countJpegScans(bytes: Uint8Array): number {
  let scans = 0;
  for (let at = firstScan(view(bytes)); at >= 0; at = bytes.indexOf(MARKER, at + 1)) {
    if (bytes[at + 1] === END_OF_IMAGE) break;
    if (bytes[at + 1] === START_OF_SCAN) scans++;
  }
  return scans;
}

function hasFirstGifFrame(file: Buffer): boolean {
  const paletteBytes = (flags = 0): number => flags & 0x80 ? 3 * (2 << (flags & 7)) : 0;
  let at = GIF_HEADER_BYTES + paletteBytes(file[GIF_SCREEN_FLAGS]);
  const skipBlocks = (): void => {
    while (file[at]) at += file[at]! + 1;
    at++;
  };
  while (file[at] === GIF_EXTENSION) {
    at += 2;
    skipBlocks();
  }
  if (file[at] !== GIF_IMAGE) return false;
  at += GIF_IMAGE_HEADER_BYTES;
  at += paletteBytes(file[at - 1]) + 1;
  skipBlocks();
  return at <= file.length;
}

/** Tells whether a file goes on to the end of its picture. */
export function isComplete(bytes: Uint8Array, format: Format): boolean {
  const file = view(bytes);
  switch (format) {
    case "png":
      return file.lastIndexOf("IEND") >= 0;
    case "jpeg":
      return file.lastIndexOf(Uint8Array.of(MARKER, END_OF_IMAGE)) > firstScan(file);
    case "gif":
      return hasFirstGifFrame(file);
    case "webp":
      return file.readUInt32LE(4) + RIFF_HEADER_BYTES <= file.length;
    case "tiff":
    case "avif":
      return true; // Their decoders miss no part that they need.
  }
}
