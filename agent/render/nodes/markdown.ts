import type { Ink, Size } from "../../../drivers/frame.ts";
import type { MarkdownNode } from "../../../schemas/content.ts";
import { type Gutter, type Part, readParts } from "../markdown/parts.ts";
import { largestThat, most, sum } from "../numbers.ts";
import { type Box, inset, type Surface } from "../surface.ts";
import type { TextBlock } from "../text/block.ts";
import {
  type Context,
  CRAMPED,
  EASY,
  hairline,
  type Measure,
  sizeInPixels,
  SMALLEST_EM,
  type Strain,
  strainOfRows,
  type Style,
  topIn,
  type Widget,
  worstStrain,
} from "../widget.ts";

/** In ems. */
const MARKER_GAP = 0.45;
const QUOTE = { indent: 0.8, bar: 0.16 };
/** The widest spread doubles a gap, and adds at least this. */
const SPREAD_GAP = 0.6;

/** A part at one size and width. Its `y` counts from the top of the node. */
interface Placed extends Size {
  readonly part: Part;
  readonly block: TextBlock | undefined;
  readonly indent: number;
  readonly y: number;
  readonly gap: number;
  readonly strain: Strain;
}

function gutterWidth({ widest }: Gutter, size: number): number {
  if (widest === undefined) return Math.round(size * QUOTE.indent);
  return widest.layout({ size }).width + Math.round(size * MARKER_GAP);
}

function indentOf({ gutters }: Part, size: number): number {
  return sum(gutters.map((gutter) => gutterWidth(gutter, size)));
}

function heightOf(placed: readonly Placed[]): number {
  const { y = 0, height = 0 } = placed.at(-1) ?? {};
  return y + height;
}

class Markdown implements Widget {
  readonly overhangs = true;
  readonly grows: "width" | "both";
  readonly #node: MarkdownNode;
  readonly #context: Context;
  readonly #parts: readonly Part[];

  constructor(node: MarkdownNode, context: Context) {
    this.#node = node;
    this.#context = context;
    this.#parts = readParts(node, context);
    this.grows = node.size === "fit" ? "both" : "width";
  }

  narrowest(em: number): number {
    return this.#narrowestAt(this.#sizeAt(em));
  }

  measure(em: number, maxWidth: number, spread = 0): Measure {
    const placed = this.#place(this.#sizeAt(em), maxWidth, spread);
    const items = placed.filter(({ part }) => part.gutters.at(-1)?.marker);
    return {
      width: most(placed.map(({ indent, width }) => indent + width)),
      height: heightOf(placed),
      strain: worstStrain([...placed, {
        strain: strainOfRows(items.map(({ strain }) => strain !== EASY)),
      }]),
    };
  }

  async paint(surface: Surface, box: Box, inherited: Style): Promise<void> {
    const size = this.#chooseSize(box, inherited.em);
    let placed = this.#place(size, box.width, inherited.spread ?? 0);
    if (heightOf(placed) > box.height) placed = this.#place(size, box.width, 0);
    const top = topIn(box, heightOf(placed), inherited);
    if (heightOf(placed) > box.height) {
      this.#context.warn("The text does not fit its box and is cut short");
      placed = this.#cut(placed, size, box);
    }
    const color = this.#node.color ?? inherited.color;
    const style = { ...inherited, color, em: size, levelWith: undefined };
    const ink = surface.inkOn(color, style.background);
    const inside = surface.within(inset(box, -Math.ceil(size / 4)));
    for (const one of placed) {
      const { part, block, indent, height } = one;
      const [y, width] = [top + one.y, Math.max(0, box.width - indent)];
      const x = box.x + (part.isRightToLeft ? 0 : indent);
      this.#paintGutters(inside, { ...box, y }, one, size, ink);
      if (block !== undefined) {
        if (block.breaksWords) this.#context.warn("A word is too long for its box and is broken");
        const side = part.isRightToLeft ? "right" : "left";
        const align = indent > 0 ? side : this.#node.align ?? "start";
        block.draw(inside, x, y, ink, { align, width });
      } else if (part.table) await part.table.paint(inside, { x, y, width, height }, style);
      else inside.fill({ x, y, width, height }, ink);
    }
  }

