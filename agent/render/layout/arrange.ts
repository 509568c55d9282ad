/**
 * Turns prepared content into the boxes that are laid out. This is where a sign gets what a designer
 * would give it unasked: bars that reach the edges, equal tiles, and a footer at the foot.
 *
 * @module
 */
import type { ContentNode, GroupNode } from "../../../schemas/content.ts";
import { sum } from "../numbers.ts";
import { SMALLEST_EM } from "../widget.ts";
import { isUnsized } from "./defaults.ts";
import { Group, type GroupOptions } from "./group.ts";
import { EDGE_TO_EDGE, Item, panelPadding } from "./item.ts";
import { type Branch, holds, isDocument, type Tree } from "./tree.ts";

/** One of the ways in which content can be arranged. */
export interface Arrangement {
  /** Which rows become columns: none, those with a table, chart or picture, or all rows of blocks. */
  readonly stacks: "none" | "wide" | "all";
  /** Whether a row of four or six stats becomes two to a row. */
  readonly pairs: boolean;
  /** Whether nodes take their upright form. */
  readonly upright: boolean;
}

/** Where a node stands. */
interface Place {
  /** Whether it is the whole sign, or the part of it between the bars. */
  readonly isTop?: boolean;
  readonly isUnderHeader?: boolean;
  /** Whether it is one of several rows of stats. */
  readonly isInGrid?: boolean;
  /** In place of its usual padding. */
  readonly padding?: ((em: number) => readonly number[]) | undefined;
}

type Type = ContentNode["type"];

const TILES: readonly Type[] = ["column", "table", "stat", "markdown", "chart"];
const WIDE: readonly Type[] = ["table", "markdown", "chart", "qr", "barcode", "image"];
const MOST_STACKED = 4;
/** The added room above a heading between tables, in ems. */
const SECTION_GAP = 0.7;

function withFields<T extends Tree>(
  tree: T,
  fields: Partial<Omit<GroupNode, "type" | "children">>,
): T {
  return { ...tree, node: { ...tree.node, ...fields } };
}

/** Returns a plain row or column of some of a branch's children. */
function partOf(branch: Branch, type: GroupNode["type"], children: readonly Tree[]): Branch {
  const { gap, divider, align, justify } = branch.node;
  const fields = type === branch.node.type ? { gap, divider, align, justify } : { gap, divider };
  return {
    ...branch,
    children,
    node: { type, ...fields, children: children.map(({ node }) => node) },
  };
}

function isFreeRow(tree: Tree): tree is Branch {
  return "children" in tree && tree.node.type === "row" && tree.node.justify === undefined &&
    tree.children.length > 1 && tree.children.every(({ node }) => node.width === undefined);
}

function isTileRow(tree: Tree): tree is Branch {
  return isFreeRow(tree) &&
    tree.children.every(({ node }) => TILES.includes(node.type) && isUnsized(node));
}

function isStatRow(tree: Tree): tree is Branch {
  return isTileRow(tree) && tree.children.every(({ node }) => node.type === "stat");
}

/** Returns whether a row may become two to a row. */
export function canPair(tree: Tree): tree is Branch {
  return isStatRow(tree) && tree.children.length > 2 && tree.children.length % 2 === 0;
}

/** Returns whether a row may become a column. */
export function canStack(tree: Tree, stacks: Arrangement["stacks"], isTop = false): tree is Branch {
  if (stacks === "none" || !isFreeRow(tree) || tree.children.length > MOST_STACKED) return false;
  if (tree.node.height !== undefined) return false;
  if (holds(tree, ({ node }) => WIDE.includes(node.type))) return true;
  const hasBlock = tree.children.some(({ node }) => TILES.includes(node.type));
  return stacks === "all" && (isTileRow(tree) || (isTop && hasBlock));
}

/** Returns what a tile starts with. Tiles that start alike are set level with each other. */
function openingOf(tree: Tree): string {
  if ("children" in tree) return tree.children[0] ? openingOf(tree.children[0]) : "";
  return tree.node.type === "text" ? `text ${tree.node.size ?? "normal"}` : tree.node.type;
}

function isPanel({ node }: Tree): boolean {
  return node.background !== undefined || Boolean(node.border);
}

/** Returns whether a child is a heading between two tables, and so belongs to the second. */
function startsSection(children: readonly Tree[], at: number): boolean {
  const [above, child, below] = [children[at - 1], children[at]!, children[at + 1]];
  return child.node.type === "text" && !isPanel(child) &&
    [above, below].every((one) => one && isDocument(one));
}

/** Returns the children of a row or column that are bars, and reach its edges. */
function barsOf({ node, children }: Branch, isRoot: boolean): Set<Tree> {
  const across = node.type === "row" ? "height" : "width";
  const isBand = ({ node: child }: Tree) =>
    child.background !== undefined && !child.border && !child.radius && child[across] === undefined;
  const bars = new Set<Tree>();
  const [first] = children;
  const hasEdges = isRoot || isPanel({ node } as Tree);
  if (hasEdges && node.type === "column" && first?.node.type === "header" && isBand(first)) {
    bars.add(first);
  }

  const along = node.type === "row" ? "width" : "height";
  const hasShares = children.some((child) =>
    !isBand(child) && typeof child.node[along] === "string"
  );
  if (!isRoot || hasShares || (node.align ?? "stretch") !== "stretch") return bars;
  // Among other panels, one with a background is a card.
  const areCards = children.slice(1, -1).some(isPanel) || children.every(isPanel);
  const ends = node.padding === undefined && !areCards ? [first, children.at(-1)] : [];
  for (const child of node.padding === 0 ? children : ends) {
    if (child && isBand(child)) bars.add(child);
  }
  return bars;
}

