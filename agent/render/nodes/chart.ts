import type { Ink } from "../../../drivers/frame.ts";
import type { ChartNode } from "../../../schemas/content.ts";
import { joinPath } from "../../../schemas/problem.ts";
import { type Axis, chooseAxis } from "../chart/axis.ts";
import type { Pen } from "../chart/patterns.ts";
import {
  barColumn,
  DOT_SIZE,
  labelColumn,
  paintBars,
  paintLine,
  pointColumn,
  rowOf,
} from "../chart/plot.ts";
import { choosePens, layOutLegend, readSeries } from "../chart/series.ts";
import { clamp, most } from "../numbers.ts";
import { type Box, inset, type Surface } from "../surface.ts";
import type { TextBlock } from "../text/block.ts";
import { type Context, hairline, SMALLEST_EM, type Style, type Widget } from "../widget.ts";

/** What a chart asks for before it grows, in ems. */
const NATURAL = { width: 9, height: 4 };
/** Labels are this share of normal text, or of the chart's side if that is less. */
const LABEL_SIZE = { ofEm: 0.7, ofHeight: 0.1, ofWidth: 0.055, largest: 30 };
/** The following are in label sizes. */
const STEP_HEIGHT = 1.8;
const LABEL_GAP = 0.4;
const LABEL_SPACING = 0.6;
const LINE_THICKNESS = 0.2;
/** In a box smaller than this, a chart is drawn with no axes. */
const LEAST_FOR_AXES = { width: 7, height: 3.5 };
const MOST_STEPS = 6;
const DOT_PITCH = 4;

/** Keeps the "k" of "8k" from running into a unit such as "kWh". */
function withUnit(label: string, unit: string): string {
  return /\D$/.test(label) && /^\p{L}{2}/u.test(unit) ? `${label} ${unit}` : label + unit;
}

/** Draws every label, or every second or third and so on, so that none collide. */
function paintLabels(
  surface: Surface,
  labels: readonly TextBlock[],
  columnOf: (index: number) => number,
  strip: Box,
  ink: Ink,
): void {
  const placed = labels.map((block, index) => {
    const centred = Math.round(columnOf(index) - block.width / 2);
    return { block, x: clamp(centred, strip.x, strip.x + strip.width - block.width) };
  });
  for (let stride = 1; stride <= placed.length; stride++) {
    const shown = Array.from(
      { length: Math.ceil(placed.length / stride) },
      (_, index) => placed[index * stride]!,
    ).filter(({ block }) => block.width > 0);
    const collides = shown.some(({ block, x }, index) =>
      x + block.width + block.metrics.size * LABEL_SPACING > (shown[index + 1]?.x ?? Infinity)
    );
    if (collides) continue;
    for (const { block, x } of shown) block.draw(surface, x, strip.y, ink);
    return;
  }
}

