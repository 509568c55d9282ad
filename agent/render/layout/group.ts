import type { GroupNode } from "../../../schemas/content.ts";
import { most, sum } from "../numbers.ts";
import type { Box, Surface } from "../surface.ts";
import {
  hairline,
  type Measure,
  POSITION,
  SMALLEST_EM,
  type Style,
  type Widget,
} from "../widget.ts";
import type { Claim, Span } from "./flex.ts";
import type { Gap } from "./gaps.ts";
import { type Axis, type Item, shareOf } from "./item.ts";

/** What a row and a column have in common. Each is a widget made of others. */
export abstract class Group implements Widget {
  readonly overhangs = true;
  readonly grows?: Axis | "both";
  readonly minimum: { width: number; height: number };
  /** Whether something inside may get less width than it likes, even where all would fit. */
  readonly dividesWidth: boolean;
  protected readonly node: GroupNode;
  protected readonly items: readonly Item[];
  protected readonly gap: Gap;
  readonly #main: Axis;
  /** Once a child sets `grow`, those that do not set it stop growing by themselves. */
  readonly #hasSetGrowth: boolean;

  constructor(node: GroupNode, items: readonly Item[], gap: Gap) {
    this.node = node;
    this.items = items;
    this.gap = gap;
    this.#main = node.type === "row" ? "width" : "height";
    this.#hasSetGrowth = items.some(({ node }) => node.grow);
    this.dividesWidth = (this.#hasSetGrowth && node.type === "row") ||
      items.some(({ widget }) => widget instanceof Group && widget.dividesWidth);
    const [inWidth, inHeight] = [this.#wantsRoom("width"), this.#wantsRoom("height")];
    if (inWidth) this.grows = inHeight ? "both" : "width";
    else if (inHeight) this.grows = "height";
    const least = (axis: Axis) => {
      const lengths = items.map((item) => item.minimum(axis, SMALLEST_EM));
      if (axis !== this.#main) return most(lengths);
      return most(lengths) === 0 ? 0 : sum(lengths) + this.gaps(SMALLEST_EM);
    };
    this.minimum = { width: least("width"), height: least("height") };
  }

  abstract narrowest(em: number): number;
  abstract measure(em: number, maxWidth: number, spread?: number): Measure;
  abstract paint(surface: Surface, box: Box, style: Style): Promise<void>;

  protected gaps(em: number, spread = 0): number {
    return this.gap(em, spread) * Math.max(0, this.items.length - 1);
  }

  /** Returns the length in which each child gets its own, also where that is a percentage. */
  protected enclose(axis: Axis, lengths: readonly number[], em: number, spread = 0): number {
    let [plain, shared, forShares] = [0, 0, 0];
    for (const [index, item] of this.items.entries()) {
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
    return Math.ceil(Math.max(forPlain, forShares)) + this.gaps(em, spread);
  }

  /** Returns what a child asks of `room`, which is the group's length less its gaps. */
  protected claim(item: Item, needed: number, natural: number, room: number, em: number): Claim {
    const set = item.setLength(this.#main, Math.max(0, room));
    const grow = item.node.grow ?? (!this.#hasSetGrowth && item.grows(this.#main) ? 1 : 0);
    if (set !== undefined) return { minimum: set, needed: set, natural: set, grow };
    const minimum = Math.min(needed, item.minimum(this.#main, em));
    const isProportional = Boolean(item.node.grow);
    return { minimum, needed, natural: Math.max(needed, natural), grow, isProportional };
  }

  /** Places a child across the row or column. */
  protected across(item: Item, room: number, wanted: () => number, usual: Style["align"]): Span {
    const axis = this.#main === "width" ? "height" : "width";
    const { align = "stretch" } = this.node;
    const isStretched = align === "stretch" ||
      (item.grows(axis) && item.widget.aspect === undefined);
    const length = Math.min(room, item.setLength(axis, room) ?? (isStretched ? room : wanted()));
    const position = POSITION[align === "stretch" ? usual : align];
    return { start: Math.floor((room - length) * position), length };
  }

  protected paintDividers(surface: Surface, box: Box, boxes: readonly Box[], style: Style): void {
    if (!this.node.divider) return;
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

  #wantsRoom(axis: Axis): boolean {
    const spreads = this.#hasSetGrowth || this.node.justify?.startsWith("space");
    // Spreading out is no reason to take height from a chart or a picture.
    if (axis === "width" && axis === this.#main && spreads) return true;
    return this.items.some((item) =>
      item.grows(axis) && (axis !== this.#main || item.node.grow !== 0)
    );
  }
}
