import { createFrame, type Frame, RED } from "../../drivers/frame.ts";
import { readIndexedPng, writeIndexedPng } from "./png_file.ts";

// Pixels are handled four at a time, as one little-endian word. A product with one of these gathers
// the word's four inks in its top byte, at one or at two bits each.
const GATHER_1_BIT = 0x08040201;
const GATHER_2_BITS = 0x40100401;
const SPREAD_1_BIT = spreadTable(1);
const SPREAD_2_BITS = spreadTable(2);

/** Encodes a frame as an indexed PNG: one bit a pixel, two with red, or four with other inks. */
export function encodePng({ width, height, pixels }: Frame): Uint8Array {
  const depth = depthOf(pixels);
  const { stride, row, words } = rowOf(width, depth);
  const data = new Uint8Array((1 + stride) * height);
  for (let y = 0, at = 1; y < height; y++, at++) {
    row.set(pixels.subarray(y * width, (y + 1) * width));
    for (let byte = 0; byte < stride; byte++) {
      data[at++] = depth === 4
        ? row[2 * byte]! << 4 | row[2 * byte + 1]!
        : depth === 2
        ? Math.imul(words[byte]!, GATHER_2_BITS) >>> 24
        : Math.imul(words[2 * byte]! << 4 | words[2 * byte + 1]!, GATHER_1_BIT) >>> 24;
    }
  }
  return writeIndexedPng({ width, height, depth, data });
}

/** Decodes a PNG that {@linkcode encodePng} made. Throws on any other. */
export function decodePng(png: Uint8Array): Frame {
  const { width, height, depth, data } = readIndexedPng(png);
  const frame = createFrame({ width, height });
  const { stride, row, words } = rowOf(width, depth);
  const visible = row.subarray(0, width);
  for (let y = 0, at = 1; y < height; y++, at++) {
    for (let byte = 0; byte < stride; byte++) {
      const inks = data[at++]!;
      if (depth === 4) {
        row[2 * byte] = inks >> 4;
        row[2 * byte + 1] = inks & 0xf;
      } else if (depth === 2) {
        words[byte] = SPREAD_2_BITS[inks]!;
      } else {
        words[2 * byte] = SPREAD_1_BIT[inks >> 4]!;
        words[2 * byte + 1] = SPREAD_1_BIT[inks & 0xf]!;
      }
    }
    frame.pixels.set(visible, y * width);
  }
  return frame;
}

function depthOf(pixels: Uint8Array): number {
  let depth = 1;
  for (let at = 0; at < pixels.length; at++) {
    if (pixels[at]! < RED) continue;
    if (pixels[at]! > RED) return 4;
    depth = 2;
  }
  return depth;
}

/** Makes room for one row of pixels, padded to whole bytes of the file. */
function rowOf(
  width: number,
  depth: number,
): { stride: number; row: Uint8Array; words: Uint32Array } {
  const stride = Math.ceil(width * depth / 8);
  const row = new Uint8Array(stride * 8 / depth);
  return { stride, row, words: new Uint32Array(row.buffer, 0, row.length >> 2) };
}

/** Maps four packed inks to their word. */
function spreadTable(depth: number): Uint32Array {
  return new Uint32Array(2 ** (4 * depth)).map((_, packed) => {
    const ink = (pixel: number): number => packed >> (3 - pixel) * depth & (2 ** depth - 1);
    return ink(0) | ink(1) << 8 | ink(2) << 16 | ink(3) << 24;
  });
}
