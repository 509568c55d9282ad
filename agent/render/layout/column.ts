import type { GroupNode } from "../../../schemas/content.ts";
import { most, sum } from "../numbers.ts";
import type { Box, Surface } from "../surface.ts";
import { type Measure, POSITION, type Style, topIn, worstStrain } from "../widget.ts";
import { isBoxed, isListLine } from "./defaults.ts";
import { type Claim, distribute, type Span } from "./flex.ts";
import { gapOf } from "./gaps.ts";
import { Group } from "./group.ts";
import type { Item } from "./item.ts";
import { keepWhatFits } from "./overflow.ts";
import type { Overflow } from "./tree.ts";

/** What a column does where its node says nothing. */
export interface ColumnOptions {
  readonly overflow: Overflow;
  /** Whether its gaps open up where there is height to spare. */
  readonly spreads?: boolean;
  readonly startsAtTop?: boolean;
  /** Whether its last child stands at its foot. */
  readonly hasFooter?: boolean;
  readonly align?: Style["align"] | undefined;
}

/** Nodes one above the other. */
export class Column extends Group {
  readonly #options: ColumnOptions;
  /** The children that line up at their icons, and are placed as one block. */
  readonly #listLines: ReadonlySet<Item>;

  constructor(node: GroupNode, items: readonly Item[], options: ColumnOptions) {
    super(node, items, gapOf(node, options.spreads));
    this.#options = options;
    const lines = items.filter((item) =>
      (isListLine(item.node) && !item.grows("width")) ||
      (item.widget.upright && !isBoxed(item.node))
    );
    this.#listLines = new Set(node.align === undefined && lines.length > 1 ? lines : []);
  }

  narrowest(em: number): number {
    return this.enclose("width", this.items.map((item) => item.narrowest(em)), em);
  }

  measure(em: number, maxWidth: number, spread = 0): Measure {
    let measures = this.items.map((item) => item.measure(em, Infinity, spread));
    const natural = this.enclose("width", measures.map(({ width }) => width), em);
    if (natural > maxWidth || (this.dividesWidth && maxWidth < Infinity)) {
      measures = this.items.map((item) =>
        item.measure(em, item.setLength("width", maxWidth) ?? maxWidth, spread)
      );
    }
    return {
      width: Math.min(natural, maxWidth),
      height: this.enclose("height", measures.map(({ height }) => height), em, spread),
      strain: worstStrain(measures),
    };
  }

  async paint(surface: Surface, box: Box, inherited: Style): Promise<void> {
    const { align = "stretch" } = this.node;
    const side = align === "stretch" ? this.#options.align ?? inherited.align : align;
    let style: Style = { ...inherited, align: side };
    let spans: (Span | undefined)[] | undefined = this.#spans(box, style);
    if (spans === undefined && style.spread) {
      spans = this.#spans(box, style = { ...style, spread: 0 });
    }
    spans ??= await this.#cutShort(surface, box, style);

    const { em, spread } = style;
    const listWidth = most(
      [...this.#listLines].map((item) => item.measure(em, box.width, spread).width),
    );
    const placed = this.items.flatMap((item, index) => {
      const span = spans[index];
      if (span === undefined) return [];
      const indent = Math.floor(Math.max(0, box.width - listWidth) * POSITION[side]);
      const wanted = () =>
        item.useful("width", span.length, em) ??
          Math.max(item.narrowest(em), item.measure(em, box.width, spread).width);
      const { start, length: width } = this.#listLines.has(item)
        ? { start: indent, length: box.width - indent }
        : this.across(item, box.width, wanted, side);
      return { item, x: box.x + start, y: box.y + span.start, width, height: span.length };
    });
    this.paintDividers(surface, box, placed, style);
    for (const { item, ...place } of placed) {
      const align = this.#listLines.has(item) ? "start" : side;
      await item.paint(surface, place, { ...style, align, levelWith: undefined });
    }
  }

  #claims(box: Box, { em, spread }: Style): Claim[] {
    const room = box.height - this.gaps(em, spread);
    return this.items.map((item) => {
      const width = Math.min(box.width, item.setLength("width", box.width) ?? box.width);
      const { height } = item.measure(em, width, spread);
      const claim = this.claim(item, height, height, room, em);
      return claim.isProportional ? claim : { ...claim, useful: item.tallest(width, em) };
    });
  }

  /** Shares out the height, if there is enough of it. */
  #spans(box: Box, style: Style): Span[] | undefined {
    const { em, spread } = style;
    const claims = this.#claims(box, style);
    if (sum(claims.map(({ natural }) => natural)) + this.gaps(em, spread) > box.height) {
      return undefined;
    }
    const { justify } = this.node;
    const spans = distribute(claims, {
      length: box.height,
      gap: this.gap(em, spread),
      justify: justify ?? "center",
    });
    const slack = spans[0]?.start ?? 0;
    if (justify !== undefined || slack === 0) return spans;

    const { startsAtTop, hasFooter } = this.#options;
    const top = topIn({ ...box, y: 0 }, box.height - 2 * slack, style);
    const shift = (startsAtTop ? 0 : top) - slack;
    return spans.map(({ start, length }, at) => ({
      start: hasFooter && at === spans.length - 1 ? box.height - length : start + shift,
      length,
    }));
  }

  /** Shares out too little height, and puts an ellipsis in place of children that get none. */
  async #cutShort(surface: Surface, box: Box, style: Style): Promise<(Span | undefined)[]> {
    const { spans, ellipsis } = keepWhatFits(this.#claims(box, style), {
      length: box.height,
      gap: this.gap(style.em),
      isGapSet: this.node.gap !== undefined,
      em: style.em,
      shortest: this.items.map((item) => item.shortest(box.width, style.em)),
    });
    if (ellipsis === undefined) return spans;
    const { overflow } = this.#options;
    const leftOut = spans.filter((span) => span === undefined).length;
    overflow.warn(`The column is cut short: there is no room for ${leftOut} of its children`);
    const block = (await overflow.ellipsis()).layout({ size: ellipsis.size });
    const y = box.y + ellipsis.baseline - block.metrics.ascent;
    const ink = surface.inkOn(style.color, style.background);
    block.draw(surface.within(box), box.x, y, ink, { align: style.align, width: box.width });
    return spans;
  }
}
