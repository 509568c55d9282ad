import { CsvError, type Options, parse } from "csv-parse/sync";
import { didYouMean, quote } from "../../schemas/nearest.ts";
import { type Problem, Rejection } from "../../schemas/problem.ts";
import { decodeText, looksBinary } from "../../schemas/text_encoding.ts";
import { decodeFile } from "./encoding.ts";

/** The largest CSV file that is read. */
export const LARGEST_CSV_BYTES = 64 * 1024 * 1024;
const MOST_ROWS = 200_000;
/** How far down the header may stand, under titles and notes. */
const HEADER_SEARCH_ROWS = 50;
const DELIMITERS = [",", ";", "\t", "|"];
/** How a zip (.xlsx, .ods, .numbers), an .xls, and XML or HTML posing as one begin. */
const WORKBOOK_BYTES = [[0x50, 0x4b, 0x03, 0x04], [0xd0, 0xcf, 0x11, 0xe0]];
const WORKBOOK_TEXT = /^\s*<(\?xml|html|table|!doctype)/i;
/** Fixed-width exports pad their cells with these. */
const PADDING = /(?<!\0)\0+(?=[",;\t|\n]|$)/g;
/** Comes along when a table is copied from a chat or a README. */
const CODE_FENCE = /^```\w*$/gm;
/** Normalising sorts the marks on a letter in quadratic time, and no script has this many. */
const EXCESS_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;

/** Which columns to read, and how. */
export interface TableOptions {
  readonly required: readonly string[];
  readonly optional: readonly string[];
  readonly encoding: string | undefined;
}

/** One row under the header. */
export interface TableRow {
  /** As a spreadsheet numbers it. */
  readonly number: number;
  /** The cells, by {@linkcode columnKey}. */
  readonly cells: ReadonlyMap<string, string>;
  /** Why the cells cannot be trusted to stand in their columns. */
  readonly fault: string | undefined;
}

interface Header {
  readonly delimiter: string;
  readonly index: number;
  readonly names: readonly string[];
  readonly score: number;
}

/** Returns a column's name without what people vary: "Unit price" and `unit_price` are one. */
export function columnKey(name: string): string {
  return name.replace(EXCESS_MARKS, "$1").normalize("NFKC").toLowerCase().replace(
    /[\s_\-\p{Cf}]/gu,
    "",
  );
}

/**
 * Reads the named columns of a CSV file, whatever its delimiter and encoding.
 *
 * @throws {Rejection} if it is no CSV, or a required column is missing.
 */
export function readTable(
  file: Uint8Array | string,
  { required, optional, encoding }: TableOptions,
): TableRow[] {
  const text = textOf(typeof file === "string" ? new TextEncoder().encode(file) : file, encoding);
  const header = findHeader(text, required);
  const positions = locateColumns(header, required, optional);
  const records = parseRecords(text, header.delimiter, header.index + MOST_ROWS + 2);
  if (records.length > header.index + 1 + MOST_ROWS) {
    throw Rejection.at("", `The file is over the limit of ${MOST_ROWS} rows`);
  }
  const rows: TableRow[] = [];
  for (const [index, record] of records.entries()) {
    if (index <= header.index || record.every((cell) => cell === "")) continue;
    const isHeaderAgain = header.names.every((name, column) => record[column] === name);
    if (isHeaderAgain) continue;
    const cells = new Map(positions.map(([key, column]) => [key, record[column] ?? ""]));
    rows.push({ number: index + 1, cells, fault: findShift(record, header) });
  }
  if (rows.length === 0) throw Rejection.at("", "The file has no rows under its header");
  return rows;
}

function textOf(bytes: Uint8Array, encoding: string | undefined): string {
  if (bytes.length > LARGEST_CSV_BYTES) {
    throw Rejection.at("", `The file is over the limit of ${LARGEST_CSV_BYTES / 2 ** 20} MiB`);
  }
  const text = decodeText(bytes).replace(PADDING, "");
  const startsWith = (mark: number[]): boolean => mark.every((byte, at) => bytes[at] === byte);
  if (WORKBOOK_BYTES.some(startsWith) || WORKBOOK_TEXT.test(text)) {
    throw Rejection.at("", 'This is a workbook. Save it as CSV: File, Save As, "CSV UTF-8"');
  }
  if (text.trim() === "") throw Rejection.at("", "The file is empty");
  if (looksBinary(text)) throw Rejection.at("", 'This is not a text file. Save it as "CSV UTF-8"');
  // Excel writes a line break within a cell as a vertical tab on some systems.
  return decodeFile(bytes, encoding).replace(PADDING, "").replace(CODE_FENCE, "")
    .replaceAll("\v", "\n");
}

/** The header is the first row, under any delimiter, that names the most of the wanted columns. */
function findHeader(text: string, wanted: readonly string[]): Header {
  const keys = new Set(wanted.map(columnKey));
  const candidates = DELIMITERS.flatMap((delimiter) =>
    parseRecords(text, delimiter, HEADER_SEARCH_ROWS, true).map((names, index) => {
      const score = new Set(names.map(columnKey)).intersection(keys).size;
      return { delimiter, index, names, score };
    })
  );
  const filled = ({ names }: Header): number => names.filter(Boolean).length;
  const [best] = candidates.sort((a, b) =>
    b.score - a.score || (a.score === 0 ? filled(b) - filled(a) : 0) || a.index - b.index
  );
  return best ?? { delimiter: ",", index: 0, names: parseRecords(text, ",", 1)[0] ?? [], score: 0 };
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
      const listing = `; it has ${names.filter(Boolean).slice(0, 20).map(quote).join(", ")}`;
      refuse(`The header has no column ${quote(name)}${didYouMean(name, spare) || listing}`);
    }
  }
  if (problems.length > 0) throw new Rejection(problems);
  return [...wanted.keys()].filter((key) => keys.includes(key))
    .map((key) => [key, keys.indexOf(key)]);
}

/** With `isTrial`, the delimiter may be the wrong one, so what cannot be read is passed over. */
function parseRecords(text: string, delimiter: string, most: number, isTrial = false): string[][] {
  try {
    const records = parseLeniently(text, { delimiter, to: most }, isTrial);
    return records.map((record) => record.map(cleanCell));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const message = error.code === "CSV_QUOTE_NOT_CLOSED"
      ? 'A quote (") opens here and never closes'
      : error.message;
    throw Rejection.at(`row ${Number(error.records) + 1}`, message);
  }
}

/** One reading takes `"a" , "b"` and the other `"Best" milk`; the parser cannot do both at once. */
function parseLeniently(text: string, settings: Options, isTrial: boolean): string[][] {
  const options = { ...settings, relax_quotes: true, relax_column_count: true };
  try {
    return parse(text, { ...options, trim: true });
  } catch {
    return parse(text, { ...options, ltrim: true, skip_records_with_error: isTrial });
  }
}

/** `="007"` is how exports keep a spreadsheet from dropping leading zeros. */
function cleanCell(cell: string): string {
  return cell.trim().replace(EXCESS_MARKS, "$1").normalize("NFC").replace(/^="([\d.,]+)"$/, "$1");
}

/** Finds signs that cells have slipped, which would put one value in the place of another. */
function findShift(record: readonly string[], { names, delimiter }: Header): string | undefined {
  const hasSwallowedRow = (cell: string): boolean =>
    cell.startsWith('"') && cell.includes("\n") && cell.includes(delimiter);
  if (record.some(hasSwallowedRow)) return 'A quote (") opens here and takes in the next row';

  const width = names.findLastIndex(Boolean) + 1;
  const hasExtraValue = record.slice(names.length).some(Boolean);
  const cut = delimiter !== ","
    ? -1
    : record.findIndex((cell, column) =>
      /^\D{0,4}[\d.]+$/.test(cell) && /^\d\d?(\D|$)/.test(record[column + 1] ?? "")
    );
  const isLong = record.length > names.length || record.slice(width).some(Boolean);
  const excess = `The row has more cells than the header's ${width}`;
  if (isLong && cut >= 0) {
    return `${excess}. If ${
      quote(record.slice(cut, cut + 2).join())
    } is one value, put it in quotes`;
  }
  if (hasExtraValue) return `${excess}. Put a value that holds ${quote(delimiter)} in quotes`;
  return undefined;
}
