import { z } from "zod";
import {
  anchor,
  codeWords,
  color,
  colorOrNone,
  coordinate,
  extent,
  flag,
  numeric,
  REACH,
  typeSize,
  whole,
  words,
} from "./canvas_values.ts";
import { check } from "./check.ts";
import { LIMITS } from "./limits.ts";
import { joinPath, Rejection } from "./problem.ts";

const BLACK = "#000000";
const WHITE = "#ffffff";
const MOST_POINTS = 1_000;
const MOST_REPEATS = 1_000;
const MOST_ICONS = 100;
const LONGEST_NAME = 256;
const WIDEST_STROKE = 20;
const CORNER = String.raw`\s*(all|(top|bottom)_(left|right))\s*`;

const distance = whole(0, REACH);
const offset = whole(-REACH, REACH);
const step = whole(1, REACH);
const angle = numeric(-3600, 3600);
const name = z.string().max(LONGEST_NAME);
const direction = z.enum(["right", "left", "up", "down"]).default("right");
const font = name.default("ppb.ttf").describe(
  "A font's file name. ppb.ttf is Poppins Bold and rbm.ttf Roboto Medium; others must be on the sign",
);

const point = {
  x: coordinate.describe("Distance from the left edge"),
  y: coordinate.describe("Distance from the top edge"),
};
const corners = {
  x_start: coordinate.describe("The leftmost column"),
  y_start: coordinate.describe("The top row"),
  x_end: coordinate.describe("The rightmost column"),
  y_end: coordinate.describe("The bottom row"),
};
const outlined = {
  fill: colorOrNone.default(null).describe("Colour of the inside; none by default"),
  outline: colorOrNone.default(BLACK).describe("Colour of the edge"),
  width: distance.default(1).describe("Thickness of the edge"),
};
const rounded = {
  radius: extent.optional().describe("Radius of the corners; 10 if corners is given, else 0"),
  corners: name.regex(new RegExp(`^(${CORNER}(,${CORNER})*)?$`), {
    error: 'Expected "all", or a list such as "top_left,bottom_right"',
  }).optional().describe('Which corners are round: "all", or such as "top_left,bottom_right"'),
};
const lettered = {
  value: words.describe("The text"),
  x: point.x,
  y: coordinate.optional().describe("Distance from the top; without it, below the last element"),
  y_padding: offset.default(10).describe("The gap below the last element, if there is no y"),
  size: typeSize.default(20).describe("Size of the type"),
  font,
  color: color.default(BLACK).describe("Colour of the text"),
  anchor: anchor.optional(),
  align: z.enum(["left", "center", "right"]).default("left").describe("How lines line up"),
  spacing: offset.default(5).describe("The gap between lines"),
  stroke_width: whole(0, WIDEST_STROKE).default(0).describe(
    "Thickness of a halo round the letters",
  ),
  stroke_fill: color.default(WHITE).describe("Colour of the halo"),
  parse_colors: flag.default(false).describe("Read markup such as [red]hot[/red]"),
};
const iconic = {
  ...point,
  size: typeSize.describe("Width and height of an icon"),
  fill: color.optional().describe("Colour of the icon; black by default"),
  color: color.optional().describe("The same as fill"),
  anchor: anchor.default("la"),
  stroke_width: lettered.stroke_width,
  stroke_fill: lettered.stroke_fill,
};

function dashes(dashed: boolean, dash: number, space: number) {
  return {
    dashed: flag.default(dashed).describe("Draw dashes"),
    dash_length: step.default(dash).describe("Length of a dash"),
    space_length: distance.default(space).describe("The gap between dashes"),
  };
}

// Shared layouts often carry keys that do nothing, so an unknown key gets a warning when drawn.
function element<Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  description: string,
  shape: Shape,
) {
  return z.looseObject({
    type: z.literal(type).describe(description),
    visible: flag.default(true).describe("Whether to draw the element"),
    ...shape,
  }).describe(description);
}

