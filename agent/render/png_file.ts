// The one kind of PNG that Placard writes. A library for every kind would cost each sign megabytes,
// and compress in JavaScript.
import { Buffer } from "node:buffer";
import { crc32, deflateSync, inflateSync } from "node:zlib";
import { COLORS, type Size } from "../../drivers/frame.ts";
import { PURE_COLORS } from "./inks.ts";

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
/** In the order of the inks' values, so that an index in the file is an ink. */
const PALETTE = Buffer.from(COLORS.flatMap((color) => PURE_COLORS[color]));
const INKS_AT_DEPTH = new Map([[1, 2], [2, 3], [4, COLORS.length]]);
const INDEXED_COLOR = 3;
/** A chunk's length and name come before its data, and its checksum after. */
const CHUNK = { before: 8, after: 4 };

/** A picture as its file holds it. */
export interface IndexedPng extends Size {
  /** Bits a pixel: 1, 2 with red, or 4 with other inks. */
  readonly depth: number;
  /** Each row is a zero, which means no filter, and then its packed pixels. */
  readonly data: Uint8Array;
}

export function writeIndexedPng(png: IndexedPng): Uint8Array {
  const chunks = [chunk("IDAT", deflateSync(png.data)), chunk("IEND", Buffer.alloc(0))];
  // A copy, as a small Buffer keeps a whole pool alive.
  return new Uint8Array(Buffer.concat([openingOf(png), ...chunks]));
}

/** Reads a file that {@linkcode writeIndexedPng} made. Throws on any other. */
export function readIndexedPng(file: Uint8Array): IndexedPng {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  const header = bytes.subarray(SIGNATURE.length + CHUNK.before);
  const [width, height, depth] = [header.readUInt32BE(0), header.readUInt32BE(4), header[8]!];
  const opening = openingOf({ width, height, depth });
  if (!INKS_AT_DEPTH.has(depth) || !opening.equals(bytes.subarray(0, opening.length))) {
    throw new TypeError("Cannot read the PNG as a frame: its palette is not the panel's inks");
  }
  const start = opening.length + CHUNK.before;
  const data = inflateSync(bytes.subarray(start, start + bytes.readUInt32BE(opening.length)));
  return { width, height, depth, data };
}

/** Returns all that comes before the pixels. */
function openingOf({ width, height, depth }: Omit<IndexedPng, "data">): Buffer {
  const header = Buffer.from([...Array(8).fill(0), depth, INDEXED_COLOR, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  const palette = PALETTE.subarray(0, 3 * (INKS_AT_DEPTH.get(depth) ?? 0));
  return Buffer.concat([SIGNATURE, chunk("IHDR", header), chunk("PLTE", palette)]);
}

function chunk(name: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(CHUNK.before + data.length + CHUNK.after);
  bytes.writeUInt32BE(data.length);
  bytes.write(name, 4, "latin1");
  bytes.set(data, CHUNK.before);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -CHUNK.after)), bytes.length - CHUNK.after);
  return bytes;
}
