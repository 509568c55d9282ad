import { correction, generate, mode } from "lean-qr";
import { Rejection } from "../../../schemas/problem.ts";
import type { Matrix } from "./matrix.ts";

/** How much damage a QR code survives, from 7 % to 30 %. */
export type ErrorCorrection = "L" | "M" | "Q" | "H";

const MOST_BYTES = { L: 2953, M: 2331, Q: 1663, H: 1273 };
/** What the marker for UTF-8 takes of those. */
const MARKER_BYTES = 1;

/** Tells whether text is sure to fit the largest QR code at this level. */
export function fitsQr(data: string, level: ErrorCorrection): boolean {
  return new TextEncoder().encode(data).length <= MOST_BYTES[level];
}

/** Text beyond ASCII is marked as UTF-8 where there is room, or readers would guess its encoding. */
function segmentOf(data: string, level: ErrorCorrection): ReturnType<typeof mode.bytes> {
  if (/^\d+$/.test(data)) return mode.numeric(data);
  if (/^[\dA-Z $%*+./:-]+$/.test(data)) return mode.alphaNumeric(data);
  const bytes = new TextEncoder().encode(data);
  const isMarked = bytes.length > data.length && bytes.length + MARKER_BYTES <= MOST_BYTES[level];
  return isMarked ? mode.utf8(data) : mode.bytes(bytes);
}

/** Encodes text as the smallest QR code with at least this level of error correction. */
export function encodeQr(data: string, level: ErrorCorrection, path: string): Matrix {
  if (data === "") throw Rejection.at(path, "A QR code cannot be empty");
  try {
    const code = generate(segmentOf(data, level), { minCorrectionLevel: correction[level] });
    const { size: length } = code;
    return Array.from({ length }, (_, y) => Array.from({ length }, (_, x) => code.get(x, y)));
  } catch (error) {
    if (fitsQr(data, level)) throw error;
    const most = `${MOST_BYTES[level]} bytes at error correction ${level}`;
    throw Rejection.at(path, `Too long for a QR code, which holds ${most}`);
  }
}
