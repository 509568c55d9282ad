import type { MessageInput } from "../../../schemas/message.ts";
import { nameProblem } from "../../../schemas/names.ts";
import { quote } from "../../../schemas/nearest.ts";
import { parsePayload } from "../../../schemas/payload.ts";
import { type Problem, Rejection } from "../../../schemas/problem.ts";
import { dateDamage, findDamage } from "./damage.ts";
import { encodePayload } from "../requests.ts";
import type { ProductTable } from "../shop/products.ts";
import { columnKey, type TableRow } from "../tables/table.ts";
import type { Use } from "./template.ts";

const SIGN = "sign";
const TOTAL = /^((grand |sub)?totals?|sum|summe|gesamt|totaal|totale):?$/i;

/** An old price of more than this many times the new one is more likely its cents. */
const DEEPEST_CUT = 3;

/** What the checks of a row need to know of its file and its template. */
export interface RowContext {
  readonly table: ProductTable;
  readonly uses: readonly Use[];
}

/**
 * Finds a price such as 1,29 that stands without quotes in a file of commas, and so has become the
 * price 1 and the next column's 29. It `isSure` unless the two may be meant.
 */
export function findSplitPrice(
  { cells, isShort }: TableRow,
  { table: { header, columnOf, isExport }, uses }: RowContext,
): { message: string; isSure: boolean } | undefined {
  if (header.grid.delimiter !== "," || isExport) return undefined;
  for (const { column, role } of uses) {
    const whole = cells.get(columnKey(column)) ?? "";
    if (role !== "price" || !/^\D{0,4}\d{1,4}$/.test(whole)) continue;
    const keyOf = (field: string): string => columnKey(columnOf(field));
    const at = header.names.findIndex((name) => columnKey(name) === keyOf(column));
    const next = uses.find((use) => keyOf(use.column) === columnKey(header.names[at + 1] ?? ""));
    const cents = (next && cells.get(columnKey(next.column))) ?? "";
    if (!/^\d\d(\s?\p{Sc})?$/u.test(cents)) continue;
    const isFarApart = parseInt(cents) > DEEPEST_CUT * Number(whole.replace(/\D/g, ""));
    const isOdd = next?.role === "code" ||
      (next?.role === "price" && (isFarApart || /^0|9/.test(cents)));
    if (!isOdd && !isShort) continue;
    const message =
      `If ${quote(`${whole},${cents}`)} is one price, its comma has split it: put it ` +
      `in quotes. If not, write ${quote(`${whole}.00`)}`;
    return { message, isSure: isOdd && isFarApart && isShort === true };
  }
  return undefined;
}

/** Returns all that is wrong with a row and the message made of it. */
export function checkRow(
  { number, cells, dates, fault }: TableRow,
  message: MessageInput,
  { table, uses }: RowContext,
  earlierRow: number | undefined,
): Problem[] {
  if (fault) return [{ path: `row ${number}`, message: fault }];
  const at = (column: string): string => `row ${number}, column ${quote(table.columnOf(column))}`;
  const sign = cells.get(SIGN) ?? "";
  if (sign === "") {
    const message =
      "The cell is empty. Enter a sign's id, or delete a row of units, notes or totals";
    return [{ path: at(SIGN), message }];
  }
  const signProblem = checkSign(sign, earlierRow);
  const problems = signProblem ? [{ path: at(SIGN), message: signProblem }] : [];
  for (const { column, role } of uses) {
    const value = cells.get(columnKey(column)) ?? "";
    const isDate = role === "price" && dates?.has(columnKey(column));
    const damage = isDate ? dateDamage(value) : findDamage(value, role);
    if (damage) problems.push({ path: at(column), message: damage });
  }
  try {
    parsePayload(encodePayload(message));
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    problems.push(...error.errors.map(({ path, message }) => {
      const use = uses.find((one) => one.path === path);
      if (use && message.startsWith("Missing")) {
        return { path: at(use.column), message: `The cell is empty, and ${path} needs a value` };
      }
      if (use) return { path: at(use.column), message: `${path}: ${message}` };
      // A limit is passed by the values, whichever field it is reported at.
      const source = /\blimit\b/.test(message) ? `row ${number}` : "template";
      return { path: path === "" ? source : `${source}, ${path}`, message };
    }));
  }
  if (problems.length === 0 || !TOTAL.test(sign)) return problems;
  return [{ path: `row ${number}`, message: "This looks like a row of totals. Delete it" }];
}

function checkSign(sign: string, earlierRow: number | undefined): string | undefined {
  if (earlierRow === undefined) return nameProblem(sign) ?? findDamage(sign, "text");
  return `The sign ${quote(sign)} is listed twice: also in row ${earlierRow}`;
}
