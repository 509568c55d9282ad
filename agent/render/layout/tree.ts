import type { GroupNode, LeafNode } from "../../../schemas/content.ts";
import type { Text } from "../text/text.ts";
import type { Widget } from "../widget.ts";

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

/** Returns whether a tree has a node that passes a test. */
export function holds(tree: Tree, test: (tree: Tree) => boolean): boolean {
  return test(tree) || ("children" in tree && tree.children.some((child) => holds(child, test)));
}

/** Returns whether a node is read from its top left corner, as a page is. */
export function isDocument({ node }: Tree): boolean {
  return node.type === "table" || node.type === "markdown";
}
