import { COLORS, type Frame } from "./frame.ts";
import type { Panel } from "./panel.ts";
import type { PlaneName } from "./sequence.ts";

/** Stands for a spare pixel of a RAM row, beside the inks. */
const SPARE = COLORS.length;

/** Packs a plane as RAM holds it, first pixel highest. An ink that the panel lacks is black. */
export function packPlane(
  panel: Panel,
  frame: Frame,
  plane: PlaneName,
  isInverted = false,
): Uint8Array {
  const { bits, codes } = codingOf(panel, plane);
  const codeOf = new Uint8Array(SPARE + 1);
  for (const [ink, color] of COLORS.entries()) {
    const index = panel.colors.indexOf(panel.colors.includes(color) ? color : "black");
    codeOf[ink] = codes[index]! ^ Number(isInverted);
  }
  if (panel.ramRow?.padding === "white") codeOf[SPARE] = codeOf[COLORS.indexOf("white")]!;
  return pack(inRamOrder(panel, frame), codeOf, bits);
}

/** How many rows of RAM a picture fills. */
export function ramRows({ ramOrder, width, height }: Panel): number {
  return ramOrder === "rows" ? height : width;
}

function codingOf(panel: Panel, plane: PlaneName): { bits: number; codes: readonly number[] } {
  if (plane === "inks") {
    if (!panel.inkCodes) throw new TypeError(`Panel "${panel.id}" has no codes for its inks`);
    return panel.inkCodes;
  }
  const isSet = (color: string): boolean =>
    plane !== "blank" && color !== "black" && (plane !== "accent" || color !== "white");
  return { bits: 1, codes: panel.colors.map((color) => Number(isSet(color))) };
}

function pack(pixels: Uint8Array, codeOf: Uint8Array, bits: number): Uint8Array {
  const packed = new Uint8Array(pixels.length * bits / 8);
  // Two pixels are looked up at once, for speed.
  const pairs = new Uint8Array((SPARE + 1) << 8);
  for (let first = 0; first <= SPARE; first++) {
    for (let second = 0; second <= SPARE; second++) {
      pairs[first << 8 | second] = codeOf[first]! << bits | codeOf[second]!;
    }
  }
  const view = new DataView(pixels.buffer, pixels.byteOffset, pixels.length);
  for (let index = 0, next = 0; index < packed.length; index++) {
    let byte = 0;
    for (let filled = 0; filled < 8; filled += 2 * bits, next += 2) {
      byte = byte << 2 * bits | pairs[view.getUint16(next)]!;
    }
    packed[index] = byte;
  }
  return packed;
}

function inRamOrder(panel: Panel, { width, height, pixels }: Frame): Uint8Array {
  const { ramOrder, ramRow } = panel;
  if (ramOrder === "rows" && !ramRow) return pixels;
  const { length, first, along, across } = {
    "rows": { length: width, first: 0, along: 1, across: width },
    "columns": { length: height, first: width - 1, along: width, across: -1 },
    "columns-from-left": { length: height, first: (height - 1) * width, along: -width, across: 1 },
  }[ramOrder];
  const { pixels: rowPixels = length, offset = 0, isMirrored = false } = ramRow ?? {};
  const rows = ramRows(panel);
  const ram = new Uint8Array(rowPixels * rows).fill(SPARE);
  for (let row = 0; row < rows; row++) {
    const from = first + row * across;
    const to = row * rowPixels + offset;
    for (let at = 0; at < length; at++) {
      ram[to + (isMirrored ? length - 1 - at : at)] = pixels[from + at * along]!;
    }
  }
  return ram;
}
