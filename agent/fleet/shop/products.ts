import { Rejection } from "../../../schemas/problem.ts";
import { isNoPrice } from "../../render/shelf_label/price.ts";
import {
  columnKey,
  findHeader,
  type Header,
  readTable,
  type TableRow,
  withDecimalComma,
} from "../tables/table.ts";
import {
  bareCode,
  columnsRead,
  EXPORT_COLUMNS,
  type Product,
  readProducts,
  recognise,
  salePrices,
} from "./exports.ts";
import type { PriceList } from "./price_list.ts";

const EXPORT_FIELDS = ["sku", "name", "detail", "price", "was", "barcode"];
const SALE = columnKey("sale_price");

/** For a field such as `price`, the column that holds it. An empty name means that none does. */
export type Columns = Readonly<Record<string, string>>;

/** Which fields to read. */
export interface FieldRequest {
  readonly required: readonly string[];
  readonly optional: readonly string[];
  /** At least one of these must be there. */
  readonly keys: readonly string[];
  readonly columns: Columns;
  readonly now: number;
}

/** A price list's rows, whose cells go by the names of fields. */
export interface ProductTable {
  readonly rows: readonly TableRow[];
  readonly header: Header;
  readonly isExport: boolean;
  has(field: string): boolean;
  /** Returns the name of the column that a field comes from. */
  columnOf(field: string): string;
}

/**
 * Reads fields: each from the column chosen for it, or as an export gives it, or from the column of
 * its own name.
 *
 * @throws {Rejection} if a column is missing.
 */
export function readFields(list: PriceList, request: FieldRequest): ProductTable {
  const { required, optional, keys, now } = request;
  const chosen = new Map(
    Object.entries(request.columns).map(([field, name]) => [columnKey(field), name]),
  );
  const columnOf = (field: string): string => chosen.get(columnKey(field)) ?? field;
  const named = [...chosen.values()].filter(Boolean);
  const wanted = [...[...keys, ...required].map(columnOf), ...named];
  const header = findHeader(list.source.grids, [
    ...wanted,
    ...list.format === "table" ? [] : EXPORT_COLUMNS,
  ]);
  const present = new Set(header.names.map(columnKey));
  const isColumn = (field: string): boolean =>
    columnOf(field) !== "" && present.has(columnKey(columnOf(field)));
  // A file that has all that is asked for by name is taken at its word.
  const isPlain = isColumn("sign") && required.every(isColumn);
  const shop = isPlain ? undefined : recognise(header.names);
  const isGiven = (field: string): boolean =>
    shop !== undefined && EXPORT_FIELDS.includes(columnKey(field));
  const has = (field: string): boolean => isGiven(field) || isColumn(field);

  const needed = [
    ...keys.some(has) ? [] : keys.slice(0, 1),
    ...required.filter((one) => !isGiven(one)),
  ];
  let table: TableRow[];
  try {
    table = readTable(
      header,
      [...needed.map(columnOf), ...named].filter(Boolean),
      [...[...keys, ...optional].map(columnOf), ...shop ? columnsRead(shop, header.names) : []]
        .filter(Boolean),
    );
  } catch (error) {
    if (!(error instanceof Rejection) || needed.every(has)) throw error;
    throw new Rejection([...error.errors, { path: "", message: advice(list, request, has) }]);
  }

  const products = shop && readProducts(shop, table, now);
  const rows = table.map((row, index) => {
    const product = products?.[index];
    const filled = withChosen(row, chosen, product);
    return product && list.source.decimalComma ? withCommaPrices(filled) : filled;
  });
  return { rows, header, isExport: shop !== undefined, has, columnOf };
}

/** Adds a product's fields to its row, and over them those of the `chosen` columns. */
function withChosen(
  row: TableRow,
  chosen: ReadonlyMap<string, string>,
  product: Product | undefined,
): TableRow {
  const cells = new Map([...row.cells, ...Object.entries(product?.fields ?? {})]);
  const dates = row.dates && new Map(row.dates);
  for (const [field, name] of chosen) {
    cells.set(field, row.cells.get(columnKey(name)) ?? "");
    const date = row.dates?.get(columnKey(name));
    if (date) dates?.set(field, date);
    else dates?.delete(field);
  }
  const priceOf = product?.priceOf ?? ((written: string) => written);
  if (product && chosen.has("price")) {
    // An export leaves a location's price empty where the usual one holds.
    const price = cells.get("price") ? priceOf(cells.get("price")!) : product.fields.price;
    cells.set("price", price);
    // The export's old price belongs to its own price, and may be in another currency.
    if (price !== product.fields.price && !chosen.has("was")) cells.set("was", "");
  }
  const sale = chosen.has(SALE) ? cells.get(SALE)! : "";
  // Many systems write 0.00 or a dash where there is no sale.
  if (sale !== "" && !isNoPrice(sale)) {
    const { price, was } = salePrices(cells.get("price") ?? "", priceOf(sale));
    cells.set("price", price);
    if (was) cells.set("was", was);
  }
  if (!product) return { ...row, cells, dates };
  for (const code of ["sku", "barcode"]) cells.set(code, bareCode(cells.get(code)!));
  const warning = product.warning ?? (chosen.has("price") ? undefined : product.priceWarning);
  return { ...row, cells, dates, warning, fault: row.fault ?? product.fault };
}

function withCommaPrices(row: TableRow): TableRow {
  const cells = new Map(row.cells);
  for (const field of ["price", "was"]) {
    const price = cells.get(field)!;
    if (/\.\d\d?(?!\d)/.test(price)) cells.set(field, withDecimalComma(price));
  }
  return { ...row, cells };
}

function advice(
  { suggested }: PriceList,
  { keys, required, optional, columns }: FieldRequest,
  has: (field: string) => boolean,
): string {
  const key = keys.find((field) => has(field) || suggested[field]) ?? keys[0] ?? "";
  const choices = [...new Set([key, ...required, ...optional.filter((field) => suggested[field])])]
    .filter((field) => field !== "" && !has(field))
    .map((field) => [field, suggested[field] ?? "COLUMN"]);
  const pairs = Object.entries({ ...columns, ...Object.fromEntries(choices) });
  return `Choose the columns, as in --columns "${pairs.map((pair) => pair.join("=")).join(",")}"`;
}
