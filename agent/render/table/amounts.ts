/** A number with at most a sign, a currency and a short unit. */
const AMOUNT =
  /^([\p{Sc}+\-−]{0,2} ?|[A-Z]{3} )([\d.,'’\s]{0,24}\d) ?(\p{Sc}|%|°[CF]?|[\p{L}²³]{1,4}(\/[\p{L}²³]{1,3})?)?$/u;
const CLOCK = /^\d\d?:\d\d( ?[ap]m)?$/i;
const PLACEHOLDER = /^[-–—]?$/;

/** What a column holds: amounts, times of day, other values that start with a figure, or words. */
export type ColumnKind = "amounts" | "clocks" | "figures" | "words";

/** Tells what most of a column's cells are. A price list may say "Free" here and there. */
export function kindOf(cells: readonly string[]): ColumnKind {
  const values = cells.filter((words) => !PLACEHOLDER.test(words));
  const mostAre = (pattern: RegExp) =>
    values.length > 0 && 2 * values.filter((words) => pattern.test(words)).length >= values.length;
  if (mostAre(AMOUNT)) return "amounts";
  // Times of one length line up as they are.
  if (mostAre(CLOCK) && new Set(values.map(({ length }) => length)).size > 1) return "clocks";
  return mostAre(/^\p{Sc}?\d/u) ? "figures" : "words";
}

/**
 * Returns, for each amount of a column, the position at which its whole part ends. Where the units
 * differ the numbers are not to be compared, and there are no positions.
 */
export function decimalPositions(cells: readonly string[]): (number | undefined)[] {
  const amounts = cells.map((words) => AMOUNT.exec(words));
  if (new Set(amounts.flatMap((amount) => amount ? [amount[3]] : [])).size > 1) return [];
  // Before three digits a mark may part thousands, so the other cells have to tell.
  const marks = new Set(
    amounts.map((amount) => /[.,](?=(\d{1,2}|\d{4,})$)|(?<=^0)[.,]/.exec(amount?.[2] ?? "")?.[0]),
  );
  return amounts.map((amount) => {
    if (amount === null) return undefined;
    const [, prefix = "", digits = ""] = amount;
    const last = Math.max(digits.lastIndexOf("."), digits.lastIndexOf(","));
    return prefix.length + (last >= 0 && marks.has(digits[last]) ? last : digits.length);
  });
}
