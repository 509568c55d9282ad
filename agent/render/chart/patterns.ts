import type { Ink } from "../../../drivers/frame.ts";
import { type Box, intersect, type Surface } from "../surface.ts";

/** How a series is drawn. */
export interface Pen {
  readonly ink: Ink;
  /** The ink behind the chart. */
  readonly paper: Ink;
  /** Tells apart series of one ink and kind, from 0, which is solid, to 5. */
  readonly pattern: number;
  /** Of a line, in pixels. */
  readonly thickness: number;
}

/** The lengths of dashes and gaps in turn, in thicknesses. The round tip adds one to each dash. */
const DASHES = [[1], [2.5, 2.8], [0, 2.2], [4, 2.4, 0, 2.4], [7, 3], [0, 2, 0, 5]];
/** Whether a pixel of a bar is inked: solid, hatched, hollow, dotted, lined and crossed. */
const FILLS: readonly ((x: number, y: number) => boolean)[] = [
  () => true,
  (x, y) => (x + y) % 4 === 0,
  () => false,
  (x, y) => (x + y) % 2 === 0,
  (_, y) => y % 4 === 0,
  (x, y) => x % 4 === 0 || y % 4 === 0,
];

/** Returns whether a line is inked at a distance along it. */
export function isDash(distance: number, { pattern, thickness }: Pen): boolean {
  const lengths = DASHES[pattern]!.map((length) => Math.max(1.5, length * thickness));
  let rest = distance % lengths.reduce((total, length) => total + length);
  return lengths.findIndex((length) => (rest -= length) < 0) % 2 === 0;
}

/** Draws one bar, or its sample in the legend. */
export function paintBar(
  surface: Surface,
  bar: Box,
  { ink, paper, pattern, thickness }: Pen,
): void {
  if (pattern === 0) return surface.fill(bar, ink);
  const scale = Math.max(1, Math.floor(thickness / 2));
  const isInked = FILLS[pattern]!;
  const { x, y, width, height } = intersect(surface.clip, bar);
  for (let row = y; row < y + height; row++) {
    for (let column = x; column < x + width; column++) {
      surface.set(
        column,
        row,
        isInked(Math.floor(column / scale), Math.floor(row / scale)) ? ink : paper,
      );
    }
  }
  if (bar.width > 2 * scale) surface.outline(bar, scale, ink);
}
