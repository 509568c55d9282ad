import type { GroupNode } from "../../../schemas/content.ts";
import type { Box, Surface } from "../surface.ts";
import {
  hairline,
  type Measure,
  POSITION,
  SMALLEST_EM,
  type Style,
  topIn,
  type Widget,
} from "../widget.ts";
import { isListLine, setTextSize } from "./defaults.ts";
import { type Claim, distribute, type Span } from "./flex.ts";
import { clamp, most, sum } from "../numbers.ts";
import { type Axis, type Item, shareOf } from "./item.ts";
import { keepWhatFits } from "./overflow.ts";
import type { Overflow } from "./tree.ts";

/** What a row or column does where its node says nothing. */
export interface GroupOptions {
  readonly overflow: Overflow;
  /** Whether its children are blocks that are to be equally wide. */
  readonly isTiles?: boolean;
  /** Whether its children's contents start at one height. */
  readonly isLevel?: boolean;
  /** Whether its gaps open up where there is height to spare. */
  readonly spreads?: boolean;
  readonly startsAtTop?: boolean;
  /** Whether its last child stands at its foot. */
  readonly hasFooter?: boolean;
  readonly align?: Style["align"] | undefined;
}

/** The default gaps, in ems. Lines of text bring some leading of their own. */
const GAP = { row: 0.6, column: 0.3, tiles: 1.1, blocks: 0.55 };
const DIVIDED_GAP = { row: 1.2, column: 0.7, tiles: 1.4, blocks: 0.9 };
/** What the widest spread adds to a gap, in ems. */
const SPREAD_GAP = 0.7;
/** What it adds to the height of a row of cards, in ems. */
const SPREAD_CARDS = 5;
const ELLIPSIS_HEIGHT = 0.6;

type Spans = (Span | undefined)[];

/** Returns whether a node's ink reaches the top and bottom of its box, as text's does not. */
function isBlock({ node }: Item): boolean {
  const isSolid = (type: string) => ["stat", "chart", "table", "image", "markdown"].includes(type);
  return isSolid(node.type) || node.background !== undefined || Boolean(node.border) ||
    ("children" in node &&
      node.children.some((child) =>
        typeof child === "object" && (isSolid(child.type) || child.type === "column")
      ));
}

/** A row or a column: a widget made of others. */
export class Group implements Widget {
  readonly overhangs = true;
  readonly grows?: Axis | "both";
  readonly minimum: { width: number; height: number };
  readonly #node: GroupNode;
  readonly #items: readonly Item[];
  readonly #options: GroupOptions;
  readonly #main: Axis;
  readonly #areCards: boolean;
  readonly #kindOfGap: keyof typeof GAP;
  readonly #setTextSize: number;
  /** Once a child sets `grow`, those that do not set it stop growing by themselves. */
  readonly #hasSetGrowth: boolean;
  /** Whether something inside may get less width than it likes, even where all would fit. */
  readonly #dividesWidth: boolean;

