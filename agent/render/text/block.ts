import type { Ink, Size } from "../../../drivers/frame.ts";
import type { TextAlign } from "../../../schemas/content.ts";
import type { Surface } from "../surface.ts";
import type { Line } from "./paragraph.ts";
import { advanceOf, type Glyph, inVisualOrder } from "./shape.ts";

/** The vertical measures of a block, in whole pixels. */
export interface Metrics {
  readonly size: number;
  /** From the top of the block to the first baseline. */
  readonly ascent: number;
  /** From the last baseline to the bottom of the block. */
  readonly descent: number;
  /** From one baseline to the next. */
  readonly lineHeight: number;
}

/** How to align lines, and within what width; by default, to the left of the block's own. */
export interface DrawOptions {
  readonly align?: TextAlign;
  readonly width?: number;
}

/** No glyph reaches further than this many sizes from its pen. */
const FURTHEST_REACH = 2;
/** The line through struck text, in sizes. */
const STRIKE = { height: 0.3, thickness: 0.07 };

function leftOf({ width, paragraph }: Line, align: TextAlign, within: number): number {
  if (align === "center") return Math.floor((within - width) / 2);
  const isAtRight = align === "right" || align === (paragraph.isRightToLeft ? "start" : "end");
  return isAtRight ? within - width : 0;
}

/** Returns the shift that centres a line's ink: "B" has more room at its side than "k" has. */
function opticalNudge(glyphs: readonly Glyph[], size: number): number {
  const [first, last] = [glyphs.at(0)?.outline, glyphs.at(-1)?.outline];
  if (!first?.advance || !last?.advance) return 0;
  return Math.trunc((last.advance - last.right - first.left) * size / 2);
}

/** Text broken into lines at one size, ready to draw. */
export class TextBlock implements Size {
  readonly lines: readonly Line[];
  readonly metrics: Metrics;
  readonly width: number;
  readonly height: number;
  /** Whether text was left out for lack of room. */
  readonly isCutShort: boolean;

  constructor(lines: readonly Line[], metrics: Metrics, isCutShort: boolean) {
    this.lines = lines;
    this.metrics = metrics;
    this.isCutShort = isCutShort;
    this.width = lines.reduce((widest, { width }) => Math.max(widest, width), 0);
    this.height = metrics.ascent + (lines.length - 1) * metrics.lineHeight + metrics.descent;
  }

  get breaksWords(): boolean {
    return this.lines.some(({ endsMidWord }) => endsMidWord);
  }

  /** Draws the block with its top left corner at `x`, `y`. */
  draw(surface: Surface, x: number, y: number, ink: Ink, options: DrawOptions = {}): void {
    const { align = "left", width = this.width } = options;
    const { size, ascent, lineHeight } = this.metrics;
    const { clip } = surface;
    if (clip.width === 0 || clip.height === 0) return;
    const reach = FURTHEST_REACH * size;
    for (const [index, line] of this.lines.entries()) {
      const baseline = y + ascent + index * lineHeight;
      if (baseline + reach < clip.y || baseline - reach > clip.y + clip.height) continue;
      const { paragraph, start, end, suffix } = line;
      const glyphs = inVisualOrder(paragraph.glyphs.slice(start, end).concat(suffix));
      const nudge = align === "center" ? opticalNudge(glyphs, size) : 0;
      const left = x + leftOf(line, align, width) + (paragraph.isRightToLeft ? 0 : line.indent);
      this.#drawLine(surface, glyphs, left + nudge, baseline, ink);
    }
  }

  #drawLine(
    surface: Surface,
    glyphs: readonly Glyph[],
    x: number,
    baseline: number,
    ink: Ink,
  ): void {
    const { size } = this.metrics;
    const { clip } = surface;
    const reach = FURTHEST_REACH * size;
    let pen = x;
    for (const glyph of glyphs) {
      if (pen - reach > clip.x + clip.width) return;
      if (pen + reach >= clip.x) {
        const mask = glyph.outline.face.mask(glyph.outline.id, size);
        const left = pen + Math.round(glyph.xOffset * size) + mask.left;
        surface.drawMask(mask, left, baseline - Math.round(glyph.yOffset * size) - mask.top, ink);
      }
      const width = advanceOf(glyph, size);
      if (glyph.isStruck) {
        const height = Math.max(1, Math.round(size * STRIKE.thickness));
        const y = baseline - Math.round(size * STRIKE.height + height / 2);
        surface.fill({ x: pen, y, width, height }, ink);
      }
      pen += width;
    }
  }
}
