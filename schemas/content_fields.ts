import { z } from "zod";

/** The longest side, in pixels, that a node may ask for. */
const LONGEST_SIDE = 4096;
const LARGEST_TEXT = 1000;
const SMALLEST_TEXT = 6;
const LONGEST_FAMILY_NAME = 100;

/** A whole number of pixels. */
export const pixels = z.int().min(0).max(LONGEST_SIDE);

/** One of the inks. `accent` is the panel's third ink. */
export const color = z.enum([
  "black",
  "white",
  "red",
  "yellow",
  "green",
  "blue",
  "orange",
  "accent",
]);

/** A node's or a cell's own ink. */
export const ink = color.optional().describe(
  "The ink. One that the panel lacks becomes the nearest that stays visible",
);

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** With three digits after it, a comma may as well part thousands. */
const DECIMAL_COMMA = /^[+-]?(\d+,(\d{1,2}|\d{4,})|0,\d+)$/;
/** What Home Assistant and templates give for a sensor that has no reading. */
const NO_READING = /^(|unknown|unavailable|none|null|nan)$/i;

/** A number that may be written as text, as sensors' states are, with `unit`. No reading is null. */
export function reading(
  number: z.ZodNumber,
  unit = "",
): z.ZodType<number | null, number | string | null> {
  return z.union([z.number(), z.string(), z.null()]).transform((value): unknown => {
    if (typeof value !== "string") return value;
    const written = value.trim().replace("−", "-");
    const text = unit && written.endsWith(unit) ? written.slice(0, -unit.length).trim() : written;
    if (NO_READING.test(text)) return null;
    if (DECIMAL_COMMA.test(text)) return Number(text.replace(",", "."));
    return NUMBER.test(text) ? Number(text) : value;
  }).pipe(number.nullable());
}

/** Writes a number without the stray digits that binary arithmetic leaves: 1.1 * 3 is "3.3". */
export function numberText(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
}

/** Text, which may be written as a number. */
export const textValue = z.union([z.string(), z.number()])
  .transform((value) => typeof value === "number" ? numberText(value) : value);

/** JSON keeps about 16 digits of a number, so a longer one is already changed. */
export const keepsDigits = z.refine<unknown>(
  (value) => typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER,
  "A number this long loses its last digits; write it in quotes",
);

/** What a code holds. */
export const codeValue = z.union([z.string(), z.number()]).check(keepsDigits).transform(String);

/** Where text stands in its line. `start` and `end` follow the direction of the writing. */
export const textAlign = z.enum(["left", "center", "right", "start", "end"]);
export type TextAlign = z.infer<typeof textAlign>;

/** The height of text or of an icon: pixels, as large as fits, or relative to the sign's text. */
export const textSize = z.union([
  z.number().min(SMALLEST_TEXT).max(LARGEST_TEXT),
  z.enum(["fit", "small", "normal", "large", "huge"]),
]);
export type TextSize = z.infer<typeof textSize>;

/** The name of a font family. */
const fontFamily = z.string().min(1).max(LONGEST_FAMILY_NAME).describe(
  'A font family: "sans" (the default), "inter", "serif", "mono", "condensed", or the name of one that is installed or configured on the sign. Children inherit it',
);

const length = z.union([
  pixels,
  z.string().regex(
    /^(100|\d{1,2}(\.\d+)?)%$/,
    'Expected a number of pixels or a percentage such as "50%"',
  ),
]);

/** The fields that every node takes. */
export const boxFields = {
  width: length.optional().describe('Width in pixels, or a share of the parent such as "50%"'),
  height: length.optional().describe('Height in pixels, or a share of the parent such as "50%"'),
  grow: z.number().min(0).max(1000).optional().describe(
    "This node's share of the spare room in its row or column; 0 takes none",
  ),
  padding: z.union([pixels, z.array(pixels).min(1).max(4)]).optional().describe(
    "Pixels kept clear inside the border: one number, [vertical, horizontal] or [top, right, bottom, left]",
  ),
  border: z.union([pixels, z.boolean()]).optional().describe(
    "A frame around the node: its thickness in pixels, or true for one that suits the sign",
  ),
  radius: z.union([pixels, z.boolean()]).optional().describe(
    "Rounds the corners: a radius in pixels, or true for one that suits the sign",
  ),
  font: fontFamily.optional(),
  background: z.enum([...color.options, "light", "dark"]).optional().describe(
    "The ink behind the node, or a light or dark pattern of dots. What stands on it is black or white, whichever reads better, unless it names a color",
  ),
};
export type BoxFields = z.infer<z.ZodObject<typeof boxFields>>;

/** Returns the schema of a kind of node, with the fields that every node takes. */
export function node<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  description: string,
  shape: Shape,
) {
  return z.strictObject({ type: z.literal(type).describe(description), ...shape, ...boxFields })
    .describe(description);
}
