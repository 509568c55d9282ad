import type { MessageInput } from "../../../schemas/message.ts";
import { didYouMean, quote } from "../../../schemas/nearest.ts";
import { type Problem, Rejection } from "../../../schemas/problem.ts";
import { checkRow, findSplitPrice, type RowContext } from "./check_row.ts";
import type { Payload } from "../requests.ts";
import { matchPairs, type Unmatched } from "../shop/match.ts";
import type { Pair } from "../shop/pairs.ts";
import { type PriceList, readCsv } from "../shop/price_list.ts";
import { type Columns, readFields } from "../shop/products.ts";
import { columnKey, type TableRow } from "../tables/table.ts";
import { Template } from "./template.ts";

const SIGN = "sign";
const PANEL = "panel";
const LABEL_NEEDS = ["name", "price"];
const LABEL_TAKES = ["detail", "was", "unit_price", "barcode", "barcode_format", "currency"];
const STANDARD_LABEL = JSON.stringify({
  content: {
    type: "shelf-label",
    ...Object.fromEntries([...LABEL_NEEDS, ...LABEL_TAKES].map((field) => [field, `{{${field}}}`])),
  },
});

/** One sign's message in a rollout. */
export interface Row {
  /** Its number in the file, as a spreadsheet shows it. */
  readonly row: number;
  readonly sign: string;
  readonly message: MessageInput;
  /** The panel to draw for if the sign has published no status. */
  readonly panel?: string | undefined;
  /** Its slot, in place of the rollout's. */
  readonly slot?: string | undefined;
  /** The SKU by which the row found its sign. */
  readonly sku?: string | undefined;
  /** What is doubtful about the row in its file. */
  readonly warnings?: readonly string[] | undefined;
}

/** How to read the files of a rollout. */
export interface ReadOptions {
  /** The encoding of a file that is not Unicode, such as `windows-1250`. Default: Windows-1252. */
  readonly encoding?: string | undefined;
}

/** How to make messages of a price list. */
export interface LabelOptions extends ReadOptions {
  /** A message with `{{ column }}` in its strings. Default: the standard label. */
  readonly template?: Payload | undefined;
  /** The value of `{{ currency }}` where the file gives none. */
  readonly currency?: string | undefined;
  readonly columns?: Columns | undefined;
  /** Which sign labels which product, for a list that has no `sign` column. */
  readonly pairs?: readonly Pair[] | undefined;
  /** The time at which an export's sales are judged, in ms since 1970. Default: now. */
  readonly now?: number | undefined;
}

/** The messages that a price list gives. */
export interface Labels {
  readonly rows: Row[];
  readonly unmatched: readonly Unmatched[];
  /** How many of the list's products have no label. */
  readonly passedOver: number;
}

/** Tells whether a list's rows reach signs through pairs, as it has no `sign` column. */
export function needsPairs(list: PriceList, columns: Columns = {}): boolean {
  const has = (field: string): boolean =>
    field in columns
      ? columns[field] !== ""
      : list.columns.some((name) => columnKey(name) === field);
  return !has(SIGN) && (list.format !== "table" || has("sku") || has("barcode"));
}

/**
 * Makes a checked message for each sign that a price list reaches: by its `sign` column, or else by
 * its `sku` column and the pairs.
 *
 * @throws {Rejection} with every problem, each under a path such as `row 12, column "price"`.
 */
