import type { Size } from "../../../drivers/frame.ts";
import { largestThat, most, sum } from "../numbers.ts";
import type { TextBlock } from "../text/block.ts";
import type { Cell, Cells, Column } from "./cells.ts";

/** Room between columns, in ems: in a table that is too wide, as a rule, and with room to spare. */
const COLUMN_GAP = { tight: 0.35, least: 0.7, most: 1.6 };
/** A column of words is left out rather than cut to fewer ems than this. */
const NARROWEST_CUT = 3.5;
/** With this many columns of words, as in a timetable, they are made as equal as can be. */
const EQUAL_FROM = 3;

/** A cell's text, and the stretch of the table's width that it has. */
export interface PlacedCell {
  readonly cell: Cell;
  readonly block: TextBlock;
  readonly start: number;
  readonly width: number;
  /** The room after it that brings its decimal mark in line. */
  readonly padding: number;
}

/** A row whose cells share their first baseline. */
export interface PlacedRow {
  readonly cells: readonly PlacedCell[];
  readonly ascent: number;
  readonly height: number;
}

/** A table at one size of text and one width. Its height has no gaps between the rows. */
export interface Grid extends Size {
  readonly size: number;
  readonly gap: number;
  readonly rows: readonly PlacedRow[];
  /** How many columns there is no room for. */
  readonly hiddenColumns: number;
}

interface Tracks {
  readonly widths: readonly number[];
  readonly gap: number;
}

function fractionWidth({ text, decimalAt }: Cell, size: number): number {
  return decimalAt === undefined ? 0 : text.paragraphs[0]!.widthFrom(decimalAt, size);
}

function widestFraction({ cells }: Column, size: number): number {
  return most(cells.map((cell) => fractionWidth(cell, size)));
}

/** Returns a column's width with nothing wrapped, or with all wrapped that may be. */
function widthOf(column: Column, size: number, isWrapped: boolean): number {
  const fraction = widestFraction(column, size);
  return most(column.cells.map((cell) => {
    if (cell.decimalAt !== undefined) {
      return cell.text.layout({ size }).width + fraction - fractionWidth(cell, size);
    }
    const staysWhole = !isWrapped || (column.kind !== "words" && /^\d.{0,12}$/.test(cell.words));
    return staysWhole ? cell.text.layout({ size }).width : cell.text.longestWord(size);
  }));
}

function gapsOf(count: number, gap: number): number {
  return gap * Math.max(0, count - 1);
}

/** Returns the least width at which no word of a table is cut. */
export function narrowestGrid({ columns, rows }: Cells, size: number): number {
  const spanning = rows.flat().filter(({ span }) => span > 1);
  return most([
    sum(columns.map((column) => widthOf(column, size, true))) +
    gapsOf(columns.length, Math.round(size * COLUMN_GAP.least)),
    ...spanning.map(({ text }) => text.longestWord(size)),
  ]);
}

/** Widens the narrowest first, from `lows` towards `highs`, until `room` is used. */
function fill(lows: readonly number[], highs: readonly number[], room: number): number[] {
  const at = (level: number) => lows.map((low, at) => Math.max(low, Math.min(level, highs[at]!)));
  return at(largestThat(0, Math.floor(room), (level) => sum(at(level)) <= room) ?? 0);
}

/** Spare width first opens the gaps, and then goes to the columns of words. */
function roomyTracks(
  columns: readonly Column[],
  naturals: number[],
  length: number,
  size: number,
): Tracks {
  const count = naturals.length;
  const spareGap = Math.floor((length - sum(naturals)) / Math.max(1, count - 1));
  const ofWords = columns.map(({ align }, at) =>
    align === "start" || align === "left" ? naturals[at]! : 0
  );
  const isTimetable = ofWords.filter(Boolean).length >= EQUAL_FROM;
  const widest = ofWords.indexOf(most(ofWords));
  // Figures stay near one another only while that leaves no wide gulf before them.
  const isEven = most(ofWords) === 0 || (!isTimetable && count > 2 && widest < count - 2);
  const gap = Math.min(spareGap, isEven ? Infinity : Math.round(size * COLUMN_GAP.most));
  const room = length - gapsOf(count, gap);
  const grows = (at: number) => isTimetable ? ofWords[at]! > 0 : at === widest;
  const widths = fill(naturals, naturals.map((width, at) => grows(at) ? room : width), room);
  widths[Math.max(0, widest)]! += room - sum(widths);
  return { widths, gap };
}

