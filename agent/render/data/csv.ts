import { CsvError, parse } from "csv-parse/sync";

const DELIMITERS = ["\t", ";", ",", "|"];
const SAMPLE_ROWS = 10;
const MOST_CELLS = 500_000;
/** Excel's own first line, which names the delimiter. */
const SEPARATOR_LINE = /^sep=(.)\n/i;

function recordsOf(text: string, delimiter: string, most?: number): string[][] {
  const options = {
    delimiter,
    relax_quotes: true,
    relax_column_count: true,
    skip_empty_lines: true,
  };
  return parse(text, {
    ...options,
    ...most && { to: most },
    ltrim: true,
    skip_records_with_error: !!most,
  });
}

/** Returns the delimiter that gives the first rows the same number of cells, and more than one. */
function evenDelimiter(text: string, isCut = false): string | undefined {
  return DELIMITERS.find((delimiter) => {
    const [header = [], ...rows] = recordsOf(text, delimiter, SAMPLE_ROWS);
    if (isCut) rows.pop();
    return header.length > 1 && rows.length > 0 &&
      rows.every(({ length }) => length === header.length);
  });
}

/** Tells a table from a few lines of prose, whose commas have a space after them. */
export function looksLikeCsv(head: string, isCut: boolean): boolean {
  if (SEPARATOR_LINE.test(head)) return true;
  const delimiter = evenDelimiter(head, isCut);
  return delimiter !== undefined && /[^ ]/.test(head.charAt(head.indexOf(delimiter) + 1));
}

/** Reads a table as a list of rows, each with the header's names as its fields. Cells stay text. */
export function readCsv(whole: string): Record<string, string>[] {
  const text = whole.replace(SEPARATOR_LINE, "");
  const firstLine = text.split("\n", 1)[0]!;
  try {
    const delimiter = SEPARATOR_LINE.exec(whole)?.[1] ?? evenDelimiter(text) ??
      DELIMITERS.find((one) => firstLine.includes(one)) ?? ",";
    const [header = [], ...rows] = recordsOf(text, delimiter).filter((row) =>
      row.some((cell) => cell.trim())
    );
    if (header.length * rows.length > MOST_CELLS) {
      throw new Error(`it is past the limit of ${MOST_CELLS.toLocaleString("en")} cells`);
    }
    // Such a row has a delimiter in a value, so its cells would land in the wrong columns.
    const shifted = rows.findIndex((row) => row.slice(header.length).some(Boolean));
    if (shifted >= 0) throw new Error(`row ${shifted + 2} has more cells than the header`);
    return rows.map((row) =>
      Object.fromEntries(header.map((name, column) => [name.trim(), row[column]?.trim() ?? ""]))
    );
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Error(`a quote in row ${Number(error.records) + 1} is not closed`);
  }
}
