// The colors of logos and charts look best as one solid ink, but in a photograph that would flatten
// the shading. A drawing tells itself by many pixels of exactly one color, and few of nearly that.
import { BLACK, COLORS } from "../../../drivers/frame.ts";
import { type MixTable, SHARE_STRIDE } from "./mix_table.ts";
import type { Raster } from "./raster.ts";

/** Of 255, how much of a mix one ink must be, to stand for all of it. */
const LEAST_SHARE = 150;
const SHORTEST_RUN = 4;
const FEWEST_PIXELS = 16;
/** Of the pixels that share a color's mix, how many must be in runs of exactly that color. */
const LEAST_PURITY = 0.6;

interface Candidate {
  readonly cell: number;
  readonly ink: number;
  pixels: number;
}

function mainInkOf({ shares }: MixTable, cell: number): number | undefined {
  for (let ink = BLACK + 1; ink < COLORS.length; ink++) {
    if (shares[cell * SHARE_STRIDE + ink]! >= LEAST_SHARE) return ink;
  }
  return undefined;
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
    const ink = run >= SHORTEST_RUN ? mainInkOf(table, cells[pixel - 1]!) : undefined;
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

/** Gives the flat colors of a picture the cell of the one ink that is most of their mix. */
export function solidifyFlatColors(raster: Raster, cells: Int32Array, table: MixTable): void {
  const candidates = findCandidates(raster, cells, table);
  if (candidates.length === 0) return;
  const counts = new Uint32Array(table.shares.length / SHARE_STRIDE);
  for (let at = 0; at < cells.length; at++) counts[cells[at]!]!++;
  const flat = candidates.filter(({ cell, pixels }) => pixels >= LEAST_PURITY * counts[cell]!);
  if (flat.length === 0) return;
  // Cell 0 is black, so it can mean no change.
  const replacements = counts.fill(0);
  for (const { cell, ink } of flat) replacements[cell] = table.cellOfInk(ink);
  for (let at = 0; at < cells.length; at++) cells[at] = replacements[cells[at]!] || cells[at]!;
}
