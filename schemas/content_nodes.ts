import { z } from "zod";
import { canvasFields } from "./canvas.ts";
import { solidColor } from "./canvas_values.ts";
import {
  codeValue,
  ink,
  node,
  numberText,
  reading,
  textAlign,
  textSize,
  textValue,
} from "./content_fields.ts";
import { imageFields } from "./image_fields.ts";

const LONGEST_NAME = 100;

/** Checks a `text` node. */
export const textSchema = node("text", "Text, wrapped and fitted to its box", {
  text: textValue.describe("What to write. A line break starts a new line"),
  size: textSize.optional().describe(
    'Pixels; "fit" for as large as its box allows; or "small", "normal", "large" or "huge", which scale with the sign',
  ),
  bold: z.boolean().optional().describe("Whether to use the bold weight"),
  italic: z.boolean().optional().describe("Whether to slant the letters"),
  align: textAlign.optional().describe("Where each line stands in the box"),
  color: ink,
});
export type TextNode = z.infer<typeof textSchema>;

/** Checks a `markdown` node. */
export const markdownSchema = node("markdown", "Text with headings, emphasis, lists and tables", {
  text: textValue.describe("Markdown. HTML in it stays text, and nothing is loaded"),
  size: textSize.optional().describe("The size of its paragraphs, as for a text node"),
  align: textAlign.optional().describe("Where headings and paragraphs stand in the box"),
  color: ink,
});
export type MarkdownNode = z.infer<typeof markdownSchema>;

/** Text that a template may have no value for. */
const shownValue = z.union([z.string(), z.number(), z.null()])
  .transform((value) => typeof value === "number" ? numberText(value) : value ?? "");
const iconName = z.string().max(LONGEST_NAME).optional()
  .describe('One of the Material Design Icons, such as "wifi"');

/** Checks a `header` node. */
export const headerSchema = node("header", "A title bar that reaches the edges of the sign", {
  title: shownValue.describe("The title, in bold"),
  icon: iconName,
  aside: shownValue.optional().describe("Smaller text at the far end, such as the date"),
  size: textSize.optional().describe("The size of the title; by default it suits the sign"),
  color: ink,
});
export type HeaderNode = z.infer<typeof headerSchema>;

/** Checks a `stat` node. */
export const statSchema = node("stat", "A large figure with its unit and label", {
  value: shownValue.describe("The figure. An empty one is drawn as a dash"),
  unit: shownValue.optional().describe('Follows the figure in smaller letters, such as "kW"'),
  label: shownValue.optional().describe("What the figure is, written under it"),
  icon: iconName,
  trend: shownValue.optional().describe(
    '"up", "down" or "flat" for an arrow; or a change such as -2 or "+3 %", which is printed with its arrow',
  ),
  size: textSize.optional().describe('The size of the figure; "huge" by default'),
  color: ink,
});
export type StatNode = z.infer<typeof statSchema>;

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
  data: codeValue.describe("What the code holds, such as a URL"),
  error_correction: z.enum(["L", "M", "Q", "H"]).optional().describe(
    "How much damage the code survives, from L (7 %) to H (30 %)",
  ),
});
export type QrNode = z.infer<typeof qrSchema>;

const barcodeFormat = z.enum(["ean13", "ean8", "upca", "upce", "code128", "code39", "datamatrix"]);

/** Checks a `barcode` node. */
export const barcodeSchema = node("barcode", "A barcode", {
  format: barcodeFormat.describe("The symbology"),
  data: codeValue.describe("What the code holds. A missing EAN or UPC check digit is added"),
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

/** Checks a `progress` node. */
export const progressSchema = node("progress", "A bar that is partly filled", {
  value: reading(z.number().min(0).max(100), "%").describe("How much is filled, from 0 to 100"),
  color: ink,
});
export type ProgressNode = z.infer<typeof progressSchema>;

/** JSON drops the last zero of 1.50, which a price needs. */
function priceText(price: string | number): string {
  return typeof price === "string" ? price : numberText(price).replace(/\.\d$/, "$&0");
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
  barcode: codeValue.optional().describe(
    "The product's code. An EAN, UPC, ISBN or GTIN-14 is drawn as tills know it, and anything else as a Code 128",
  ),
  barcode_format: barcodeFormat.optional().describe("The symbology; by default it suits the code"),
});
export type ShelfLabelNode = z.infer<typeof shelfLabelSchema>;

const CANVAS = "Elements placed by coordinates, as in OpenEPaperLink's drawcustom";

/** Checks a `canvas` node. */
export const canvasSchema = node("canvas", CANVAS, canvasFields).extend({
  background: solidColor.optional().describe("The ink behind it"),
}).describe(CANVAS);
export type CanvasNode = z.infer<typeof canvasSchema>;
