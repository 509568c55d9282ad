import type { Size } from "../../../drivers/frame.ts";
import type { ContentNode } from "../../../schemas/content.ts";
import { once } from "../cache.ts";
import { largestThat } from "../numbers.ts";
import { sideOf } from "../widget.ts";
import { Item } from "./item.ts";
import { compacted, variantsOf } from "./reflow.ts";
import { holds, isDocument, type Leaf, type Tree } from "./tree.ts";

/** Content in its boxes, and the size of its normal text. */
export interface Layout {
  readonly root: Item;
  readonly em: number;
}

/** The margin around a sign, as a share of its shorter side. */
const MARGIN = { small: 0.045, large: 0.055, largeFrom: 250, ofHeight: 0.035 };
/** Normal text is at most this share of the side of a square of the sign's area. */
const LARGEST_EM = { withChart: 0.08, underHeader: 0.09, usual: 0.125, sparse: 0.24 };
/** A sign of a few words gets larger text, as long as they fill no more than this share of it. */
const SPARSE_FILL = 0.9;
/** Figures give way to other text that is smaller than this, on a sign no fuller than this. */
const SMALL_EM = 0.06;
const HALF_EMPTY = 0.65;
/** Codes bring their own quiet zone, and every pixel may make their modules larger. */
const WITHOUT_MARGIN: readonly ContentNode["type"][] = ["qr", "barcode"];

/** Yoga comes with the first row or column. */
const loadArrange = once(() => import("./arrange.ts"));

function chooseEm(tree: Tree, root: Item, box: Size, side: number): number {
  const usual = Math.round(side * LARGEST_EM.usual);
  // Text on its own finds its size as it is drawn.
  if (root.node.type === "text") return usual;
  // A table's rows must not outweigh the title above them, nor a caption its chart.
  if (holds(tree, isDocument) && holds(tree, ({ node }) => node.type === "header")) {
    return root.chooseEm(box, Math.round(side * LARGEST_EM.underHeader));
  }
  if (holds(tree, ({ node }) => node.type === "chart")) {
    return root.chooseEm(box, Math.round(side * LARGEST_EM.withChart));
  }
  const em = root.chooseEm(box, usual);
  // Spare room is better spent on a code or a picture.
  if (em < usual || root.grows("height")) return em;
  const room = { width: Math.floor(box.width * SPARSE_FILL), height: box.height * SPARSE_FILL };
  const largest = Math.round(side * LARGEST_EM.sparse);
  return largestThat(usual, largest, (em) => root.sitsEasily(room, em)) ?? usual;
}

/** Content that fits scores the size of its text, and other content less than 1. */
function scoreOf({ root, em }: Layout, box: Size): number {
  const excess = root.excess(box, em);
  if (excess > 1) return 1 / excess;
  // A node on its own grows to fit, so it is judged without the usual limit to its size.
  return "children" in root.node ? em : root.chooseEm(box, box.height);
}

/** Arranges content for its box on a sign, in the way that gives it the largest text. */
export async function chooseLayout(tree: Tree, box: Size, sign: Size): Promise<Layout> {
  const shorter = Math.min(sign.width, sign.height);
  const margin = Math.round(shorter * (shorter < MARGIN.largeFrom ? MARGIN.small : MARGIN.large));
  const side = sideOf(sign);
  const isBare = WITHOUT_MARGIN.includes(tree.node.type) && !tree.node.border;
  const arrange = "children" in tree
    ? (await loadArrange()).arrange
    : (leaf: Tree) => new Item(leaf.node, (leaf as Leaf).widget, () => [isBare ? 0 : margin]);
  const margins = [Math.max(margin, Math.round(sign.height * MARGIN.ofHeight)), margin] as const;
  const layOut = (variant: Tree): Layout & { tree: Tree } => {
    const root = arrange(variant, margins);
    return { tree: variant, root, em: chooseEm(tree, root, box, side) };
  };
  const variants = variantsOf(tree, box);
  const layouts = variants.map(({ tree }) => layOut(tree));
  const scores = layouts.length === 1
    ? [0]
    : layouts.map((layout, at) => scoreOf(layout, box) / variants[at]!.cost);
  const best = layouts[scores.indexOf(Math.max(...scores))] ?? layouts[0]!;

  const compact = compacted(best.tree);
  if (compact === best.tree || holds(tree, ({ node }) => node.type === "chart")) return best;
  if (best.root.measure(best.em, box.width).height > box.height * HALF_EMPTY) return best;
  const other = layOut(compact);
  return other.em > best.em && best.em < side * SMALL_EM ? other : best;
}
