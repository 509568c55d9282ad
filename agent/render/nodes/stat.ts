import type { Size } from "../../../drivers/frame.ts";
import type { StatNode } from "../../../schemas/content.ts";
import { joinPath } from "../../../schemas/problem.ts";
import { type InlineIcon, loadInlineIcon } from "../inline_icon.ts";
import { largestThat, most, sum } from "../numbers.ts";
import type { Box, Surface } from "../surface.ts";
import type { TextBlock } from "../text/block.ts";
import { CAP_HEIGHT, type Text } from "../text/text.ts";
import {
  type Context,
  CRAMPED,
  EASY,
  type Measure,
  POSITION,
  sideOf,
  sizeInPixels,
  SMALLEST_EM,
  type Style,
  topIn,
  type Widget,
} from "../widget.ts";

/** In sizes of the figure. */
const UNIT = { size: 0.45, gap: 0.08 };
const ICON = { beside: 1.15, above: 0.7, gap: 0.16 };
const UNDER_FIGURE = 0.2;
/** What the widest spread adds to the size of a sign's only stat, as a share of it. */
const MOST_SPREAD = 0.9;
/** The label is this many ems, and at most this share of the side of a square of the sign's area. */
const LABEL = { ems: 0.85, most: 0.09 };
/** A value with a longer word is a phrase, such as "Partly cloudy", and is set smaller. */
const WORDS = /\p{L}{6}|\p{L}{3} \p{L}{3}/u;
const ARROWS = { up: "▲", down: "▼", flat: "►" };
const TRENDS: Readonly<Record<string, string>> = {
  ...ARROWS,
  rising: ARROWS.up,
  falling: ARROWS.down,
  steady: ARROWS.flat,
};

interface Parts {
  readonly value: Text;
  readonly unit: Text;
  /** The label and the trend, those of them that there are. */
  readonly captions: readonly Text[];
  readonly icon: InlineIcon | undefined;
}

/** The parts at one size. */
interface Setting extends Size {
  readonly value: TextBlock;
  readonly unit: TextBlock;
  readonly captions: readonly TextBlock[];
  /** The value and its unit. */
  readonly figure: Size;
  /** The figure and its captions. */
  readonly words: Size;
  readonly iconSide: number;
  /** With the gap between the icon and the words. */
  readonly iconRoom: number;
}

/** Returns a trend as it is printed: an arrow, a change with its arrow, or other words as typed. */
function trendText(trend: string): string {
  if (Object.hasOwn(TRENDS, trend.toLowerCase())) return TRENDS[trend.toLowerCase()]!;
  const [, sign, amount] = /^([+\-−–]?) ?(\p{Sc}?\d[\d.,]*)/u.exec(trend) ?? [];
  if (sign === undefined || amount === undefined) return trend;
  const arrow = !/[1-9]/.test(amount) ? "flat" : sign === "" || sign === "+" ? "up" : "down";
  return `${ARROWS[arrow]}\u00a0${trend.slice(sign.length).trim()}`;
}

class Stat implements Widget {
  readonly overhangs = true;
  readonly grows?: "both";
  readonly upright?: Widget;
  readonly compact?: Widget;
  readonly #node: StatNode;
  readonly #context: Context;
  readonly #parts: Parts;
  readonly #isIconAbove: boolean;
  readonly #isCompact: boolean;

  constructor(
    node: StatNode,
    context: Context,
    parts: Parts,
    isIconAbove = false,
    isCompact = false,
  ) {
    this.#node = node;
    this.#context = context;
    this.#parts = parts;
    this.#isIconAbove = isIconAbove;
    this.#isCompact = isCompact;
    if ((node.size ?? (context.isRoot && "fit")) === "fit") this.grows = "both";
    if (parts.icon && !isIconAbove) this.upright = new Stat(node, context, parts, true, isCompact);
    if (!isCompact && node.size === undefined) {
      this.compact = new Stat(node, context, parts, isIconAbove, true);
    }
  }

