import { didYouMean, quote } from "../../../schemas/nearest.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { csvGrids } from "../tables/csv.ts";
import {
  cleanCell,
  columnKey,
  findHeader,
  type Grid,
  LARGEST_FILE_BYTES,
  listNames,
} from "../tables/table.ts";
import { isWorkbook, workbookGrids } from "../tables/workbook.ts";
import { EXPORT_COLUMNS, recognise, type ShopExport } from "./exports.ts";

const SAMPLE_ROWS = 5;
/** What each field is often called. A person confirms these, as "price" might be the cost. */
const LIKELY_NAMES: Readonly<Record<string, RegExp>> = {
  sign: /^(sign|label|tag|esl)(id)?$/,
  sku:
    /^(sku|plu|(item|product|article|stock)(no\.?|number|code|id)|code|art(ikel|\.)?(nr\.?|nummer)|r[eé]f(\.|[eé]rence)?|c[oó]digo)$/,
  name:
    /^(name|title|(product|item)(name)?|description|artikel(name)?|bezeichnung|produkt|d[eé]signation|nom(bre)?)$/,
  detail: /^(detail|size|variant|inhalt)$/,
  price:
    /^((retail|selling|new)?price|preis|vk(preis|brutto)?|verkaufspreis|prix(ttc)?|precio|pvp|prijs|prezzo)$/,
  was: /^(was|(old|was)price|rrp|msrp|uvp|stattpreis|alterpreis)$/,
  unit_price: /^(unitprice|grundpreis)$/,
  barcode: /^(barcode|ean(13|code)?|upc|gtin|isbn)$/,
};

/** How to open a price list. */
export interface PriceListOptions {
  /** The encoding of a file that is not Unicode, such as `windows-1250`. Default: Windows-1252. */
  readonly encoding?: string | undefined;
  /** Which sheet of a workbook to read. Default: the one that has the columns. */
  readonly sheet?: string | undefined;
  /** Write the numbers of an Excel workbook, and the prices of an export, as 1.299,00. */
  readonly decimalComma?: boolean | undefined;
}

/** A file that is open, with what a person needs in order to choose its columns. */
export interface PriceList {
  /** The system that exported it, or `table` for any other file. */
  readonly format: ShopExport["name"] | "table";
  /** A workbook's sheets that are not empty or hidden. */
  readonly sheets: readonly string[];
  /** The sheet that `columns` and `sample` are of. */
  readonly sheet: string | undefined;
  readonly columns: readonly string[];
  /** The first rows under the header. */
  readonly sample: readonly (readonly string[])[];
  /** For each field of a label, the column that probably holds it. */
  readonly suggested: Readonly<Record<string, string>>;
  /** For `labelRows`. */
  readonly source: { readonly grids: readonly Grid[]; readonly decimalComma: boolean };
}

function bytesOf(file: Uint8Array | string): Uint8Array {
  const bytes = typeof file === "string" ? new TextEncoder().encode(file) : file;
  if (bytes.length <= LARGEST_FILE_BYTES) return bytes;
  throw Rejection.at("", `The file is over the limit of ${LARGEST_FILE_BYTES / 2 ** 20} MiB`);
}

function describe(grids: readonly Grid[], sheets: string[], decimalComma = false): PriceList {
  const { grid, index, names } = findHeader(grids, [
    ...Object.keys(LIKELY_NAMES),
    ...EXPORT_COLUMNS,
  ], true);
  const format = recognise(names)?.name ?? "table";
  const suggested = Object.entries(format === "table" ? LIKELY_NAMES : {}).flatMap(
    ([field, likely]) => {
      const column = names.find((name) => columnKey(name) === columnKey(field)) ??
        names.find((name) => likely.test(columnKey(name)));
      return column === undefined ? [] : [[field, column]];
    },
  );
  return {
    format,
    sheets,
    sheet: grid.sheet,
    columns: names,
    sample: grid.head.slice(index + 1, index + 1 + SAMPLE_ROWS).map((row) => row.map(cleanCell)),
    suggested: Object.fromEntries(suggested),
    source: { grids, decimalComma },
  };
}

/** Opens a CSV file, which unlike a workbook needs no wait. */
export function readCsv(file: Uint8Array | string, options: PriceListOptions): PriceList {
  const bytes = bytesOf(file);
  if (isWorkbook(bytes)) {
    throw Rejection.at("", "This is a workbook. Save it as CSV, or open it with readPriceList");
  }
  if (options.sheet !== undefined) throw Rejection.at("sheet", "A CSV file has no sheets");
  return describe(csvGrids(bytes, options.encoding), [], options.decimalComma);
}

/**
 * Opens a CSV file or a workbook: xlsx, ods or xls.
 *
 * @throws {Rejection} if it is neither, is damaged, or is past a limit.
 */
export async function readPriceList(
  file: Uint8Array | string,
  options: PriceListOptions = {},
): Promise<PriceList> {
  const bytes = bytesOf(file);
  if (!isWorkbook(bytes)) return readCsv(bytes, options);
  const grids = (await workbookGrids(bytes, options)).filter(({ head }) => head.length > 0);
  if (grids.length === 0) throw Rejection.at("", "The workbook is empty");
  const sheets = grids.map(({ sheet }) => sheet!);
  const { sheet = "", decimalComma } = options;
  const chosen = grids.filter((grid) => sheet === "" || grid.sheet === sheet);
  if (chosen.length > 0) return describe(chosen, sheets, decimalComma);
  const hint = didYouMean(sheet, sheets) || `; it has ${listNames(sheets)}`;
  throw Rejection.at("sheet", `The workbook has no sheet ${quote(sheet)}${hint}`);
}
