import type { ElementOf } from "../../../schemas/canvas.ts";
import type { Box } from "../surface.ts";
import type { Brush } from "./brush.ts";
import {
  boxBetween,
  circleAt,
  dashesOf,
  ellipseIn,
  fillPolygon,
  type Paint,
  paintLine,
  paintRoundedBox,
} from "./geometry.ts";
import type { Point, Sheet } from "./sheet.ts";
import type { Stage } from "./stage.ts";

type Outlined = Pick<ElementOf<"circle">, "fill" | "outline" | "width">;
type Cornered = Pick<ElementOf<"ellipse">, "x_start" | "y_start" | "x_end" | "y_end">;
type Rounded = Pick<ElementOf<"rectangle">, "radius" | "corners">;
type Dashed = Pick<ElementOf<"line">, "dashed" | "dash_length" | "space_length">;

const USUAL_RADIUS = 10;
/** A line that is thicker than this is painted as an area is. */
const THICKEST_LINE = 4;
const TURN = 360;
const RADIANS_PER_DEGREE = 2 * Math.PI / TURN;
/** What setting up a small shape costs, in pixels painted. */
const WORK_PER_SHAPE = 64;

function paintOf(sheet: Sheet, box: Box, { fill, outline, width }: Outlined): Paint {
  return {
    fill: fill === null ? undefined : sheet.brush(fill, box, "area"),
    outline: outline === null ? undefined : sheet.brush(outline, box, "text"),
    width,
  };
}

function bottomOf({ y, height }: Box): number {
  return y + height - 1;
}

/** Returns the box between an element's start and end. */
export function boxOf(sheet: Sheet, { x_start, y_start, x_end, y_end }: Cornered): Box {
  const start = { x: sheet.across(x_start), y: sheet.down(y_start) };
  return boxBetween(start, { x: sheet.across(x_end), y: sheet.down(y_end) });
}

/** Paints a box with square corners. */
export function paintBox(sheet: Sheet, box: Box, element: Outlined): void {
  paintRoundedBox(sheet, { ...box, radiusX: 0, radiusY: 0 }, paintOf(sheet, box, element));
}

/** Paints a line, solid or dashed as the element asks. */
export function paintStroke(
  sheet: Sheet,
  [from, to]: readonly [Point, Point],
  { dashed, dash_length: dash, space_length: space, width }: Dashed & { width: number },
  brush: Brush,
): void {
  for (const [start, end] of dashed ? dashesOf(from, to, { dash, space }) : [[from, to] as const]) {
    sheet.charge(WORK_PER_SHAPE);
    paintLine(sheet, start, end, width, brush);
  }
}

/** Paints a `line`. */
export function line(element: ElementOf<"line">, { sheet, flowY }: Stage): number {
  const from = {
    x: sheet.across(element.x_start),
    y: sheet.down(element.y_start ?? flowY + element.y_padding),
  };
  const to = { x: sheet.across(element.x_end), y: sheet.down(element.y_end ?? from.y) };
  paintStroke(
    sheet,
    [from, to],
    element,
    sheet.brush(
      element.fill,
      boxBetween(from, to),
      element.width > THICKEST_LINE ? "area" : "text",
    ),
  );
  return Math.max(from.y, to.y);
}

function paintRectangle(sheet: Sheet, box: Box, element: Outlined & Rounded): void {
  const named = element.corners?.split(",").map((corner) => corner.trim());
  const wanted = sheet.across(element.radius ?? (named ? USUAL_RADIUS : 0));
  const radius = Math.min(wanted, box.width / 2, box.height / 2);
  const corners = named?.includes("all") ? undefined : named;
  const shape = { ...box, radiusX: radius, radiusY: radius, corners };
  paintRoundedBox(sheet, shape, paintOf(sheet, box, element));
}

/** Paints a `rectangle`. */
export function rectangle(element: ElementOf<"rectangle">, { sheet }: Stage): number {
  const box = boxOf(sheet, element);
  paintRectangle(sheet, box, element);
  return bottomOf(box);
}

