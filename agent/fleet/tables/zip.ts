import { Buffer } from "node:buffer";
import { inflateRawSync } from "node:zlib";

/** Where fields lie in a zip file's closing record, its directory's entries and its files' headers. */
const END = { mark: "PK\x05\x06", count: 8, start: 16 };
const ENTRY = { length: 46, packed: 20, lengths: [28, 30, 32], start: 42 };
const FILE = { mark: "PK\x03\x04", length: 30, method: 8, unpacked: 22, lengths: [26, 28] };
const DEFLATE = 8;
/** Stands in a size's place where a later field holds it. */
const ELSEWHERE = 0xffffffff;

/** Tells whether a file begins as .xlsx and .ods do. */
export function isZip(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, FILE.mark.length)) === FILE.mark;
}

/**
 * Returns the files in a zip file, or undefined if together they are over `limit` bytes. It unpacks
 * to find out, as the sizes that a file states may be false. Throws if the file is damaged.
 */
export function unpack(bytes: Uint8Array, limit: number): Buffer[] | undefined {
  const files: Buffer[] = [];
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const lengthsAt = (start: number, fields: number[]): number =>
    fields.reduce((sum, field) => sum + zip.readUInt16LE(start + field), 0);
  const end = zip.lastIndexOf(END.mark);
  if (end < 0) throw new Error("its end is missing");
  let left = limit;
  let entry = zip.readUInt32LE(end + END.start);
  for (let count = zip.readUInt16LE(end + END.count); count > 0; count--) {
    const file = zip.readUInt32LE(entry + ENTRY.start);
    const stated = zip.readUInt32LE(file + FILE.unpacked) % ELSEWHERE;
    if (stated > left) return undefined;
    const start = file + FILE.length + lengthsAt(file, FILE.lengths);
    const data = zip.subarray(start, start + zip.readUInt32LE(entry + ENTRY.packed));
    try {
      const isPacked = zip.readUInt16LE(file + FILE.method) === DEFLATE && data.length > 0;
      files.push(isPacked ? inflateRawSync(data, { maxOutputLength: left + 1 }) : data);
    } catch (error) {
      if ((error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE") return undefined;
      throw error;
    }
    left -= files.at(-1)!.length;
    if (left < 0) return undefined;
    entry += ENTRY.length + lengthsAt(entry, ENTRY.lengths);
  }
  return files;
}