class Arranger {
  readonly #arrangement: Arrangement;
  readonly #margin: number;

  constructor(arrangement: Arrangement, margin: number) {
    this.#arrangement = arrangement;
    this.#margin = margin;
  }

  arrange(tree: Tree, place: Place, isRoot = false): Item {
    if (!("children" in tree)) {
      const upright = this.#arrangement.upright ? tree.widget.upright : undefined;
      return new Item(tree.node, upright ?? tree.widget, place.padding);
    }
    const branch = this.#turned(tree, place);
    const bars = barsOf(branch, isRoot);
    if (
      bars.size > 0 &&
      branch.children.some((child) => !bars.has(child) || child.node.type === "header")
    ) {
      return this.#withBars(branch, bars, isRoot);
    }
    return this.#group(branch, place);
  }

  #turned(branch: Branch, { isTop }: Place): Branch {
    const { node, children } = branch;
    const asColumn = (children: readonly Tree[]): Branch => ({
      ...branch,
      children,
      node: {
        ...node,
        type: "column",
        align: undefined,
        children: children.map(({ node }) => node),
      },
    });
    if (this.#arrangement.pairs && canPair(branch)) {
      const starts = children.map((_, at) => at).filter((at) => at % 2 === 0);
      return asColumn(starts.map((at) => partOf(branch, "row", children.slice(at, at + 2))));
    }
    if (!canStack(branch, this.#arrangement.stacks, isTop)) return branch;
    return asColumn(children.map((child) => withFields(child, { grow: undefined })));
  }

  #group(branch: Branch, place: Place): Item {
    const { isTop = false, isUnderHeader = false, isInGrid = false, padding } = place;
    const { node, children } = branch;
    const isColumn = node.type === "column";
    const isTiles = isTileRow(branch);
    const isGrid = isColumn && children.filter(isStatRow).length > 1;
    const items = children.map((child, at) =>
      this.arrange(isTiles ? withFields(child, { grow: 1 }) : child, {
        isInGrid: isGrid,
        padding: isColumn && node.gap === undefined && !node.divider && startsSection(children, at)
          ? (em) => [Math.round(Math.max(0, em - SMALLEST_EM / 2) * SECTION_GAP), 0, 0]
          : undefined,
        isTop: isTop && children.length === 1,
      })
    );
    const isPage = isColumn && holds(branch, isDocument);
    const hasIconsBeside = items.every(({ widget }) => widget.upright !== undefined);
    const readsDown = isColumn && (!isTop || isUnderHeader) && children.some(isDocument);
    const last = children.at(-1)?.node;
    const options: GroupOptions = {
      overflow: branch,
      isTiles,
      isLevel: isTiles && new Set(children.map(openingOf)).size === 1,
      spreads: isColumn &&
        (isTop || isPage || isGrid || children.every(({ node }) => node.type === "stat")),
      startsAtTop: isPage && isUnderHeader,
      hasFooter: isColumn && isTop && (isPage || isUnderHeader) && children.length > 1 &&
        last?.type === "text" && last.size === "small",
      align: readsDown || (isInGrid && hasIconsBeside) ? "start" : undefined,
    };
    return new Item(node, new Group(node, items, options), padding);
  }

  /** Moves the padding from a row or column to the stretches between its bars. */
  #withBars(branch: Branch, bars: ReadonlySet<Tree>, isRoot: boolean): Item {
    const { node, children } = branch;
    const isFlush = node.padding === 0;
    const margin = (em: number) => isRoot ? this.#margin : panelPadding(em)[1];
    const isBare = ({ node }: Tree) =>
      isFlush && (node.padding !== undefined || EDGE_TO_EDGE.includes(node.type));
    const stretches: Tree[][] = [];
    for (const child of children) {
      const [previous] = stretches.at(-1) ?? [];
      const joins = previous && !bars.has(previous) && !bars.has(child) &&
        isBare(previous) === isBare(child);
      if (joins) stretches.at(-1)!.push(child);
      else stretches.push([child]);
    }

    const place = (stretch: readonly Tree[], grow: number | undefined): Item => {
      const first = stretch[0]!;
      if (bars.has(first)) {
        const padding = (em: number) =>
          first.node.type === "header" ? [0, margin(em)] : [
            node.type === "row"
              ? margin(em)
              : Math.max(panelPadding(em)[0], Math.round(margin(em) / 2)),
            margin(em),
          ];
        return this.arrange(first, { padding });
      }
      const part = withFields(partOf(branch, node.type, stretch), {
        grow: grow ?? (sum(stretch.map(({ node }) => node.grow ?? 0)) || undefined),
        padding: isFlush ? undefined : node.padding,
      });
      const padding = (em: number) => isBare(first) ? [0] : [margin(em)];
      const isUnderHeader = node.type === "column" && bars.has(children[0]!);
      return this.#group(part, { isTop: isRoot, isUnderHeader, padding });
    };
    let items = stretches.map((stretch) => place(stretch, undefined));
    if (
      !items.some((item) => item.node.grow || item.grows(node.type === "row" ? "width" : "height"))
    ) {
      items = items.map((item, at) => bars.has(stretches[at]![0]!) ? item : item.growing());
    }
    const frame: GroupNode = {
      ...node,
      ...{
        padding: 0,
        gap: isFlush ? node.gap ?? 0 : 0,
        justify: "start",
        align: "stretch",
        divider: false,
      },
    };
    return new Item(frame, new Group(frame, items, { overflow: branch }));
  }
}

/** Arranges a sign's content, inside a margin. */
export function arrange(root: Branch, arrangement: Arrangement, margin: number): Item {
  return new Arranger(arrangement, margin).arrange(
    root,
    { isTop: true, padding: () => [margin] },
    true,
  );
}