export function labelRows(list: PriceList, options: LabelOptions = {}): Labels {
  const { template, currency, pairs, encoding, columns = {}, now = Date.now() } = options;
  const pattern = new Template(template ?? STANDARD_LABEL, encoding);
  const used = pattern.uses.map(({ column }) => column);
  checkFields(used, options);
  const isFilledIn = (field: string): boolean =>
    columnKey(field) === SIGN || (columnKey(field) === "currency" && currency !== undefined);
  const table = readFields(list, {
    required: template === undefined ? LABEL_NEEDS : used.filter((field) => !isFilledIn(field)),
    optional: [PANEL, ...used],
    keys: pairs ? [SIGN, "sku", "barcode"] : [SIGN],
    columns,
    now,
  });
  const isProduct = ({ cells }: TableRow): boolean => !table.isExport || cells.get("price") !== "";
  const { labels, unmatched } = !table.has(SIGN) ? matchPairs(table, pairs ?? []) : {
    labels: table.rows.map((row) => ({ sign: row.cells.get(SIGN)!, rows: [row] }))
      .filter(({ sign }) => sign !== "" || !table.isExport),
    unmatched: [],
  };

  const context = { table, uses: pattern.uses };
  const firstRows = new Map<string, number>();
  const problems = new Map<string, Problem>();
  const rows = labels.map(({ sign, rows: sources }): Row => {
    const [first, ...others] = sources.map((source) => {
      const cells = cellsFor(sign, source, currency, context);
      return { source: { ...source, cells }, message: pattern.fill(cells) };
    });
    const { source, message } = first!;
    const { number: row, cells } = source;
    const split = findSplitPrice(source, context);
    const rival = others.find((one) => JSON.stringify(one.message) !== JSON.stringify(message));
    const fault = source.fault ?? (split?.isSure ? split.message : undefined) ??
      (rival &&
        `The product of ${
          quote(sign)
        } is listed again, with other values, in row ${rival.source.number}`);
    const found = checkRow({ ...source, fault }, message, context, firstRows.get(sign));
    // A fault of the template is the same on every row, and is told once.
    for (const problem of found) problems.set(problem.path + problem.message, problem);
    if (!firstRows.has(sign)) firstRows.set(sign, row);
    const warnings = [split?.message, source.warning].filter((text) => text !== undefined);
    return {
      row,
      sign,
      message,
      panel: cells.get(PANEL) || undefined,
      ...!table.has(SIGN) && { sku: cells.get("sku") },
      ...warnings.length > 0 && { warnings },
    };
  });
  if (problems.size > 0) throw new Rejection([...problems.values()]);
  const labelled = new Set(labels.flatMap(({ rows }) => rows));
  const passedOver = table.rows.filter((row) => !labelled.has(row) && isProduct(row)).length;
  return { rows, unmatched, passedOver };
}

/** A choice that nothing uses would be lost without a word. */
function checkFields(used: readonly string[], { columns = {}, currency }: LabelOptions): void {
  const known = [SIGN, PANEL, "sku", "barcode", "sale_price", ...used];
  const keys = new Set(known.map(columnKey));
  const stray = Object.keys(columns).find((field) => !keys.has(columnKey(field)));
  if (stray !== undefined) {
    const message = `The label has no field ${quote(stray)}${didYouMean(stray, known)}`;
    throw Rejection.at("columns", `${message}. Write FIELD=COLUMN, as in price=Retail`);
  }
  if (currency !== undefined && !keys.has("currency")) {
    throw Rejection.at("currency", "The template has no {{ currency }} to put it in");
  }
}

function cellsFor(
  sign: string,
  { cells, dates }: TableRow,
  currency: string | undefined,
  { uses }: RowContext,
): Map<string, string> {
  const filled = new Map(cells).set(SIGN, sign).set(
    "currency",
    cells.get("currency") || currency || "",
  );
  for (const { column, role } of uses) {
    const date = role === "time" && dates?.get(columnKey(column));
    if (date) filled.set(columnKey(column), date);
  }
  return filled;
}

/**
 * Makes a checked message of each row of a CSV file. Its `sign` column names the target, and
 * `{{ column }}` in the template's strings takes the row's value.
 *
 * @throws {Rejection} with every problem, each under a path such as `row 12, column "price"`.
 */
export function readRows(
  csv: Uint8Array | string,
  template: Payload,
  { encoding }: ReadOptions = {},
): Row[] {
  return labelRows(readCsv(csv, { encoding }), { template, encoding }).rows;
}
