import { isBoxed } from "./defaults.ts";
import { EDGE_TO_EDGE } from "./edges.ts";
import type { Branch, Tree } from "./tree.ts";

/** Neighbouring children that keep the same distance from their parent's edges. */
export interface Stretch {
  /** A bar has a background and reaches the edges, as bare content does. The rest keep a margin. */
  readonly kind: "bar" | "bare" | "inset";
  readonly children: Tree[];
}

function barsOf({ node, children }: Branch, isRoot: boolean): Set<Tree> {
  const [along, across] = node.type === "row"
    ? ["width", "height"] as const
    : ["height", "width"] as const;
  const isBand = ({ node }: Tree) =>
    node.background !== undefined && !node.border && !node.radius && node[across] === undefined;
  const bars = new Set<Tree>();
  const [first] = children;
  const hasEdges = node.type === "column" && (isRoot || isBoxed(node));
  if (hasEdges && first?.node.type === "header" && isBand(first)) bars.add(first);

  // A percentage would come to mean a share of the part between the bars.
  const hasShares = children.some((child) =>
    !isBand(child) && typeof child.node[along] === "string"
  );
  if (!isRoot || hasShares || (node.align ?? "stretch") !== "stretch") return bars;
  // Among other boxed nodes, one with a background is a card.
  const boxed = children.filter((child) => !bars.has(child)).map(({ node }) => isBoxed(node));
  const areCards = boxed.slice(1 - bars.size, -1).includes(true) || !boxed.includes(false);
  const ends = node.padding === undefined && !areCards ? [first, children.at(-1)] : [];
  for (const child of node.padding === 0 ? children : ends) {
    if (child && isBand(child)) bars.add(child);
  }
  return bars;
}

/** Splits a row or column at its bars. It returns nothing if there are none, or nothing else. */
export function splitAtBars(branch: Branch, isRoot: boolean): Stretch[] | undefined {
  const { node, children } = branch;
  const bars = barsOf(branch, isRoot);
  if (bars.size === 0) return undefined;
  if (bars.size === children.length && children[0]!.node.type !== "header") return undefined;
  const stretches: Stretch[] = [];
  for (const child of children) {
    const isBare = node.padding === 0 &&
      (child.node.padding !== undefined || EDGE_TO_EDGE.includes(child.node.type));
    const kind = bars.has(child) ? "bar" : isBare ? "bare" : "inset";
    if (kind !== "bar" && stretches.at(-1)?.kind === kind) stretches.at(-1)!.children.push(child);
    else stretches.push({ kind, children: [child] });
  }
  return stretches;
}
