// How a template reads a value of its data: as text, as a number, or as true or false.
import { toValue } from "liquidjs";
import { numberText } from "../../../schemas/content_fields.ts";
import { quote } from "../../../schemas/nearest.ts";
import { SECOND } from "../../../schemas/time.ts";
import { parseTime, Time, zoned } from "./time.ts";

/** Returns a value as the text that a sign shows. */
export function textOf(given: unknown, zone: string): string {
  if (given instanceof Time) {
    const time = zoned(given.valueOf() * SECOND, zone).toPlainDateTime();
    return time.toString({ smallestUnit: "minute" }).replace("T", " ");
  }
  const value = toValue(given);
  if (value === undefined || value === null) return "";
  if (typeof value === "number") return Number.isFinite(value) ? numberText(value) : "";
  if (Array.isArray(value)) return value.map((item) => textOf(item, zone)).join(", ");
  if (typeof value !== "object") return String(value);
  const keys = Object.keys(value).slice(0, 8).map(quote).join(", ");
  throw new Error(`The value is an object; name one of its fields, such as ${keys}`);
}

/** Reads a number, or text such as "21.50" or "4,50". */
export function numberOf(given: unknown): number | undefined {
  const value = toValue(given);
  const isNumeric = typeof value === "number" || (typeof value === "string" && value.trim() !== "");
  const number = isNumeric ? Number(String(value).replace(/^(-?\d+),(\d\d?)$/, "$1.$2")) : NaN;
  return Number.isFinite(number) ? number : undefined;
}

/** Reads the values of one sum or comparison. Beside a time, a date counts as seconds too. */
export function numbersOf(values: readonly unknown[], zone: string): (number | undefined)[] {
  const hasTime = values.some((value) => value instanceof Time);
  return values.map((value) => {
    const ms = hasTime ? parseTime(value, zone) : undefined;
    return ms === undefined ? numberOf(value) : ms / SECOND;
  });
}

/** Tells whether a value is absent or is empty text. It does not count as a reading of `now`. */
export function isNothing(value: unknown): boolean {
  return !(value instanceof Time) && (toValue(value) ?? "") === "";
}

/** Unlike in Liquid's own `if`, empty text and an empty list are false: there is nothing to show. */
export function isTrue(value: unknown): boolean {
  return !isNothing(value) && value !== false && !(Array.isArray(value) && value.length === 0);
}

/** Names the kind of a value. */
export function kindOf(value: unknown): string {
  if (value instanceof Time) return "a time, for the date filter";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "string") return "text";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
