import type { Size } from "../../../drivers/frame.ts";
import type { ContentNode } from "../../../schemas/content.ts";
import { hairline } from "../widget.ts";
import { isBoxed } from "./defaults.ts";

/** What a node's padding and border take: before its content, and in all. */
export interface Edges extends Size {
  readonly left: number;
  readonly top: number;
}

/** Gives a padding, as a node would write it, for a size of text. */
export type Padding = (em: number) => readonly number[];

/** Nodes that fill their box to its edge, or keep a margin of their own. */
export const EDGE_TO_EDGE: readonly ContentNode["type"][] = ["image", "canvas", "shelf-label"];

/** The padding of a node with a border or a background, in ems. A line of text has leading too. */
const BOXED_PADDING = { line: 0.3, usual: 0.5, stat: 0.7 };
/** The radius of `true`, in ems. */
const USUAL_RADIUS = 0.5;
/** The share of a radius that content keeps from the sides, to stay clear of the corners. */
const CORNER_PADDING = 0.3;

/** Returns one of the paddings of a node with a border or a background. */
export function boxedPadding(em: number, kind: keyof typeof BOXED_PADDING = "usual"): number {
  return Math.round(em * BOXED_PADDING[kind]);
}

/** Returns the thickness of a node's border. */
export function borderOf({ border = 0 }: ContentNode, em: number): number {
  return border === true ? hairline(em) + 1 : Number(border);
}

/** Returns the radius of a node's corners. */
export function radiusOf({ radius = 0 }: ContentNode, em: number): number {
  return radius === true ? Math.round(em * USUAL_RADIUS) : Number(radius);
}

function paddingOf(node: ContentNode, em: number, usual: Padding | undefined): readonly number[] {
  const { padding, type } = node;
  if (padding !== undefined) return typeof padding === "number" ? [padding] : padding;
  if (EDGE_TO_EDGE.includes(type)) return [0];
  if (usual !== undefined) return usual(em);
  if (!isBoxed(node)) return [0];
  const sides = boxedPadding(em) + Math.round(Math.min(radiusOf(node, em), em) * CORNER_PADDING);
  if (type === "header") return [0, sides];
  const kind = type === "text" || type === "row" ? "line" : type === "stat" ? "stat" : "usual";
  // A thin border counts as padding, so that cards with and without one are level.
  const border = node.border === true ? borderOf(node, em) : 0;
  return [Math.max(1, boxedPadding(em, kind) - border), sides];
}

/** Returns a node's edges. `usual` is its padding if it sets none, in place of the default. */
export function edgesOf(node: ContentNode, em: number, usual?: Padding): Edges {
  const [top = 0, right = top, bottom = top, left = right] = paddingOf(node, em, usual);
  const border = borderOf(node, em);
  return {
    left: left + border,
    top: top + border,
    width: left + right + 2 * border,
    height: top + bottom + 2 * border,
  };
}