  narrowest(em: number): number {
    const { figure, captions, iconRoom } = this.#set(em, Infinity);
    const words = captions.map(({ metrics }, at) =>
      this.#parts.captions[at]!.longestWord(metrics.size)
    );
    return most([figure.width, ...words]) + (this.#isIconAbove ? 0 : iconRoom);
  }

  measure(em: number, maxWidth: number, spread = 0): Measure {
    const { width, height, captions, value } = this.#set(
      this.#spreadEm(em, maxWidth, spread),
      maxWidth,
    );
    const isCramped = this.#parts.captions.some((text, at) => text.isCrampedIn(captions[at]!));
    // A figure has no leading of its own, and needs some where no label follows it.
    const leading = captions.length === 0 ? Math.round(value.metrics.size * UNDER_FIGURE) : 0;
    return { width, height: height + leading, strain: isCramped ? CRAMPED : EASY };
  }

  paint(surface: Surface, box: Box, style: Style): void {
    const setting = this.#choose(box, this.#spreadEm(style.em, box.width, style.spread ?? 0));
    const { value, unit, captions, figure, words, iconSide, iconRoom } = setting;
    const ink = surface.inkOn(style.color, style.background);
    const strong = surface.inkOn(this.#node.color ?? style.color, style.background);
    const { icon } = this.#parts;
    const isBeside = icon !== undefined && !this.#isIconAbove;
    const align = isBeside ? "start" : style.align;
    const within = (room: number, width: number, at = align) =>
      Math.max(0, Math.floor((room - width) * POSITION[at]));
    const inside = surface.within({
      ...box,
      x: box.x - 1,
      y: box.y - 2,
      width: box.width + 2,
      height: box.height + 4,
    });

    let x = box.x + within(box.width, setting.width, style.align);
    let y = topIn(box, setting.height, style);
    if (isBeside) {
      const named = figure.height + (captions[0]?.metrics.lineHeight ?? 0);
      icon(inside, x, y + Math.max(0, Math.floor((named - iconSide) / 2)), iconSide, strong);
      x += iconRoom;
      y += Math.max(0, Math.floor((iconSide - words.height) / 2));
    } else {
      icon?.(inside, x + within(words.width, iconSide), y, iconSide, strong);
      y += iconRoom;
    }
    const { size } = value.metrics;
    const capHeight = Math.ceil(size * CAP_HEIGHT);
    const left = x + within(words.width, figure.width);
    value.draw(inside, left, y + capHeight - value.metrics.ascent, strong);
    // Degrees stand at the top of the figure, and other units on its baseline.
    const isRaised = this.#node.unit?.trim().startsWith("°");
    const baseline = y + (isRaised ? Math.ceil(unit.metrics.size * CAP_HEIGHT) : capHeight);
    unit.draw(inside, left + figure.width - unit.width, baseline - unit.metrics.ascent, strong);
    y += figure.height;
    for (const caption of captions) {
      const side = ({ start: "left", center: "center", end: "right" } as const)[align];
      caption.draw(inside, x, y, ink, { align: side, width: words.width });
      y += caption.height;
    }
  }

  /** Several stats keep to one size, but one on its own may take spare room. */
  #spreadEm(em: number, width: number, spread: number): number {
    if (this.#node.size !== undefined || this.#context.countOf("stat") > 1) return em;
    const fits = (em: number) => this.#set(em, Infinity).width <= width;
    return largestThat(em, Math.round(em * (1 + spread * MOST_SPREAD)), fits) ?? em;
  }

  #choose(box: Size, em: number): Setting {
    const fits = (em: number) =>
      this.narrowest(em) <= box.width && this.#set(em, box.width).height <= box.height;
    const fitting = largestThat(1, this.grows ? box.height : em, fits);
    if (fitting !== undefined) return this.#set(fitting, box.width);
    this.#context.warn("The stat does not fit its box and is cut short");
    const setting = this.#set(1, box.width, 1);
    if (setting.figure.width <= box.width - setting.iconRoom) return setting;
    // Part of a figure must not pass for the whole.
    const room = { size: SMALLEST_EM, maxWidth: box.width - setting.iconRoom, isUnfinished: true };
    const value = this.#parts.value.layout({ ...room, maxLines: 1 });
    const unit = this.#context.text("").layout({ size: SMALLEST_EM });
    const width = most([value.width, ...setting.captions.map(({ width }) => width)]);
    return {
      ...setting,
      value,
      unit,
      width: width + setting.width - setting.words.width,
      figure: { ...setting.figure, width: value.width },
      words: { ...setting.words, width },
    };
  }

