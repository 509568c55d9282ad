// The values in a canvas element. Home Assistant's templates make strings of everything, so each
// may also be written as one.
import { z } from "zod";
import { keepsDigits } from "./content_fields.ts";
import { LIMITS } from "./limits.ts";
import { didYouMean, quote } from "./nearest.ts";

/** How far from the origin anything may be placed, and how large it may be, in pixels. */
export const REACH = 10_000;
const LARGEST_TYPE = 1_000;

const NUMERAL = /^\s*[-+]?(\d{1,20}(\.\d{0,20})?|\.\d{1,20})\s*$/;
const PERCENTAGE = /^\s*[-+]?(\d{1,3}(\.\d{0,20})?|\.\d{1,20})\s*%\s*$/;
const HEX_COLOR = /^#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})$/;
const NO_COLOR = ["none", "transparent", ""];
const YES = ["true", "yes", "on", "1"];
const NO = ["false", "no", "off", "0", "none", ""];

const COLOR_NAMES: Readonly<Record<string, readonly string[]>> = {
  "#000000": ["black", "b"],
  "#ffffff": ["white", "w"],
  "#ff0000": ["red", "r"],
  "#ffff00": ["yellow", "y"],
  "#00ff00": ["green"],
  "#0000ff": ["blue", "bl"],
  "#ff8000": ["orange"],
  "accent": ["accent", "a"],
  "#808080": ["gray", "grey", "g", "half_black", "hb"],
  "#404040": ["dkgray", "darkgray", "dark_gray"],
  "#c0c0c0": ["ltgray", "lightgray", "light_gray", "half_white", "hw"],
  "#ff8080": ["half_red", "hr"],
  "#ffff80": ["half_yellow", "hy"],
  "#80ff80": ["half_green", "hg"],
  "#8080ff": ["half_blue", "hbl"],
  "#ffc080": ["half_orange"],
  "half_accent": ["half_accent", "ha"],
};
const NAMED_COLORS = new Map(
  Object.entries(COLOR_NAMES).flatMap(([hex, names]) => names.map((name) => [name, hex] as const)),
);

/** Returns any spelling of a canvas colour as `#rrggbb`, or nothing if it is not one.
 * `accent` and `half_accent` depend on the panel, and keep those names. */
export function parseColor(text: string): string | undefined {
  const name = text.trim().toLowerCase();
  if (!HEX_COLOR.test(name)) return NAMED_COLORS.get(name);
  const full = name.length <= "#rgba".length ? name.replace(/\w/g, "$&$&") : name;
  return full.slice(0, "#rrggbb".length);
}

function toColor(text: string, context: z.RefinementCtx): string {
  const hex = parseColor(text);
  if (hex !== undefined) return hex;
  const names = [...NAMED_COLORS.keys()].filter((name) => name.length > 3 || name === "red");
  const hint = didYouMean(text, names) || "; use the name of an ink, gray or #rrggbb";
  context.addIssue({ code: "custom", message: `Unknown colour ${quote(text)}${hint}` });
  return z.NEVER;
}

const examples = ["black", "white", "red", "yellow", "accent", "gray", "half_red", "#404040"];

/** A colour, which becomes `#rrggbb`. */
export const color = z.string().meta({ examples }).transform(toColor);

/** A colour, or null for none. */
export const colorOrNone = z.string().nullable().meta({ examples }).transform((text, context) =>
  text === null || NO_COLOR.includes(text.trim().toLowerCase()) ? null : toColor(text, context)
);

const INKS = ["black", "white", "red", "yellow", "green", "blue", "orange", "accent"] as const;
type InkName = typeof INKS[number];

/** The colours that are one ink, as {@linkcode parseColor} gives them. */
export const SOLID_COLORS: ReadonlyMap<string, InkName> = new Map(
  INKS.map((ink) => [parseColor(ink)!, ink]),
);

/** The colours that are half white and half a coloured ink. */
export const HALF_COLORS: ReadonlyMap<string, InkName> = new Map(
  INKS.slice(INKS.indexOf("red")).map((ink) => [parseColor(`half_${ink}`)!, ink]),
);

const INK_BY_NAME = new Map(
  [...SOLID_COLORS].flatMap(([hex, ink]) => COLOR_NAMES[hex]!.map((name) => [name, ink] as const)),
);

/** A solid colour by any of its names, which becomes that of its ink. */
export const solidColor = z.enum([...INK_BY_NAME.keys()])
  .transform((name) => INK_BY_NAME.get(name)!);

/** Words the error for a value of the wrong type, and leaves a missing one to be called missing. */
function unlessMissing(message: string): { error(issue: { input?: unknown }): string | undefined } {
  return { error: ({ input }) => input === undefined ? undefined : message };
}

/** A number within bounds. */
export function numeric(min: number, max: number): z.ZodType<number, number | string> {
  const error = `Expected a number from ${min} to ${max}`;
  const notNumeral = ({ input }: { input?: unknown }): string =>
    `${error}, not ${quote(String(input))}`;
  return z.union(
    [z.number(), z.string().regex(NUMERAL, { error: notNumeral })],
    unlessMissing(error),
  )
    .transform(Number)
    .pipe(z.number().min(min, { error }).max(max, { error }));
}

/** A whole number within bounds; a fraction is dropped. */
export function whole(min: number, max: number): z.ZodType<number, number | string> {
  return numeric(min, max).transform(Math.trunc);
}

/** Pixels, or a share of the canvas such as `"50%"`. */
export type Length = number | `${number}%`;

function lengthWithin(min: number, max: number): z.ZodType<Length, number | string> {
  const error = `Expected pixels from ${min} to ${max}, or a percentage such as "50%"`;
  const written = new RegExp(`${NUMERAL.source}|${PERCENTAGE.source}`);
  return z.union([z.number(), z.string().regex(written, { error })], unlessMissing(error))
    .transform((value, context): Length => {
      const amount = typeof value === "number" ? value : parseFloat(value);
      if (amount < min || amount > max) context.addIssue({ code: "custom", message: error });
      return String(value).includes("%") ? `${amount}%` : Math.trunc(amount);
    });
}

/** A place on one axis. */
export const coordinate = lengthWithin(-REACH, REACH);
/** A width, a height or a radius. */
export const extent = lengthWithin(0, REACH);
/** The size of type or of an icon. */
export const typeSize = lengthWithin(1, LARGEST_TYPE);

/** Yes or no, also as a template prints it. */
export const flag = z.union([z.boolean(), z.string(), z.number()], {
  error: "Expected true or false",
})
  .transform((value, context) => {
    const word = String(value).trim().toLowerCase();
    if (!YES.includes(word) && !NO.includes(word)) {
      context.addIssue({ code: "custom", message: `Expected true or false, not ${quote(word)}` });
    }
    return YES.includes(word);
  });

const scalar = z.union([z.string(), z.number(), z.boolean()], unlessMissing("Expected text"));

/** Text, which a template may have turned into a number. */
export const words = scalar
  .transform(String)
  .pipe(
    z.string().max(LIMITS.textCharacters, {
      error: `Longer than the limit of ${LIMITS.textCharacters} characters of text`,
    }),
  );

/** What a code holds. */
export const codeWords = scalar.check(keepsDigits).pipe(words);

/** Which point of a text or an icon lies at its coordinates. */
export const anchor = z.string().regex(/^[lmr][atmsbd]$/, {
  error: "Expected two letters: l, m or r, then a, t, m, s, b or d",
}).describe(
  "The point that lies at x and y. First letter: left, middle or right. Second: ascender, top, " +
    "middle, baseline (s), bottom or descender",
);
