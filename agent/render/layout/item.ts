import type { Size } from "../../../drivers/frame.ts";
import type { BoxFields, ContentNode } from "../../../schemas/content.ts";
import { largestThat } from "../numbers.ts";
import type { Box, Surface } from "../surface.ts";
import { hairline, type Measure, SMALLEST_EM, type Style, type Widget } from "../widget.ts";

/** A direction, named after the side that lies along it. */
export type Axis = "width" | "height";

type Fit = "easy" | "cramped" | "none";

interface Edges extends Size {
  readonly left: number;
  readonly top: number;
}

/** The padding of a node with a border or a background, in ems. */
const PANEL_PADDING = { vertical: 0.25, horizontal: 0.45 };
/** Text is made smaller to keep phrases on one line, but only down to this share and size. */
const UNCRAMPED = { share: 0.7, smallest: 12 };
/** Nodes that fill their box to its edge, or keep a margin of their own. */
const EDGE_TO_EDGE: readonly ContentNode["type"][] = ["image", "canvas", "shelf-label"];

/** Returns a percentage as a fraction, or undefined for any other length. */
export function shareOf(length: BoxFields[Axis]): number | undefined {
  return typeof length === "string" ? parseFloat(length) / 100 : undefined;
}

/** A widget in its box: what a node's width, height, padding, border and background make of it. */
export class Item {
  readonly node: ContentNode;
  readonly widget: Widget;
  readonly #margin: number | undefined;
  // A row asks each child for the same few measures again and again.
  readonly #measures = new Map<number, Measure>();
  #narrowest: number | undefined;
  #em = 0;

  /** `margin` takes the place of the usual default padding. */
  constructor(node: ContentNode, widget: Widget, margin?: number) {
    this.node = node;
    this.widget = widget;
    this.#margin = margin;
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
    const length = this.node[axis];
    return typeof length === "string" ? Math.floor(shareOf(length)! * parent) : length;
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

  measure(em: number, maxWidth: number): Measure {
    this.#useEm(em);
    const { width, height } = this.node;
    const limit = typeof width === "number" ? width : maxWidth;
    const known = this.#measures.get(limit);
    if (known !== undefined) return known;

    let measure = this.#measureContent(em, limit);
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
    return this.#fit(box, em) === "easy";
  }

  /** Returns the largest size of text, up to `largest`, at which the content suits a box. */
  chooseEm(box: Size, largest: number): number {
    if (largest <= SMALLEST_EM) return SMALLEST_EM;
    if (this.sitsEasily(box, largest)) return largest;

    // What overflows at any size, such as text of a set size, is no reason to shrink the rest.
    const room = {
      width: Math.max(box.width, this.#leastWidth(SMALLEST_EM, box.width)),
      height: Math.max(box.height, this.#measureContent(SMALLEST_EM, box.width).height),
    };
    const fits: Fit[] = [];
    const fitAt = (em: number) => fits[em] ??= this.#fit(box, em, room);
    const em = largestThat(SMALLEST_EM, largest, (em) => fitAt(em) !== "none") ?? SMALLEST_EM;
    const lowest = Math.max(UNCRAMPED.smallest, Math.ceil(em * UNCRAMPED.share));
    return largestThat(lowest, em, (em) => fitAt(em) === "easy") ?? em;
  }

  async paint(surface: Surface, box: Box, inherited: Style): Promise<void> {
    const { node, widget } = this;
    const isSetSize = typeof node.width === "number" || typeof node.height === "number";
    const em = isSetSize && "children" in node ? this.chooseEm(box, inherited.em) : inherited.em;
    const style = this.#styleWithin(surface, { ...inherited, em });
    if (node.background !== undefined) {
      surface = surface.on(node.background);
      surface.fill(box, surface.ink(node.background));
    }
    const border = this.#border(em);
    if (border > 0) surface.outline(box, border, surface.inkOn(style.color, style.background));

    const edges = this.#edges(em);
    const content = {
      x: box.x + edges.left,
      y: box.y + edges.top,
      width: Math.max(0, box.width - edges.width),
      height: Math.max(0, box.height - edges.height),
    };
    const clip = !widget.overhangs ? content : this.#isPanel() ? box : surface.clip;
    await widget.paint(surface.within(clip), content, style);
  }

  #styleWithin(surface: Surface, inherited: Style): Style {
    const { node } = this;
    const named = "children" in node ? node.color : undefined;
    const { background } = node;
    if (background === undefined) return { ...inherited, color: named ?? inherited.color };
    return { ...inherited, background, color: named ?? surface.contrastTo(background) };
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

  /** Tells how the content, laid out for `box`, fits `room`. The width is cheaper, so comes first. */
  #fit(box: Size, em: number, room = box): Fit {
    if (this.#leastWidth(em, box.width) > room.width) return "none";
    const { height, isCramped } = this.#measureContent(em, box.width);
    if (height > room.height) return "none";
    return isCramped ? "cramped" : "easy";
  }

  #measureContent(em: number, maxWidth: number): Measure {
    const edges = this.#edges(em);
    const inner = this.widget.measure(em, Math.max(0, maxWidth - edges.width));
    return {
      width: Math.ceil(inner.width) + edges.width,
      height: Math.ceil(inner.height) + edges.height,
      isCramped: inner.isCramped ?? false,
    };
  }

  #isPanel(): boolean {
    return Boolean(this.node.border) || this.node.background !== undefined;
  }

  #border(em: number): number {
    const { border = 0 } = this.node;
    return border === true ? hairline(em) + 1 : Number(border);
  }

  #padding(em: number): readonly number[] {
    const { padding, type } = this.node;
    if (padding !== undefined) return typeof padding === "number" ? [padding] : padding;
    if (EDGE_TO_EDGE.includes(type)) return [0];
    if (this.#margin !== undefined) return [this.#margin];
    if (!this.#isPanel()) return [0];
    return [Math.round(em * PANEL_PADDING.vertical), Math.round(em * PANEL_PADDING.horizontal)];
  }

  #edges(em: number): Edges {
    const [top = 0, right = top, bottom = top, left = right] = this.#padding(em);
    const border = this.#border(em);
    return {
      left: left + border,
      top: top + border,
      width: left + right + 2 * border,
      height: top + bottom + 2 * border,
    };
  }
}
