import type { Frame, Ink } from "../../../drivers/frame.ts";
import { type Box, inset, intersect, type Surface, UNDRAWN } from "../surface.ts";

/** What a node's background, border and radius come to on a panel. */
export interface Backdrop {
  readonly fill: Ink | undefined;
  /** The ink of a pattern's dots on the fill. */
  readonly dots: Ink | undefined;
  readonly border: number;
  readonly borderInk: Ink;
  readonly radius: number;
  /** How far the dots keep from what is drawn on them, in pixels. */
  readonly clearance: number;
}

/** Returns how many pixels a round corner takes off a row of a box. */
function cornerWidth({ y, height }: Box, radius: number, row: number): number {
  const depth = radius - Math.min(row - y, y + height - 1 - row) - 0.5;
  return depth <= 0 ? 0 : Math.round(radius - Math.sqrt(radius ** 2 - depth ** 2));
}

/** Remembers the pixels outside a box's round corners, and returns what puts them back. */
function saveCorners({ frame, clip }: Surface, box: Box, radius: number): () => void {
  const saved: { start: number; pixels: Uint8Array }[] = [];
  const area = intersect(clip, box);
  for (let y = area.y; y < area.y + area.height; y++) {
    const width = cornerWidth(box, radius, y);
    for (const x of width === 0 ? [] : [box.x, box.x + box.width - width]) {
      const strip = intersect(area, { x, y, width, height: 1 });
      const start = y * frame.width + strip.x;
      if (strip.width > 0) {
        saved.push({ start, pixels: frame.pixels.slice(start, start + strip.width) });
      }
    }
  }
  return () => saved.forEach(({ start, pixels }) => frame.pixels.set(pixels, start));
}

function paintBorder(
  surface: Surface,
  box: Box,
  { border, borderInk }: Backdrop,
  radius: number,
): void {
  surface.outline(box, border, borderInk);
  const inner = inset(box, border);
  const area = intersect(surface.clip, inner);
  for (let y = area.y; radius > border && y < area.y + area.height; y++) {
    const width = cornerWidth(inner, radius - border, y);
    for (const x of [inner.x, inner.x + inner.width - width]) {
      surface.fill({ x, y, width, height: 1 }, borderInk);
    }
  }
}

function isClear({ pixels, width }: Frame, around: Box, fill: Ink): boolean {
  for (let y = around.y; y < around.y + around.height; y++) {
    for (let x = around.x; x < around.x + around.width; x++) {
      const pixel = pixels[y * width + x]!;
      if (pixel % UNDRAWN !== fill) return false;
    }
  }
  return true;
}

/** Puts a pattern where nothing was drawn. Dots that touched letters would blur them. */
function paintPattern(
  { frame, clip }: Surface,
  box: Box,
  fill: Ink,
  dots: Ink,
  clearance: number,
): void {
  const area = intersect(clip, box);
  const dotted: number[] = [];
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let x = area.x; x < area.x + area.width; x++) {
      const at = y * frame.width + x;
      if (frame.pixels[at] !== fill + UNDRAWN) continue;
      frame.pixels[at] = fill;
      if (y % 2 !== 0 || (x + y) % 4 !== 0) continue;
      const around = intersect(area, inset({ x, y, width: 1, height: 1 }, -clearance));
      if (isClear(frame, around, fill)) dotted.push(at);
    }
  }
  for (const at of dotted) frame.pixels[at] = dots;
}

/** Paints a node's background, then its content, and cuts both to its corners. */
export async function paintOnBackdrop(
  surface: Surface,
  box: Box,
  backdrop: Backdrop,
  paintContent: () => void | Promise<void>,
): Promise<void> {
  const { fill, dots, border, clearance } = backdrop;
  const radius = Math.min(backdrop.radius, Math.floor(Math.min(box.width, box.height) / 2));
  const restoreCorners = radius > 0 ? saveCorners(surface, box, radius) : undefined;
  if (fill !== undefined) surface.fill(box, dots === undefined ? fill : (fill + UNDRAWN) as Ink);
  await paintContent();
  if (fill !== undefined && dots !== undefined) paintPattern(surface, box, fill, dots, clearance);
  if (border > 0) paintBorder(surface, box, backdrop, radius);
  restoreCorners?.();
}
