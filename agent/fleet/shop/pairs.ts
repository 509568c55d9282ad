import { z } from "zod";
import { check } from "../../../schemas/check.ts";
import { parseJson } from "../../../schemas/json.ts";
import { nameProblem, nameSchema } from "../../../schemas/names.ts";
import { quote } from "../../../schemas/nearest.ts";
import { type Problem, Rejection } from "../../../schemas/problem.ts";
import { findDamage } from "../rows/damage.ts";
import type { Fleet } from "../fleet.ts";
import { bareCode } from "./exports.ts";
import type { PriceList } from "./price_list.ts";
import { type Columns, readFields } from "./products.ts";

const LONGEST_TEXT = 255;
const LARGEST_PAIR_BYTES = 4096;
const WRITTEN_AT_ONCE = 10;

const pairSchema = z.object({
  sku: z.union([z.string(), z.int()]).transform((sku) => bareCode(String(sku).trim()))
    .pipe(z.string().min(1).max(LONGEST_TEXT)),
  name: z.string().max(LONGEST_TEXT).optional(),
});

/** Which product a sign labels. */
export interface Pair {
  readonly sign: string;
  /** The product's SKU, or its barcode. */
  readonly sku: string;
  /** What people call the sign or its product. */
  readonly name?: string | undefined;
}

/** Returns the pairs that the broker holds. One that cannot be read counts as none. */
export async function getPairs(fleet: Fleet): Promise<Pair[]> {
  // Some brokers replay nothing for a wildcard, or only so much, so known signs are named too.
  const names = ["+", ...fleet.signs.keys()];
  const held = await fleet.retained(names.map((name) => fleet.topics.pair(name)));
  const cameByWildcard = fleet.signs.size === 0 && held.size > 0;
  const problem = !cameByWildcard && await fleet.listingProblem();
  if (problem) throw new Error(problem);
  return [...held].flatMap(([topic, payload]) => {
    const sign = topic.slice(topic.lastIndexOf("/") + 1);
    if (nameProblem(sign) || payload.length > LARGEST_PAIR_BYTES) return [];
    try {
      return [{ sign, ...check(pairSchema, parseJson(new TextDecoder().decode(payload))) }];
    } catch {
      return [];
    }
  });
}

/**
 * Keeps pairs on the broker, each in place of its sign's earlier one.
 *
 * @throws {Rejection} if one is wrong; none is kept.
 */
export async function pair(fleet: Fleet, pairs: readonly Pair[]): Promise<void> {
  const records = pairs.map(({ sign, ...rest }) => ({
    topic: fleet.topics.pair(check(nameSchema, sign, "sign")),
    payload: JSON.stringify(check(pairSchema, rest)),
  }));
  for (let start = 0; start < records.length; start += WRITTEN_AT_ONCE) {
    const batch = records.slice(start, start + WRITTEN_AT_ONCE);
    await Promise.all(batch.map(({ topic, payload }) => fleet.retain(topic, payload)));
  }
}

/** Removes a sign's pair. What the sign shows stays. */
export async function unpair(fleet: Fleet, sign: string): Promise<void> {
  await fleet.retain(fleet.topics.pair(check(nameSchema, sign, "sign")), "");
}

/**
 * Reads pairs from the columns `sign`, `sku` and, if it is there, `name`. A sign with no SKU is
 * passed over, as a spare label.
 *
 * @throws {Rejection} with every row that is wrong.
 */
export function readPairs(list: PriceList, columns: Columns = {}): Pair[] {
  const request = { required: ["sign", "sku"], optional: ["name"], keys: ["sign"], columns };
  const firsts = new Map<string, Pair & { row: number }>();
  const problems: Problem[] = [];
  for (const { number: row, cells, fault } of readFields(list, { ...request, now: 0 }).rows) {
    const [sign, sku] = [cells.get("sign")!, bareCode(cells.get("sku")!)];
    if (!fault && (sku === "" || sign === "")) continue;
    const first = firsts.get(sign);
    const message = fault ?? nameProblem(sign) ?? findDamage(sign, "text") ??
      findDamage(sku, "code") ??
      (first && first.sku !== sku &&
        `The sign ${quote(sign)} has another product in row ${first.row}`);
    if (message) problems.push({ path: `row ${row}`, message });
    else if (!first) firsts.set(sign, { row, sign, sku, name: cells.get("name") || undefined });
  }
  if (problems.length > 0) throw new Rejection(problems);
  if (firsts.size === 0) throw Rejection.at("", "No row has both a sign and a SKU");
  return [...firsts.values()].map(({ sign, sku, name }) => ({ sign, sku, ...name && { name } }));
}
