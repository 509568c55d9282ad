import { CsvError, type Options, parse } from "csv-parse/sync";
import { quote } from "../../../schemas/nearest.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { decodeText, looksBinary } from "../../../schemas/text_encoding.ts";
import { decodeFile } from "./encoding.ts";
import { type Grid, HEADER_SEARCH_ROWS } from "./table.ts";

const DELIMITERS = [",", ";", "\t", "|"];
/** Fixed-width exports pad their cells with these. */
const PADDING = /(?<!\0)\0+(?=[",;\t|\n]|$)/g;
/** Comes along when a table is copied from a chat or a README. */
const CODE_FENCE = /^```\w*$/gm;

/**
 * Returns a CSV file's cells under each delimiter that it may have, whatever its encoding.
 *
 * @throws {Rejection} if it is no text.
 */
export function csvGrids(bytes: Uint8Array, encoding: string | undefined): Grid[] {
  const text = textOf(bytes, encoding);
  return DELIMITERS.map((delimiter) => ({
    delimiter,
    head: parseRecords(text, delimiter, HEADER_SEARCH_ROWS, true),
    records: (most) => parseRecords(text, delimiter, most),
    findShift: (record, names) => findShift(record, names, delimiter),
  }));
}

function textOf(bytes: Uint8Array, encoding: string | undefined): string {
  const text = decodeText(bytes).replace(PADDING, "");
  if (text.trim() === "") throw Rejection.at("", "The file is empty");
  if (looksBinary(text)) throw Rejection.at("", 'This is not a text file. Save it as "CSV UTF-8"');
  // Excel writes a line break within a cell as a vertical tab on some systems.
  return decodeFile(bytes, encoding).replace(PADDING, "").replace(CODE_FENCE, "")
    .replaceAll("\v", "\n");
}

/** With `isTrial`, the delimiter may be the wrong one, so what cannot be read is passed over. */
function parseRecords(text: string, delimiter: string, most: number, isTrial = false): string[][] {
  try {
    return parseLeniently(text, { delimiter, to: most }, isTrial);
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

/** Finds signs that cells have slipped, which would put one value in the place of another. */
function findShift(
  record: readonly string[],
  names: readonly string[],
  delimiter: string,
): string | undefined {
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