  constructor(node: GroupNode, items: readonly Item[], options: GroupOptions) {
    this.#options = options;
    const arePanels = items.every(({ node }) => node.background !== undefined || node.border);
    this.#areCards = Boolean(options.isTiles) && arePanels;
    this.#kindOfGap = options.isTiles && !arePanels
      ? "tiles"
      : node.type === "column" && items.some(isBlock)
      ? "blocks"
      : node.type;
    this.#node = node;
    this.#items = items;
    this.#setTextSize = setTextSize(node) ?? Infinity;
    this.#main = node.type === "row" ? "width" : "height";
    this.#hasSetGrowth = items.some(({ node }) => node.grow);
    this.#dividesWidth = (this.#hasSetGrowth && node.type === "row") ||
      items.some(({ widget }) => widget instanceof Group && widget.#dividesWidth);
    const [inWidth, inHeight] = [this.#wantsRoom("width"), this.#wantsRoom("height")];
    if (inWidth) this.grows = inHeight ? "both" : "width";
    else if (inHeight) this.grows = "height";
    const least = (axis: Axis) => {
      const lengths = items.map((item) => item.minimum(axis, SMALLEST_EM));
      if (axis !== this.#main) return most(lengths);
      return most(lengths) === 0 ? 0 : sum(lengths) + this.#gaps(SMALLEST_EM);
    };
    this.minimum = { width: least("width"), height: least("height") };
  }

  narrowest(em: number): number {
    return this.#enclose("width", this.#items.map((item) => item.narrowest(em)), em);
  }

  measure(em: number, maxWidth: number, spread = 0): Measure {
    let measures = this.#items.map((item) => item.measure(em, Infinity, spread));
    const natural = this.#enclose("width", measures.map(({ width }) => width), em);
    let isUneven = false;
    if (natural > maxWidth || (this.#dividesWidth && maxWidth < Infinity)) {
      const widths = this.#main === "width"
        ? this.#distribute(this.#widthClaims(em, maxWidth, spread), maxWidth, em).map((at) =>
          at.length
        )
        : this.#items.map((item) => item.setLength("width", maxWidth) ?? maxWidth);
      measures = this.#items.map((item, index) => item.measure(em, widths[index]!, spread));
      isUneven = Boolean(this.#options.isLevel) && most(widths) - Math.min(...widths) > 1;
    }
    return {
      width: Math.min(natural, maxWidth),
      height: this.#enclose("height", measures.map(({ height }) => height), em, spread) +
        (this.#areCards ? Math.round(spread * SPREAD_CARDS * em) : 0),
      isCramped: isUneven || measures.some(({ isCramped }) => isCramped),
    };
  }

  async paint(surface: Surface, box: Box, inherited: Style): Promise<void> {
    const isRow = this.#main === "width";
    const style = { ...inherited, align: this.#options.align ?? inherited.align };
    const boxes = isRow
      ? this.#arrangeRow(box, style)
      : await this.#arrangeColumn(surface, box, style);
    if (this.#node.divider) {
      this.#paintDividers(
        surface,
        box,
        boxes.filter((box) => box !== undefined),
        style,
      );
    }
    const { align } = this.#node;
    const lines = this.#listLines();
    const setsAlign = !isRow && align !== undefined && align !== "stretch";
    const level = this.#options.isLevel
      ? this.#level(boxes as Box[], style)
      : { levelWith: undefined };
    for (const [index, item] of this.#items.entries()) {
      // Text that is given room to spare in a row reads on from its neighbour.
      const readsOn = isRow && item.node.type === "text" && Boolean(item.node.grow);
      const side = readsOn || lines.has(item) ? "start" : setsAlign ? align : style.align;
      const place = boxes[index];
      if (place) await item.paint(surface, place, { ...style, ...level, align: side });
    }
  }

  /** Returns what keeps the headings and the rows of tiles in line with each other. */
  #level(boxes: readonly Box[], style: Style): Pick<Style, "levelWith" | "spread"> {
    const spread = style.spread ?? 0;
    const heights = this.#items.map((item, at) =>
      item.measure(style.em, boxes[at]!.width, spread).height
    );
    return { levelWith: most(heights), spread };
  }

  /** Returns the children that line up at their icons, and are placed as one block. */
  #listLines(): Set<Item> {
    const { type, align } = this.#node;
    if (type === "row" || align !== undefined) return new Set();
    const lines = this.#items.filter((item) =>
      (isListLine(item.node) && !item.grows("width")) ||
      (item.widget.upright && !item.node.border && !item.node.background)
    );
    return new Set(lines.length > 1 ? lines : []);
  }

  #wantsRoom(axis: Axis): boolean {
    const spreads = this.#hasSetGrowth || this.#node.justify?.startsWith("space");
    // Spreading out is no reason to take height from a chart or a picture.
    if (axis === "width" && axis === this.#main && spreads) return true;
    return this.#items.some((item) =>
      item.grows(axis) && (axis !== this.#main || item.node.grow !== 0)
    );
  }

  #gap(em: number, spread = 0): number {
    const { gap, divider } = this.#node;
    const spreads = this.#options.spreads && this.#setTextSize === Infinity;
    const ems = (divider ? DIVIDED_GAP : GAP)[this.#kindOfGap] +
      (spreads && !this.#items.every(({ widget }) => widget instanceof Group && widget.#areCards)
        ? spread * SPREAD_GAP
        : 0);
    return gap ?? Math.round(Math.min(em, this.#setTextSize) * ems);
  }

  #gaps(em: number, spread = 0): number {
    return this.#gap(em, spread) * Math.max(0, this.#items.length - 1);
  }

  /** Returns the length in which each child gets its own, also where that is a percentage. */
  #enclose(axis: Axis, lengths: readonly number[], em: number, spread = 0): number {
    let [plain, shared, forShares] = [0, 0, 0];
    for (const [index, item] of this.#items.entries()) {
      const length = lengths[index]!;
      const share = shareOf(item.node[axis]);
      if (share === undefined) {
        plain = axis === this.#main ? plain + length : Math.max(plain, length);
      } else if (share > 0) {
        shared += share;
        forShares = Math.max(forShares, length / share);
      }
    }
    if (axis !== this.#main) return Math.ceil(Math.max(plain, forShares));
    const forPlain = shared < 1 ? plain / (1 - shared) : plain + forShares;
    return Math.ceil(Math.max(forPlain, forShares)) + this.#gaps(em, spread);
  }

  #claim(item: Item, needed: number, natural: number, length: number, em: number): Claim {
    const set = item.setLength(this.#main, Math.max(0, length - this.#gaps(em)));
    const grow = item.node.grow ?? (!this.#hasSetGrowth && item.grows(this.#main) ? 1 : 0);
    if (set !== undefined) return { minimum: set, needed: set, natural: set, grow };
    const minimum = Math.min(needed, item.minimum(this.#main, em));
    const isProportional = Boolean(item.node.grow);
    return { minimum, needed, natural: Math.max(needed, natural), grow, isProportional };
  }

  #widthClaims(em: number, width: number, spread = 0): Claim[] {
    return this.#items.map((item) =>
      this.#claim(item, item.narrowest(em), item.measure(em, Infinity, spread).width, width, em)
    );
  }

  #distribute(claims: readonly Claim[], length: number, em: number, usual?: Style["align"]) {
    const justify = this.#node.justify ?? usual ?? "center";
    return distribute(claims, { length, gap: this.#gap(em), justify });
  }

  /** Places a child across the row or column. */
  #across(item: Item, room: number, wanted: () => number, usual: Style["align"]): Span {
    const axis = this.#main === "width" ? "height" : "width";
    const { align = "stretch" } = this.#node;
    const isStretched = align === "stretch" ||
      (item.grows(axis) && item.widget.aspect === undefined);
    const length = Math.min(room, item.setLength(axis, room) ?? (isStretched ? room : wanted()));
    const position = POSITION[align === "stretch" ? usual : align];
    return { start: Math.floor((room - length) * position), length };
  }

  #arrangeRow(box: Box, { em, align, spread }: Style): Box[] {
    const claims = this.#widthClaims(em, box.width, spread).map((claim, index) => ({
      ...claim,
      useful: claim.isProportional
        ? undefined
        : this.#items[index]!.useful("width", box.height, em),
    }));
    return this.#distribute(claims, box.width, em, align).map(({ start, length: width }, index) => {
      const item = this.#items[index]!;
      const wanted = () =>
        item.useful("height", width, em) ?? item.measure(em, width, spread).height;
      const across = this.#across(item, box.height, wanted, "center");
      return { x: box.x + start, y: box.y + across.start, width, height: across.length };
    });
  }

  /** Shares out a column's height. A child that there is no room for gets no span. */
  #spansDown(surface: Surface, box: Box, style: Style): Spans | Promise<Spans> {
    const { em, spread = 0 } = style;
    const claims = this.#items.map((item) => {
      const width = Math.min(box.width, item.setLength("width", box.width) ?? box.width);
      const { height } = item.measure(em, width, spread);
      const claim = this.#claim(item, height, height, box.height, em);
      return claim.isProportional ? claim : { ...claim, useful: item.tallest(width, em) };
    });
    const natural = sum(claims.map(({ natural }) => natural)) + this.#gaps(em, spread);
    if (natural > box.height) {
      if (spread > 0) return this.#spansDown(surface, box, { ...style, spread: 0 });
      return this.#spansInTooLittle(surface, box, claims, style);
    }
    const { justify } = this.#node;
    const track = { length: box.height, gap: this.#gap(em, spread), justify: justify ?? "center" };
    const spans = distribute(claims, track);
    const slack = spans[0]?.start ?? 0;
    if (justify !== undefined || slack === 0) return spans;

    const { startsAtTop, hasFooter } = this.#options;
    const top = topIn({ ...box, y: 0 }, box.height - 2 * slack, style);
    const shift = (startsAtTop ? Math.min(top, Math.round(em / 3)) : top) - slack;
    return spans.map(({ start, length }, at) => ({
      start: hasFooter && at === spans.length - 1 ? box.height - length : start + shift,
      length,
    }));
  }

  async #spansInTooLittle(surface: Surface, box: Box, claims: readonly Claim[], style: Style) {
    // Text that is sized in pixels may be far smaller than the sign's.
    const heights = claims.map(({ natural }) => natural).filter((height) => height > 0);
    const em = Math.max(SMALLEST_EM, Math.min(style.em, ...heights));
    const { overflow } = this.#options;
    // The gaps close before anything is lost.
    const spare = box.height - sum(claims.map(({ natural }) => natural));
    const usual = this.#gap(em);
    const gap = this.#node.gap ??
      clamp(Math.floor(spare / Math.max(1, claims.length - 1)), Math.min(2, usual), usual);
    const room = Math.round(em * ELLIPSIS_HEIGHT);
    const kept = keepWhatFits(claims, { length: box.height, gap, em, ellipsis: room });
    const length = Math.max(0, box.height - (kept.leftOut > 0 ? room : 0));
    const shown = kept.claims.filter((claim) => claim !== undefined)
      .map((claim) => ({ ...claim, isProportional: false }));
    const spans = distribute(shown, { length, gap, justify: "start" });
    if (kept.leftOut > 0) {
      overflow.warn(`The column is cut short after ${shown.length} of ${claims.length} children`);
      const block = (await overflow.ellipsis()).layout({ size: em });
      const { start, length } = spans.at(-1)!;
      const y = box.y + start + length + room - block.metrics.ascent - 1;
      const ink = surface.inkOn(style.color, style.background);
      block.draw(surface.within(box), box.x, y, ink, { align: style.align, width: box.width });
    }
    return kept.claims.map((claim) => claim && spans.shift());
  }

  async #arrangeColumn(surface: Surface, box: Box, style: Style): Promise<(Box | undefined)[]> {
    const { em, align } = style;
    const spans = await this.#spansDown(surface, box, style);
    const lines = this.#listLines();
    const listWidth = most([...lines].map((item) => item.measure(em, box.width).width));
    return spans.map((span, index) => {
      if (span === undefined) return undefined;
      const { start, length: height } = span;
      const item = this.#items[index]!;
      if (lines.has(item)) {
        const indent = Math.floor(Math.max(0, box.width - listWidth) * POSITION[align]);
        return { x: box.x + indent, y: box.y + start, width: box.width - indent, height };
      }
      const wanted = () =>
        item.useful("width", height, em) ??
          Math.max(item.narrowest(em), item.measure(em, box.width).width);
      const across = this.#across(item, box.width, wanted, align);
      return { x: box.x + across.start, y: box.y + start, width: across.length, height };
    });
  }

  #paintDividers(surface: Surface, box: Box, boxes: readonly Box[], style: Style): void {
    const main = this.#main;
    const position = main === "width" ? "x" : "y";
    const thickness = hairline(style.em);
    const ink = surface.inkOn(style.color, style.background);
    for (let index = 1; index < boxes.length; index++) {
      const [before, after] = [boxes[index - 1]!, boxes[index]!];
      const start = Math.round((before[position] + before[main] + after[position] - thickness) / 2);
      surface.fill({ ...box, [position]: start, [main]: thickness }, ink);
    }
  }
}
