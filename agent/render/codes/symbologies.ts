// The generic build leaves out Node's PNG writer and fonts; only the bare modules are used.
import bwip from "bwip-js/generic";
import { quote } from "../../../schemas/nearest.ts";
import { messageOf, Rejection } from "../../../schemas/problem.ts";
import { checkDigit, upceCheckDigit } from "./gtin.ts";
import type { Matrix } from "./matrix.ts";

/** The codes that are made of bars. */
export type LinearFormat = "ean13" | "ean8" | "upca" | "upce" | "code128" | "code39";

/** What a standard says of a code's looks. Places are in modules from the first bar. */
export interface Symbology {
  readonly name: string;
  /** The quiet zones, left and right. */
  readonly quiet: readonly [number, number];
  /** Where each digit's cell starts, in a code of fixed length. */
  readonly cells?: readonly number[];
}

/** A code of bars. */
export interface LinearCode extends Symbology {
  /** What it holds, with any check digit that is printed. */
  readonly text: string;
  readonly bars: readonly { readonly start: number; readonly width: number }[];
  /** In modules, without the quiet zones. */
  readonly length: number;
}

/** The width of one digit in EAN and UPC, in modules. */
export const CELL = 7;
const LONGEST_LINEAR = 200;
const UTF8_ECI = "^ECI000026";

function cellsFrom(start: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => start + index * CELL);
}

const SYMBOLOGIES: Readonly<Record<LinearFormat, Symbology>> = {
  ean13: {
    name: "EAN-13",
    quiet: [11, 7],
    cells: [-9, ...cellsFrom(3.5, 6), ...cellsFrom(49.5, 6)],
  },
  ean8: { name: "EAN-8", quiet: [7, 7], cells: [...cellsFrom(3.5, 4), ...cellsFrom(35.5, 4)] },
  upca: {
    name: "UPC-A",
    quiet: [9, 9],
    cells: [-9, ...cellsFrom(10.5, 5), ...cellsFrom(49.5, 5), 97],
  },
  upce: { name: "UPC-E", quiet: [9, 9], cells: [-9, ...cellsFrom(3.5, 6), 53] },
  code128: { name: "Code 128", quiet: [10, 10] },
  code39: { name: "Code 39", quiet: [10, 10] },
};

function completeDigits(format: LinearFormat, data: string, count: number, path: string): string {
  const { name } = SYMBOLOGIES[format];
  const digits = data.replace(/^['’]|[\s-]/g, "");
  if (!/^\d+$/.test(digits) || digits.length > count || digits.length < count - 1) {
    const expected = `${count} digits, or ${count - 1} without the check digit`;
    throw Rejection.at(path, `${name} takes ${expected}, not ${quote(data)}`);
  }
  const body = digits.slice(0, count - 1);
  if (format === "upce" && !/^[01]/.test(body)) {
    throw Rejection.at(path, `${name} starts with 0 or 1, unlike ${quote(data)}`);
  }
  const right = `${body}${(format === "upce" ? upceCheckDigit : checkDigit)(body)}`;
  if (right.startsWith(digits)) return right;
  const wrong = `Wrong check digit in ${name} ${digits}: it should be ${right.at(-1)}`;
  const other = format === "ean8" && /^[01]/.test(body)
    ? `. As a UPC-E it would end in ${upceCheckDigit(body)}`
    : "";
  throw Rejection.at(path, `${wrong}, not ${digits.at(-1)}${other}`);
}

function checkText(format: LinearFormat, data: string, path: string): string {
  const { name, cells } = SYMBOLOGIES[format];
  if (cells) return completeDigits(format, data, cells.length, path);
  if (data === "" || data.length > LONGEST_LINEAR) {
    throw Rejection.at(path, `${name} takes 1 to ${LONGEST_LINEAR} characters, not ${data.length}`);
  }
  const [stray] = (format === "code39" ? /[^0-9A-Z $%+./-]/u : /[^\0-\xff]/u).exec(data) ?? [];
  if (stray === undefined) return data;
  const alphabet = format === "code39"
    ? "capitals, digits, spaces and $%+-./; code128 holds more"
    : "Latin-1; datamatrix holds any text";
  throw Rejection.at(path, `${name} cannot hold ${quote(stray)}, only ${alphabet}`);
}

/** Checks data and encodes it as bars. A missing EAN or UPC check digit is added. */
export function encodeLinear(format: LinearFormat, data: string, path: string): LinearCode {
  const text = checkText(format, data, path);
  const [{ sbs: widths }] = bwip.raw({ bcid: format, text, binarytext: true }) as [
    { sbs: number[]; bbs: number[]; bhs: number[] },
  ];
  const bars = [];
  let length = 0;
  for (let index = 0, start = 0; index < widths.length; index += 2) {
    const width = widths[index]!;
    bars.push({ start, width });
    length = start + width;
    start = length + (widths[index + 1] ?? 0);
  }
  return { ...SYMBOLOGIES[format], text, bars, length };
}

/** Encodes text as the smallest square Data Matrix. */
export function encodeDataMatrix(data: string, path: string): Matrix {
  if (data === "") throw Rejection.at(path, "A Data Matrix cannot be empty");
  // Readers assume Latin-1 unless they are told.
  const content = /[^\0-\x7f]/.test(data)
    ? { text: UTF8_ECI + data.toWellFormed().replaceAll("^", "^^"), parsefnc: true }
    : { text: data };
  try {
    const [code] = bwip.raw({ bcid: "datamatrix", ...content });
    const { pixs, pixx, pixy } = code as { pixs: number[]; pixx: number; pixy: number };
    return Array.from(
      { length: pixy },
      (_, row) => pixs.slice(row * pixx, (row + 1) * pixx).map(Boolean),
    );
  } catch (error) {
    if (!/TooLong|NoValidSymbol|TooMuchData/i.test(messageOf(error))) throw error;
    throw Rejection.at(path, "Too long for a Data Matrix, which holds about 1,550 bytes");
  }
}
