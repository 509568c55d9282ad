import type { Ink, Size } from "../../../drivers/frame.ts";
import type { ColorName } from "../inks.ts";
import type { TableNode, TextAlign } from "../../../schemas/content.ts";
import { joinPath } from "../../../schemas/problem.ts";
import { distribute, type Span } from "../layout/flex.ts";
import { largestThat, most, sum } from "../numbers.ts";
import { type Box, inset, type Surface } from "../surface.ts";
import type { TextBlock } from "../text/block.ts";
import type { Text } from "../text/text.ts";
import {
  type Context,
  hairline,
  type Measure,
  sizeInPixels,
  SMALLEST_EM,
  type Style,
  type Widget,
} from "../widget.ts";

type Row = TableNode["rows"][number];

interface Cell {
  readonly words: string;
  readonly text: Text;
  readonly color: ColorName | undefined;
}

interface Column {
  readonly cells: readonly Cell[];
  readonly align: TextAlign;
}

/** The table at one size of text and one width. */
interface Grid extends Size {
  readonly size: number;
  readonly spans: readonly Span[];
  readonly rows: readonly { readonly blocks: readonly TextBlock[]; readonly height: number }[];
}

/** Room between columns and between rows, in ems: the least, and the most that spare room adds. */
const COLUMN_GAP = { least: 0.7, most: 1.6 };
const ROW_GAP = { least: 0.3, most: 1 };
const AMOUNT = /^[\p{Sc}+\-−]{0,2} ?[\d.,'’\s]{0,24}\d ?(\p{Sc}|%|°[CF]?|\p{L}{1,3})?$/u;
const PLACEHOLDER = /^[-–—]?$/;
const DOT_PITCH = 3;
const LARGEST_DOT = 2;

function readRow(row: Row, isHeader: boolean, path: string, node: TableNode, context: Context) {
  return row.map((cell, index): Cell => {
    const { text: words, bold = isHeader, color } = typeof cell === "string"
      ? { text: cell }
      : cell;
    const text = context.text(words, { bold, font: node.font }, joinPath(path, index));
    return { words, text, color };
  });
}

function usualAlign(body: readonly Cell[]): TextAlign {
  const values = body.map(({ words }) => words.trim()).filter((words) => !PLACEHOLDER.test(words));
  return values.length > 0 && values.every((words) => AMOUNT.test(words)) ? "right" : "start";
}

class Table implements Widget {
  readonly overhangs = true;
  readonly grows: "width" | "both";
  readonly #node: TableNode;
  readonly #context: Context;
  readonly #rows: Cell[][];
  readonly #columns: Column[];
  readonly #hasHeader: boolean;
  /** Follows the first cell that has a letter; the first column is then at the right. */
  readonly #isRightToLeft: boolean;

  constructor(node: TableNode, context: Context) {
    const { header, rows, align } = node;
    const { path } = context;
    this.#node = node;
    this.#context = context;
    this.grows = node.size === "fit" ? "both" : "width";
    this.#rows = rows.map((row, index) =>
      readRow(row, header === true && index === 0, joinPath(path, "rows", index), node, context)
    );
    const hasOwnHeader = Array.isArray(header) && header.length > 0;
    if (hasOwnHeader) {
      this.#rows.unshift(readRow(header, true, joinPath(path, "header"), node, context));
    }
    this.#hasHeader = hasOwnHeader || header === true;
    const lead = this.#rows.flat().find(({ words }) => /\p{L}/u.test(words));
    this.#isRightToLeft = lead?.text.paragraphs[0]?.isRightToLeft ?? false;
    this.#columns = Array.from({ length: most(this.#rows.map((row) => row.length)) }, (_, at) => {
      const cellsOf = (rows: Cell[][]) => rows.flatMap((row) => row[at] ?? []);
      const named = Array.isArray(align) ? align[at] : align;
      const body = cellsOf(this.#rows.slice(this.#hasHeader ? 1 : 0));
      return { cells: cellsOf(this.#rows), align: named ?? usualAlign(body) };
    });
  }

  narrowest(em: number): number {
    return this.#narrowestAt(this.#sizeAt(em));
  }

  measure(em: number, maxWidth: number): Measure {
    const { width, height, rows } = this.#grid(this.#sizeAt(em), maxWidth);
    const isCramped = this.#rows.some((cells, down) =>
      cells.some(({ text }, at) =>
        text.isPhrase && rows[down]!.blocks[at]!.lines.length > text.paragraphs.length
      )
    );
    return { width: Math.min(width, maxWidth), height, isCramped };
  }

  paint(surface: Surface, box: Box, style: Style): void {
    const grid = this.#grid(this.#chooseSize(box, style.em), box.width);
    const { size, spans, rows } = grid;
    const leastGap = Math.round(size * ROW_GAP.least);
    const spare = Math.max(0, box.height - grid.height) / Math.max(1, rows.length - 1);
    const gap = Math.min(leastGap + Math.floor(spare), Math.round(size * ROW_GAP.most));
    const left = box.height - grid.height - (gap - leastGap) * (rows.length - 1);
    // A table that was told to grow stays under whatever is above it.
    let y = box.y + (this.#node.grow ? 0 : Math.max(0, Math.floor(left / 2)));

    const color = this.#node.color ?? style.color;
    const ink = surface.inkOn(color, style.background);
    const inside = surface.within(inset(box, -hairline(size), 0));
    const bottom = box.y + box.height;
    const ellipsis = grid.height > box.height ? this.#context.text("…").layout({ size }) : null;
    for (const [index, { blocks, height }] of rows.entries()) {
      const following = index < rows.length - 1 ? gap + (ellipsis?.height ?? 0) : 0;
      if (ellipsis && y + height + following > bottom) {
        ellipsis.draw(inside, box.x, y, ink, { align: "center", width: box.width });
        return this.#context.warn(`The table is cut short after ${index} of ${rows.length} rows`);
      }
      if (index > 0) {
        this.#paintRule(inside, { ...box, y: y - Math.ceil(gap / 2) }, index, size, ink);
      }
      const ascent = most(blocks.map(({ metrics }) => metrics.ascent));
      for (const [at, block] of blocks.entries()) {
        const { start, length: width } = spans[at]!;
        if (block.width > width) this.#context.warn("The table is too wide for its box");
        else if (block.breaksWords) {
          this.#context.warn("The table is so wide that words are broken");
        }
        const cellInk = surface.inkOn(this.#rows[index]![at]!.color ?? color, style.background);
        const top = y + ascent - block.metrics.ascent;
        const x = box.x + (this.#isRightToLeft ? box.width - start - width : start);
        block.draw(inside, x, top, cellInk, { align: this.#sideOf(this.#columns[at]!), width });
      }
      y += height + gap;
    }
  }

  /** A column keeps to one side, whatever the direction of each cell's own writing. */
  #sideOf({ align }: Column): TextAlign {
    if (align !== "start" && align !== "end") return align;
    return (align === "start") === this.#isRightToLeft ? "right" : "left";
  }

  #paintRule(surface: Surface, { x, y, width }: Box, row: number, size: number, ink: Ink): void {
    const thickness = hairline(size);
    const top = y - Math.floor(thickness / 2);
    if (this.#hasHeader && row === 1) surface.fill({ x, y: top, width, height: thickness }, ink);
    else if (this.#node.lines !== false) {
      surface.dots(x, top, width, DOT_PITCH, ink, Math.min(thickness, LARGEST_DOT));
    }
  }

  #sizeAt(em: number): number {
    const { size } = this.#node;
    return sizeInPixels(size === "fit" ? "normal" : size, em);
  }

  #chooseSize(box: Size, em: number): number {
    const { size } = this.#node;
    if (typeof size === "number") return this.#sizeAt(em);
    const largest = size === "fit" ? box.height : this.#sizeAt(em);
    const fits = (size: number) =>
      this.#narrowestAt(size) <= box.width && this.#grid(size, box.width).height <= box.height;
    return largestThat(SMALLEST_EM, largest, fits) ?? SMALLEST_EM;
  }

  #gaps(size: number): number {
    return Math.round(size * COLUMN_GAP.least) * Math.max(0, this.#columns.length - 1);
  }

  #longestWords(size: number): number[] {
    return this.#columns.map(({ cells }) => most(cells.map(({ text }) => text.longestWord(size))));
  }

  #narrowestAt(size: number): number {
    return sum(this.#longestWords(size)) + this.#gaps(size);
  }

  /** Spare width first opens the gaps, and then goes to the widest column of words. */
  #spans(size: number, naturals: readonly number[], length: number): Span[] {
    const spareGap = Math.floor((length - sum(naturals)) / Math.max(1, naturals.length - 1));
    const leastGap = Math.round(size * COLUMN_GAP.least);
    const gap = Math.max(leastGap, Math.min(spareGap, Math.round(size * COLUMN_GAP.most)));
    const ofWords = naturals.map((width, at) =>
      ["start", "left"].includes(this.#columns[at]!.align) ? width : 0
    );
    // The last column would leave the others huddled at the left.
    const widest = most(ofWords) > 0 ? ofWords.indexOf(most(ofWords)) : undefined;
    const isShared = widest === undefined || widest === naturals.length - 1;
    const needs = spareGap < leastGap ? this.#longestWords(size) : naturals;
    const claims = naturals.map((natural, at) => ({
      minimum: 0,
      needed: needs[at]!,
      natural,
      grow: isShared || at === widest ? 1 : 0,
    }));
    return distribute(claims, { length, gap, justify: "start" });
  }

  #grid(size: number, maxWidth: number): Grid {
    const naturals = this.#columns.map(({ cells }) =>
      most(cells.map(({ text }) => text.layout({ size }).width))
    );
    const width = sum(naturals) + this.#gaps(size);
    const spans = this.#spans(size, naturals, maxWidth === Infinity ? width : maxWidth);
    const rows = this.#rows.map((cells) => {
      const blocks = cells.map(({ text }, at) =>
        text.layout({ size, maxWidth: spans[at]!.length })
      );
      const ascent = most(blocks.map(({ metrics }) => metrics.ascent));
      const below = most(blocks.map(({ height, metrics }) => height - metrics.ascent));
      return { blocks, height: ascent + below };
    });
    const gaps = Math.round(size * ROW_GAP.least) * Math.max(0, rows.length - 1);
    return { size, spans, rows, width, height: sum(rows.map(({ height }) => height)) + gaps };
  }
}

/** Makes a table ready to draw. */
export function prepare(node: TableNode, context: Context): Widget {
  return new Table(node, context);
}
