/**
 * Turns prepared content into the boxes that are laid out. This is where a sign gets what a designer
 * would give it unasked: bars that reach the edges, equal tiles, and a footer at the foot.
 *
 * @module
 */
import { sum } from "../numbers.ts";
import { SMALLEST_EM } from "../widget.ts";
import { splitAtBars, type Stretch } from "./bars.ts";
import { Column } from "./column.ts";
import { isBoxed, isListLine } from "./defaults.ts";
import { boxedPadding, type Padding } from "./edges.ts";
import { Item } from "./item.ts";
import { Row, SharedWidths } from "./row.ts";
import {
  type Branch,
  holds,
  isDocument,
  isTileRow,
  partOf,
  type Tree,
  withFields,
} from "./tree.ts";

/** Where a node stands. */
interface Place {
  /** Whether it is the whole sign, or the part of it between the bars. */
  readonly isTop?: boolean;
  readonly isUnderHeader?: boolean;
  /** Whether it is one of several rows of stats. */
  readonly isInGrid?: boolean;
  /** Whether it stands after a picture, and reads on from it. */
  readonly isCaption?: boolean;
  readonly shared?: SharedWidths | undefined;
  /** In place of its usual padding. */
  readonly padding?: Padding | undefined;
}

/** Pixels above and below, and at the sides. */
type Margin = readonly [number, number];

/** The added room above a heading between tables, in ems. */
const SECTION_GAP = 0.7;

/** Returns what a tile starts with. Tiles that start alike are set level with each other. */
function openingOf(tree: Tree): string {
  if ("children" in tree) return tree.children[0] ? openingOf(tree.children[0]) : "";
  if (isDocument(tree)) return "document";
  return tree.node.type === "text" ? `text ${tree.node.size ?? "normal"}` : tree.node.type;
}

/** Returns what a line of several fields is made of. Lines that are made alike line up. */
function patternOf(tree: Tree): string | undefined {
  if (!("children" in tree) || tree.node.type !== "row") return undefined;
  const fields = tree.children.map(({ node }) => node);
  const isLine = fields.every(({ type }) => ["text", "icon", "progress"].includes(type));
  if (!isLine || fields.filter(({ type }) => type !== "icon").length < 2) return undefined;
  const { justify, gap, width, padding } = tree.node;
  const sizeOf = (node: Tree["node"]) => "size" in node ? node.size : undefined;
  return JSON.stringify([
    justify,
    gap,
    width,
    padding,
    isBoxed(tree.node),
    fields.map((node) => [node.type, node.width, node.grow, sizeOf(node)]),
  ]);
}

function shareWidths(lines: readonly Tree[]): (SharedWidths | undefined)[] {
  const patterns = lines.map(patternOf);
  const shared = new Map<string | undefined, SharedWidths>();
  for (const [pattern, alike] of Map.groupBy(patterns, (pattern) => pattern)) {
    if (pattern !== undefined && alike.length > 1) shared.set(pattern, new SharedWidths());
  }
  return patterns.map((pattern) => shared.get(pattern));
}

/** Returns whether a child is a heading between two tables, and so belongs to the second. */
function startsSection(children: readonly Tree[], at: number): boolean {
  const { node } = children[at]!;
  return node.type === "text" && !isBoxed(node) &&
    [children[at - 1], children[at + 1]].every((neighbour) => neighbour && isDocument(neighbour));
}

function arrangeRow(branch: Branch, { isInGrid, shared, padding }: Place): Item {
  const { node, children } = branch;
  const isTiles = isTileRow(branch);
  const items = children.map((child, at) =>
    arrangeTree(isTiles ? withFields(child, { grow: 1 }) : child, {
      isCaption: ["icon", "qr", "image"].includes(children[at - 1]?.node.type ?? ""),
    })
  );
  const isLevel = isTiles && new Set(children.map(openingOf)).size === 1;
  const hasIconsBeside = items.every(({ widget }) => widget.upright !== undefined);
  const align = isInGrid && hasIconsBeside ? "start" : undefined;
  return new Item(node, new Row(node, items, { isTiles, isLevel, shared, align }), padding);
}

