import type { ElementOf } from "../../../schemas/canvas.ts";
import { quote } from "../../../schemas/nearest.ts";
import { joinPath } from "../../../schemas/problem.ts";
import { findIcon, ICON_ASCENT } from "../icons/icons.ts";
import type { Box } from "../surface.ts";
import { indentOf, paintLettering, setText } from "./lettering.ts";
import { colorText, linesOf } from "./markup.ts";
import type { Point } from "./sheet.ts";
import type { Stage } from "./stage.ts";

const STEPS = { right: [1, 0], left: [-1, 0], down: [0, 1], up: [0, -1] } as const;
const USUAL_ICON_GAP = 0.25;
/** What finding and drawing a small icon costs, in pixels painted. */
const WORK_PER_ICON = 4_000;
/** A pixel off a letter's edge does not change how it reads. */
const HARMLESS_OVERHANG = 1;
const ALIGN_BY_ANCHOR = { m: "center", r: "right" } as const;
const ANCHOR_BY_ALIGN = { center: "m", right: "r" } as const;

function warnIfCut(inked: Box, words: string, { sheet, report, path }: Stage): void {
  const overhangs = Object.entries({
    left: -inked.x,
    top: -inked.y,
    right: inked.x + inked.width - sheet.width,
    bottom: inked.y + inked.height - sheet.height,
  });
  const [edge, pixels] = overhangs.reduce((a, b) => b[1] > a[1] ? b : a);
  if (inked.width === 0 || pixels <= HARMLESS_OVERHANG) return;
  report.warn(`The text ${quote(words)} runs ${pixels} pixels past the ${edge} edge`, path);
}

/** Paints a `text`. */
export function text(element: ElementOf<"text">, stage: Stage): number {
  const { sheet, flowY } = stage;
  const { max_width: maxWidth, parse_colors: hasMarkup } = element;
  // Text that is wrapped flows as one paragraph. A no-break space is kept.
  const isWrapped = maxWidth !== undefined && !element.truncate;
  const value = isWrapped ? element.value.replace(/[^\S\xa0\u202f]+/g, " ").trim() : element.value;
  const colored = colorText(value, element.color, hasMarkup);
  const { anchor, align } = placementOf(element, hasMarkup);
  const lettering = setText(colored, {
    ...element,
    align,
    size: sheet.down(element.size),
    maxWidth: sheet.across(maxWidth ?? Infinity),
  }, stage);
  const inked = paintLettering(sheet, lettering, {
    x: sheet.across(element.x),
    y: sheet.down(element.y ?? flowY + element.y_padding),
    anchor: anchor + (element.anchor?.[1] ?? (lettering.depth === 0 ? "t" : "a")),
  }, element);
  warnIfCut(inked, colored.text, stage);
  return inked.y + inked.height;
}

/**
 * Returns the first letter of a text's anchor, and how its lines line up. With markup, drawcustom
 * places each line about x by itself, and then either key does the work of both.
 */
function placementOf(
  { anchor = "l", align }: ElementOf<"text" | "multiline">,
  hasMarkup: boolean,
): { anchor: string; align: typeof align } {
  const side = anchor[0]!;
  if (!hasMarkup) return { anchor: side, align };
  if (side === "m" || side === "r") return { anchor: side, align: ALIGN_BY_ANCHOR[side] };
  return { anchor: align === "left" ? side : ANCHOR_BY_ALIGN[align], align };
}

/** Paints a `multiline`. */
export function multiline(element: ElementOf<"multiline">, stage: Stage): number {
  const { sheet, flowY } = stage;
  const { delimiter, color, parse_colors, font } = element;
  const { anchor: side, align } = placementOf(element, parse_colors);
  const anchor = side + (element.anchor?.[1] ?? "m");
  // A value that is folded in YAML has line breaks which mean nothing.
  const value = delimiter.includes("\n") ? element.value : element.value.replace(/[\r\n]/g, "");
  const x = sheet.across(element.x);
  let y = sheet.down(element.y ?? element.start_y ?? flowY + element.y_padding);
  const lines = linesOf(colorText(value.replaceAll(delimiter, "\n"), color, parse_colors))
    .map((line) => ({ ...setText(line, { font, size: sheet.down(element.size) }, stage), line }));
  const widest = lines.reduce((most, { width }) => Math.max(most, width), 0);
  for (const lettering of lines) {
    // Any other anchor lines the lines up by itself.
    const indent = side === "l" ? indentOf(widest - lettering.width, align) : 0;
    const inked = paintLettering(sheet, lettering, { x: x + indent, y, anchor }, element);
    warnIfCut(inked, lettering.line.text, stage);
    y += element.offset_y;
  }
  return y;
}

function paintIcon(
  element: ElementOf<"icon" | "icon_sequence">,
  { name, path, shift }: { name: string; path: string; shift: Point },
  { sheet, report }: Stage,
): number {
  const size = Math.max(1, sheet.down(element.size));
  sheet.charge(WORK_PER_ICON + size ** 2);
  const color = element.color ?? element.fill ?? "#000000";
  const glyphs = [{ mask: findIcon(name, path, report.hasRoom)(size), pen: { x: 0, y: 0 }, color }];
  const above = Math.round(size * ICON_ASCENT);
  const lettering = { glyphs, width: size, depth: 0, reach: { above, below: size - above } };
  const [x, y] = [sheet.across(element.x) + shift.x, sheet.down(element.y) + shift.y];
  const inked = paintLettering(sheet, lettering, { x, y, anchor: element.anchor }, element);
  return inked.y + inked.height;
}

/** Paints an `icon`. */
export function icon(element: ElementOf<"icon">, stage: Stage): number {
  const path = joinPath(stage.path, "value");
  return paintIcon(element, { name: element.value, path, shift: { x: 0, y: 0 } }, stage);
}

/** Paints an `icon_sequence`. */
export function iconSequence(element: ElementOf<"icon_sequence">, stage: Stage): number {
  const pathOf = (index: number): string => joinPath(stage.path, "icons", index);
  // A faulty element leaves no part of itself behind.
  element.icons.forEach((name, index) => findIcon(name, pathOf(index), stage.report.hasRoom));
  const size = stage.sheet.down(element.size);
  const pitch = size + (element.spacing ?? Math.floor(size * USUAL_ICON_GAP));
  const [across, down] = STEPS[element.direction];
  const bottoms = element.icons.map((name, index) => {
    const shift = { x: across * pitch * index, y: down * pitch * index };
    return paintIcon(element, { name, path: pathOf(index), shift }, stage);
  });
  return bottoms.length === 0 ? stage.flowY : Math.max(...bottoms);
}
