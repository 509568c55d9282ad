import type { TableCell, TableNode, TextAlign } from "../../../schemas/content.ts";
import { joinPath } from "../../../schemas/problem.ts";
import { most } from "../numbers.ts";
import { plainText, type RichText, type Text } from "../text/text.ts";
import type { Context } from "../widget.ts";
import { type ColumnKind, decimalPositions, kindOf } from "./amounts.ts";

type CellFields = Omit<Exclude<TableCell, string>, "text">;
type WrittenCell = string | CellFields & { text: RichText };

/** A `table` node, or a table in markdown, whose cells may mix styles. */
export interface TableSource extends Omit<TableNode, "rows" | "align"> {
  readonly rows: readonly (readonly WrittenCell[])[];
  readonly align?: TextAlign | readonly (TextAlign | undefined)[] | undefined;
}

/** A cell, shaped and placed. */
export interface Cell extends CellFields {
  readonly words: string;
  readonly text: Text;
  readonly column: number;
  span: number;
  /** Where its whole part ends, if it lines up at the decimal mark. */
  decimalAt?: number | undefined;
}

/** A column, and the cells that have text and lie in it alone. */
export interface Column {
  readonly cells: readonly Cell[];
  readonly kind: ColumnKind;
  readonly align: TextAlign;
}

/** A table's cells, by row and by column. */
export interface Cells {
  readonly rows: readonly (readonly Cell[])[];
  readonly columns: readonly Column[];
  readonly hasHeader: boolean;
  /** Follows the first cell that has a letter; the first column is then at the right. */
  readonly isRightToLeft: boolean;
}

function readRow(row: readonly WrittenCell[], isHeader: boolean, path: string, context: Context) {
  let next = 0;
  return row.map((cell, index): Cell => {
    const { text, ...fields }: Exclude<WrittenCell, string> = typeof cell === "string"
      ? { text: cell }
      : cell;
    const { bold = isHeader, italic, span = 1 } = fields;
    const trimmed = typeof text === "string" ? text.trimEnd() : text;
    const shaped = context.text(trimmed, { bold, italic, tabular: true }, joinPath(path, index));
    next += span;
    return { ...fields, words: plainText(trimmed), text: shaped, column: next - span, span };
  });
}

/** Words that are alone in their row head the fuller rows under them. */
function isHeading(row: readonly WrittenCell[], next: readonly WrittenCell[] = []): boolean {
  return row.length === 1 && typeof row[0] === "string" && /\p{L}/u.test(row[0]) && next.length > 1;
}

/** A name and its value stand at the two edges, as on a menu or in opening hours. */
function usualAlign(kinds: readonly ColumnKind[], at: number, isRightToLeft: boolean): TextAlign {
  if (kinds[at] === "amounts" || kinds[at] === "clocks") return "right";
  const isValue = at === kinds.length - 1 && at > 0 && kinds[at] === "figures";
  return isValue && kinds[at - 1] === "words" && !isRightToLeft ? "right" : "start";
}

/** Shapes a table's cells, and finds out how each column is aligned. */
export function readCells({ header, rows: written, align }: TableSource, context: Context): Cells {
  const { path } = context;
  const rows = written.map((row, index) =>
    readRow(
      row,
      (header === true && index === 0) || isHeading(row, written[index + 1]),
      joinPath(path, "rows", index),
      context,
    )
  );
  const hasOwnHeader = Array.isArray(header) && header.length > 0;
  if (hasOwnHeader) rows.unshift(readRow(header, true, joinPath(path, "header"), context));
  const hasHeader = hasOwnHeader || header === true;
  const count = most(rows.flat().map(({ column, span }) => column + span));
  // Words that are alone in their row need not fit the first column.
  for (const [first, ...others] of rows) {
    if (first?.span === 1 && others.length === 0 && /\p{L}/u.test(first.words)) first.span = count;
  }

  const inColumns = (rows: readonly Cell[][]): Cell[][] => {
    const columns = Array.from({ length: count }, (): Cell[] => []);
    for (const cell of rows.flat()) {
      if (cell.span === 1 && cell.words !== "") columns[cell.column]!.push(cell);
    }
    return columns;
  };
  const lead = rows.flat().find(({ words }) => /\p{L}/u.test(words));
  const isRightToLeft = lead?.text.paragraphs[0]?.isRightToLeft ?? false;
  const bodies = inColumns(rows.slice(hasHeader ? 1 : 0));
  const kinds = bodies.map((cells) => kindOf(cells.map(({ words }) => words.trim())));
  const columns = inColumns(rows).map((cells, at): Column => {
    const side = (typeof align === "string" ? align : align?.[at]) ??
      usualAlign(kinds, at, isRightToLeft);
    if (kinds[at] === "amounts" && side === "right") {
      const positions = decimalPositions(bodies[at]!.map(({ words }) => words));
      for (const [index, cell] of bodies[at]!.entries()) {
        if (cell.align === undefined) cell.decimalAt = positions[index];
      }
    }
    return { cells, kind: kinds[at]!, align: side };
  });
  return { rows, columns, hasHeader, isRightToLeft };
}
