import { z } from "zod";
import { color, ink, node, numberText, textAlign, textSize } from "./content_fields.ts";

/** The size of the largest table. */
export const TABLE_LIMITS = { rows: 500, columns: 20 } as const;

const cellValue = z.union([z.string(), z.number(), z.null()]);
const styledCell = z.strictObject({
  text: cellValue.describe("What the cell says"),
  bold: z.boolean().optional().describe("Whether to use the bold weight"),
  italic: z.boolean().optional().describe("Whether to slant the letters"),
  align: textAlign.optional().describe("Where the text stands; by default, as in its column"),
  span: z.int().min(1).max(TABLE_LIMITS.columns).optional()
    .describe("How many columns the cell covers"),
  color: ink,
  background: color.optional().describe("The ink behind the cell"),
});
const cell = z.union([cellValue, styledCell]);

type WrittenCell = z.infer<typeof cell>;
/** A checked cell, whose number has become text. */
export type TableCell = string | Omit<z.infer<typeof styledCell>, "text"> & { text: string };

function isStyled(cell: WrittenCell): cell is z.infer<typeof styledCell> {
  return typeof cell === "object" && cell !== null;
}

function spanOf(cell: WrittenCell): number {
  return isStyled(cell) ? cell.span ?? 1 : 1;
}

/**
 * JSON drops the zeros of 2.50 and 4.00. Returns the places that a column's numbers get back: two if
 * it or the column before it holds prices, and one if most of its numbers have one.
 */
function placesOf(
  numbers: readonly number[],
  placesBefore: number | undefined,
): number | undefined {
  const places = numbers.map((number) => numberText(number).split(".")[1]?.length ?? 0);
  const longest = Math.max(0, ...places);
  if (longest === 2 || (longest === 1 && placesBefore === 2)) return 2;
  return longest === 1 && 2 * places.filter(Boolean).length > places.length ? 1 : undefined;
}

function withNumbersAsText(rows: readonly WrittenCell[][]): TableCell[][] {
  const numbers: number[][] = [];
  const placed = rows.map((row) => {
    let next = 0;
    return row.map((cell) => {
      const [column, value] = [next, isStyled(cell) ? cell.text : cell];
      next += spanOf(cell);
      if (typeof value === "number") (numbers[column] ??= []).push(value);
      return { cell, column, value };
    });
  });
  const places: (number | undefined)[] = [];
  numbers.forEach((column, at) => places[at] = placesOf(column, places[at - 1]));
  const write = (number: number, places?: number) =>
    places ? number.toFixed(places) : numberText(number);
  return placed.map((row) =>
    row.map(({ cell, column, value }) => {
      const text = typeof value === "number" ? write(value, places[column]) : value ?? "";
      return isStyled(cell) ? { ...cell, text } : text;
    })
  );
}

const row = z.array(cell).max(TABLE_LIMITS.columns).refine(
  (cells) =>
    cells.length > TABLE_LIMITS.columns ||
    cells.reduce((sum: number, cell) => sum + spanOf(cell), 0) <= TABLE_LIMITS.columns,
  `The cells span more than the limit of ${TABLE_LIMITS.columns} columns`,
);

/** Checks a `table` node. */
export const tableSchema = node("table", "Rows of text in aligned columns", {
  rows: z.array(row).max(TABLE_LIMITS.rows).transform(withNumbersAsText).describe(
    "The rows, each a list of cells: text, a number, or { text, bold, color, span }",
  ),
  header: z.union([z.boolean(), row])
    .transform((header) => Array.isArray(header) ? withNumbersAsText([header])[0]! : header)
    .optional().describe("The columns' titles, or true if the first row holds them"),
  align: z.union([textAlign, z.array(textAlign).max(TABLE_LIMITS.columns)]).optional().describe(
    "One alignment for all columns, or one for each. By default numbers line up at the right",
  ),
  size: textSize.optional().describe("The size of the text, as for a text node"),
  lines: z.boolean().optional().describe("Whether dotted lines part the rows; true by default"),
  color: ink,
});
export type TableNode = z.infer<typeof tableSchema>;