  #set(em: number, maxWidth: number, maxLines = Infinity): Setting {
    const { size: named, value: written, unit: unitName } = this.#node;
    const usual = this.#isCompact || WORDS.test(written) ? "large" : "huge";
    const wanted = sizeInPixels(named === undefined || named === "fit" ? usual : named, em);
    // A size in pixels gives way too, once the box is too small for it at the smallest em.
    const size = typeof named === "number" && em < SMALLEST_EM
      ? Math.max(Math.min(wanted, SMALLEST_EM), Math.round(wanted * em / SMALLEST_EM))
      : wanted;
    const { icon } = this.#parts;
    const hasCaptions = this.#parts.captions.length > 0;
    // An icon taller than its words would push the figure out of line with its neighbours.
    const isBare = !hasCaptions && this.#context.countOf("stat") > 1;
    const share = this.#isIconAbove ? ICON.above : isBare ? CAP_HEIGHT : ICON.beside;
    const iconSide = icon ? Math.round(size * share) : 0;
    const iconRoom = icon ? iconSide + Math.round(size * ICON.gap) : 0;
    const beside = this.#isIconAbove ? 0 : iconRoom;

    const value = this.#parts.value.layout({ size, maxLines: 1 });
    const unitSize = unitName?.trim() === "°" ? size : Math.round(size * UNIT.size);
    const unit = this.#parts.unit.layout({ size: Math.max(SMALLEST_EM, unitSize), maxLines: 1 });
    const under = /[gjpqy]/.test(written) ? 1.5 : hasCaptions || written.includes(",") ? 1 : 0;
    const figure = {
      width: value.width +
        (unit.width &&
          unit.width + Math.round(unitName?.trim().startsWith("°") ? 0 : size * UNIT.gap)),
      height: Math.ceil(size * CAP_HEIGHT) + Math.round(size * UNDER_FIGURE * under),
    };

    const labelSize = Math.min(em * LABEL.ems, sideOf(this.#context.sign) * LABEL.most, size * 0.7);
    const captions = this.#parts.captions.map((text) =>
      text.layout({
        size: Math.max(SMALLEST_EM, labelSize),
        maxWidth: Math.max(0, maxWidth - beside),
        maxLines,
        balance: true,
      })
    );
    const words = {
      width: most([figure.width, iconSide, ...captions.map(({ width }) => width)]),
      height: figure.height + sum(captions.map(({ height }) => height)),
    };
    return {
      value,
      unit,
      captions,
      figure,
      words,
      iconSide,
      iconRoom,
      width: words.width + beside,
      height: this.#isIconAbove ? iconRoom + words.height : Math.max(iconSide, words.height),
    };
  }
}

/** Makes a large figure ready to draw. */
export async function prepare(node: StatNode, context: Context): Promise<Widget> {
  const at = (field: string) => joinPath(context.path, field);
  const value = node.value.trim().replace(/\s+/g, " ").replace(/^-(?=\d)/, "−") || "–";
  const [label, trend] = [node.label?.trim(), trendText(node.trend?.trim() ?? "")];
  // An arrow alone gets no line of its own.
  const arrow = Object.values(ARROWS).includes(trend) ? trend : "";
  const join = (...words: (string | undefined)[]) => words.filter(Boolean).join("\u00a0");
  const captions = arrow ? { label: label && join(label, arrow) } : { label, trend };
  return new Stat(node, context, {
    value: context.text(value, { bold: true }, at("value")),
    unit: context.text(join(node.unit?.trim(), label ? "" : arrow), { bold: true }, at("unit")),
    captions: Object.entries(captions)
      .flatMap(([field, words]) => words ? context.text(words, {}, at(field)) : []),
    icon: await loadInlineIcon(node.icon, context),
  });
}
