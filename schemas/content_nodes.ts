import { z } from "zod";
import { canvasFields } from "./canvas.ts";
import { solidColor } from "./canvas_values.ts";
import { boxFields, color, fontFamily, textAlign, textSize, textValue } from "./content_fields.ts";
import { imageFields } from "./image_fields.ts";

const MOST_ROWS = 500;
const MOST_COLUMNS = 20;
const MOST_VALUES = 5000;
const LARGEST_VALUE = 1e15;
const LONGEST_NAME = 100;

function node<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  description: string,
  shape: Shape,
) {
  return z.strictObject({ type: z.literal(type).describe(description), ...shape, ...boxFields })
    .describe(description);
}

const ink = color.optional().describe(
  "The ink. One that the panel lacks becomes the nearest that stays visible",
);

/** Checks a `text` node. */
export const textSchema = node("text", "Text, wrapped and fitted to its box", {
  text: textValue.describe("What to write. A line break starts a new line"),
  size: textSize.optional().describe(
    'Pixels; "fit" for as large as its box allows; or "small", "normal", "large" or "huge", which scale with the sign',
  ),
  bold: z.boolean().optional().describe("Whether to use the bold weight"),
  align: textAlign.optional().describe("Where each line stands in the box"),
  color: ink,
  font: fontFamily.optional(),
});
export type TextNode = z.infer<typeof textSchema>;

/** Checks an `image` node. */
export const imageSchema = node(
  "image",
  "A picture: PNG, JPEG, BMP, GIF, WebP, TIFF, AVIF or SVG",
  imageFields,
).refine(
  ({ data, url }) => (data === undefined) !== (url === undefined),
  'An image needs either "data" or "url", and not both',
);
export type ImageNode = z.infer<typeof imageSchema>;

/** Checks a `qr` node. */
export const qrSchema = node("qr", "A QR code", {
  data: textValue.describe("What the code holds, such as a URL"),
  error_correction: z.enum(["L", "M", "Q", "H"]).optional().describe(
    "How much damage the code survives, from L (7 %) to H (30 %)",
  ),
});
export type QrNode = z.infer<typeof qrSchema>;

const barcodeFormat = z.enum(["ean13", "ean8", "upca", "upce", "code128", "code39", "datamatrix"]);

/** Checks a `barcode` node. */
export const barcodeSchema = node("barcode", "A barcode", {
  format: barcodeFormat.describe("The symbology"),
  data: textValue.describe("What the code holds. A missing EAN or UPC check digit is added"),
  show_text: z.boolean().optional().describe(
    "Whether to print the data under the bars; by default, where there is room",
  ),
});
export type BarcodeNode = z.infer<typeof barcodeSchema>;

/** Checks an `icon` node. */
export const iconSchema = node("icon", "One of the Material Design Icons", {
  name: z.string().min(1).max(LONGEST_NAME).describe('Such as "wifi" or "mdi:weather-sunny"'),
  size: textSize.optional().describe(
    'Pixels; "fit" for as large as its box allows; or "small", "normal", "large" or "huge", to go with text of that size. By default it suits its neighbours',
  ),
  color: ink,
});
export type IconNode = z.infer<typeof iconSchema>;

const plainCell = z.union([z.string(), z.number(), z.null()])
  .transform((value) => String(value ?? ""));
const styledCell = z.strictObject({
  text: textValue.describe("What the cell says"),
  bold: z.boolean().optional().describe("Whether to use the bold weight"),
  color: ink,
});
const tableRow = z.array(z.union([plainCell, styledCell])).max(MOST_COLUMNS);

/** Checks a `table` node. */
export const tableSchema = node("table", "Rows of text in aligned columns", {
  rows: z.array(tableRow).max(MOST_ROWS).describe(
    "The rows, each a list of cells: text, a number, or { text, bold, color }",
  ),
  header: z.union([z.boolean(), tableRow]).optional().describe(
    "The columns' titles, or true if the first row holds them",
  ),
  align: z.union([textAlign, z.array(textAlign).max(MOST_COLUMNS)]).optional().describe(
    "One alignment for all columns, or one for each. By default numbers stand to the right",
  ),
  size: textSize.optional().describe("The size of the text, as for a text node"),
  lines: z.boolean().optional().describe("Whether dotted lines part the rows; true by default"),
  color: ink,
  font: fontFamily.optional(),
});
export type TableNode = z.infer<typeof tableSchema>;

const chartValue = z.number().min(-LARGEST_VALUE).max(LARGEST_VALUE);

/** Checks a `chart` node. */
export const chartSchema = node("chart", "A line or bar chart with its axes", {
  kind: z.enum(["line", "bar"]).optional().describe('The kind of chart; "line" by default'),
  values: z.array(chartValue.nullable()).min(1).max(MOST_VALUES).describe(
    "The values from left to right; null leaves a gap",
  ),
  labels: z.array(textValue).max(MOST_VALUES).optional().describe(
    "A label for each value, or fewer to be spread evenly. Those that would collide are left out",
  ),
  min: chartValue.optional().describe("The bottom of the axis; by default it suits the values"),
  max: chartValue.optional().describe("The top of the axis; by default it suits the values"),
  unit: z.string().max(LONGEST_NAME).optional().describe(
    'Follows each number on the axis, such as "°" or " kW"',
  ),
  color: color.optional().describe("The ink of the line or the bars"),
}).refine(({ min, max }) => min === undefined || max === undefined || min < max, {
  path: ["max"],
  message: 'Expected a number above "min"',
});
export type ChartNode = z.infer<typeof chartSchema>;

/** Checks a `progress` node. */
export const progressSchema = node("progress", "A bar that is partly filled", {
  value: z.number().min(0).max(100).describe("How much is filled, from 0 to 100"),
  color: ink,
});
export type ProgressNode = z.infer<typeof progressSchema>;

/** JSON drops the last zero of 1.50, which a price needs. */
function priceText(price: string | number): string {
  return typeof price === "number" && /\.\d$/.test(String(price)) ? `${price}0` : String(price);
}
const price = z.union([z.string(), z.number()]).transform(priceText);

/** Checks a `shelf-label` node. */
export const shelfLabelSchema = node("shelf-label", "A price label for a shop's shelf", {
  name: textValue.describe("The product's name"),
  price: price.describe(
    'An amount such as "1.29" or "1,99/100 g" gets small cents and the currency. Anything else is printed as typed',
  ),
  currency: z.string().max(LONGEST_NAME).optional().describe('Such as "€", "$" or "CHF"'),
  currency_position: z.enum(["before", "after"]).optional().describe(
    "The side of the price that the currency stands on; by default, as is usual for it",
  ),
  detail: textValue.optional().describe("A second line, such as the size or the origin"),
  was: price.optional().describe(
    "The old price, struck through. If it is higher, the label is an offer",
  ),
  unit_price: price.optional().describe('Printed as typed, such as "€2.58 / kg"'),
  barcode: textValue.optional().describe(
    "The product's code. An EAN, UPC, ISBN or GTIN-14 is drawn as tills know it, and anything else as a Code 128",
  ),
  barcode_format: barcodeFormat.optional().describe("The symbology; by default it suits the code"),
  font: fontFamily.optional(),
});
export type ShelfLabelNode = z.infer<typeof shelfLabelSchema>;

const CANVAS = "Elements placed by coordinates, as in OpenEPaperLink's drawcustom";

/** Checks a `canvas` node. */
export const canvasSchema = node("canvas", CANVAS, canvasFields).extend({
  background: solidColor.optional().describe("The ink behind it"),
}).describe(CANVAS);
export type CanvasNode = z.infer<typeof canvasSchema>;
