import { didYouMean, quote } from "../../../schemas/nearest.ts";
import { type Problem, Rejection } from "../../../schemas/problem.ts";

/** The largest file that is read, and the most that a workbook may unpack to. */
export const LARGEST_FILE_BYTES = 64 * 1024 * 1024;
export const MOST_ROWS = 200_000;
/** How far down the header may stand, under titles and notes. */
export const HEADER_SEARCH_ROWS = 50;
const MOST_LISTED = 20;
/** Normalising sorts the marks on a letter in quadratic time, and no script has this many. */
const EXCESS_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;

/** One way to see a file as cells: a sheet of a workbook, or a CSV file under one delimiter. */
export interface Grid {
  readonly sheet?: string;
  readonly delimiter?: string;
  /** The first rows, among which the header is. */
  readonly head: readonly (readonly string[])[];
  records(most: number): readonly (readonly string[])[];
  /** Says why a row's cells cannot be trusted to stand in their columns. */
  findShift?(record: readonly string[], names: readonly string[]): string | undefined;
  /** Returns a cell that the workbook holds as a date, in ISO 8601. */
  dateAt?(row: number, column: number): string | undefined;
}

/** Where a table starts. */
export interface Header {
  readonly grid: Grid;
  readonly index: number;
  readonly names: readonly string[];
}

/** One row under the header. */
export interface TableRow {
  /** As a spreadsheet numbers it. */
  readonly number: number;
  /** The cells, by {@linkcode columnKey}. */
  readonly cells: ReadonlyMap<string, string>;
  /** The cells that a workbook holds as dates, in ISO 8601. */
  readonly dates?: ReadonlyMap<string, string> | undefined;
  /** Why the row cannot be trusted. */
  readonly fault?: string | undefined;
  /** Whether it has fewer cells than the header. */
  readonly isShort?: boolean;
  readonly warning?: string | undefined;
}

/** Returns a column's name without what people vary: "Unit price" and `unit_price` are one. */
export function columnKey(name: string): string {
  return name.replace(EXCESS_MARKS, "$1").normalize("NFKC").toLowerCase().replace(
    /[\s_\-\p{Cf}]/gu,
    "",
  );
}

/** `="007"` is how exports keep a spreadsheet from dropping leading zeros. */
export function cleanCell(cell: string): string {
  return cell.trim().replace(EXCESS_MARKS, "$1").normalize("NFC").replace(/^="([\d.,]+)"$/, "$1");
}

/** Rewrites 1,299.00 as 1.299,00. */
export function withDecimalComma(text: string): string {
  return text.replace(/(?<=\d)[.,](?=\d)/g, (mark) => mark === "." ? "," : ".");
}

/**
 * Finds the header: the first row, in any grid, that names the most of the wanted columns.
 *
 * @throws {Rejection} if several sheets are as likely, unless `isGuess`.
 */
export function findHeader(
  grids: readonly Grid[],
  wanted: readonly string[],
  isGuess = false,
): Header {
  const keys = new Set(wanted.map(columnKey));
  const candidates = grids.flatMap((grid) =>
    grid.head.map((record, index) => {
      const names = record.map(cleanCell);
      const score = new Set(names.map(columnKey)).intersection(keys).size;
      return { grid, index, names, score, filled: names.filter(Boolean).length };
    })
  );
  const [best] = candidates.sort((a, b) =>
    b.score - a.score || (a.score === 0 ? b.filled - a.filled : 0) || a.index - b.index
  );
  if (best === undefined) {
    return { grid: grids[0]!, index: 0, names: grids[0]!.records(1)[0]?.map(cleanCell) ?? [] };
  }
  const sheets = new Set(
    candidates.filter(({ score }) => score === best.score).flatMap(({ grid }) => grid.sheet ?? []),
  );
  if (sheets.size < 2 || best.score === 0 || isGuess) return best;
  const names = listNames([...sheets]);
  throw Rejection.at("sheet", `The sheets ${names} have the same columns. Choose one with --sheet`);
}

/** Quotes names for a message, or the first of very many. */
export function listNames(names: readonly string[]): string {
  return names.filter(Boolean).slice(0, MOST_LISTED).map(quote).join(", ");
}

/**
 * Reads the named columns of the rows under a header.
 *
 * @throws {Rejection} if a required column is missing, or there are no rows or too many.
 */
export function readTable(
  header: Header,
  required: readonly string[],
  optional: readonly string[],
): TableRow[] {
  const { grid, names } = header;
  const positions = locateColumns(header, required, optional);
  const records = grid.records(header.index + MOST_ROWS + 2);
  if (records.length > header.index + 1 + MOST_ROWS) {
    throw Rejection.at("", `The file is over the limit of ${MOST_ROWS} rows`);
  }
  const rows: TableRow[] = [];
  for (const [index, raw] of records.entries()) {
    const record = raw.map(cleanCell);
    if (index <= header.index || record.every((cell) => cell === "")) continue;
    const isHeaderAgain = names.every((name, column) => record[column] === name);
    if (isHeaderAgain) continue;
    const dates = positions.flatMap(([key, column]) => {
      const date = grid.dateAt?.(index, column);
      return date === undefined ? [] : [[key, date] as const];
    });
    rows.push({
      number: index + 1,
      cells: new Map(positions.map(([key, column]) => [key, record[column] ?? ""])),
      dates: dates.length > 0 ? new Map(dates) : undefined,
      fault: grid.findShift?.(record, names),
      isShort: record.length < names.length,
    });
  }
  if (rows.length === 0) throw Rejection.at("", "The file has no rows under its header");
  return rows;
}

function locateColumns(
  { names, index }: Header,
  required: readonly string[],
  optional: readonly string[],
): [key: string, column: number][] {
  const keys = names.map(columnKey);
  const wanted = new Map([...optional, ...required].map((name) => [columnKey(name), name]));
  const spare = names.filter((name) => name !== "" && !wanted.has(columnKey(name)));
  const problems: Problem[] = [];
  const refuse = (message: string): void =>
    void problems.push({ path: `row ${index + 1}`, message });

  for (const [key, name] of wanted) {
    if (keys.indexOf(key) !== keys.lastIndexOf(key)) {
      refuse(`The header has the column ${quote(name)} twice`);
    } else if (!keys.includes(key) && required.includes(name)) {
      const listing = `; it has ${listNames(names)}`;
      refuse(`The header has no column ${quote(name)}${didYouMean(name, spare) || listing}`);
    }
  }
  if (problems.length > 0) throw new Rejection(problems);
  return [...wanted.keys()].filter((key) => keys.includes(key))
    .map((key) => [key, keys.indexOf(key)]);
}
