import { hashPayload } from "../../../schemas/payload_id.ts";
import { type Problem, Rejection } from "../../../schemas/problem.ts";
import {
  type Flag,
  labelRows,
  needsPairs,
  type PlannedRow,
  planRollout,
  type PriceList,
  readPriceList,
} from "../mod.ts";
import { encodePayload } from "../requests.ts";
import { lifeOf, zoneOf } from "../shop/slots.ts";
import type { Context } from "./context.ts";
import type { PriceOptions, PricePlan } from "./protocol.ts";

const DOUBTS: readonly Flag["kind"][] = ["no-price", "large-change", "unknown-sign", "file"];
const MOST_ERRORS = 50;
/** The library's own advice, here and on columns, names a flag that the page does not have. */
const CHOOSE_SHEET = { path: "sheet", message: "Several sheets have prices. Choose which to send" };

/** A price list, and the shop's own design for its labels if it has one. */
export interface PriceFiles {
  readonly file: Uint8Array;
  readonly template: Uint8Array | undefined;
}

/** Works out what a price list would change, and returns that with the rows to send. */
export async function planPrices(
  { fleet, feed }: Context,
  { file, template }: PriceFiles,
  options: PriceOptions,
): Promise<{ plan: PricePlan; rows: PlannedRow[] }> {
  const { sheet, decimalComma, from, until } = options;
  const list = await readPriceList(file, { sheet, decimalComma });
  const columns = options.columns ?? (template ? {} : list.suggested);
  const currency = options.currency ?? (template ? "" : feed.contents.usualCurrency());
  const { format, sheets, sample } = list;
  const empty: PricePlan = {
    ...{ format, sheets, sheet: list.sheet, columnNames: list.columns, sample, columns, currency },
    ...{ errors: [], changes: [], unchanged: 0, passedOver: 0, unmatched: [], version: "" },
  };
  try {
    if (!template) checkColumns(list, columns);
    const isPaired = needsPairs(list, columns);
    const pairs = isPaired ? await feed.contents.readPairs() : [];
    if (isPaired && pairs.length === 0) {
      throw Rejection.at("pairs", "No label is paired with a product yet. Pair your labels first");
    }
    const labels = labelRows(list, {
      template,
      currency: currency || undefined,
      columns,
      pairs,
      now: Math.max(Date.now(), lifeOf({ from }, zoneOf(undefined)).start),
    });
    const planned = await planRollout(fleet, labels.rows, { from, until });
    const rows = planned.filter(({ isUnchanged, extra }) => !isUnchanged || extra);
    const changes = rows.map(({ sign, name, price, oldPrice, message, flags }) => {
      const told = (isDoubt: boolean): string[] =>
        flags.filter(({ kind }) => DOUBTS.includes(kind) === isDoubt).map((flag) => flag.message);
      return { sign, name, price, oldPrice, message, doubts: told(true), notes: told(false) };
    });
    const plan = {
      ...empty,
      changes,
      unchanged: planned.length - rows.length,
      passedOver: labels.passedOver,
      unmatched: labels.unmatched,
      version: hashPayload(encodePayload(JSON.stringify([changes, rows.map(({ slot }) => slot)]))),
    };
    return { plan, rows };
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    const { errors } = error;
    const needsSheet = errors[0]?.path === "sheet";
    return {
      plan: needsSheet
        ? { ...empty, sheet: undefined, errors: [CHOOSE_SHEET] }
        : { ...empty, errors: firstErrors(errors) },
      rows: [],
    };
  }
}

function checkColumns({ format }: PriceList, columns: Readonly<Record<string, string>>): void {
  const missing = [
    !(columns.sign || columns.sku || columns.barcode) && "the product's code",
    !columns.name && "the name",
    !columns.price && "the price",
  ].filter(Boolean);
  if (format !== "table" || missing.length === 0) return;
  throw Rejection.at("columns", `Choose which column holds ${missing.join(", and which ")}`);
}

function firstErrors(errors: readonly Problem[]): Problem[] {
  const rest = errors.length - MOST_ERRORS;
  const more = rest > 0 ? [{ path: "", message: `And ${rest} more` }] : [];
  return [...errors.slice(0, MOST_ERRORS), ...more];
}