const buildDrawable = () =>
  [
    element("text", "Text, on one line or wrapped", {
      ...lettered,
      max_width: extent.optional().describe("Wrap lines that are wider than this"),
      truncate: flag.default(false).describe("End in an ellipsis at max_width, and do not wrap"),
    }),
    element("multiline", "Lines of text at a fixed pitch", {
      ...lettered,
      delimiter: name.min(1).describe("What separates the lines in value"),
      offset_y: offset.describe("The distance from one line to the next"),
      start_y: coordinate.optional().describe("The same as y"),
    }),
    element("line", "A straight line", {
      x_start: coordinate.describe("The column where it starts"),
      x_end: coordinate.describe("The column where it ends"),
      y_start: coordinate.optional().describe("The first row; without it, below the last element"),
      y_end: coordinate.optional().describe("The last row; y_start by default"),
      y_padding: offset.default(0).describe(
        "The gap below the last element, if there is no y_start",
      ),
      fill: color.default(BLACK).describe("Colour of the line"),
      width: distance.default(1).describe("Thickness of the line"),
      ...dashes(false, 5, 3),
    }),
    element("rectangle", "A rectangle", {
      ...corners,
      ...outlined,
      ...rounded,
    }),
    element("rectangle_pattern", "A grid of equal rectangles", {
      x_start: corners.x_start,
      y_start: corners.y_start,
      x_size: distance.describe("From a rectangle's first column to its last"),
      y_size: distance.describe("From a rectangle's first row to its last"),
      x_offset: offset.describe("From a rectangle's last column to the next one's first"),
      y_offset: offset.describe("From a rectangle's last row to the next one's first"),
      x_repeat: whole(0, MOST_REPEATS).describe("How many across"),
      y_repeat: whole(0, MOST_REPEATS).describe("How many down"),
      ...outlined,
      ...rounded,
    }),
    element("polygon", "A closed shape with straight sides", {
      points: z.array(z.tuple([coordinate, coordinate])).min(2).max(MOST_POINTS)
        .describe("The corners, each as [x, y]"),
      ...outlined,
    }),
    element("circle", "A circle round x and y", {
      ...point,
      radius: extent.describe("From the centre to the edge"),
      ...outlined,
    }),
    element("ellipse", "An ellipse that fills a rectangle", { ...corners, ...outlined }),
    element("arc", "Part of a circle round x and y; with a fill, a pie slice", {
      ...point,
      radius: extent.describe("From the centre to the edge"),
      start_angle: angle.describe("Where it starts, in degrees clockwise from the right"),
      end_angle: angle.describe("Where it ends, in degrees clockwise from the right"),
      ...outlined,
    }),
    element("icon", "An icon from Material Design Icons", {
      value: name.describe('The name, with or without "mdi:"'),
      ...iconic,
    }),
    element("icon_sequence", "Icons in a line", {
      icons: z.array(name).max(MOST_ICONS).describe('The names, with or without "mdi:"'),
      ...iconic,
      direction: direction.describe("Which way the line runs"),
      spacing: offset.optional().describe("The gap between icons; a quarter of size by default"),
    }),
    element("dlimg", "A picture", {
      url: z.string().min(1).describe("A data URI, or an address that images.allow permits"),
      ...point,
      xsize: extent.describe("Width of the picture's box"),
      ysize: extent.describe("Height of the picture's box"),
      resize_method: z.enum(["stretch", "crop", "cover", "contain"]).default("stretch")
        .describe("How the picture meets its box; crop keeps its size"),
      rotate: angle.default(0).describe("Degrees to turn the picture clockwise"),
    }),
    element("qrcode", "A QR code", {
      data: codeWords.describe("What the code holds"),
      ...point,
      boxsize: step.default(2).describe("Pixels to a module"),
      border: distance.default(1).describe("The quiet zone, in modules"),
      color: color.default(BLACK).describe("Colour of the modules"),
      bgcolor: color.default(WHITE).describe("Colour behind the modules"),
    }),
    element("progress_bar", "A bar that is partly filled", {
      ...corners,
      progress: numeric(-REACH, REACH).describe("How much is filled, from 0 to 100"),
      direction: direction.describe("Which way it fills"),
      ...outlined,
      fill: color.default("accent").describe("Colour of the filled part"),
      background: colorOrNone.default(WHITE).describe("Colour of the rest"),
      show_percentage: flag.default(false).describe("Print the figure in the middle"),
      font,
    }),
    element("diagram", "A bar chart, below the last element", {
      x: point.x,
      y: coordinate.optional().describe(
        "Distance from the top; without it, below the last element",
      ),
      height: extent.describe("Height, with the labels"),
      width: extent.optional().describe("Width; to the right edge by default"),
      margin: distance.default(20).describe("Room left of and below the axes"),
      bars: z.looseObject({
        values: words.describe('Names and numbers, such as "Mon,3;Tue,5"'),
        color: color.default(BLACK).describe("Colour of the bars"),
        margin: distance.default(10).describe("The gap between bars"),
        font,
        legend_size: typeSize.default(10).describe("Size of the labels"),
        legend_color: color.default(BLACK).describe("Colour of the labels"),
      }).optional().describe("The bars"),
    }),
    element("debug_grid", "A grid with coordinates, to help with placing things", {
      spacing: step.default(20).describe("The distance between lines"),
      line_color: color.default(BLACK).describe("Colour of the lines"),
      ...dashes(true, 2, 4),
      show_labels: flag.default(true).describe("Print coordinates along the edges"),
      label_step: step.optional().describe("The distance between labels; twice spacing by default"),
      label_color: color.default(BLACK).describe("Colour of the labels"),
      label_font_size: typeSize.default(12).describe("Size of the labels"),
      font,
    }),
  ] as const;

