// Reads one workbook, and posts its sheets or why it cannot.

import { Buffer } from "node:buffer";
import { parentPort, workerData } from "node:worker_threads";
import { type CellObject, read, SSF, type WorkSheet } from "@e965/xlsx";
import { messageOf } from "../../../schemas/problem.ts";
import { HEADER_SEARCH_ROWS, LARGEST_FILE_BYTES, MOST_ROWS, withDecimalComma } from "./table.ts";
import { isZip, unpack } from "./zip.ts";

export interface WorkbookJob {
  readonly file: Uint8Array | string;
  /** A hidden sheet is read only if it is named here. */
  readonly sheet?: string | undefined;
  readonly decimalComma?: boolean | undefined;
}

export interface Sheet {
  readonly name: string;
  readonly records: string[][];
  /** The cells that are dates, in ISO 8601, by row and column. */
  readonly dates: Map<number, Map<number, string>>;
}

/** The media type, which such a file holds unpacked. */
const OPEN_DOCUMENT = "application/vnd.oasis.opendocument.spreadsheet";
const MOST_COLUMNS = 1000;
const MOST_CELLS = 4_000_000;
const ROW_OR_CELL = /<(?:\w{1,20}:)?table-(row|cell)(?=[\s/>])[^<>]*>/g;
/** A spreadsheet keeps this many digits, and rounds from them: 1.005 shows as 1.01. */
const DIGITS = 15;
const LAST_DIGIT = 2 ** -50;
/** The formats that follow the reader's own settings, which a workbook does not hold. */
const LOCAL_DATE = /^m\/d\/yy( h:mm)?$/;
/** In the manner of a spreadsheet's own errors, so that it is refused as they are. */
const UNCALCULATED = "#UNCALCULATED!";

/** The library takes a bare language code for a dollar sign, and stops at letters such as "ł". */
function readable(format: string): string {
  return format.replace(
    /"[^"]*"?|[\\_*].|\[[^\]]*\]?|\p{L}*[^\0-\x7f]\p{L}*|\p{L}+/gu,
    (piece) => {
      if (piece.startsWith("[$-")) return "";
      return /^["\\_*[]|^\w+$/.test(piece) ? piece : `"${piece}"`;
    },
  );
}

function isoDate(serial: number, date1904: boolean): string | undefined {
  const parts = SSF.parse_date_code(serial, { date1904 });
  if (!parts) return undefined;
  const [month, day, hour, minute] = [parts.m, parts.d, parts.H, parts.M]
    .map((part) => String(part).padStart(2, "0"));
  return `${parts.y}-${month}-${day}${Number.isInteger(serial) ? "" : `T${hour}:${minute}`}`;
}

function numberText(value: number, format: string): string {
  // A plain cell shortens a barcode to 4.00638E+12 only to fit its column.
  if (/^(general|@|)$/i.test(format)) {
    if (Math.abs(value) >= 10 ** DIGITS) return value.toExponential(5).toUpperCase();
    return String(Number(value.toPrecision(DIGITS)));
  }
  return SSF.format(readable(format), Number.isInteger(value) ? value : value * (1 + LAST_DIGIT));
}

function readSheet(name: string, sheet: WorkSheet, book: Book): Sheet {
  const dates: Sheet["dates"] = new Map();
  const textOf = (cell: CellObject | undefined, row: number, column: number): string => {
    if (cell === undefined) return "";
    const { t: type, v: value, w: shown, f: formula } = cell;
    if (type === "e") return shown ?? "#VALUE!";
    if (type === "z" || value === undefined) return formula ? UNCALCULATED : "";
    if (typeof value !== "number") return type === "s" ? String(value) : shown ?? String(value);
    const format = String(cell.z ?? "");
    const date = SSF.is_date(format) ? isoDate(value, book.date1904) : undefined;
    if (date !== undefined) {
      dates.set(row, (dates.get(row) ?? new Map()).set(column, date));
      return LOCAL_DATE.test(format) && !book.holdsText ? date : shown ?? date;
    }
    if (book.holdsText && shown?.trim() && !/E\+\d\d$|^#+$/.test(shown)) return shown;
    const text = numberText(value, book.holdsText ? "" : format);
    return book.decimalComma ? withDecimalComma(text) : text;
  };
  const records = Array.from(
    sheet["!data"] as (CellObject[] | undefined)[] ?? [],
    (cells = [], row) =>
      Array.from(cells.slice(0, MOST_COLUMNS), (cell, at) => textOf(cell, row, at)),
  );
  // A cell that is merged downwards shows in each of its rows.
  for (const { s: first, e: last } of sheet["!merges"] ?? []) {
    const text = records[first.r]?.[first.c];
    for (const record of text ? records.slice(first.r + 1, last.r + 1) : []) {
      while (record.length < first.c) record.push("");
      record[first.c] = text!;
    }
  }
  while (records.at(-1)?.every((cell) => cell === "")) records.pop();
  return { name, records, dates };
}

interface Book {
  readonly date1904: boolean;
  /** OpenDocument keeps each cell's text as it was displayed; Excel keeps only its format. */
  readonly holdsText: boolean;
  readonly decimalComma: boolean;
}

/** In OpenDocument, one cell's few bytes can stand for millions of them. */
function countCells(xml: string): number {
  let [cells, rows] = [0, 1];
  for (const [tag, kind] of xml.matchAll(ROW_OR_CELL)) {
    const count = Number(/-repeated=["'](\d+)/.exec(tag)?.[1] ?? 1);
    if (kind === "row") rows = count;
    else if (!tag.endsWith("/>") || tag.includes("value")) cells += rows * count;
  }
  return cells;
}

function checkSize(file: Uint8Array | string): void {
  const parts = typeof file === "string"
    ? [file]
    : isZip(file)
    ? unpack(file, LARGEST_FILE_BYTES)
    : [];
  if (!parts) {
    throw new Error(`it unpacks to over the limit of ${LARGEST_FILE_BYTES / 2 ** 20} MiB`);
  }
  if (parts.some((part) => part.includes("table-cell") && countCells(String(part)) > MOST_CELLS)) {
    throw new Error(`it is over the limit of ${MOST_CELLS} cells`);
  }
}

function readSheets({ file, sheet, decimalComma = false }: WorkbookJob): Sheet[] {
  checkSize(file);
  const type = typeof file === "string" ? "string" : "array";
  const holdsText = (typeof file === "string" ? file : Buffer.from(file)).includes(OPEN_DOCUMENT);
  const { SheetNames, Sheets, Workbook } = read(file, {
    type,
    dense: true,
    raw: true,
    cellNF: true,
    cellHTML: false,
    // Stubs show a formula that has no result. OpenDocument would give one for each empty cell.
    sheetStubs: !holdsText,
    sheetRows: HEADER_SEARCH_ROWS + MOST_ROWS + 2,
  });
  const book = { date1904: Workbook?.WBProps?.date1904 ?? false, holdsText, decimalComma };
  return SheetNames
    .filter((name, at) => Sheets[name] && (name === sheet || !Workbook?.Sheets?.[at]?.Hidden))
    .map((name) => readSheet(name, Sheets[name]!, book));
}

try {
  parentPort!.postMessage(readSheets(workerData));
} catch (error) {
  parentPort!.postMessage(messageOf(error));
}
