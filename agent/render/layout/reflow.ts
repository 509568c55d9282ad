/**
 * The ways in which content may be rearranged for a panel of another shape than it was written for.
 *
 * @module
 */
import type { Size } from "../../../drivers/frame.ts";
import type { ContentNode } from "../../../schemas/content.ts";
import { sum } from "../numbers.ts";
import { isBoxed, isUnsized } from "./defaults.ts";
import {
  type Branch,
  holds,
  isFreeRow,
  isTileRow,
  partOf,
  TILES,
  type Tree,
  withChildren,
  withFields,
} from "./tree.ts";

/** Content in one arrangement. */
export interface Variant {
  readonly tree: Tree;
  /** How much larger its text must be than that of the content as written, for it to be chosen. */
  readonly cost: number;
}

/** Returns a node rearranged, or undefined if the rule is not for it. */
type Rule = (tree: Tree, isTop: boolean) => Tree | undefined;

const COST = {
  stackWide: 1.25,
  stackWideWhenTall: 0.8,
  stackAll: 1.25,
  split: 1.2,
  upright: 1.1,
  codeBeside: 1.25,
};
/** From this height over width, charts and tables are better one above the other in any case. */
const TALL = 1.3;
const WIDE_NODES: readonly ContentNode["type"][] = ["table", "markdown", "chart"];
const PICTURES: readonly ContentNode["type"][] = ["qr", "barcode", "image"];
const MOST_STACKED = 4;
/** Each variant is laid out in full, and larger content is a grid that its author arranged. */
const MOST_NODES = 200;

function countOf(tree: Tree): number {
  return "children" in tree ? 1 + sum(tree.children.map(countOf)) : 1;
}

function asColumn(row: Branch, children: readonly Tree[]): Branch {
  return withChildren(withFields(row, { type: "column", align: undefined }), children);
}

function stack(tree: Tree): Tree | undefined {
  if (!("children" in tree) || !isFreeRow(tree) || tree.node.height !== undefined) return undefined;
  if (tree.children.length > MOST_STACKED) return undefined;
  return asColumn(tree, tree.children.map((child) => withFields(child, { grow: undefined })));
}

const stackWide: Rule = (tree) =>
  isFreeRow(tree) && holds(tree, ({ node }) => WIDE_NODES.includes(node.type))
    ? stack(tree)
    : undefined;

const stackAll: Rule = (tree, isTop) => {
  const hasBlock = "children" in tree &&
    tree.children.some(({ node }) => [...TILES, ...PICTURES].includes(node.type));
  return isTileRow(tree) || (isTop && hasBlock) ? stack(tree) : stackWide(tree, isTop);
};

/** Four or more stats go into several rows: pairs where they can, or two rows of halves. */
function split(perRow: (count: number) => number | undefined): Rule {
  return (tree) => {
    if (!("children" in tree) || !isTileRow(tree, ["stat"])) return undefined;
    const { children } = tree;
    const width = children.length > 3 ? perRow(children.length) : undefined;
    if (width === undefined) return undefined;
    const length = Math.ceil(children.length / width);
    const rows = Array.from({ length }, (_, at) => children.slice(width * at, width * (at + 1)));
    return asColumn(tree, rows.map((row) => partOf(tree, row)));
  };
}

const pair = split((count) => count % 2 === 0 ? 2 : undefined);
const halve = split((count) => count > 4 ? Math.ceil(count / 2) : undefined);

/** Icons go above their figures, unless a stat in the same row has none and would stand higher. */
const upright: Rule = (tree, isTop) => {
  const turn = (leaf: Tree): Tree =>
    "widget" in leaf && leaf.widget.upright ? { ...leaf, widget: leaf.widget.upright } : leaf;
  if (!("children" in tree)) return isTop ? turn(tree) : undefined;
  const turned = tree.children.map(turn);
  const stays = (child: Tree, at: number): boolean => child === turned[at];
  const isUneven = tree.node.type === "row" &&
    tree.children.some((child, at) => child.node.type === "stat" && stays(child, at));
  return isUneven || tree.children.every(stays) ? undefined : withChildren(tree, turned);
};

/** A QR code among the lines of a sign moves to their side. */
const codeBeside: Rule = (tree, isTop) => {
  if (!isTop || !("children" in tree) || tree.node.type !== "column" || tree.node.justify) {
    return undefined;
  }
  const { children } = tree;
  const [first, last] = [children[0], children.at(-1)]
    .map((end) => end && isBoxed(end.node) ? [end] : []) as [Tree[], Tree[]];
  const body = children.slice(first.length, children.length - last.length);
  const code = body.find(({ node }) => node.type === "qr" && isUnsized(node));
  const rest = body.filter((child) => child !== code);
  if (code === undefined || rest.length === 0) return undefined;
  const words = partOf(tree, rest);
  const row = partOf(tree, code === body[0] ? [code, words] : [words, code]);
  return withChildren(tree, [
    ...first,
    withFields(row, { type: "row", gap: undefined, align: undefined }),
    ...last,
  ]);
};

/** Applies a rule all through a tree. It returns the same tree if the rule changes nothing. */
function apply(rule: Rule, tree: Tree, isTop = true): Tree {
  if (!("children" in tree)) return rule(tree, isTop) ?? tree;
  const isOnlyBody = isTop &&
    tree.children.filter(({ node }) =>
        node.type !== "header" && node.type !== "text" && !isBoxed(node)
      ).length === 1;
  const children = tree.children.map((child) => apply(rule, child, isOnlyBody));
  const isSame = children.every((child, at) => child === tree.children[at]);
  const next = isSame ? tree : withChildren(tree, children);
  return rule(next, isTop) ?? next;
}

/** Returns content with its nodes in their compact forms, or the same tree if none has one. */
export function compacted(tree: Tree): Tree {
  return apply(
    (tree) =>
      "widget" in tree && tree.widget.compact
        ? { ...tree, widget: tree.widget.compact }
        : undefined,
    tree,
  );
}

/** Returns content as it is written, and then in each other arrangement that may suit a box. */
export function variantsOf(tree: Tree, { width, height }: Size): Variant[] {
  if (countOf(tree) > MOST_NODES) return [{ tree, cost: 1 }];
  const turns: [Rule, number][] = height < width ? [[codeBeside, COST.codeBeside]] : [
    [stackWide, height >= width * TALL ? COST.stackWideWhenTall : COST.stackWide],
    [stackAll, COST.stackAll],
  ];
  const variants: Variant[] = [{ tree, cost: 1 }];
  const branchOut = (rules: readonly [Rule, number][]): void => {
    for (const variant of [...variants]) {
      for (const [rule, cost] of rules) {
        const tree = apply(rule, variant.tree);
        if (tree !== variant.tree) variants.push({ tree, cost: variant.cost * cost });
      }
    }
  };
  branchOut([[pair, COST.split], [halve, COST.split]]);
  branchOut(turns);
  const hasSpareHeight = height >= width && !holds(tree, ({ node }) => node.type === "chart");
  branchOut([[upright, hasSpareHeight ? 1 / COST.upright : COST.upright]]);
  return variants;
}
