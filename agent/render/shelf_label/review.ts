import type { ShelfLabelNode } from "../../../schemas/content.ts";
import { quote } from "../../../schemas/nearest.ts";
import type { Problem } from "../../../schemas/problem.ts";
import { comparePrices, isNoPrice, splitPrice } from "./price.ts";

const MOST_DECIMALS = 4;

/** What a label's fields amount to. */
export interface Review {
  readonly isOffer: boolean;
  /** What is probably a mistake. Each path is a field's name. */
  readonly warnings: readonly Problem[];
}

/** Decides whether a label is an offer, and finds what nobody would mean to print. */
export function reviewLabel({ name, price, was = "", currency }: ShelfLabelNode): Review {
  const warnings: Problem[] = [];
  const warn = (path: string, message: string): void => void warnings.push({ path, message });
  if (name.trim() === "") warn("name", "The label has no name");

  if (isNoPrice(price, currency)) {
    warn("price", `${quote(price)} is no price. For a product that costs nothing, write "Free"`);
    return { isOffer: false, warnings };
  }
  const { whole = "", cents = "" } = splitPrice(price, { currency }) ?? {};
  if (/^[-−]\p{Nd}/u.test(whole)) warn("price", `The price ${quote(price)} is below zero`);
  if ([...cents].length > MOST_DECIMALS) {
    warn("price", `The price ${quote(price)} has more than ${MOST_DECIMALS} decimals. Round it`);
  }

  if (isNoPrice(was, currency)) return { isOffer: false, warnings };
  const values = comparePrices(price, was, currency);
  const isOffer = values !== undefined && values[1] > values[0];
  if (values === undefined || values[1] < values[0]) {
    const relation = values ? "is lower than" : "cannot be compared with";
    warn("was", `The old price ${quote(was)} ${relation} ${quote(price)}, so this is no offer`);
  }
  return { isOffer, warnings };
}
