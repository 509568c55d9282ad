import type { ShelfLabelNode } from "../../../schemas/content.ts";
import { type Amount, readAmount, valuesOf } from "./amount.ts";
import {
  CURRENCY,
  EACH,
  FOR,
  FREE,
  LEAD,
  MULTIPLE,
  PER,
  PLACEHOLDER,
  QUANTITY,
} from "./price_words.ts";

/** A price in the pieces that are set at different sizes. */
export interface PriceParts {
  readonly before: string;
  readonly whole: string;
  readonly separator: string;
  readonly cents: string;
  readonly after: string;
}

/** A price whose amount is certain. */
interface Price {
  readonly amount: Amount;
  /** All that is typed before the amount, and after it. */
  readonly before: string;
  readonly after: string;
  /** The currency that is typed with it, if any. */
  readonly currency: string;
  /** What the amount buys, if it says: "/100 g", "2 for". */
  readonly quantity: string;
  /** Whether it buys several, as in "2 for 5.00" and "5.00 for 2". */
  readonly isForSeveral: boolean;
}

type CurrencyFields = Pick<ShelfLabelNode, "currency" | "currency_position">;

/** A longer text is a phrase, and meets no pattern. */
const LONGEST_PRICE = 48;
const DIRECTION_MARKS = /[\u200e\u200f\u061c]/g;
const NUMBER = /^(?:[-–—−]{0,2}[.,]|[-−])?\p{Nd}+(?:[.,'’٫٬．，:\s]\p{Nd}+)*(?:[.,:/][-–—]{1,2})?/u;
const CURRENCY_BEFORE = new RegExp(`^(?:${CURRENCY})\\s?(?=[-–—−.,]{0,3}\\p{Nd})`, "u");
const CURRENCY_AFTER = new RegExp(`^\\s?(?:${CURRENCY})(?![\\p{L}\\p{Nd}.])`, "u");
const IN_CENTS = /^(\d{1,2})\s?(?:c|ct|p|¢)$/i;
/** Signs and abbreviations such as "kr" and "zł" that follow the amount. */
const FOLLOWS = /^(?!S?Fr|R[sp]|Ksh|Bs)\p{Lu}?\p{Ll}|^[円元원₽₫¢]|^\p{sc=Arabic}/u;

function readPrice(typed: string, labelCurrency = ""): Price | undefined {
  if (typed.length > LONGEST_PRICE) return undefined;
  let rest = typed.replace(DIRECTION_MARKS, "").trim();
  const take = (pattern: RegExp): string => {
    const [taken = ""] = pattern.exec(rest) ?? [];
    rest = rest.slice(taken.length);
    return taken;
  };
  const own = labelCurrency.trim() &&
    new RegExp(`^\\s?${RegExp.escape(labelCurrency.trim())}(?!\\p{L})\\s?`, "u");
  const takeCurrency = (known: RegExp): string => take(known) || (own && take(own));

  const lead = take(LEAD);
  const multiple = take(MULTIPLE);
  const prefix = takeCurrency(CURRENCY_BEFORE);
  const amount = readAmount(take(NUMBER));
  const after = rest;
  const currency = (prefix || takeCurrency(CURRENCY_AFTER)).trim();
  if (amount === undefined) return undefined;
  // A bare whole number may be a count, as both of "3 for 2" are.
  const isMoney = amount.hasCents || currency !== "";
  if (multiple !== "" && !isMoney) return undefined;
  if (!isQuantity(rest.trim(), isMoney)) return undefined;
  const quantity = (multiple + rest).replace(/\s/g, "").toLowerCase();
  const count = multiple || rest.trim().replace(FOR, "");
  const isForSeveral = (multiple !== "" || /^\d+$/.test(count)) && parseInt(count) > 1;
  return { amount, before: lead + multiple + prefix, after, currency, quantity, isForSeveral };
}

function isQuantity(words: string, isAfterMoney: boolean): boolean {
  if (words === "") return true;
  if (EACH.test(words)) return isAfterMoney || !/^(kg|lb|st|pi|sz|k[sp]|шт)/i.test(words);
  const [link] = PER.exec(words) ?? (isAfterMoney ? FOR.exec(words) : null) ?? [];
  if (link === undefined) return false;
  const quantity = words.slice(link.length);
  // "198/100g" is a price, and "1/2 price" is not.
  return QUANTITY.test(quantity) && (isAfterMoney || /^(\d{2,3}0\s?)?\p{L}/u.test(quantity));
}

function usuallyFollows(currency: string, decimalMark: string | undefined): boolean {
  return FOLLOWS.test(currency) || (decimalMark === "," && !currency.includes("$"));
}

/** Returns the side on which a label's two prices, such as "5" and "5,99", both get the currency. */
export function sharedPosition(label: ShelfLabelNode): "before" | "after" {
  const { price, was = "", currency = "", currency_position } = label;
  const mark = readPrice(price, currency)?.amount.separator ||
    readPrice(was, currency)?.amount.separator;
  return currency_position ?? (usuallyFollows(currency, mark) ? "after" : "before");
}

/**
 * Splits a price and adds its currency beside the amount. Returns undefined unless the amount is
 * certain: such a price is printed as typed.
 */
export function splitPrice(
  typed: string,
  { currency = "", currency_position }: CurrencyFields,
): PriceParts | undefined {
  const price = readPrice(typed, currency);
  if (price === undefined) return undefined;
  const { before, after, amount: { whole, separator, cents } } = price;
  const parts = { before, whole, separator, cents, after };
  if (price.currency !== "" || currency === "") return parts;
  if (currency_position ? currency_position === "after" : usuallyFollows(currency, separator)) {
    return { ...parts, after: ` ${currency}${after}` };
  }
  return { ...parts, before: before + currency + (/[\p{L}.]$/u.test(currency) ? " " : "") };
}

/** Returns a price on one line, with its currency. */
export function joinPrice({ before, whole, separator, cents, after }: PriceParts): string {
  return before + whole + separator + cents + after;
}

/** Also reads what is printed as typed but has a sure worth: "99c" and "Free". */
function readWorth(typed: string, currency: string | undefined): Price | undefined {
  const price = readPrice(typed, currency);
  if (price !== undefined || typed.length > LONGEST_PRICE) return price;
  const [, cents] = IN_CENTS.exec(typed.trim()) ?? [];
  if (cents !== undefined) return readPrice(`0.${cents.padStart(2, "0")}`);
  return FREE.test(typed.trim()) ? readPrice("0") : undefined;
}

/** Returns what a price and an earlier one are worth, or undefined if they cannot be compared. */
export function comparePrices(
  price: string,
  earlier: string,
  currency?: string,
): [number, number] | undefined {
  const [a, b] = [readWorth(price, currency), readWorth(earlier, currency)];
  if (a === undefined || b === undefined) return undefined;
  // 2.99 after "2 for 5.00" is a rise, though the amount is lower.
  if (b.isForSeveral && !a.isForSeveral) return undefined;
  const differs = (key: "currency" | "quantity"): boolean =>
    a[key] !== "" && b[key] !== "" && a[key] !== b[key];
  return differs("currency") || differs("quantity") ? undefined : valuesOf(a.amount, b.amount);
}

/** Tells whether a text is one amount, with or without a currency and a quantity. */
export function isAmount(typed: string, currency?: string): boolean {
  return readPrice(typed, currency) !== undefined;
}

/** Tells whether a price is written as zero, or is a mark that stands for none, such as "n/a". */
export function isNoPrice(typed: string, currency?: string): boolean {
  if (typed.length <= LONGEST_PRICE && PLACEHOLDER.test(typed.trim())) return true;
  return readPrice(typed, currency)?.amount.values[0] === 0;
}
