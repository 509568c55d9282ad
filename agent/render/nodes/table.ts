import type { Ink, Size } from "../../../drivers/frame.ts";
import type { TextAlign } from "../../../schemas/content.ts";
import { clamp, largestThat } from "../numbers.ts";
import { type Box, inset, type Surface } from "../surface.ts";
import { type Cell, type Cells, readCells, type TableSource } from "../table/cells.ts";
import { foldedGrids } from "../table/fold.ts";
import { type Grid, isWhole, layOutGrid, narrowestGrid, type PlacedRow } from "../table/grid.ts";
import {
  type Context,
  hairline,
  type Measure,
  sizeInPixels,
  SMALLEST_EM,
  strainOfRows,
  type Style,
  topIn,
  type Widget,
} from "../widget.ts";

/** Room between rows, in ems: to avoid losing one, as a rule, and with height to spare. */
const ROW_GAP = { tight: 0.1, least: 0.3, most: 2, ofSign: 0.12 };
/** A table asks for the height to be folded in if that is no more than this share of the sign. */
const TALLEST_FOLDED = 0.9;
const DOT_PITCH = 3;
const LARGEST_DOT = 2;
/** A cell that spans this many columns is centred over them. */
const CENTRED_SPAN = 4;

class Table implements Widget {
  readonly overhangs = true;
  readonly grows: "width" | "both";
  readonly #node: TableSource;
  readonly #context: Context;
  readonly #cells: Cells;
  /** The layout asks for the same grid with one spread after another. */
  #last: { maxWidth: number; grid: Grid } | undefined;

  constructor(node: TableSource, context: Context) {
    this.#node = node;
    this.#context = context;
    this.#cells = readCells(node, context);
    this.grows = node.size === "fit" ? "both" : "width";
  }

  narrowest(em: number): number {
    return narrowestGrid(this.#cells, this.#sizeAt(em));
  }

  measure(em: number, maxWidth: number, spread = 0): Measure {
    const maxHeight = this.#context.sign.height * TALLEST_FOLDED;
    const grid = this.#foldedIfNeeded(this.#sizeAt(em), maxWidth, maxHeight);
    const wraps = grid.rows.map(({ cells }) =>
      cells.some(({ cell: { text }, block }) => text.isCrampedIn(block))
    );
    const height = this.#heightOf(
      grid,
      Math.round(this.#gap(grid.size, spread) * Math.min(1, (em / SMALLEST_EM) ** 2)),
    );
    return { width: Math.min(grid.width, maxWidth), height, strain: strainOfRows(wraps) };
  }

  paint(surface: Surface, box: Box, style: Style): void {
    const grid = this.#foldedIfNeeded(this.#chooseSize(box, style.em), box.width, box.height);
    const { size, rows } = grid;
    const widest = this.#gap(
      size,
      this.#node.grow || grid.hiddenColumns > 0 ? 1 : style.spread ?? 1,
    );
    const fitting = largestThat(0, widest, (gap) => this.#heightOf(grid, gap) <= box.height);
    const gap = clamp(fitting ?? 0, Math.ceil(size * ROW_GAP.tight), widest);
    const height = this.#heightOf(grid, gap);
    // A table that was told to grow stays under whatever is above it.
    let y = (this.#node.grow ? box.y : topIn(box, height, style)) + this.#rim(size, gap);

    const ink = surface.inkOn(this.#node.color ?? style.color, style.background);
    const inside = surface.within(inset(box, -Math.ceil(size / 3), -Math.ceil(gap / 2)));
    const isCut = height > box.height;
    const ellipsis = isCut || grid.hiddenColumns > 0
      ? this.#context.text("…").layout({ size, tight: true, lineHeight: 0 })
      : undefined;
    if (grid.hiddenColumns > 0) {
      this.#context.warn(
        `The table is too wide: its last ${grid.hiddenColumns} columns are left out`,
      );
    }
    for (const [index, row] of rows.entries()) {
      const following = index < rows.length - 1 ? ellipsis?.height ?? 0 : 0;
      if (isCut && y + row.height + following > box.y + box.height) {
        ellipsis?.draw(inside, box.x, y - gap, ink, { align: "center", width: box.width });
        return this.#context.warn(`The table is cut short after ${index} of ${rows.length} rows`);
      }
      if (index > 0) {
        this.#paintRule(inside, { ...box, y: y - Math.ceil(gap / 2) }, index, size, ink);
      }
      this.#paintRow(
        inside,
        { ...box, y, height: row.height },
        row,
        { ...grid, rowGap: gap },
        style,
      );
      if (ellipsis && grid.hiddenColumns > 0) {
        const where = { align: this.#side("end"), width: box.width };
        ellipsis.draw(inside, box.x, y + row.ascent - ellipsis.metrics.ascent, ink, where);
      }
      y += row.height + gap;
    }
  }

  #paintRow(
    surface: Surface,
    box: Box,
    row: PlacedRow,
    grid: Grid & { rowGap: number },
    style: Style,
  ): void {
    for (const { cell, block, start, width, padding } of row.cells) {
      if (block.isCutShort) this.#context.warn("The table is so wide that words are cut short");
      const x = box.x + (this.#cells.isRightToLeft ? box.width - start - width : start);
      const { background = style.background } = cell;
      let color = this.#node.color ?? style.color;
      let target = surface;
      if (cell.background !== undefined) {
        const around = inset(
          { ...box, x, width },
          -Math.ceil(grid.gap / 2),
          -Math.ceil(grid.rowGap / 2),
        );
        target = surface.on(background);
        target.fill(around, target.ink(background));
        color = target.contrastTo(background);
      }
      const ink = target.inkOn(cell.color ?? color, background);
      const where = { align: this.#side(this.#alignOf(cell)), width: width - padding };
      block.draw(target, x, box.y + row.ascent - block.metrics.ascent, ink, where);
    }
  }

  #alignOf({ align, span, column }: Cell): TextAlign {
    if (align !== undefined) return align;
    if (span === 1) return this.#cells.columns[column]!.align;
    return span >= CENTRED_SPAN || column > 0 ? "center" : "start";
  }

  /** A column keeps to one side, whatever the direction of each cell's own writing. */
  #side(align: TextAlign): TextAlign {
    if (align !== "start" && align !== "end") return align;
    return (align === "start") === this.#cells.isRightToLeft ? "right" : "left";
  }

  #paintRule(surface: Surface, { x, y, width }: Box, row: number, size: number, ink: Ink): void {
    const thickness = hairline(size);
    const top = y - Math.floor(thickness / 2);
    // The header of a folded table comes again, with a rule above it too.
    if (this.#cells.hasHeader && row % this.#cells.rows.length <= 1) {
      surface.fill({ x, y: top, width, height: thickness }, ink);
    } else if (this.#node.lines !== false) {
      surface.dots(x, top, width, DOT_PITCH, ink, Math.min(thickness, LARGEST_DOT));
    }
  }

