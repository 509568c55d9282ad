import type { Cell, Cells } from "./cells.ts";
import { type Grid, isWhole, layOutGrid } from "./grid.ts";

/** With fewer columns than this, a band would be little narrower than the table. */
const FEWEST_COLUMNS = 4;

/** Returns what a row has in the `picked` columns, for a band that is `count` columns wide. */
function pick(
  row: readonly Cell[],
  picked: readonly number[],
  count: number,
  table: Cells,
): Cell[] {
  return row.flatMap((cell) => {
    if (cell.span === table.columns.length) return { ...cell, span: count };
    const covered = picked.filter((at) => at >= cell.column && at < cell.column + cell.span);
    if (covered.length === 0) return [];
    // It will share a column with cells that may be aligned otherwise.
    const align = cell.align ?? (cell.span === 1 ? table.columns[cell.column]!.align : undefined);
    return { ...cell, align, column: picked.indexOf(covered[0]!), span: covered.length };
  });
}

/** Stacks the columns in bands of `perBand`, each of which repeats the first column. */
function inBands(table: Cells, perBand: number): Cells {
  const others = [...table.columns.keys()].slice(1);
  const bands = Map.groupBy(others, (column) => Math.ceil(column / perBand)).values();
  const rows = [...bands].flatMap((band) =>
    table.rows.map((row) => pick(row, [0, ...band], 1 + perBand, table))
  );
  const columns = table.columns.slice(0, 1 + perBand).map((column, at) => ({
    ...column,
    cells: rows.flat().filter((cell) => cell.column === at && cell.span === 1),
  }));
  return { ...table, rows, columns };
}

/**
 * Returns a table that is too wide, such as a timetable, in two bands, in three, and so on until it
 * shows every word. It stops at the first that `isLowEnough` refuses.
 */
export function foldedGrids(
  table: Cells,
  size: number,
  maxWidth: number,
  isLowEnough: (grid: Grid) => boolean,
): Grid[] {
  // Only a header tells the reader where a band starts, and what it holds.
  if (!table.hasHeader || table.columns.length < FEWEST_COLUMNS) return [];
  const others = table.columns.length - 1;
  const grids: Grid[] = [];
  for (let bands = 2; bands <= others && !grids.some(isWhole); bands++) {
    const grid = layOutGrid(inBands(table, Math.ceil(others / bands)), size, maxWidth);
    if (!isLowEnough(grid)) break;
    grids.push(grid);
  }
  return grids;
}