  #paintGutters(surface: Surface, box: Box, placed: Placed, size: number, ink: Ink): void {
    const { part, block, gap, height } = placed;
    let start = 0;
    const leftOf = (offset: number, width: number) =>
      box.x + (part.isRightToLeft ? box.width - start - offset - width : start + offset);
    for (const gutter of part.gutters) {
      const width = gutterWidth(gutter, size);
      if (gutter.widest === undefined) {
        const bar = Math.max(2, Math.round(size * QUOTE.bar));
        const above = gutter.continues ? gap : 0;
        surface.fill(
          { x: leftOf(0, bar), y: box.y - above, width: bar, height: height + above },
          ink,
        );
      } else if (gutter.marker) {
        const marker = gutter.marker.layout({ size });
        const x = leftOf(width - Math.round(size * MARKER_GAP) - marker.width, marker.width);
        marker.draw(
          surface,
          x,
          box.y + (block ?? marker).metrics.ascent - marker.metrics.ascent,
          ink,
        );
      }
      start += width;
    }
  }

  /** Keeps the whole lines that fit, and ends the last of them in an ellipsis. */
  #cut(placed: readonly Placed[], size: number, box: Size): Placed[] {
    const leastOf = ({ block, height, part }: Placed) =>
      block?.metrics.lineHeight ?? (part.table ? Math.min(height, 2 * size) : height);
    const count = placed.findLastIndex((one) => one.y + leastOf(one) <= box.height) + 1;
    const kept = placed.slice(0, Math.max(1, count));
    while (kept.length > 1 && !kept.at(-1)!.block && !kept.at(-1)!.part.table) kept.pop();
    const last = kept.pop()!;
    const maxHeight = box.height - last.y;
    if (last.part.table) {
      // With less than its rows need when they touch, a table ends in an ellipsis of its own.
      const { height } = last.part.table.measure(size, Math.max(0, box.width - last.indent), -1);
      const hasMore = kept.length + 1 < placed.length;
      return [...kept, { ...last, height: hasMore ? Math.min(maxHeight, height) : maxHeight }];
    }
    const block = last.part.text?.layout({
      size: last.block!.metrics.size,
      maxWidth: Math.max(0, box.width - last.indent),
      maxHeight,
      isUnfinished: true,
    });
    return [...kept, { ...last, block, height: block?.height ?? last.height }];
  }

  #place(size: number, maxWidth: number, spread: number): Placed[] {
    let bottom = 0;
    return this.#parts.map((part): Placed => {
      const { text, table, isHeading } = part;
      const indent = indentOf(part, size);
      const room = Math.max(0, maxWidth - indent);
      const balance = isHeading || this.#node.align === "center";
      const block = text?.layout({ size: this.#sizeOf(part, size, room), maxWidth: room, balance });
      const measure: Measure = block ?? table?.measure(size, room, spread) ??
        { width: 0, height: hairline(size) };
      const gap = Math.round(
        part.gap && size * (part.gap + spread * Math.max(SPREAD_GAP, part.gap)),
      );
      const y = bottom + gap;
      bottom = y + measure.height;
      const strain = measure.strain ?? (block && text!.isCrampedIn(block) ? CRAMPED : EASY);
      return {
        part,
        block,
        indent,
        y,
        gap,
        width: measure.width,
        height: measure.height,
        strain,
      };
    });
  }

  /** A heading gets a little smaller if it then stands on one line, or keeps its words whole. */
  #sizeOf({ text, scale }: Part, size: number, width: number): number {
    if (scale === 1 || text === undefined) return size;
    const wanted = Math.round(size * scale);
    const least = Math.round((size + wanted) / 2);
    return largestThat(least, wanted, (size) => text.layout({ size }).width <= width) ??
      largestThat(size, wanted, (size) => text.longestWord(size) <= width) ?? size;
  }

  #narrowestAt(size: number): number {
    return most(this.#parts.map((part) => {
      const word = part.text?.longestWord(Math.round(size * (1 + part.scale) / 2));
      return indentOf(part, size) + (word ?? part.table?.narrowest?.(size) ?? 0);
    }));
  }

  #sizeAt(em: number): number {
    const { size } = this.#node;
    return sizeInPixels(size === "fit" ? "normal" : size, em);
  }

  #chooseSize(box: Size, em: number): number {
    const { size } = this.#node;
    if (typeof size === "number") return this.#sizeAt(em);
    const fits = (size: number) =>
      this.#narrowestAt(size) <= box.width &&
      heightOf(this.#place(size, box.width, 0)) <= box.height;
    const largest = size === "fit" ? box.height : this.#sizeAt(em);
    return largestThat(SMALLEST_EM, largest, fits) ?? SMALLEST_EM;
  }
}

/** Makes markdown ready to draw. */
export function prepare(node: MarkdownNode, context: Context): Widget {
  return new Markdown(node, context);
}
