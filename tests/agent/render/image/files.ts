// Image files, made from frames.
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import sharp from "sharp";
import { createFrame, type Frame, type Size } from "../../../../drivers/frame.ts";

const RGB = [[255, 255, 255], [0, 0, 0], [255, 0, 0], [255, 255, 0], [0, 255, 0], [0, 0, 255], [
  255,
  128,
  0,
]];

/** Makes a frame from rows of `.`, `#` and `r`, each a square of `scale` pixels. */
export function frameOf(rows: string[], scale = 1): Frame {
  const frame = createFrame({ width: rows[0]!.length * scale, height: rows.length * scale });
  for (const index of frame.pixels.keys()) {
    const [x, y] = [index % frame.width, Math.floor(index / frame.width)];
    frame.pixels[index] = ".#r".indexOf(rows[Math.floor(y / scale)]![Math.floor(x / scale)]!);
  }
  return frame;
}

/** A frame, ready to be saved in any format but BMP. */
export function imageOf({ pixels, width, height }: Frame) {
  const data = Uint8Array.from([...pixels].flatMap((ink) => RGB[ink]!));
  return sharp(data, { raw: { width, height, channels: 3 } });
}

/** An image of one CSS colour. */
export function flat(background: string, { width, height }: Size, channels: 3 | 4 = 3) {
  return sharp({ create: { width, height, channels, background }, limitInputPixels: false });
}

/** An `image` node. */
export function imageNode(file: Uint8Array, fields = {}) {
  return { type: "image", data: Buffer.from(file).toString("base64"), ...fields };
}

export function svgOf(body: string, root = 'width="296" height="128"'): Uint8Array {
  const names = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';
  return Buffer.from(`<svg ${names} ${root}>${body}</svg>`);
}

/** A BMP of 1, 4, 8, 16, 24 or 32 bits a pixel. */
export function bmpOf(frame: Frame, depth: number, { topDown = false, header = 40 } = {}): Buffer {
  const { width, height, pixels } = frame;
  const palette = depth <= 8 ? RGB.slice(0, Math.min(3, 2 ** depth)) : [];
  const start = 14 + header + 4 * palette.length;
  const stride = 4 * Math.ceil(width * depth / 32);
  const file = Buffer.alloc(start + stride * height);
  file.write("BM");
  [file.length, 0, start, header, width, topDown ? -height : height, depth << 16 | 1]
    .forEach((field, index) => file.writeInt32LE(field, 2 + 4 * index));
  file.writeUInt32LE(palette.length, 46);
  palette.forEach((color, index) => file.set(color.toReversed(), 14 + header + 4 * index));
  for (const [index, ink] of pixels.entries()) {
    const [bit, y] = [index % width * depth, Math.floor(index / width)];
    const at = start + stride * (topDown ? y : height - 1 - y) + (bit >> 3);
    if (depth <= 8) file[at]! |= ink << 8 - depth - bit % 8;
    else if (depth === 16) file.writeUInt16LE([0x7fff, 0, 0x7c00][ink]!, at);
    else file.set(RGB[ink]!.toReversed(), at);
  }
  return file;
}

export function pngChunk(name: string, data: Uint8Array): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(name), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** A black PNG at one bit a pixel: a few kilobytes for any size. */
export function blackPng({ width, height }: Size, ...chunks: Buffer[]): Buffer {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    pngChunk("IHDR", header),
    ...chunks,
    pngChunk("IDAT", deflateSync(Buffer.alloc((1 + Math.ceil(width / 8)) * height))),
    pngChunk("IEND", Buffer.alloc(0)),
  ]);
}