/** Makes a chart ready to draw. */
export function prepare(node: ChartNode, context: Context): Widget {
  const { min, max, unit = "" } = node;
  const series = readSeries(node, context);
  const bars = series.filter(({ isBar }) => isBar);
  const isBar = bars.length > 0;
  const { length } = series[0]!.values;
  const known = series.flatMap(({ values }) => values.filter((value) => value !== null));
  const labels = (node.labels ?? []).map((label, index) =>
    context.text(label, {}, joinPath(context.path, "labels", index))
  );
  if (known.some((value) => value < (min ?? value) || value > (max ?? value))) {
    context.warn('Values outside "min" and "max" are drawn at the edge of the chart');
  }

  function paintValues(surface: Surface, axis: Axis, area: Box, pens: readonly Pen[]): void {
    for (const [position, one] of bars.entries()) {
      const pen = pens[series.indexOf(one)]!;
      paintBars(surface, one.values, axis, area, pen, { position, count: bars.length });
    }
    for (const [index, one] of series.entries()) {
      if (one.isBar) continue;
      paintLine(surface, one.values, axis, area, pens[index]!, isBar ? barColumn : pointColumn);
    }
  }

  function paint(surface: Surface, whole: Box, style: Style): void {
    if (whole.width === 0 || whole.height === 0) return context.warn("No room for the chart");
    const { ofEm, ofHeight, ofWidth, largest } = LABEL_SIZE;
    const wanted = Math.min(style.em * ofEm, whole.height * ofHeight, whole.width * ofWidth);
    const size = clamp(Math.round(wanted), SMALLEST_EM + 1, largest);
    const thickness = Math.round(size * LINE_THICKNESS);
    const pens = choosePens(series, surface, style, thickness);
    const legend = layOutLegend(series, pens, size, whole.width);
    const hasLegend = legend.height <= whole.height / 2;
    if (hasLegend) legend.paint(surface, whole.x, whole.y, style);
    if (!hasLegend || legend.isCutShort) {
      context.warn("The chart has no room for all of its legend");
    }
    const above = hasLegend ? legend.height : 0;
    const box = { ...whole, y: whole.y + above, height: whole.height - above };
    const dotRadius = isBar ? 0 : Math.ceil(thickness * DOT_SIZE / 2);
    const axisIn = (mostSteps: number) =>
      chooseAxis(known, { min, max, includesZero: isBar, mostSteps });
    if (box.height < size * LEAST_FOR_AXES.height || box.width < size * LEAST_FOR_AXES.width) {
      return paintValues(surface, axisIn(box.height), inset(box, dotRadius), pens);
    }

    const blocks = labels.map((text) => text.layout({ size, maxWidth: box.width, maxLines: 1 }));
    const gap = Math.round(size * LABEL_GAP);
    const top = Math.ceil(size / 2);
    const bottom = Math.max(top, blocks.length > 0 ? gap + most(blocks.map((b) => b.height)) : 0);
    const height = box.height - top - bottom;
    const axis = axisIn(clamp(Math.floor(height / (size * STEP_HEIGHT)), 2, MOST_STEPS));
    const isCrowded = height / (axis.ticks.length - 1) < size;
    const ticks = axis.ticks
      .filter((_, index) => !isCrowded || index === 0 || index === axis.ticks.length - 1)
      .map(({ value, label }) => ({
        value,
        block: context.text(withUnit(label, unit)).layout({
          size,
          maxWidth: box.width / 2,
          maxLines: 1,
        }),
      }));
    if (ticks.some(({ block }) => block.isCutShort)) context.warn("The axis is cut short");
    const left = most(ticks.map(({ block }) => block.width)) + gap;
    const area = { x: box.x + left, y: box.y + top, width: box.width - left, height };

    const ink = surface.inkOn(style.color, style.background);
    for (const { value, block } of ticks) {
      const y = rowOf(value, axis, area);
      block.draw(surface, area.x - gap - block.width, y - Math.floor(block.height / 2), ink);
      surface.dots(area.x, y, area.width, DOT_PITCH, ink, hairline(size));
    }
    const plotted = inset(area, dotRadius, 0);
    paintValues(surface, axis, plotted, pens);
    const base = isBar ? rowOf(0, axis, area) : area.y + area.height - 1;
    surface.fill({ ...area, y: base, height: hairline(size) }, ink);

    const isOneEach = labels.length >= length;
    const count = isOneEach ? length : labels.length;
    const columnOf = (
      index: number,
    ) => (isBar ? labelColumn(index, count, length, plotted) : pointColumn(index, count, plotted));
    const strip = { ...box, y: area.y + area.height + gap };
    paintLabels(surface, blocks.slice(0, count), columnOf, strip, ink);
  }

  return {
    grows: "both",
    measure: (em) => ({
      width: NATURAL.width * em,
      height: (NATURAL.height + (series.some(({ name }) => name) ? 1 : 0)) * em,
    }),
    paint,
  };
}
