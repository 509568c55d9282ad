import { quote } from "../../../schemas/nearest.ts";
import { findDamage } from "../rows/damage.ts";
import type { TableRow } from "../tables/table.ts";
import { bareCode } from "./exports.ts";
import type { Pair } from "./pairs.ts";
import type { ProductTable } from "./products.ts";

/** A label whose product the list does not give, so that it stays as it is. */
export interface Unmatched extends Pair {
  readonly reason: string;
}

/** Which rows are for which signs. */
export interface Matches {
  /** A product that is listed more than once has several rows. */
  readonly labels: readonly { readonly sign: string; readonly rows: readonly TableRow[] }[];
  readonly unmatched: readonly Unmatched[];
}

/** A scanner may give a UPC-A with a zero before it, and a list may pad one to 14 digits. */
function barcodeKey(code: string): string {
  const bare = bareCode(code);
  return /^(\d{8}|\d{12,14})$/.test(bare) ? bare.padStart(14, "0") : bare;
}

const withoutZeros = (sku: string): string => sku.replace(/^0+/, "");

/** Finds each pair's product by its SKU, or failing that by the SKU in another case or its barcode. */
export function matchPairs({ rows, isExport }: ProductTable, pairs: readonly Pair[]): Matches {
  const skuOf = (row: TableRow): string => bareCode(row.cells.get("sku") ?? "");
  const bySku = Map.groupBy(rows, skuOf);
  const byLowerCase = Map.groupBy(rows, (row) => skuOf(row).toLowerCase());
  const byBarcode = Map.groupBy(rows, (row) => barcodeKey(row.cells.get("barcode") ?? ""));
  const byNumber = Map.groupBy(bySku.keys(), withoutZeros);
  const damage = bySku.keys().map((sku) => findDamage(sku, "code")).find(Boolean);
  const labels = [];
  const unmatched = [];
  for (const pair of pairs) {
    const { sign, sku } = pair;
    const found = sku === "" ? [] : bySku.get(sku) ?? byLowerCase.get(sku.toLowerCase()) ??
      byBarcode.get(barcodeKey(sku)) ?? [];
    const priced = found.filter((row) => !isExport || row.fault || row.cells.get("price"));
    const [alike] = byNumber.get(withoutZeros(sku)) ?? [];
    if (priced.length > 0) {
      labels.push({ sign, rows: priced });
    } else if (found.length > 0) {
      unmatched.push({ ...pair, reason: "Its product has no price of its own, or is archived" });
    } else {
      const hint = alike ? `, though ${quote(alike)} is. A spreadsheet may have dropped zeros` : "";
      const cause = hint || (damage && /^\d+$/.test(sku) ? `. ${damage}` : "");
      unmatched.push({ ...pair, reason: `Its product is not in the list${cause}` });
    }
  }
  return { labels: labels.sort((a, b) => a.rows[0]!.number - b.rows[0]!.number), unmatched };
}
