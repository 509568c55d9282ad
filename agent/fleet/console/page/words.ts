// How the page puts numbers, times and places.
import { EVERY_SIGN, type Target } from "../../../../schemas/topics.ts";
import type { Format, Place, SignView } from "../protocol.ts";

const UNITS = [["day", 86_400_000], ["hour", 3_600_000], ["minute", 60_000]] as const;
const numbers = new Intl.NumberFormat("en");
const relative = new Intl.RelativeTimeFormat("en");
const absolute = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** Such as "1,000". */
export function figure(value: number): string {
  return numbers.format(value);
}

/** Such as "1 sign" or "1,000 signs". */
export function counted(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Such as "shelf-12", "the group dairy" or "every sign". */
export function describeTarget({ scope, name }: Target): string {
  if (scope === "sign") return name;
  return name === EVERY_SIGN ? "every sign" : `the group ${name}`;
}

/** Such as "Whole milk · MILK-1L". */
export function describeProduct({ name, sku }: NonNullable<SignView["product"]>): string {
  return name ? `${name} · ${sku}` : sku;
}

/** Such as "3 hours ago" and the local date; undefined if the text is no time. */
export function describeTime(text: string): { distance: string; date: string } | undefined {
  const time = Date.parse(text);
  if (Number.isNaN(time)) return undefined;
  const ahead = time - Date.now();
  const unit = UNITS.find(([, ms]) => Math.abs(ahead) >= ms);
  const soon = ahead > 0 ? "in a moment" : "just now";
  return {
    distance: unit ? relative.format(Math.round(ahead / unit[1]), unit[0]) : soon,
    date: absolute.format(time),
  };
}

/** Such as "296 × 128, black and red". */
export function describeFormat({ width, height, red, inks = [] }: Format): string {
  const all = ["black", ...red ? ["red"] : [], ...inks];
  // A count includes white, as the makers' do.
  const palette = all.length > 3
    ? `${all.length + 1} colours`
    : all.join(", ").replace(/, (?=\w+$)/, " and ");
  return `${width} × ${height}, ${palette}`;
}

/** Stands in for the name of a message that could not be read. */
export function describeSlot({ slot }: Place): string {
  return slot === undefined ? "The main message" : `The message “${slot}”`;
}
