import type { GroupNode } from "../../../schemas/content.ts";
import { most } from "../numbers.ts";
import type { Box, Surface } from "../surface.ts";
import { CROWDED, type Measure, type Style, worstStrain } from "../widget.ts";
import { isBoxed } from "./defaults.ts";
import { type Claim, distribute, type Span } from "./flex.ts";
import { gapOf } from "./gaps.ts";
import { Group } from "./group.ts";
import type { Item } from "./item.ts";

/** What a row does where its node says nothing. */
export interface RowOptions {
  /** Whether its children are blocks that are to be equally wide. */
  readonly isTiles?: boolean;
  /** Whether its children's contents start at one height. */
  readonly isLevel?: boolean;
  /** The widths that it shares with the rows above and below it. */
  readonly shared?: SharedWidths | undefined;
  readonly align?: Style["align"] | undefined;
}

/** What the widest spread adds to the height of a row of cards, in ems. */
const SPREAD_CARDS = 5;

interface Widths {
  readonly needed: readonly number[];
  readonly natural: readonly number[];
}

function widthsOf(items: readonly Item[], em: number, spread: number): Widths {
  return {
    needed: items.map((item) => item.narrowest(em)),
    natural: items.map((item) => item.measure(em, Infinity, spread).width),
  };
}

/** Makes the children of rows that are built alike line up, as in a table. */
export class SharedWidths {
  readonly #rows: (readonly Item[])[] = [];
  #last: { em: number; widths: Widths } | undefined;

  add(items: readonly Item[]): void {
    this.#rows.push(items);
  }

  at(em: number): Widths {
    if (this.#last?.em === em) return this.#last.widths;
    const all = this.#rows.map((items) => widthsOf(items, em, 0));
    const widest = (kind: keyof Widths) =>
      all[0]![kind].map((_, at) => most(all.map((widths) => widths[kind][at]!)));
    this.#last = { em, widths: { needed: widest("needed"), natural: widest("natural") } };
    return this.#last.widths;
  }
}

/** Nodes side by side. */
export class Row extends Group {
  readonly #options: RowOptions;
  readonly #areCards: boolean;

  constructor(node: GroupNode, items: readonly Item[], options: RowOptions = {}) {
    super(node, items, gapOf(node));
    this.#options = options;
    this.#areCards = Boolean(options.isTiles) && items.every(({ node }) => isBoxed(node));
    options.shared?.add(items);
  }

  narrowest(em: number): number {
    const needed = this.#options.shared?.at(em).needed ??
      this.items.map((item) => item.narrowest(em));
    return this.enclose("width", needed, em);
  }

  measure(em: number, maxWidth: number, spread = 0): Measure {
    let measures = this.items.map((item) => item.measure(em, Infinity, spread));
    const naturals = this.#options.shared?.at(em).natural ?? measures.map(({ width }) => width);
    const natural = this.enclose("width", naturals, em);
    let isUneven = false;
    if (natural > maxWidth || (this.dividesWidth && maxWidth < Infinity)) {
      const widths = this.#spans(this.#claims(em, maxWidth, spread), maxWidth, em, "center")
        .map(({ length }) => length);
      measures = this.items.map((item, index) => item.measure(em, widths[index]!, spread));
      isUneven = Boolean(this.#options.isLevel) && most(widths) - Math.min(...widths) > 1;
    }
    const added = this.#areCards ? Math.round(spread * SPREAD_CARDS * em) : 0;
    return {
      width: Math.min(natural, maxWidth),
      height: this.enclose("height", measures.map(({ height }) => height), em) + added,
      strain: isUneven ? CROWDED : worstStrain(measures),
    };
  }

  async paint(surface: Surface, box: Box, inherited: Style): Promise<void> {
    const { isLevel, align = inherited.align } = this.#options;
    // Tiles that chose their own spreads would be out of step.
    const spread = inherited.spread ?? (isLevel ? 0 : undefined);
    const style = { ...inherited, align, spread };
    const boxes = this.#arrange(box, style);
    this.paintDividers(surface, box, boxes, style);
    const levelWith = isLevel
      ? most(this.items.map((item, at) => item.measure(style.em, boxes[at]!.width, spread).height))
      : undefined;
    for (const [at, item] of this.items.entries()) {
      await item.paint(surface, boxes[at]!, {
        ...style,
        levelWith,
        align: this.#sideOf(at) ?? align,
      });
    }
  }

  /** Returns where a child stands in a box that is wider than it needs, if not as inherited. */
  #sideOf(at: number): Style["align"] | undefined {
    const { node } = this.items[at]!;
    // Text that is given room to spare reads on from its neighbour.
    if (node.type === "text" && node.grow) return "start";
    if (this.#options.shared === undefined || isBoxed(node)) return undefined;
    return at === this.items.length - 1 && this.grows ? "end" : "start";
  }

  #claims(em: number, width: number, spread = 0): Claim[] {
    const { needed, natural } = this.#options.shared?.at(em) ?? widthsOf(this.items, em, spread);
    const room = width - this.gaps(em);
    return this.items.map((item, at) => this.claim(item, needed[at]!, natural[at]!, room, em));
  }

  #spans(claims: readonly Claim[], length: number, em: number, usual: Style["align"]): Span[] {
    return distribute(claims, { length, gap: this.gap(em), justify: this.node.justify ?? usual });
  }

  #arrange(box: Box, { em, align, spread }: Style): Box[] {
    const claims = this.#claims(em, box.width, spread).map((claim, index) => ({
      ...claim,
      useful: claim.isProportional ? undefined : this.items[index]!.useful("width", box.height, em),
    }));
    return this.#spans(claims, box.width, em, align).map(({ start, length: width }, index) => {
      const item = this.items[index]!;
      const wanted = () =>
        item.useful("height", width, em) ?? item.measure(em, width, spread).height;
      const across = this.across(item, box.height, wanted, "center");
      return { x: box.x + start, y: box.y + across.start, width, height: across.length };
    });
  }
}
