import { BLACK, type Size, WHITE } from "../../../drivers/frame.ts";
import type { BoxFields, ContentNode } from "../../../schemas/content.ts";
import type { ColorName } from "../inks.ts";
import { largestThat } from "../numbers.ts";
import type { Box, Surface } from "../surface.ts";
import {
  CRAMPED,
  CROWDED,
  EASY,
  hairline,
  type Measure,
  SMALLEST_EM,
  type Strain,
  type Style,
  type Widget,
} from "../widget.ts";
import { type Backdrop, paintOnBackdrop } from "./backdrop.ts";
import { isBoxed } from "./defaults.ts";
import { borderOf, type Edges, edgesOf, type Padding, radiusOf } from "./edges.ts";

/** A direction, named after the side that lies along it. */
export type Axis = "width" | "height";

/** The spreads that are tried, and the share of the spare height that they may take. */
const SPREAD = { steps: 40, share: 0.85 };
/**
 * Text is made smaller to keep phrases on one line, but only down to these shares and this size. An
 * upright box has height to spare for wrapping.
 */
const EASING = { crowded: 0.5, cramped: 0.7, crampedUpright: 0.85, smallest: 12 };
/** Under the smallest em normal text stays as it is, and only headings and gaps get smaller. */
const TIGHTEST_EM = 5;

/** Returns a percentage as a fraction, or undefined for any other length. */
export function shareOf(length: BoxFields[Axis]): number | undefined {
  return typeof length === "string" ? parseFloat(length) / 100 : undefined;
}

/** Returns a length in pixels, in a parent of the given length. */
export function lengthIn(length: BoxFields[Axis], parent: number): number | undefined {
  return typeof length === "string" ? Math.floor(shareOf(length)! * parent) : length;
}

/** Returns the ink that a background is, or that most of its pattern is. */
function baseOf(background: NonNullable<ContentNode["background"]>): ColorName {
  return background === "light" ? "white" : background === "dark" ? "black" : background;
}

/** A widget in its box: what a node's width, height, padding, border and background make of it. */
export class Item {
  readonly node: ContentNode;
  readonly widget: Widget;
  readonly #usualPadding: Padding | undefined;
  // A row asks each child for the same few measures again and again.
  readonly #measures = new Map<number, Measure>();
  #narrowest: number | undefined;
  #em = 0;
  #spread = 0;

  /** `padding` is for a node that sets none, in place of what it would have. */
  constructor(node: ContentNode, widget: Widget, padding?: Padding) {
    this.node = node;
    this.widget = widget;
    this.#usualPadding = padding;
  }

