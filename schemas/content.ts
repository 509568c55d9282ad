import { z } from "zod";
import { chartSchema } from "./content_chart.ts";
import { boxFields, color, pixels } from "./content_fields.ts";
import {
  barcodeSchema,
  canvasSchema,
  headerSchema,
  iconSchema,
  imageSchema,
  markdownSchema,
  progressSchema,
  qrSchema,
  shelfLabelSchema,
  statSchema,
  textSchema,
} from "./content_nodes.ts";
import { tableSchema } from "./content_table.ts";

export { checkContentLimits } from "./content_limits.ts";
export type { BoxFields, TextAlign, TextSize } from "./content_fields.ts";
export type {
  BarcodeNode,
  CanvasNode,
  HeaderNode,
  IconNode,
  ImageNode,
  MarkdownNode,
  ProgressNode,
  QrNode,
  ShelfLabelNode,
  StatNode,
  TextNode,
} from "./content_nodes.ts";
export type { ChartNode, ChartSeries } from "./content_chart.ts";
export type { TableCell, TableNode } from "./content_table.ts";

const leafSchemas = [
  textSchema,
  markdownSchema,
  headerSchema,
  statSchema,
  imageSchema,
  qrSchema,
  barcodeSchema,
  iconSchema,
  tableSchema,
  chartSchema,
  progressSchema,
  shelfLabelSchema,
  canvasSchema,
] as const;

const groupFields = {
  gap: pixels.optional().describe("Pixels between children; by default it suits the text"),
  align: z.enum(["start", "center", "end", "stretch"]).optional().describe(
    "Where children stand across the row or column. By default they are stretched, with what they show centred",
  ),
  justify: z.enum(["start", "center", "end", "space-between", "space-around", "space-evenly"])
    .optional().describe("Where children stand along the row or column, if room is spare"),
  divider: z.boolean().optional().describe("Whether a rule parts each child from the next"),
  color: color.optional().describe("The ink of the border, and of children that name none"),
  ...boxFields,
};

/** A node that draws something itself. */
export type LeafNode = z.infer<typeof leafSchemas[number]>;

/** A node that arranges others. */
export interface GroupNode extends z.infer<z.ZodObject<typeof groupFields>> {
  type: "row" | "column";
  children: Content[];
}

export type ContentNode = LeafNode | GroupNode;

/** What a sign shows: text, or a tree of nodes. */
export type Content = string | ContentNode;

function groupSchema<const Type extends GroupNode["type"]>(type: Type, description: string) {
  return z.strictObject({
    type: z.literal(type).describe(description),
    children: z.array(z.lazy(() => contentSchema)).describe("The nodes or strings inside"),
    ...groupFields,
  }).describe(description);
}

/** Checks a message's content. Call {@linkcode checkContentLimits} first: this recurses. */
export const contentSchema: z.ZodType<Content> = z.union([
  z.string().describe("Text, sized to fit and centred"),
  z.discriminatedUnion("type", [
    ...leafSchemas,
    groupSchema("row", "Nodes side by side"),
    groupSchema("column", "Nodes one above the other"),
  ]),
]).meta({ id: "content", description: "What to show: a string or a node" });

/**
 * Returns a string among a row's or column's children once data is filled into it. If the data
 * brought asterisks it becomes a `text` node, as they would otherwise make words bold.
 */
export function filledChild(written: string, filled: string): Content {
  const hasNew = filled.includes("**") && filled.split("*").length > written.split("*").length;
  return hasNew ? { type: "text", text: filled } : filled;
}
