import { BLACK, type Color, createFrame, type Frame, type Size } from "../../../drivers/frame.ts";
import { check } from "../../../schemas/check.ts";
import { contentSchema } from "../../../schemas/content.ts";
import { render } from "../../render/render.ts";
import { inset, Surface } from "../../render/surface.ts";

/** The card's margin and the side of its corner mark, as shares of the shorter side. */
const MARGIN = 0.04;
const CORNER = 0.2;
const TICK_EVERY = 8;
/** The width that a patch needs for the longest name of an ink, in heights of its text. */
const PATCH_EMS = 4.4;
/** The height that a card needs with two rows of patches. */
const TWO_ROWS_EMS = 13;
const PALE_INKS: readonly Color[] = ["white", "yellow", "orange"];

/**
 * Draws a picture that no turn, mirror or shift leaves the same: a line along each outermost row
 * and column, a mark in the top left corner, an arrow, words, and a patch of each ink.
 */
export async function drawTestCard(
  size: Size,
  colors: readonly Color[],
  caption: string,
): Promise<Frame> {
  const surface = new Surface(createFrame(size), colors);
  const side = Math.min(size.width, size.height);
  const margin = Math.round(side * MARGIN);
  const inner = inset(surface.clip, margin);
  const { frame } = await render(check(contentSchema, describeCard(size, colors, caption)), {
    width: inner.width,
    height: inner.height,
    colors,
  });
  surface.drawFrame(frame, inner.x, inner.y);
  drawEdges(surface, Math.ceil(margin / 2));
  const corner = Math.round(side * CORNER);
  for (let y = 0; y < corner; y++) surface.fill({ x: 0, y, width: corner - y, height: 1 }, BLACK);
  return surface.frame;
}

function describeCard(size: Size, colors: readonly Color[], caption: string): unknown {
  const usualEm = Math.min(size.width, size.height) / 10;
  const isOneRow = colors.length * PATCH_EMS * usualEm <= size.width;
  const em = Math.round(isOneRow ? usualEm : Math.min(usualEm, size.height / TWO_ROWS_EMS));
  const patches = colors.map((background) => ({
    type: "text",
    text: background,
    size: em,
    bold: true,
    align: "center",
    grow: 1,
    padding: Math.round(em / 3),
    border: 1,
    background,
    color: PALE_INKS.includes(background) ? "black" : "white",
  }));
  const gap = Math.round(em / 3);
  const perRow = Math.max(1, Math.floor(size.width / (em * PATCH_EMS)));
  const rows = splitEvenly(patches, perRow).map((children) => ({ type: "row", gap, children }));
  return {
    type: "column",
    justify: "space-between",
    children: [
      {
        type: "row",
        justify: "center",
        align: "center",
        gap: 0,
        children: [
          { type: "icon", name: "arrow-up-bold", width: 3 * em, height: 3 * em },
          { type: "text", text: "Top", size: 2 * em, bold: true },
        ],
      },
      { type: "text", text: caption, size: em, align: "center" },
      { type: "column", gap, children: rows },
    ],
  };
}

/** Splits items into as few rows of at most `most` as there can be, of about the same length. */
function splitEvenly<T>(items: readonly T[], most: number): T[][] {
  const count = Math.ceil(items.length / most);
  const startOf = (row: number): number => Math.ceil(row * items.length / count);
  return Array.from({ length: count }, (_, row) => items.slice(startOf(row), startOf(row + 1)));
}

/** The ticks show where an edge is, if its own line is lost. */
function drawEdges(surface: Surface, length: number): void {
  const { width, height } = surface.clip;
  surface.outline(surface.clip, 1, BLACK);
  for (let x = 0; x < width; x += TICK_EVERY) {
    for (const y of [0, height - length]) surface.fill({ x, y, width: 1, height: length }, BLACK);
  }
  for (let y = 0; y < height; y += TICK_EVERY) {
    for (const x of [0, width - length]) surface.fill({ x, y, width: length, height: 1 }, BLACK);
  }
}