function tracksFor({ columns }: Cells, naturals: number[], length: number, size: number): Tracks {
  const gap = Math.round(size * COLUMN_GAP.least);
  const room = length - gapsOf(columns.length, gap);
  if (columns.length === 0) return { widths: [], gap };
  if (sum(naturals) <= room) return roomyTracks(columns, naturals, length, size);
  const needs = columns.map((column) => widthOf(column, size, true));
  if (sum(needs) <= room) return { widths: fill(needs, naturals, room), gap };

  // Words are cut, and figures never: sooner than that, the last columns give way to an ellipsis.
  const tight = Math.round(size * COLUMN_GAP.tight);
  const cut = needs.map((need, at) =>
    columns[at]!.kind === "words" ? Math.min(need, Math.round(size * NARROWEST_CUT)) : need
  );
  const roomFor = (count: number) =>
    length - gapsOf(count, tight) - (count < columns.length ? size + tight : 0);
  const count = largestThat(
    1,
    columns.length,
    (count) => sum(cut.slice(0, count)) <= roomFor(count),
  );
  if (count === undefined) return { widths: [Math.max(0, roomFor(1))], gap: tight };
  const widths = fill(cut.slice(0, count), needs, roomFor(count));
  return {
    widths,
    gap: tight + Math.floor((roomFor(count) - sum(widths)) / Math.max(1, count - 1)),
  };
}

/** Returns whether a grid shows every column and every word. */
export function isWhole({ hiddenColumns, rows }: Grid): boolean {
  return hiddenColumns === 0 &&
    rows.every(({ cells }) => cells.every(({ block }) => !block.isCutShort));
}

/** Lays a table out across a width, which may be infinite. */
export function layOutGrid(table: Cells, size: number, maxWidth: number): Grid {
  const naturals = table.columns.map((column) => widthOf(column, size, false));
  const natural = most([
    sum(naturals) + gapsOf(naturals.length, Math.round(size * COLUMN_GAP.least)),
    ...table.rows.flat().map(({ span, text }) => span > 1 ? text.layout({ size }).width : 0),
  ]);
  const length = maxWidth === Infinity ? natural : maxWidth;
  const { widths, gap } = tracksFor(table, naturals, length, size);
  const starts = widths.map((_, at) => sum(widths.slice(0, at)) + at * gap);
  const fractions = table.columns.map((column) => widestFraction(column, size));

  // The first cell gives even an empty row its height.
  const isShown = ({ column, words, background }: Cell) =>
    column < widths.length && (column === 0 || words !== "" || background !== undefined);

  const rows = table.rows.map((row): PlacedRow => {
    const cells = row.filter(isShown).map((cell): PlacedCell => {
      const { column, span, text, decimalAt } = cell;
      const last = Math.min(column + span, widths.length) - 1;
      const width = starts[last]! + widths[last]! - starts[column]!;
      let block = text.layout({ size, maxWidth: width });
      if (block.breaksWords) {
        const maxLines = block.lines.findIndex(({ endsMidWord }) => endsMidWord) + 1;
        block = text.layout({ size, maxWidth: width, maxLines });
      }
      const padding = decimalAt === undefined ? 0 : fractions[column]! - fractionWidth(cell, size);
      return { cell, block, start: starts[column]!, width, padding };
    });
    const ascent = most(cells.map(({ block }) => block.metrics.ascent));
    const below = most(cells.map(({ block }) => block.height - block.metrics.ascent));
    return { cells, ascent, height: ascent + below };
  });
  const height = sum(rows.map(({ height }) => height));
  return {
    size,
    gap,
    rows,
    width: natural,
    height,
    hiddenColumns: naturals.length - widths.length,
  };
}
