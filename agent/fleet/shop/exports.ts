// The product exports of shop systems, and how each gives a label's fields.

import { decodeHTML } from "entities/decode";
import { check } from "../../../schemas/check.ts";
import { quote } from "../../../schemas/nearest.ts";
import { dateTimeSchema } from "../../../schemas/time.ts";
import { comparePrices } from "../../render/shelf_label/price.ts";
import { instantOf } from "../../sign/schedule/calendar.ts";
import { columnKey, type TableRow } from "../tables/table.ts";

/** What an export says of a product. One with no price is not for a label. */
export interface Product {
  readonly fields: Record<"sku" | "name" | "detail" | "price" | "was" | "barcode", string>;
  /** Returns the label's price for one that a chosen column gives. Default: as it is written. */
  readonly priceOf?: (written: string) => string;
  readonly warning?: string | undefined;
  /** Holds only while no column is chosen for the price. */
  readonly priceWarning?: string | undefined;
  readonly fault?: string | undefined;
}

/** Returns one row's cell in one of an export's `columns`. */
type Cell = (column: string) => string;

/** One system's export. */
export interface ShopExport {
  readonly name: "shopify" | "woocommerce" | "square";
  /** For each column, the names that it has had. */
  readonly columns: Readonly<Record<string, readonly string[]>>;
  /** The columns that tell it from other files. */
  readonly marks: readonly string[];
  /** Returns a reader for any of `rows`. `now` decides which sales are on. */
  reader(rows: readonly Cell[], now: number): (cell: Cell, row: TableRow) => Product;
}

const OPTIONS = [1, 2, 3];
/** A longer description is no line for a label. */
const LONGEST_DETAIL = 60;

function plainText(html: string): string {
  const text = html.replace(/<\/?(?:p|br|li|div|h\d)\b[^<>]*>|\\n/gi, " ").replace(
    /<\/?[a-z!][^<>]*>/gi,
    "",
  );
  return decodeHTML(text).replace(/\s+/g, " ").trim();
}

