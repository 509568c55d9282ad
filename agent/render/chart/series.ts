import type { Color } from "../../../drivers/frame.ts";
import type { ChartNode } from "../../../schemas/content.ts";
import { joinPath } from "../../../schemas/problem.ts";
import type { ColorName } from "../inks.ts";
import { most } from "../numbers.ts";
import type { Box, Surface } from "../surface.ts";
import type { Text } from "../text/text.ts";
import type { Context, Style } from "../widget.ts";
import { paintBar, type Pen } from "./patterns.ts";
import { paintLine } from "./plot.ts";

/** One list of values. All of a chart's are equally long. */
export interface Series {
  readonly name: Text | undefined;
  readonly values: readonly (number | null)[];
  readonly isBar: boolean;
  readonly color: ColorName | undefined;
}

/** The names of a chart's series, each after a sample. */
export interface Legend {
  readonly height: number;
  readonly isCutShort: boolean;
  paint(surface: Surface, x: number, y: number, style: Style): void;
}

/** The inks for series that name none, the most distinct first. Yellow is too pale for a line. */
const SERIES_COLORS: readonly Color[] = ["red", "blue", "green", "orange"];
/** In label sizes. */
const LEGEND = { barSample: 1, lineSample: 2.4, sampleHeight: 0.8, gap: 0.35, spacing: 1 };

/** Returns a chart's series. */
export function readSeries(node: ChartNode, context: Context): Series[] {
  const written = node.series ?? [{ values: node.values ?? [] }];
  const length = most(written.map(({ values }) => values.length));
  return written.map(({ name, values, kind = node.kind, color = node.color }, index) => ({
    name: name
      ? context.text(name, {}, joinPath(context.path, "series", index, "name"))
      : undefined,
    values: Array.from({ length }, (_, at) => values[at] ?? null),
    isBar: kind === "bar",
    color,
  }));
}

/** Gives each series an ink of its own while they last, and then a pattern. */
export function choosePens(
  series: readonly Series[],
  surface: Surface,
  style: Style,
  thickness: number,
): Pen[] {
  const inkOf = (color: ColorName) => surface.inkOn(color, style.background);
  const paper = surface.ink(style.background);
  const named = series.flatMap(({ color }) => color === undefined ? [] : [inkOf(color)]);
  const others = style.background === "white" ? SERIES_COLORS : [];
  const spare = [style.color, ...others.filter((color) => surface.colors.includes(color))]
    .map(inkOf).filter((ink) => !named.includes(ink));
  const inks = series.map(({ color }) =>
    (color ? inkOf(color) : spare.shift()) ?? inkOf(style.color)
  );
  return series.map(({ isBar }, index) => {
    const isAlike = (other: Series, at: number) =>
      at < index && other.isBar === isBar && inks[at] === inks[index];
    // Solid bars would hide a line of their own ink.
    const isUnderLine = isBar &&
      series.some((other, at) => !other.isBar && inks[at] === inks[index]);
    const pattern = series.filter(isAlike).length + Number(isUnderLine);
    return { ink: inks[index]!, paper, pattern, thickness };
  });
}

/** Lays out the legend in as many lines as it needs. */
export function layOutLegend(
  series: readonly Series[],
  pens: readonly Pen[],
  size: number,
  width: number,
): Legend {
  const gap = Math.round(size * LEGEND.gap);
  let [x, y, height] = [0, 0, 0];
  const entries = series.flatMap(({ name, isBar }, index) => {
    if (name === undefined) return [];
    const sample = Math.round(size * (isBar ? LEGEND.barSample : LEGEND.lineSample));
    const block = name.layout({ size, maxWidth: Math.max(0, width - sample - gap), maxLines: 1 });
    const length = sample + gap + block.width;
    if (x > 0 && x + length > width) [x, y] = [0, height];
    const entry = { x, y, sample, block, isBar, pen: pens[index]! };
    x += length + Math.round(size * LEGEND.spacing);
    height = Math.max(height, y + block.height);
    return entry;
  });
  return {
    height: height && height + gap,
    isCutShort: entries.some(({ block }) => block.isCutShort),
    paint(surface, left, top, style) {
      const height = Math.round(size * LEGEND.sampleHeight);
      for (const { x, y, sample, block, isBar, pen } of entries) {
        const box: Box = {
          x: left + x,
          y: top + y + block.metrics.ascent - height,
          width: sample,
          height,
        };
        if (isBar) paintBar(surface, box, pen);
        else {
          const line = { ...box, x: box.x + pen.thickness, width: sample - 2 * pen.thickness };
          paintLine(surface, [1, 1], { low: 0, high: 2, ticks: [] }, line, pen);
        }
        block.draw(
          surface,
          box.x + sample + gap,
          top + y,
          surface.inkOn(style.color, style.background),
        );
      }
    },
  };
}