  /** Returns the same item, set to take the spare room. */
  growing(): Item {
    return new Item({ ...this.node, grow: 1 }, this.widget, this.#usualPadding);
  }

  /** Whether it takes spare room without being told to. */
  grows(axis: Axis): boolean {
    const { grows, aspect } = this.widget;
    const isShapeSet = aspect !== undefined &&
      typeof this.node[axis === "width" ? "height" : "width"] === "number";
    return this.node[axis] === undefined && !isShapeSet && (grows === axis || grows === "both");
  }

  /** Returns its length if the node sets one, in a parent of the given length. */
  setLength(axis: Axis, parent: number): number | undefined {
    return lengthIn(this.node[axis], parent);
  }

  /** Returns the most that it has a use for along `axis`, given its length across. */
  useful(axis: Axis, across: number, em: number): number | undefined {
    const { aspect } = this.widget;
    if (aspect === undefined) return undefined;
    const edges = this.#edges(em);
    return axis === "width"
      ? Math.ceil(Math.max(0, across - edges.height) * aspect) + edges.width
      : Math.ceil(Math.max(0, across - edges.width) / aspect) + edges.height;
  }

  /** Returns the most height that it has a use for at a width. */
  tallest(width: number, em: number): number | undefined {
    const edges = this.#edges(em);
    const height = isBoxed(this.node)
      ? undefined
      : this.widget.tallest?.(Math.max(0, width - edges.width));
    return height === undefined ? this.useful("height", width, em) : height + edges.height;
  }

  /** Returns the least height in which it shows whole, if that is less than it likes. */
  shortest(width: number, em: number): number | undefined {
    const edges = this.#edges(em);
    const height = this.widget.shortest?.(Math.max(0, width - edges.width));
    return height && height + edges.height;
  }

  minimum(axis: Axis, em: number): number {
    const length = this.node[axis];
    if (typeof length === "number") return length;
    const least = this.widget.minimum?.[axis] ?? 0;
    return least === 0 ? 0 : least + this.#edges(em)[axis];
  }

  narrowest(em: number): number {
    this.#useEm(em);
    if (typeof this.node.width === "number") return this.node.width;
    // A barcode, given no room, asks for its narrowest bars.
    if (this.widget.narrowest === undefined) return this.measure(em, 0).width;
    return this.#narrowest ??= this.widget.narrowest(em) + this.#edges(em).width;
  }

  measure(em: number, maxWidth: number, spread = 0): Measure {
    this.#useEm(em);
    if (spread !== this.#spread) this.#measures.clear();
    this.#spread = spread;
    const { width, height } = this.node;
    const limit = typeof width === "number" ? width : maxWidth;
    const known = this.#measures.get(limit);
    if (known !== undefined) return known;

    let measure = this.#measureContent(em, limit, spread);
    if (typeof width === "number") {
      measure = { ...measure, width, height: this.useful("height", width, em) ?? measure.height };
    } else if (typeof height === "number") {
      measure = { ...measure, width: this.useful("width", height, em) ?? measure.width };
    }
    if (typeof height === "number") measure = { ...measure, height };
    this.#measures.set(limit, measure);
    return measure;
  }

  /** Whether the content fits a box at a size of text, with no short phrase wrapped. */
  sitsEasily(box: Size, em: number): boolean {
    return this.#strainIn(box, em) === EASY;
  }

  /** Returns how many times too wide or too tall the content is for a box; at most 1 if it fits. */
  excess(box: Size, em: number): number {
    const { height } = this.#measureContent(em, box.width);
    return Math.max(this.#leastWidth(em, box.width) / box.width, height / box.height);
  }

  /** Returns the largest size of text, up to `largest`, at which the content suits a box. */
  chooseEm(box: Size, largest: number): number {
    largest = Math.max(largest, SMALLEST_EM);
    if (this.sitsEasily(box, largest)) return largest;
    if (this.excess(box, SMALLEST_EM) > 1) {
      const em = largestThat(TIGHTEST_EM, SMALLEST_EM, (em) => this.excess(box, em) <= 1);
      if (em !== undefined) return em;
      // What is too wide in any case, such as a folded table, may still be made low enough.
      const isLowEnough = (em: number) => this.#measureContent(em, box.width).height <= box.height;
      const lower = largestThat(TIGHTEST_EM, SMALLEST_EM, isLowEnough) ?? SMALLEST_EM;
      if (lower < SMALLEST_EM) return lower;
    }

    // What overflows at any size, such as text of a set size, is no reason to shrink the rest.
    const room = {
      width: Math.max(box.width, this.#leastWidth(SMALLEST_EM, box.width)),
      height: Math.max(box.height, this.#measureContent(SMALLEST_EM, box.width).height),
    };
    const strains = new Map<number, Strain | undefined>();
    const isAtMost = (strain: number) => (em: number) => {
      if (!strains.has(em)) strains.set(em, this.#strainIn(box, em, room));
      return (strains.get(em) ?? Infinity) <= strain;
    };
    const fitting = largestThat(SMALLEST_EM, largest, isAtMost(CROWDED)) ?? SMALLEST_EM;
    const lowest = (share: number) => Math.max(EASING.smallest, Math.ceil(fitting * share));
    const em = largestThat(lowest(EASING.crowded), fitting, isAtMost(CRAMPED)) ?? fitting;
    const share = box.height > box.width ? EASING.crampedUpright : EASING.cramped;
    return largestThat(lowest(share), em, isAtMost(EASY)) ?? em;
  }

  async paint(surface: Surface, box: Box, inherited: Style): Promise<void> {
    const { node, widget } = this;
    const isSetSize = typeof node.width === "number" || typeof node.height === "number";
    const em = isSetSize && "children" in node ? this.chooseEm(box, inherited.em) : inherited.em;
    const edges = this.#edges(em);
    const style = this.#styleWithin(surface, {
      ...inherited,
      em,
      spread: (isSetSize ? undefined : inherited.spread) ?? this.#chooseSpread(box, em),
      levelWith: inherited.levelWith && inherited.levelWith - edges.height,
    });
    if (node.background !== undefined) surface = surface.on(style.background);

    const content = {
      x: box.x + edges.left,
      y: box.y + edges.top,
      width: Math.max(0, box.width - edges.width),
      height: Math.max(0, box.height - edges.height),
    };
    const clip = !widget.overhangs ? content : isBoxed(this.node) ? box : surface.clip;
    const inside = surface.within(clip);
    await paintOnBackdrop(
      surface,
      box,
      this.#backdrop(surface, style),
      () => widget.paint(inside, content, style),
    );
  }

  /** One spread for all that is inside keeps the rows of neighbouring tables in step. */
  #chooseSpread(box: Size, em: number): number | undefined {
    if (this.widget.grows === "both" || this.widget.grows === "height") return undefined;
    if (this.widget.grows === undefined && !("children" in this.node)) return 0;
    const heightAt = (step: number) =>
      this.#measureContent(em, box.width, step / SPREAD.steps).height;
    const room = box.height - (1 - SPREAD.share) * (box.height - heightAt(0));
    return (largestThat(1, SPREAD.steps, (step) => heightAt(step) <= room) ?? 0) / SPREAD.steps;
  }

  #styleWithin(surface: Surface, inherited: Style): Style {
    const { node } = this;
    const named = "children" in node ? node.color : undefined;
    if (node.background === undefined) return { ...inherited, color: named ?? inherited.color };
    const background = baseOf(node.background);
    return { ...inherited, background, color: named ?? surface.contrastTo(background) };
  }

  #backdrop(surface: Surface, { em, color, background }: Style): Backdrop {
    const named = this.node.background;
    const fill = named === undefined ? undefined : surface.ink(background);
    return {
      fill,
      dots: named !== "light" && named !== "dark" ? undefined : fill === BLACK ? WHITE : BLACK,
      border: borderOf(this.node, em),
      borderInk: surface.inkOn(color, background),
      radius: radiusOf(this.node, em),
      clearance: hairline(em) + 2,
    };
  }

  #useEm(em: number): void {
    if (em === this.#em) return;
    this.#em = em;
    this.#measures.clear();
    this.#narrowest = undefined;
  }

  #leastWidth(em: number, width: number): number {
    const narrowest = this.widget.narrowest?.(em);
    if (narrowest === undefined) return this.#measureContent(em, width).width;
    return narrowest + this.#edges(em).width;
  }

  /** Tells how the content, laid out for `box`, fits `room`, if it does. The width is cheaper, so comes first. */
  #strainIn(box: Size, em: number, room = box): Strain | undefined {
    if (this.#leastWidth(em, box.width) > room.width) return undefined;
    const { height, strain } = this.#measureContent(em, box.width);
    return height > room.height ? undefined : strain;
  }

  #measureContent(em: number, maxWidth: number, spread = 0): Measure {
    const edges = this.#edges(em);
    const inner = this.widget.measure(em, Math.max(0, maxWidth - edges.width), spread);
    return {
      width: Math.ceil(inner.width) + edges.width,
      height: Math.ceil(inner.height) + edges.height,
      strain: inner.strain ?? EASY,
    };
  }

  #edges(em: number): Edges {
    return edgesOf(this.node, em, this.#usualPadding);
  }
}