function arrangeColumn(
  branch: Branch,
  { isTop = false, isUnderHeader = false, isCaption = false, padding }: Place,
): Item {
  const { node, children } = branch;
  const isGrid = children.filter((child) => isTileRow(child, ["stat"])).length > 1;
  const shared = shareWidths(children);
  const sectionGap: Padding = (
    em,
  ) => [Math.round(Math.max(0, em - SMALLEST_EM / 2) * SECTION_GAP), 0, 0];
  const hasSections = node.gap === undefined && !node.divider;
  const items = children.map((child, at) =>
    arrangeTree(child, {
      isTop: isTop && children.length === 1,
      isInGrid: isGrid,
      shared: shared[at],
      padding: hasSections && startsSection(children, at) ? sectionGap : undefined,
    })
  );
  const isPage = holds(branch, isDocument);
  // Cards take spare height themselves, and stay as near to each other as those side by side.
  const areCards = children.every((child) =>
    "children" in child && isTileRow(child) && child.node.children.every(isBoxed)
  );
  const isGauge = children.length === 2 && isListLine(children[0]!.node) &&
    children[1]!.node.type === "progress";
  const hasPicture = children.some(({ node }) => node.type === "icon" || node.type === "barcode");
  const readsDown = isGauge || (isCaption && !hasPicture) ||
    ((!isTop || isUnderHeader) && children.some(isDocument));
  const last = children.at(-1)?.node;
  const column = new Column(node, items, {
    overflow: branch,
    spreads: !areCards &&
      (isTop || isPage || isGrid || children.every(({ node }) => node.type === "stat")),
    startsAtTop: isUnderHeader && children.slice(0, 2).some(isDocument) &&
      !children.some((child) => holds(child, ({ node }) => node.type === "stat")),
    hasFooter: isTop && (isPage || isUnderHeader) && children.length > 1 && last?.type === "text" &&
      last.size === "small",
    align: readsDown ? "start" : undefined,
  });
  return new Item(node, column, padding);
}

/** Moves the padding from a row or column to the stretches between its bars. */
function arrangeBars(branch: Branch, stretches: readonly Stretch[], rootMargin?: Margin): Item {
  const { node } = branch;
  const [isRow, isFlush] = [node.type === "row", node.padding === 0];
  const margin = (em: number) => rootMargin?.[1] ?? boxedPadding(em);
  let items = stretches.map(({ kind, children }) => {
    if (kind === "bar") {
      const vertical = (em: number) => {
        if (isRow) return margin(em);
        return children[0]!.node.type === "header"
          ? 0
          : Math.max(boxedPadding(em, "line"), Math.round(margin(em) / 2));
      };
      // A title lines up with what is under it.
      const written = isFlush ? undefined : [node.padding ?? []].flat();
      const sides = written?.[3] ?? written?.[1] ?? written?.[0];
      return arrangeTree(children[0]!, { padding: (em) => [vertical(em), sides ?? margin(em)] });
    }
    const part = withFields(partOf(branch, children), {
      grow: sum(children.map(({ node }) => node.grow ?? 0)) || undefined,
      padding: isFlush ? undefined : node.padding,
    });
    return arrangeTree(part, {
      isTop: rootMargin !== undefined,
      isUnderHeader: stretches[0]!.kind === "bar",
      padding: (em) => kind === "bare" ? [0] : rootMargin ?? [margin(em)],
    });
  });
  if (!items.some((item) => item.node.grow || item.grows(isRow ? "width" : "height"))) {
    items = items.map((item, at) => stretches[at]!.kind === "bar" ? item : item.growing());
  }
  const gap = isFlush ? node.gap ?? 0 : 0;
  const frame =
    withFields(branch, { padding: 0, gap, justify: "start", align: "stretch", divider: false })
      .node;
  return new Item(
    frame,
    isRow ? new Row(frame, items) : new Column(frame, items, { overflow: branch }),
  );
}

function arrangeTree(tree: Tree, place: Place, rootMargin?: Margin): Item {
  if (!("children" in tree)) return new Item(tree.node, tree.widget, place.padding);
  const stretches = splitAtBars(tree, rootMargin !== undefined);
  if (stretches !== undefined) return arrangeBars(tree, stretches, rootMargin);
  return (tree.node.type === "row" ? arrangeRow : arrangeColumn)(tree, place);
}

/** Arranges a sign's content, inside a margin. */
export function arrange(root: Tree, margin: Margin): Item {
  return arrangeTree(root, { isTop: true, padding: () => margin }, margin);
}
