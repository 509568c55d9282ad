import type { HeaderNode } from "../../../schemas/content.ts";
import { joinPath } from "../../../schemas/problem.ts";
import { loadInlineIcon } from "../inline_icon.ts";
import { largestThat } from "../numbers.ts";
import type { TextBlock } from "../text/block.ts";
import {
  type Context,
  hairline,
  sideOf,
  sizeInPixels,
  SMALLEST_EM,
  type Widget,
} from "../widget.ts";

/** The title is this many ems, within these shares of the side of a square of the sign's area. */
const TITLE = { ems: 1.25, least: 0.062, most: 0.1 };
/** Under this many pixels, bold letters have thin strokes too. */
const STRONG_SIZE = 16;
/** The following are in title sizes. */
const ASIDE_SIZE = 0.72;
const ICON_SIZE = 1.2;
const ICON_GAP = 0.3;
const ASIDE_GAP = 0.8;
const PADDING = 0.24;
/** A title gets this much smaller before the aside moves under it, and again before it wraps. */
const LEAST_SHARE = 0.7;
const MOST_TITLE_LINES = 3;

interface Bar {
  readonly title: TextBlock;
  readonly aside: TextBlock;
  readonly isAsideBelow: boolean;
  /** The room that the icon takes before the title. */
  readonly indent: number;
  readonly padding: number;
  readonly width: number;
  readonly height: number;
}

/** Makes a title bar ready to draw. The layout gives it its background and takes it to the edges. */
export async function prepare(node: HeaderNode, context: Context): Promise<Widget> {
  const icon = await loadInlineIcon(node.icon, context);
  const title = context.text(node.title.trim(), { bold: true }, joinPath(context.path, "title"));
  const asideWords = node.aside?.trim() ?? "";
  const aside = context.text(asideWords, {}, joinPath(context.path, "aside"));
  const side = sideOf(context.sign);

  function wantedSize(em: number): number {
    if (node.size !== undefined) return sizeInPixels(node.size, em);
    const least = Math.max(side * TITLE.least, em < SMALLEST_EM ? 0 : STRONG_SIZE);
    const size = Math.min(Math.max(em * TITLE.ems, least), side * TITLE.most);
    return Math.max(SMALLEST_EM + 1, Math.round(size));
  }

  function barAt(size: number, isAsideBelow: boolean, maxWidth = Infinity, maxLines = 1): Bar {
    const indent = icon ? Math.round(size * (ICON_SIZE + ICON_GAP)) : 0;
    const room = { maxWidth: Math.max(0, maxWidth - indent), maxLines, balance: true };
    const asideSize = Math.max(SMALLEST_EM, Math.round(size * ASIDE_SIZE));
    const [first, second] = [
      title.layout({ ...room, size }),
      aside.layout({ ...room, size: asideSize }),
    ];
    const padding = Math.round(size * PADDING);
    const beside = second.width && second.width + Math.round(size * ASIDE_GAP);
    return {
      title: first,
      aside: second,
      isAsideBelow,
      indent,
      padding,
      width: indent + (isAsideBelow ? Math.max(first.width, second.width) : first.width + beside),
      height: 2 * padding +
        (isAsideBelow ? first.height + second.height : Math.max(first.height, second.height)),
    };
  }

  function barFor(wanted: number, maxWidth: number): Bar {
    const least = Math.min(wanted, Math.max(SMALLEST_EM, Math.round(wanted * LEAST_SHARE)));
    const hasAside = asideWords !== "";
    for (const isAsideBelow of [false, hasAside]) {
      const at = (size: number) => barAt(size, isAsideBelow, Infinity, MOST_TITLE_LINES);
      const size = largestThat(least, wanted, (size) => at(size).width <= maxWidth);
      if (size !== undefined) return at(size);
    }
    const wrapped = (size: number) => barAt(size, hasAside, maxWidth, MOST_TITLE_LINES);
    const size = largestThat(SMALLEST_EM, least, (size) => isWhole(wrapped(size)));
    return wrapped(size ?? Math.min(least, SMALLEST_EM));
  }

  return {
    grows: "width",
    overhangs: true,
    // It finds a size of its own, so that a long title does not make the rest of the sign small.
    narrowest: () => title.longestWord(SMALLEST_EM),
    measure(em, maxWidth) {
      const { width, height } = barFor(wantedSize(em), maxWidth);
      return { width, height };
    },
    paint(surface, box, style) {
      const wanted = wantedSize(style.em);
      const fits = (size: number) => barFor(size, box.width).height <= box.height;
      const size = largestThat(Math.min(wanted, SMALLEST_EM), wanted, fits);
      const bar = size === undefined
        ? barAt(SMALLEST_EM, asideWords !== "", box.width)
        : barFor(size, box.width);
      if (size === undefined || !isWhole(bar)) {
        context.warn("The header does not fit and is cut short");
      }

      const ink = surface.inkOn(node.color ?? style.color, style.background);
      const isRightToLeft = title.paragraphs[0]!.isRightToLeft;
      const [near, far] = isRightToLeft ? ["right", "left"] as const : ["left", "right"] as const;
      const width = box.width - bar.indent;
      const x = box.x + (isRightToLeft ? 0 : bar.indent);
      const y = box.y + Math.floor((box.height - bar.height) / 2) + bar.padding;
      bar.title.draw(surface, x, y, ink, { align: near, width });
      // Beside the title, the aside shares its baseline.
      const drop = bar.isAsideBelow
        ? bar.title.height
        : bar.title.metrics.ascent - bar.aside.metrics.ascent;
      bar.aside.draw(surface, x, y + drop, ink, { align: bar.isAsideBelow ? near : far, width });

      const iconSide = Math.round(bar.title.metrics.size * ICON_SIZE);
      const iconX = isRightToLeft ? box.x + box.width - iconSide : box.x;
      icon?.(surface, iconX, box.y + Math.floor((box.height - iconSide) / 2), iconSide, ink);
      if (node.background === "white" && !node.border) {
        const height = hairline(bar.title.metrics.size) + 1;
        surface.fill({ ...box, y: box.y + box.height - height, height }, ink);
      }
    },
  };
}

function isWhole({ title, aside }: Bar): boolean {
  return [title, aside].every((block) => !block.isCutShort && !block.breaksWords);
}
