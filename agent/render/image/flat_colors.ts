// The colors of logos and charts look best as one solid ink, but in a photograph that would flatten
// the shading. A drawing tells itself by many pixels of exactly one color, and few of nearly that.
import { BLUE, GREEN, ORANGE, RED, YELLOW } from "../../../drivers/frame.ts";
import { hueOf } from "../inks.ts";
import { type MixTable, SHARE_STRIDE } from "./mix_table.ts";
import type { Raster } from "./raster.ts";

/** Of 255, how much of a mix one ink must be, to stand for all of it. */
const LEAST_SHARE = 150;
/** The hues that each ink may stand for. Others stay a mix, so a chart's orange is not its red. */
const HUES = [
  { ink: RED, from: 0, to: 15 },
  { ink: ORANGE, from: 15, to: 42 },
  { ink: YELLOW, from: 42, to: 70 },
  { ink: GREEN, from: 80, to: 165 },
  { ink: BLUE, from: 195, to: 255 },
  { ink: RED, from: 340, to: 360 },
];
const SHORTEST_RUN = 4;
const FEWEST_PIXELS = 16;
/** Of the pixels that share a color's mix, how many must be in runs of exactly that color. */
const LEAST_PURITY = 0.6;

interface Candidate {
  readonly cell: number;
  readonly ink: number;
  pixels: number;
}

function solidInkOf(color: number, cell: number, { shares }: MixTable): number | undefined {
  const main = HUES.filter(({ ink }) => shares[cell * SHARE_STRIDE + ink]! >= LEAST_SHARE);
  if (main.length === 0) return undefined;
  const hue = hueOf(color >> 16, color >> 8 & 0xff, color & 0xff);
  return main.find(({ from, to }) => hue >= from && hue < to)?.ink;
}

function findCandidates(
  { data, channels }: Raster,
  cells: Int32Array,
  table: MixTable,
): Candidate[] {
  const byColor = new Map<number, Candidate>();
  let [last, run] = [-1, 0];
  for (let pixel = 0, at = 0; pixel <= cells.length; pixel++, at += channels, run++) {
    const color = pixel === cells.length
      ? -1
      : data[at]! << 16 | data[at + 1]! << 8 | data[at + 2]!;
    if (color === last) continue;
    const ink = run >= SHORTEST_RUN ? solidInkOf(last, cells[pixel - 1]!, table) : undefined;
    if (ink !== undefined) {
      const candidate = byColor.get(last) ?? { cell: cells[pixel - 1]!, ink, pixels: 0 };
      candidate.pixels += run;
      byColor.set(last, candidate);
    }
    last = color;
    run = 0;
  }
  return [...byColor.values()].filter(({ pixels }) => pixels >= FEWEST_PIXELS);
}

function countCells(cells: Int32Array, table: MixTable): Uint32Array {
  const counts = new Uint32Array(table.shares.length / SHARE_STRIDE);
  for (let at = 0; at < cells.length; at++) counts[cells[at]!]!++;
  return counts;
}

/** Gives the flat colors of a picture the cell of the one ink that is most of their mix. */
export function solidifyFlatColors(raster: Raster, cells: Int32Array, table: MixTable): void {
  const candidates = findCandidates(raster, cells, table);
  if (candidates.length === 0) return;
  const counts = countCells(cells, table);
  const flat = candidates.filter(({ cell, pixels }) => pixels >= LEAST_PURITY * counts[cell]!);
  if (flat.length === 0) return;
  // Cell 0 is black, so it can mean no change.
  const replacements = counts.fill(0);
  for (const { cell, ink } of flat) replacements[cell] = table.cellOfInk(ink);
  for (let at = 0; at < cells.length; at++) cells[at] = replacements[cells[at]!] || cells[at]!;
}
