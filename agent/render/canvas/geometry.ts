// Shapes as runs of pixels. As in drawcustom, a shape includes both of its end coordinates, and an
// outline lies inside the shape.
import { type Box, inset } from "../surface.ts";
import type { Brush } from "./brush.ts";
import type { Point, Sheet } from "./sheet.ts";

/** The first and last column of a row. */
type Run = readonly [first: number, last: number];

/** A rectangle whose corners are quarters of an ellipse, of which a whole ellipse is one case. */
export interface RoundedBox extends Box {
  readonly radiusX: number;
  readonly radiusY: number;
  /** Such as `top_left`; all of them if absent. */
  readonly corners?: readonly string[] | undefined;
}

/** How a shape is painted. */
export interface Paint {
  readonly fill: Brush | undefined;
  readonly outline: Brush | undefined;
  readonly width: number;
}

/** The lengths of a dash and of the gap after it. */
export interface Dashes {
  readonly dash: number;
  readonly space: number;
}

const NO_RUN: Run = [Infinity, -Infinity];
/** What a test of each pixel or edge costs, in pixels painted. */
const WORK_PER_TEST = 4;

/** Returns the box that has these two pixels as opposite corners. */
export function boxBetween(a: Point, b: Point): Box {
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  return { x, y, width: Math.abs(a.x - b.x) + 1, height: Math.abs(a.y - b.y) + 1 };
}

/** Returns the ellipse that fills a box. */
export function ellipseIn(box: Box): RoundedBox {
  return { ...box, radiusX: box.width / 2, radiusY: box.height / 2 };
}

/** Returns the circle round a pixel. */
export function circleAt({ x, y }: Point, radius: number): RoundedBox {
  return ellipseIn(boxBetween({ x: x - radius, y: y - radius }, { x: x + radius, y: y + radius }));
}

function runOf(shape: RoundedBox, row: number): Run {
  const { x, y, width, height, radiusX, radiusY, corners } = shape;
  if (row < y || row >= y + height || width === 0) return NO_RUN;
  const [fromTop, fromBottom] = [row + 0.5 - y, y + height - row - 0.5];
  const intoCorner = radiusY - Math.min(fromTop, fromBottom);
  if (intoCorner <= 0) return [x, x + width - 1];
  const indent = Math.round(radiusX * (1 - Math.sqrt(1 - (intoCorner / radiusY) ** 2)));
  const indentAt = (side: string): number =>
    corners?.includes(`${fromTop < fromBottom ? "top" : "bottom"}_${side}`) ?? true ? indent : 0;
  return [x + indentAt("left"), x + width - 1 - indentAt("right")];
}

/** Paints a rounded box, or only those of its pixels that `includes` accepts. */
export function paintRoundedBox(
  sheet: Sheet,
  shape: RoundedBox,
  { fill, outline, width }: Paint,
  includes?: (x: number, y: number) => boolean,
): void {
  const paintRun = (y: number, first: number, last: number, brush: Brush | undefined): void => {
    if (brush === undefined) return;
    if (includes === undefined) return sheet.run(y, first, last, brush);
    for (let x = Math.max(0, first); x <= Math.min(sheet.width - 1, last); x++) {
      sheet.charge(WORK_PER_TEST);
      if (includes(x, y)) sheet.run(y, x, x, brush);
    }
  };
  const inner = {
    ...shape,
    ...inset(shape, width),
    radiusX: Math.max(0, shape.radiusX - width),
    radiusY: Math.max(0, shape.radiusY - width),
  };
  const end = Math.min(sheet.height, shape.y + shape.height);
  for (let y = Math.max(0, shape.y); y < end; y++) {
    sheet.charge(4 * WORK_PER_TEST);
    const [first, last] = runOf(shape, y);
    paintRun(y, first, last, fill);
    if (width === 0) continue;
    // Kept inside the rows above and below too, or rounding would leave gaps in a thin outline.
    const [hole, above, below] = [runOf(inner, y), runOf(shape, y - 1), runOf(shape, y + 1)];
    const holeFirst = Math.max(hole[0], above[0], below[0], first + 1);
    const holeLast = Math.min(hole[1], above[1], below[1], last - 1);
    if (holeFirst > holeLast) {
      paintRun(y, first, last, outline);
    } else {
      paintRun(y, first, holeFirst - 1, outline);
      paintRun(y, holeLast + 1, last, outline);
    }
  }
}

/** Fills the pixels whose centres a polygon encloses, by the even-odd rule. */
export function fillPolygon(sheet: Sheet, points: readonly Point[], brush: Brush): void {
  const rows = points.map(({ y }) => y);
  const bottom = Math.min(sheet.height - 1, Math.max(...rows));
  for (let y = Math.max(0, Math.ceil(Math.min(...rows))); y <= bottom; y++) {
    sheet.charge(points.length * WORK_PER_TEST);
    const crossings: number[] = [];
    for (const [index, to] of points.entries()) {
      const from = points.at(index - 1)!;
      if (from.y <= y === to.y <= y) continue;
      crossings.push(from.x + (y - from.y) * (to.x - from.x) / (to.y - from.y));
    }
    crossings.sort((a, b) => a - b);
    for (let index = 0; index < crossings.length; index += 2) {
      sheet.run(y, Math.ceil(crossings[index]!), Math.ceil(crossings[index + 1]!) - 1, brush);
    }
  }
}

/** Paints a line with square ends, from one pixel to another. */
export function paintLine(sheet: Sheet, from: Point, to: Point, width: number, brush: Brush): void {
  if (width === 0) return;
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const box = boxBetween(from, to);
  const before = Math.floor((width - 1) / 2);
  if (dy === 0) return sheet.fill({ ...box, y: box.y - before, height: width }, brush);
  if (dx === 0) return sheet.fill({ ...box, x: box.x - before, width }, brush);
  if (width === 1) {
    const steps = Math.max(box.width, box.height) - 1;
    for (let step = 0; step <= steps; step++) {
      const x = from.x + Math.round(dx * step / steps);
      sheet.run(from.y + Math.round(dy * step / steps), x, x, brush);
    }
    return;
  }
  const length = Math.hypot(dx, dy);
  const corner = ({ x, y }: Point, along: number, aside: number): Point => ({
    x: x + (along * dx - aside * width * dy) / length,
    y: y + (along * dy + aside * width * dx) / length,
  });
  const start = [corner(from, -0.5, -0.5), corner(from, -0.5, 0.5)];
  fillPolygon(sheet, [...start, corner(to, 0.5, 0.5), corner(to, 0.5, -0.5)], brush);
}

/** Returns the ends of each dash along a line. */
export function* dashesOf(from: Point, to: Point, dashes: Dashes): Generator<[Point, Point]> {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const pointAt = (distance: number): Point => {
    const share = length === 0 ? 0 : Math.min(1, distance / length);
    const [x, y] = [from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share];
    return { x: Math.round(x), y: Math.round(y) };
  };
  for (let start = 0; start <= length; start += dashes.dash + dashes.space) {
    yield [pointAt(start), pointAt(start + dashes.dash - 1)];
  }
}