/** Paints a `rectangle_pattern`. */
export function rectanglePattern(element: ElementOf<"rectangle_pattern">, stage: Stage): number {
  const { sheet } = stage;
  const cell = { width: element.x_size + 1, height: element.y_size + 1 };
  let bottom = stage.flowY;
  for (let row = 0; row < element.y_repeat; row++) {
    const y = sheet.down(element.y_start) + row * (element.y_size + element.y_offset);
    for (let column = 0; column < element.x_repeat; column++) {
      const x = sheet.across(element.x_start) + column * (element.x_size + element.x_offset);
      sheet.charge(WORK_PER_SHAPE);
      paintRectangle(sheet, { ...cell, x, y }, element);
    }
    bottom = y + element.y_size;
  }
  return bottom;
}

/** Paints a `polygon`. */
export function polygon(element: ElementOf<"polygon">, { sheet }: Stage): number {
  const points = element.points.map(([x, y]) => ({ x: sheet.across(x), y: sheet.down(y) }));
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const box = boxBetween(
    { x: Math.min(...xs), y: Math.min(...ys) },
    { x: Math.max(...xs), y: Math.max(...ys) },
  );
  const { fill, outline, width } = paintOf(sheet, box, element);
  const trace = (brush: Brush, thickness: number): void => {
    for (const [index, point] of points.entries()) {
      sheet.charge(WORK_PER_SHAPE);
      paintLine(sheet, points.at(index - 1)!, point, thickness, brush);
      const joint = circleAt(point, Math.floor((thickness - 1) / 2));
      paintRoundedBox(sheet, joint, { fill: brush, outline: undefined, width: 0 });
    }
  };
  if (fill) {
    fillPolygon(sheet, points, fill);
    trace(fill, 1);
  }
  if (outline && width > 0) trace(outline, width);
  return bottomOf(box);
}

/** Paints a `circle`. */
export function circle(element: ElementOf<"circle">, { sheet }: Stage): number {
  const center = { x: sheet.across(element.x), y: sheet.down(element.y) };
  const shape = circleAt(center, sheet.across(element.radius));
  paintRoundedBox(sheet, shape, paintOf(sheet, shape, element));
  return bottomOf(shape);
}

/** Paints an `ellipse`. */
export function ellipse(element: ElementOf<"ellipse">, { sheet }: Stage): number {
  const box = boxOf(sheet, element);
  paintRoundedBox(sheet, ellipseIn(box), paintOf(sheet, box, element));
  return bottomOf(box);
}

/** Paints an `arc`, or a pie slice. */
export function arc(element: ElementOf<"arc">, { sheet }: Stage): number {
  const { start_angle: start, end_angle: end } = element;
  const center = { x: sheet.across(element.x), y: sheet.down(element.y) };
  const radius = sheet.across(element.radius);
  const shape = circleAt(center, radius);
  const pastStart = (degrees: number): number => ((degrees - start) % TURN + TURN) % TURN;
  const sweep = end - start >= TURN ? TURN : pastStart(end);
  if (sweep === 0) return bottomOf(shape);

  const paint = paintOf(sheet, shape, element);
  const isInSweep = (x: number, y: number): boolean =>
    pastStart(Math.atan2(y - center.y, x - center.x) / RADIANS_PER_DEGREE) <= sweep;
  paintRoundedBox(sheet, shape, paint, isInSweep);
  if (paint.fill && paint.outline && sweep < TURN) {
    for (const angle of [start * RADIANS_PER_DEGREE, end * RADIANS_PER_DEGREE]) {
      const x = center.x + Math.trunc(radius * Math.cos(angle));
      const y = center.y + Math.trunc(radius * Math.sin(angle));
      paintLine(sheet, center, { x, y }, paint.width, paint.outline);
    }
  }
  return bottomOf(shape);
}