type Drawable = ReturnType<typeof buildDrawable>;
let built: Drawable | undefined;

/** Built on first use: these schemas take megabytes, and most signs never see a canvas. */
function drawable(): Drawable {
  return built ??= buildDrawable();
}

const elementSchema = z.lazy(() => z.discriminatedUnion("type", drawable()));

/** An element that is not well formed. It is left out, and the rest are drawn. */
export interface FaultyElement {
  readonly type: "faulty";
  readonly visible: boolean;
  readonly source: unknown;
}

const faultyElement = z.unknown().transform((source): FaultyElement => {
  const visible = flag.safeParse((source as { visible?: unknown } | null)?.visible).data ?? true;
  return { type: "faulty", visible, source };
}).describe("Anything else is skipped, with a warning");

/** Throws a {@linkcode Rejection} that says what is wrong with an element. */
export function explainFault({ source }: FaultyElement, path: string): never {
  if ((source as { type?: unknown } | null)?.type === "plot") {
    throw Rejection.at(
      joinPath(path, "type"),
      'A "plot" needs Home Assistant\'s history; send the values in a "chart" node instead',
    );
  }
  check(elementSchema, source, path);
  throw Rejection.at(path, "It is not an element");
}

/** One checked element of a canvas. */
export type CanvasElement = z.output<Drawable[number]>;

/** The element of one type. */
export type ElementOf<Type extends CanvasElement["type"]> = Extract<CanvasElement, { type: Type }>;

/** The keys that an element of this type understands. */
export function elementKeys(type: CanvasElement["type"]): string[] {
  const schema = drawable().find(({ shape }) => shape.type.value === type);
  return Object.keys(schema?.shape ?? {});
}

/** The fields of a `canvas` node, apart from `type` and those that every node has. */
export const canvasFields = {
  elements: z.array(z.union([elementSchema, faultyElement]))
    .max(LIMITS.nodes, { error: `More than the limit of ${LIMITS.nodes} nodes` })
    .describe("OpenEPaperLink drawcustom elements, painted in order"),
  rotate: z.literal([0, 90, 180, 270, "0", "90", "180", "270"]).transform(Number).default(0)
    .describe("Degrees to turn the whole canvas anticlockwise"),
  dither: z.literal([0, 1, 2, "0", "1", "2", "none", "floyd-steinberg", "atkinson", "ordered"])
    .default("floyd-steinberg")
    .describe("How pictures are dithered; 0 is none, 1 floyd-steinberg and 2 ordered"),
};
