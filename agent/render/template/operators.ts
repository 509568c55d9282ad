import { type Context, defaultOperators, type Operators } from "liquidjs";
import { isNothing, isTrue, numbersOf } from "./values.ts";

type Comparison = (left: unknown, right: unknown, context: Context) => boolean;

/** Those of an item's `if`, so that `not` is the opposite of the plain test. */
export const CONDITION_OPERATORS: Operators = {
  and: (left: unknown, right: unknown) => isTrue(left) && isTrue(right),
  or: (left: unknown, right: unknown) => isTrue(left) || isTrue(right),
  not: (value: unknown) => !isTrue(value),
};

const isText = (value: unknown): boolean => typeof value === "string";

/** Returns Liquid's operators, made to compare the numbers and dates that data gives as text. */
export function operatorsFor(zone: string): Operators {
  const compare = (name: string, isOrder: boolean): Comparison => (left, right, context) => {
    // A missing value is neither more nor less than anything.
    if (isOrder && (isNothing(left) || isNothing(right))) return false;
    const [a, b] = numbersOf([left, right], zone);
    // Two codes such as "007" and "7" stay unequal.
    const isNumeric = a !== undefined && b !== undefined &&
      (isOrder || !isText(left) || !isText(right));
    const operator = defaultOperators[name] as Comparison;
    return isNumeric ? operator(a, b, context) : operator(left, right, context);
  };
  return {
    ...defaultOperators,
    ...Object.fromEntries(["==", "!="].map((name) => [name, compare(name, false)])),
    ...Object.fromEntries(["<", "<=", ">", ">="].map((name) => [name, compare(name, true)])),
  };
}