  /** Returns the room between rows. A negative spread closes it. */
  #gap(size: number, spread: number): number {
    const least = size * ROW_GAP.least;
    const most = Math.max(size * ROW_GAP.most, this.#context.sign.height * ROW_GAP.ofSign);
    return Math.max(0, Math.round(least + spread * (most - least)));
  }

  /** Rows that are far apart keep some of that room above the first and under the last. */
  #rim(size: number, gap: number): number {
    return Math.max(0, Math.floor((gap - this.#gap(size, 0)) / 4));
  }

  #heightOf({ height, rows, size }: Grid, gap: number): number {
    return rows.length === 0 ? 0 : height + gap * (rows.length - 1) + 2 * this.#rim(size, gap);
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
      narrowestGrid(this.#cells, size) <= box.width &&
      this.#heightOf(this.#grid(size, box.width), this.#gap(size, 0)) <= box.height;
    return largestThat(SMALLEST_EM, largest, fits) ?? SMALLEST_EM;
  }

  /** Text gets as small as it may before a table is folded. */
  #foldedIfNeeded(size: number, maxWidth: number, maxHeight: number): Grid {
    const grid = this.#grid(size, maxWidth);
    const mayShrink = size > SMALLEST_EM && typeof this.#node.size !== "number";
    const hasHeightForTwo = 2 * size * grid.rows.length <= maxHeight;
    if (mayShrink || !hasHeightForTwo || isWhole(grid)) return grid;
    const gap = Math.ceil(size * ROW_GAP.tight);
    const isLowEnough = (grid: Grid) => this.#heightOf(grid, gap) <= maxHeight;
    const folded = foldedGrids(this.#cells, size, maxWidth, isLowEnough).at(-1) ?? grid;
    return isWhole(folded) || (grid.hiddenColumns > 0 && folded.hiddenColumns === 0)
      ? folded
      : grid;
  }

  #grid(size: number, maxWidth: number): Grid {
    if (this.#last?.grid.size !== size || this.#last.maxWidth !== maxWidth) {
      this.#last = { maxWidth, grid: layOutGrid(this.#cells, size, maxWidth) };
    }
    return this.#last.grid;
  }
}

/** Makes a table ready to draw. */
export function prepare(node: TableSource, context: Context): Widget {
  return new Table(node, context);
}
