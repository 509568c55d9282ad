import type { ContentNode, GroupNode, LeafNode } from "../../../schemas/content.ts";
import type { Text } from "../text/text.ts";
import type { Widget } from "../widget.ts";
import { isUnsized } from "./defaults.ts";

/** A node that draws something itself, ready to be placed. */
export interface Leaf {
  readonly node: LeafNode;
  readonly widget: Widget;
}

/** What a column needs in order to leave children out. */
export interface Overflow {
  warn(message: string): void;
  ellipsis(): Promise<Text>;
}

/** A row or column with its prepared children. */
export interface Branch extends Overflow {
  readonly node: GroupNode;
  readonly children: readonly Tree[];
}

/** Content whose text is shaped and whose pictures are fetched. It can be arranged in many ways. */
export type Tree = Leaf | Branch;

/** The kinds of node that are blocks, and share a row equally. */
export const TILES: readonly ContentNode["type"][] = [
  "column",
  "table",
  "stat",
  "markdown",
  "chart",
];

/** Returns whether a tree has a node that passes a test. */
export function holds(tree: Tree, test: (tree: Tree) => boolean): boolean {
  return test(tree) || ("children" in tree && tree.children.some((child) => holds(child, test)));
}

/** Returns whether a node is read from its top left corner, as a page is. */
export function isDocument({ node }: Tree): boolean {
  return node.type === "table" || node.type === "markdown";
}

/** Returns whether a tree is a row that leaves the places of its children to the layout. */
export function isFreeRow(tree: Tree): boolean {
  return "children" in tree && tree.node.type === "row" && tree.node.justify === undefined &&
    tree.children.length > 1 && tree.children.every(({ node }) => node.width === undefined);
}

/** Returns whether a tree is a free row of nothing but blocks, or of blocks of one type. */
export function isTileRow(tree: Tree, types = TILES): boolean {
  return "children" in tree && isFreeRow(tree) &&
    tree.children.every(({ node }) => types.includes(node.type) && isUnsized(node));
}

/** Returns a tree with some of its node's fields replaced. */
export function withFields<T extends Tree>(
  tree: T,
  fields: Partial<Omit<GroupNode, "children">>,
): T {
  return { ...tree, node: { ...tree.node, ...fields } };
}

/** Returns a branch with other children. */
export function withChildren(branch: Branch, children: readonly Tree[]): Branch {
  return {
    ...branch,
    children,
    node: { ...branch.node, children: children.map(({ node }) => node) },
  };
}

/** Returns some of a branch's children, spaced and aligned as before but with no box of their own. */
export function partOf(branch: Branch, children: readonly Tree[]): Branch {
  const { type, gap, divider, align, justify } = branch.node;
  return withChildren(
    { ...branch, node: { type, gap, divider, align, justify, children: [] } },
    children,
  );
}
