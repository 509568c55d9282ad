import type { GlyphMask, Reach } from "../text/freetype.ts";
import { advanceOf, inVisualOrder } from "../text/shape.ts";
import type { Box } from "../surface.ts";
import type { Brush } from "./brush.ts";
import { findFont } from "./fonts.ts";
import { type ColoredText, linesOf } from "./markup.ts";
import type { Point, Sheet } from "./sheet.ts";
import type { Stage } from "./stage.ts";

/** Glyphs that are ready to be placed. Their pens are measured from the first baseline's start. */
export interface Lettering {
  readonly glyphs: readonly { mask: GlyphMask; pen: Point; color: string }[];
  readonly width: number;
  /** From the first baseline to the last; 0 for a single line. */
  readonly depth: number;
  /** From the first baseline up to the ascender, and from the last down to the descender. */
  readonly reach: Reach;
}

/** How text is set. */
export interface Setting {
  readonly font: string;
  readonly size: number;
  readonly maxWidth?: number;
  readonly truncate?: boolean;
  readonly align?: "left" | "center" | "right";
  readonly spacing?: number;
}

/** A border round glyphs. */
export interface Halo {
  readonly stroke_width: number;
  readonly stroke_fill: string;
}

/** What shaping costs, in pixels painted. */
const WORK = { perText: 4_000, perCharacter: 400 };

/** Returns how much of the room that a line leaves goes before it. */
export function indentOf(room: number, align: "left" | "center" | "right"): number {
  return Math.floor(room * { left: 0, center: 0.5, right: 1 }[align]);
}

/** Shapes text and breaks it into lines. */
export function setText(colored: ColoredText, setting: Setting, stage: Stage): Lettering {
  const { maxWidth = Infinity, truncate, align = "left", spacing = 0 } = setting;
  const size = Math.max(1, setting.size);
  stage.sheet.charge(WORK.perText + colored.text.length * (WORK.perCharacter + size ** 2 / 2));
  const { reach: { above, below }, style } = findFont(setting.font, stage);
  // At the canvas's own path, a missing glyph is told once.
  const text = stage.context.text(colored.text, style);
  const parts = linesOf(colored);
  const lines = text.paragraphs.flatMap((paragraph, index) => {
    const wrapped = paragraph.wrap(size, maxWidth, truncate ? 1 : Infinity);
    const kept = truncate && wrapped.length > 1 ? [paragraph.cutShort(0, size, maxWidth)] : wrapped;
    return kept.map((line) => ({ ...line, colors: parts[index]?.colors ?? [] }));
  });

  const width = lines.reduce((widest, line) => Math.max(widest, line.width), 0);
  const pitch = Math.ceil(above * size) + spacing;
  const glyphs = lines.flatMap(({ paragraph, start, end, suffix, colors, ...line }, row) => {
    let x = indentOf(width - line.width, align);
    return inVisualOrder(paragraph.glyphs.slice(start, end).concat(suffix)).map((glyph) => {
      const source = suffix.includes(glyph) ? paragraph.glyphs[end - 1] : glyph;
      const pen = {
        x: x + Math.round(glyph.xOffset * size),
        y: row * pitch - Math.round(glyph.yOffset * size),
      };
      x += advanceOf(glyph, size);
      const color = colors[source?.cluster ?? 0] ?? colors.at(-1)!;
      return { mask: glyph.outline.face.mask(glyph.outline.id, size), pen, color };
    });
  });
  const reach = { above: Math.ceil(above * size), below: Math.ceil(below * size) };
  return { glyphs, width, depth: (lines.length - 1) * pitch, reach };
}

/** Returns the box round all the ink, measured from the first baseline's start. */
function inkedBox({ glyphs }: Lettering): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { mask, pen } of glyphs) {
    if (mask.bits.every((byte) => byte === 0)) continue;
    left = Math.min(left, pen.x + mask.left);
    right = Math.max(right, pen.x + mask.left + mask.width);
    top = Math.min(top, pen.y - mask.top);
    bottom = Math.max(bottom, pen.y - mask.top + mask.height);
  }
  if (top >= bottom) return { x: 0, y: 0, width: 0, height: 0 };
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/**
 * Paints glyphs with their `anchor` at a point, each in its own colour unless there is a `brush`.
 * Returns the box round their ink.
 */
export function paintLettering(
  sheet: Sheet,
  lettering: Lettering,
  { x, y, anchor, brush }: Point & { readonly anchor: string; readonly brush?: Brush },
  halo?: Halo,
): Box {
  const { glyphs, width, depth, reach } = lettering;
  const inked = inkedBox(lettering);
  const [ascender, descender] = [-reach.above, depth + reach.below];
  const middle = Math.round((ascender + descender) / 2);
  const across: Record<string, number> = { l: 0, m: Math.round(width / 2), r: width };
  const down: Record<string, number> = {
    a: ascender,
    t: inked.y,
    m: middle,
    s: 0,
    b: inked.y + inked.height,
    d: descender,
  };
  const origin = { x: x - across[anchor[0]!]!, y: y - down[anchor[1]!]! };

  const stampAll = (brushOf: (box: Box, color: string) => Brush, spread: number): void => {
    // Every brush is chosen first, so that no glyph takes its neighbour for its background.
    const stamps = glyphs.map(({ mask, pen, color }) => {
      const [x, y] = [origin.x + pen.x + mask.left, origin.y + pen.y - mask.top];
      const box = { x, y, width: mask.width, height: mask.height };
      return { mask, box, brush: brushOf(box, color) };
    });
    for (const { mask, box, brush } of stamps) sheet.stamp(mask, box, brush, spread);
  };
  if (halo?.stroke_width) {
    stampAll((box) => sheet.brush(halo.stroke_fill, box, "area"), halo.stroke_width);
  }
  stampAll((box, color) => brush ?? sheet.brush(color, box, "text"), 0);
  return { ...inked, x: origin.x + inked.x, y: origin.y + inked.y };
}
