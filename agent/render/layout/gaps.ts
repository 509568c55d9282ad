import type { Content, GroupNode } from "../../../schemas/content.ts";
import { isBoxed, nodeOf, setTextSize } from "./defaults.ts";
import { TILES } from "./tree.ts";

/** Gives the pixels between a group's children. */
export type Gap = (em: number, spread?: number) => number;

/** The default gaps, in ems. Lines of text bring some leading of their own. */
const GAP = { icon: 0.4, row: 0.6, column: 0.3, tiles: 1.1, blocks: 0.65, stats: 1 };
const DIVIDED_GAP = { icon: 1.2, row: 1.2, column: 0.7, tiles: 1.4, blocks: 0.9, stats: 1.2 };
/** What the widest spread adds to a gap, in ems. */
const SPREAD_GAP = 0.7;
const BLOCKS = ["stat", "chart", "table", "image", "markdown"];

/** Returns whether a node's ink reaches the top and bottom of its box, as text's does not. */
function isBlock(content: Content): boolean {
  if (typeof content === "string") return false;
  if (!("children" in content)) return BLOCKS.includes(content.type) || isBoxed(content);
  const isColumn = (child: Content) => typeof child === "object" && child.type === "column";
  return isBoxed(content) || content.children.some((child) => isColumn(child) || isBlock(child));
}

function isStats(content: Content): boolean {
  if (typeof content === "string" || isBoxed(content)) return false;
  return "children" in content ? content.children.every(isStats) : content.type === "stat";
}

function kindOfGap({ type, children }: GroupNode): keyof typeof GAP {
  if (type === "column") {
    // A label must be nearer to its own figure than to the next.
    return children.filter(isStats).length > 1 ? "stats" : children.some(isBlock) ? "blocks" : type;
  }
  const isTile = (child: Content) =>
    typeof child === "object" && [...TILES, "row"].includes(child.type);
  const [first, second] = children.map(nodeOf);
  if (children.length === 2 && first!.type === "icon" && second!.type === "text") return "icon";
  return children.every(isTile) && !children.every(isBoxed) ? "tiles" : type;
}

/** Returns a group's gap. With `spreads`, it opens up where there is height to spare. */
export function gapOf(node: GroupNode, spreads = false): Gap {
  const { gap, divider } = node;
  if (gap !== undefined) return () => gap;
  const ems = (divider ? DIVIDED_GAP : GAP)[kindOfGap(node)];
  const setSize = setTextSize(node);
  if (setSize !== undefined) return (em) => Math.round(Math.min(em, setSize) * ems);
  return (em, spread = 0) => Math.round(em * (ems + (spreads ? spread * SPREAD_GAP : 0)));
}
