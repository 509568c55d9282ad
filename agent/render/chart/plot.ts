import { clamp } from "../numbers.ts";
import type { Box, Surface } from "../surface.ts";
import type { Axis } from "./axis.ts";
import { isDash, paintBar, type Pen } from "./patterns.ts";

type Values = readonly (number | null)[];

/** The share of its slot that a bar fills. */
const BAR_SHARE = 0.7;
const GROUP_SHARE = 0.78;
/** Points get a dot if they are this many line widths apart. */
const DOT_SPACING = 7;
/** A dot's diameter, in line widths. */
export const DOT_SIZE = 2.5;

/** Returns the row of pixels at which a value lies. */
export function rowOf(value: number, { low, high }: Axis, area: Box): number {
  return area.y + Math.round((1 - clamp((value - low) / (high - low), 0, 1)) * (area.height - 1));
}

/** Returns the left edge and the width of each slot, equal in whole pixels where there is room. */
function slots(count: number, area: Box): { left: number; pitch: number } {
  const exact = area.width / count;
  const pitch = Math.floor(exact) / exact > BAR_SHARE ? Math.floor(exact) : exact;
  return { left: area.x + Math.floor((area.width - pitch * count) / 2), pitch };
}

/** Returns the middle of a bar. */
export function barColumn(index: number, count: number, area: Box): number {
  const { left, pitch } = slots(count, area);
  return left + (index + 0.5) * pitch;
}

/**
 * Returns where one of `count` labels stands under `bars` bars: under a bar if they divide that way,
 * at the bars' edges, as "0", "12" and "24" for hours, or else in the middle of its share.
 */
export function labelColumn(index: number, count: number, bars: number, area: Box): number {
  const steps = count - 1;
  if (steps > 0 && (bars - 1) % steps === 0) {
    return barColumn(index * (bars - 1) / steps, bars, area);
  }
  if (bars % count !== 0 && bars % steps === 0) {
    return barColumn(index * bars / steps - 0.5, bars, area);
  }
  return barColumn((index + 0.5) * bars / count - 0.5, bars, area);
}

/** Returns where a line's point lies. */
export function pointColumn(index: number, count: number, area: Box): number {
  return area.x + Math.round((count === 1 ? 0.5 : index / (count - 1)) * (area.width - 1));
}

/**
 * Draws a bar from zero, or from the end of the axis nearest to it, to each value. Each slot holds
 * the bars of `count` series, and these are the ones at `position`.
 */
export function paintBars(
  surface: Surface,
  values: Values,
  axis: Axis,
  area: Box,
  pen: Pen,
  { position, count }: { position: number; count: number },
): void {
  const share = count === 1 ? BAR_SHARE : GROUP_SHARE;
  const width = Math.max(1, Math.round(slots(values.length, area).pitch * share / count));
  const base = rowOf(0, axis, area);
  for (const [index, value] of values.entries()) {
    if (value === null) continue;
    const end = rowOf(value, axis, area);
    const x = Math.round(barColumn(index, values.length, area) + width * (position - count / 2));
    const parting = count > 1 && width > 4 ? 1 : 0;
    const bar = {
      x,
      y: Math.min(base, end),
      width: width - parting,
      height: Math.abs(base - end) + 1,
    };
    paintBar(surface, bar, pen);
  }
}

/** Returns the rows of a round pen, each as a box relative to its middle. */
function roundPen(diameter: number): Box[] {
  const radius = diameter / 2;
  const corner = -Math.floor(radius);
  return Array.from({ length: diameter }, (_, row) => {
    const indent = Math.round(radius - Math.sqrt(radius ** 2 - (row + 0.5 - radius) ** 2));
    return { x: corner + indent, y: corner + row, width: diameter - 2 * indent, height: 1 };
  });
}

/** Draws a line through the values, broken where one is missing. */
export function paintLine(
  surface: Surface,
  values: Values,
  axis: Axis,
  area: Box,
  pen: Pen,
  columnOf = pointColumn,
): void {
  const { ink, thickness, pattern, paper } = pen;
  // The line is gathered as one upright stroke a column, so its cost is bounded by its area.
  const strokes = new Map<number, { top: number; bottom: number }>();
  function extend(x: number, from: number, to: number): void {
    const { top = Infinity, bottom = -Infinity } = strokes.get(x) ?? {};
    strokes.set(x, { top: Math.min(top, from, to), bottom: Math.max(bottom, from, to) });
  }
  function stamp(tip: readonly Box[], x: number, top: number, bottom: number, color = ink): void {
    for (const row of tip) {
      surface.fill({ ...row, x: x + row.x, y: top + row.y, height: bottom - top + 1 }, color);
    }
  }

  const dot = roundPen(Math.round(thickness * DOT_SIZE));
  const hasDots = pattern === 0 && area.width / values.length >= thickness * DOT_SPACING;
  const points = values.map((value, index) =>
    value === null
      ? undefined
      : { x: Math.round(columnOf(index, values.length, area)), y: rowOf(value, axis, area) }
  );
  for (const [index, point] of points.entries()) {
    if (point === undefined) continue;
    const from = points[index - 1] ?? point;
    const run = point.x - from.x;
    if (run === 0) {
      extend(point.x, from.y, point.y);
      continue;
    }
    const rowAt = (x: number) => from.y + (point.y - from.y) * clamp((x - from.x) / run, 0, 1);
    const isSteep = Math.abs(point.y - from.y) > run;
    const half = isSteep ? 0.5 : 0;
    for (let x = from.x; x <= point.x; x++) {
      extend(x, Math.round(rowAt(x - half)), Math.round(rowAt(x + half)));
    }
  }
  const dotted = points.flatMap((point, index) =>
    point && (hasDots || !(points[index - 1] || points[index + 1])) ? point : []
  );
  if (columnOf === barColumn) {
    // A rim of paper keeps the line visible where it crosses bars.
    const [rim, dotRim] = [roundPen(thickness + 2), roundPen(dot.length + 2)];
    for (const [x, { top, bottom }] of strokes) stamp(rim, x, top, bottom, paper);
    for (const { x, y } of dotted) stamp(dotRim, x, y, y, paper);
  }
  for (const { x, y } of dotted) stamp(dot, x, y, y);

  const tip = roundPen(thickness);
  let [travelled, lastRow] = [0, NaN];
  for (const [x, { top, bottom }] of strokes) {
    if (pattern === 0) {
      stamp(tip, x, top, bottom);
      continue;
    }
    const isRising = Math.abs(bottom - lastRow) < Math.abs(top - lastRow);
    for (let step = 0; step <= bottom - top; step++) {
      const y = isRising ? bottom - step : top + step;
      travelled += Math.hypot(step === 0 ? 1 : 0, Math.abs(y - lastRow) >= 1 ? 1 : 0);
      lastRow = y;
      if (isDash(travelled, pen)) stamp(tip, x, y, y);
    }
  }
}
