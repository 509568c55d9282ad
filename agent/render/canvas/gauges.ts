import { COLORS, inkOf } from "../../../drivers/frame.ts";
import type { ElementOf } from "../../../schemas/canvas.ts";
import { quote } from "../../../schemas/nearest.ts";
import { joinPath, Rejection } from "../../../schemas/problem.ts";
import { contrastTo } from "../inks.ts";
import { type Box, inset } from "../surface.ts";
import { SMALLEST_EM } from "../widget.ts";
import { type Brush, mainInk, solidBrush } from "./brush.ts";
import { paintLettering, setText, type Setting } from "./lettering.ts";
import { colorText } from "./markup.ts";
import { boxOf, paintBox, paintStroke } from "./shapes.ts";
import type { Point } from "./sheet.ts";
import type { Stage } from "./stage.ts";

interface Label extends Point, Setting {
  readonly color: string;
  readonly anchor: string;
  /** The colour of a thin border that keeps it readable on anything. */
  readonly halo?: string;
  /** What to paint with, in place of the colour. */
  readonly brush?: Brush;
}

const WHITE = "#ffffff";
const BLACK = "#000000";
const LARGEST_PERCENTAGE = 20;
/** "100%" is about this many times as wide as its size. */
const PERCENTAGE_WIDTH = 2.8;
const LABEL_GAP = 3;

function paintLabel(words: string, label: Label, stage: Stage): void {
  const lettering = setText(colorText(words, label.color, false), label, stage);
  const halo = label.halo === undefined ? undefined : { stroke_width: 1, stroke_fill: label.halo };
  paintLettering(stage.sheet, lettering, label, halo);
}

function filledPart(box: Box, share: number, direction: string): Box {
  const [width, height] = [Math.round(box.width * share), Math.round(box.height * share)];
  if (direction === "right") return { ...box, width };
  if (direction === "left") return { ...box, x: box.x + box.width - width, width };
  if (direction === "down") return { ...box, height };
  return { ...box, y: box.y + box.height - height, height };
}

/** Paints a `progress_bar`. */
export function progressBar(element: ElementOf<"progress_bar">, stage: Stage): number {
  const { sheet } = stage;
  const box = boxOf(sheet, element);
  const inner = inset(box, element.outline === null ? 0 : element.width);
  const percent = Math.min(100, Math.max(0, element.progress));
  const track = sheet.brush(element.background ?? WHITE, box, "area");
  paintBox(sheet, box, { ...element, fill: element.background });
  const filled = filledPart(inner, percent / 100, element.direction);
  const fill = sheet.brush(element.fill, filled, "area");
  const room = Math.min(inner.height, inner.width / PERCENTAGE_WIDTH, LARGEST_PERCENTAGE);
  const writeOn = (ground: Brush): void => {
    if (!element.show_percentage) return;
    paintLabel(`${Math.round(percent)}%`, {
      x: box.x + Math.round(box.width / 2),
      y: box.y + Math.round(box.height / 2),
      anchor: "mm",
      font: element.font,
      size: Math.max(SMALLEST_EM, Math.floor(room)),
      color: BLACK,
      brush: solidBrush(inkOf(contrastTo(COLORS[mainInk(ground)]!))),
    }, stage);
  };
  writeOn(track);
  sheet.fill(filled, fill);
  sheet.within(filled, () => writeOn(fill));
  return box.y + box.height - 1;
}

function parseBars(values: string, path: string): { name: string; value: number }[] {
  return values.split(";").filter((entry) => entry.trim() !== "").map((entry) => {
    const comma = entry.indexOf(",");
    const figure = entry.slice(comma + 1).trim().replace(",", ".");
    if (comma < 0 || figure === "" || !Number.isFinite(Number(figure))) {
      throw Rejection.at(path, `Expected a name, a comma and a number, not ${quote(entry)}`);
    }
    return { name: entry.slice(0, comma).trim(), value: Number(figure) };
  });
}

/** Paints a `diagram`. */
export function diagram(element: ElementOf<"diagram">, stage: Stage): number {
  const { sheet } = stage;
  const { margin, bars: style } = element;
  const bars = parseBars(style?.values ?? "", joinPath(stage.path, "bars", "values"));
  const [x, y] = [sheet.across(element.x), sheet.down(element.y ?? stage.flowY + LABEL_GAP)];
  const height = sheet.down(element.height);
  const width = sheet.across(element.width ?? sheet.width - x) - margin;
  const [left, floor] = [x + margin, y + height - margin];
  const pitch = Math.floor((width - 1 - (style?.margin ?? 0)) / bars.length);
  if (style && bars.length > 0 && pitch <= style.margin) {
    throw Rejection.at(stage.path, `No room for ${bars.length} bars with their margins`);
  }
  const plot = { x: left, y, width, height: floor - y };
  const axes = sheet.brush(BLACK, plot, "text");
  sheet.fill({ ...plot, width: 1 }, axes);
  sheet.fill({ ...plot, y: floor, height: 1 }, axes);
  if (style === undefined) return y + height;

  const brush = sheet.brush(style.color, plot, "area");
  const highest = Math.max(Number.MIN_VALUE, ...bars.map(({ value }) => value));
  for (const [index, { name, value }] of bars.entries()) {
    const rise = Math.round(Math.max(0, value) / highest * (floor - y));
    const bar = { x: left + 1 + style.margin + index * pitch, width: pitch - style.margin };
    sheet.fill({ ...bar, y: floor - rise, height: rise }, brush);
    paintLabel(name, {
      x: bar.x + Math.round(bar.width / 2),
      y: floor + LABEL_GAP,
      anchor: "ma",
      font: style.font,
      size: sheet.down(style.legend_size),
      color: style.legend_color,
    }, stage);
  }
  return y + height;
}

/** Paints a `debug_grid`. */
export function debugGrid(element: ElementOf<"debug_grid">, stage: Stage): number {
  const { sheet, sheet: { width, height } } = stage;
  const brush = sheet.brush(element.line_color, { x: 0, y: 0, width, height }, "text");
  const rule = (from: Point, to: Point): void =>
    paintStroke(sheet, [from, to], { ...element, width: 1 }, brush);
  for (let x = 0; x < width; x += element.spacing) rule({ x, y: 0 }, { x, y: height });
  for (let y = 0; y < height; y += element.spacing) rule({ x: 0, y }, { x: width, y });
  if (!element.show_labels) return stage.flowY;

  const { font, label_color: color, label_step: step = 2 * element.spacing } = element;
  const style = { font, color, size: sheet.down(element.label_font_size), anchor: "lt" };
  const label = (value: number, { x, y }: Point): void =>
    paintLabel(String(value), { ...style, x: x + 2, y: y + 2, halo: WHITE }, stage);
  for (let x = 0; x < width; x += step) label(x, { x, y: 0 });
  for (let y = step; y < height; y += step) label(y, { x: 0, y });
  return stage.flowY;
}