/** Drops the apostrophe with which an export keeps a spreadsheet from changing a code. */
export function bareCode(code: string): string {
  return code.replace(/^['’]/, "");
}

/** Returns the price and the old price of a product that may be on sale. */
export function salePrices(regular: string, sale: string): { price: string; was: string } {
  const [now = 0, before = 1] = comparePrices(sale, regular) ?? [];
  return sale !== "" && now < before ? { price: sale, was: regular } : { price: regular, was: "" };
}

/** Of a list such as `ns-pid:A1; upc:036000291452`, returns the first that a till can scan. */
function firstBarcode(list: string): string {
  const codes = bareCode(list).split(/(?<!\\);/)
    .map((code) => code.trim().replace(/^[\w-]+:/, "").replace(/\\(.)/g, "$1"));
  return codes.find((code) => /^\d+$/.test(code)) ?? codes[0]!;
}

const SHOPIFY: ShopExport = {
  name: "shopify",
  columns: {
    handle: ["Handle", "URL handle"],
    title: ["Title"],
    sku: ["Variant SKU", "SKU"],
    price: ["Variant Price", "Price"],
    was: ["Variant Compare At Price", "Compare-at price"],
    barcode: ["Variant Barcode", "Barcode"],
    barcodes: ["Variant Barcodes", "Barcodes"],
    status: ["Status"],
    ...Object.fromEntries(OPTIONS.map((n) => [`option${n}`, [`Option${n} Value`]])),
  },
  marks: ["handle", "title", "price"],
  reader(rows) {
    // Only one row of a product has its title and its status.
    const titled = new Map(
      rows.filter((cell) => cell("handle") && cell("title")).map((cell) => [cell("handle"), cell]),
    );
    return (cell) => {
      const product = cell("title") ? cell : titled.get(cell("handle")) ?? cell;
      const options = OPTIONS.map((n) => cell(`option${n}`))
        .filter((value) => !/^(default title|default|)$/i.test(value));
      const [now = 0, before = 1] = comparePrices(cell("price"), cell("was")) ?? [];
      const priceOf = (written: string): string =>
        /^archived$/i.test(product("status")) ? "" : written;
      return {
        priceOf,
        fields: {
          sku: cell("sku"),
          name: product("title"),
          detail: options.join(" / "),
          price: priceOf(cell("price")),
          was: before > now ? cell("was") : "",
          barcode: cell("barcode") || firstBarcode(cell("barcodes")),
        },
      };
    };
  },
};

/** Returns when a sale starts or ends, or NaN if that cannot be read. */
function saleEdge(text: string, edge: "from" | "until"): number {
  if (text === "") return edge === "from" ? -Infinity : Infinity;
  try {
    return instantOf(check(dateTimeSchema, text), edge, Temporal.Now.timeZoneId());
  } catch {
    return NaN;
  }
}

const WOOCOMMERCE: ShopExport = {
  name: "woocommerce",
  columns: {
    type: ["Type", "Typ", "Tipo"],
    sku: ["SKU", "Artikelnummer", "UGS"],
    name: ["Name", "Nom", "Nombre"],
    description: [
      "Short description",
      "Kurzbeschreibung",
      "Description courte",
      "Descripción corta",
    ],
    regular: ["Regular price", "Regulärer Preis", "Tarif régulier", "Precio normal"],
    sale: ["Sale price", "Angebotspreis", "Tarif promo", "Precio rebajado"],
    starts: [
      "Date sale price starts",
      "Datum, an dem Angebotspreis beginnt",
      "Date de début de promo",
      "Día en que empieza el precio rebajado",
    ],
    ends: [
      "Date sale price ends",
      "Datum, an dem Angebotspreis endet",
      "Date de fin de promo",
      "Día en que termina el precio rebajado",
    ],
    barcode: [", or", " oder", " ou", " o"].map((or) => `GTIN, UPC, EAN${or} ISBN`),
    ...Object.fromEntries(OPTIONS.map((n) => [
      `option${n}`,
      [
        `Attribute ${n} value(s)`,
        `Attribut ${n} Wert(e)`,
        `Valeur(s) de l’attribut ${n}`,
        `Valor(es) del atributo ${n}`,
      ],
    ])),
  },
  marks: ["sku", "name", "regular"],
  reader: (_, now) => (cell) => {
    const [sale, starts, ends] = [cell("sale"), cell("starts"), cell("ends")];
    const [from, until] = [saleEdge(starts, "from"), saleEdge(ends, "until")];
    const isParent = /\b(variable|grouped)\b/.test(cell("type"));
    const prices = salePrices(cell("regular"), from <= now && now < until ? sale : "");
    const name = plainText(cell("name"));
    const named = name.split(/ - |, /);
    const options = !cell("type").includes("variation") ? [] : OPTIONS
      .map((n) => plainText(cell(`option${n}`))).filter((value) => value && !named.includes(value));
    const description = plainText(cell("description"));
    const detail = options.join(" / ") || (description.length <= LONGEST_DETAIL ? description : "");
    const fields = { sku: cell("sku"), name, detail, barcode: cell("barcode"), ...prices };
    if (isParent) return { fields: { ...fields, price: "" } };
    if (sale === "") return { fields };
    if (Number.isNaN(from) || Number.isNaN(until)) {
      const date = quote(Number.isNaN(from) ? starts : ends);
      return { fields, fault: `Write the sale's date ${date} as year-month-day, or export again` };
    }
    const next = now < from ? `starts on ${starts}` : now < until && ends && `ends on ${ends}`;
    return {
      fields,
      ...next && { priceWarning: `The sale ${next}. Roll the list out again then` },
    };
  },
};

const SQUARE: ShopExport = {
  name: "square",
  columns: {
    name: ["Item Name"],
    variation: ["Variation Name"],
    sku: ["SKU"],
    price: ["Price"],
    barcode: ["GTIN"],
    unit: ["Unit and Precision"],
    archived: ["Archived"],
  },
  marks: ["name", "variation", "price"],
  reader: () => (cell, { cells }) => {
    const [unit] = /^(lb|oz|kg|g|l|ml|m|ft|yd)\b/i.exec(cell("unit")) ?? [];
    const isOtherUnit = !unit && !/^(each|ea\b|item|$)/i.test(cell("unit"));
    const priceOf = (written: string): string => {
      const hasPrice = !/^(variable|)$/i.test(written) && !/^y/i.test(cell("archived"));
      return hasPrice ? written + (unit ? `/${unit}` : "") : "";
    };
    const [, local] = cells.entries().find(([key, value]) => {
      const [here, usual] = key.startsWith("price") && comparePrices(value, cell("price")) || [];
      return here !== usual;
    }) ?? [];
    return {
      fields: {
        sku: cell("sku"),
        name: cell("name"),
        detail: /^regular( price)?$/i.test(cell("variation")) ? "" : cell("variation"),
        price: priceOf(cell("price")),
        was: "",
        barcode: cell("barcode"),
      },
      priceOf,
      ...isOtherUnit && { warning: `The label does not name its unit, ${quote(cell("unit"))}` },
      priceWarning: local &&
        "A location has a price of its own. To use it, choose its column as price",
    };
  },
};

const EXPORTS = [SHOPIFY, WOOCOMMERCE, SQUARE];

/** The names by which the header of an export is found. */
export const EXPORT_COLUMNS: readonly string[] = EXPORTS
  .flatMap(({ columns, marks }) => marks.flatMap((mark) => columns[mark]!));

/** Returns the system whose export has these columns, if any. */
export function recognise(names: readonly string[]): ShopExport | undefined {
  const keys = new Set(names.map(columnKey));
  return EXPORTS.find(({ columns, marks }) =>
    marks.every((mark) => columns[mark]!.some((name) => keys.has(columnKey(name))))
  );
}

/** Returns the columns of a header that an export's reader looks at. */
export function columnsRead({ name, columns }: ShopExport, names: readonly string[]): string[] {
  const ofLocations = name === "square" ? names.filter((one) => /^price /i.test(one)) : [];
  return [...Object.values(columns).flat(), ...ofLocations];
}

/** Returns the product of each row. */
export function readProducts(shop: ShopExport, rows: readonly TableRow[], now: number): Product[] {
  const keys = new Map(
    Object.entries(shop.columns).map((
      [column, names],
    ) => [column, names.map(columnKey).find((key) => rows[0]?.cells.has(key)) ?? ""]),
  );
  const cells = rows.map((row): Cell => (column) => {
    const key = keys.get(column)!;
    const isTime = column === "starts" || column === "ends";
    return (isTime ? row.dates?.get(key) : undefined) ?? row.cells.get(key) ?? "";
  });
  const read = shop.reader(cells, now);
  return rows.map((row, index) => read(cells[index]!, row));
}
