import { z } from "zod";
import { color, node, reading, textValue } from "./content_fields.ts";

const MOST_VALUES = 5000;
const MOST_SERIES = 6;
const LARGEST_VALUE = 1e15;
const LONGEST_UNIT = 100;

const chartValue = z.number().min(-LARGEST_VALUE).max(LARGEST_VALUE);
const kind = z.enum(["line", "bar"]).optional();
const values = z.array(reading(chartValue)).max(MOST_VALUES);
const VALUES = 'The values from left to right, as numbers or text; null or "unknown" leaves a gap';

const seriesSchema = z.strictObject({
  name: textValue.optional().describe("What the legend calls it"),
  values: values.describe(VALUES),
  kind: kind.describe("A line or bars; by default, the chart's kind"),
  color: color.optional().describe("Its ink; by default, one that no other series has"),
});
export type ChartSeries = z.infer<typeof seriesSchema>;

/** Checks a `chart` node. */
export const chartSchema = node("chart", "A line or bar chart with its axes", {
  kind: kind.describe('The kind of chart; "line" by default'),
  values: values.min(1).optional().describe(VALUES),
  series: z.array(seriesSchema).min(1).max(MOST_SERIES).optional()
    .describe('Several lists of values on one axis, in place of "values"'),
  labels: z.array(textValue).max(MOST_VALUES).optional().describe(
    "A label for each value, or fewer to be spread evenly. Those that would collide are left out",
  ),
  min: chartValue.optional().describe("The bottom of the axis; by default it suits the values"),
  max: chartValue.optional().describe("The top of the axis; by default it suits the values"),
  unit: z.string().max(LONGEST_UNIT).optional().describe(
    'Follows each number on the axis, such as "°" or " kW"',
  ),
  color: color.optional().describe("The ink of the line or the bars"),
}).refine(({ min, max }) => min === undefined || max === undefined || min < max, {
  path: ["max"],
  message: 'Expected a number above "min"',
}).refine(({ values, series }) => (values === undefined) !== (series === undefined), {
  path: ["values"],
  message: 'A chart needs either "values" or "series", and not both',
});
export type ChartNode = z.infer<typeof chartSchema>;
