import type { Size } from "../../../drivers/frame.ts";
import type { ContentNode } from "../../../schemas/content.ts";
import { once } from "../cache.ts";
import { largestThat } from "../numbers.ts";
import type { Arrangement } from "./arrange.ts";
import { Item } from "./item.ts";
import { holds, isDocument, type Tree } from "./tree.ts";

/** Content in its boxes, and the size of its normal text. */
export interface Layout {
  readonly root: Item;
  readonly em: number;
}

/** The margin around a sign, as a share of its shorter side. */
const MARGIN = { small: 0.045, large: 0.055, largeFrom: 250 };
/** Normal text is at most this share of the side of a square of the sign's area. */
const LARGEST_EM = { underHeader: 0.09, usual: 0.125, sparse: 0.24 };
/** A sign of a few words gets larger text, as long as they fill no more than this share of it. */
const SPARSE_FILL = 0.9;
/** Codes bring their own quiet zone, and every pixel may make their modules larger. */
const WITHOUT_MARGIN: readonly ContentNode["type"][] = ["qr", "barcode"];
/** How much larger text must become for content to be arranged otherwise than it was written. */
const WORTHWHILE = { stacks: 1.25, whenTall: 0.8, pairs: 1.2, upright: 1.1 };

/** From this height over width, charts and tables are better one above the other in any case. */
const TALL = 1.3;

/** Yoga comes with the first row or column. */
const loadArrange = once(() => import("./arrange.ts"));

function chooseEm(tree: Tree, root: Item, box: Size, side: number): number {
  const usual = Math.round(side * LARGEST_EM.usual);
  // Text on its own finds its size as it is drawn.
  if (root.node.type === "text") return usual;
  // A table's rows must not outweigh the title above them.
  if (holds(tree, isDocument) && holds(tree, ({ node }) => node.type === "header")) {
    return root.chooseEm(box, Math.round(side * LARGEST_EM.underHeader));
  }
  const em = root.chooseEm(box, usual);
  // Spare room is better spent on a chart, a code or a picture.
  if (em < usual || root.grows("height")) return em;
  const room = { width: Math.floor(box.width * SPARSE_FILL), height: box.height * SPARSE_FILL };
  const largest = Math.round(side * LARGEST_EM.sparse);
  return largestThat(usual, largest, (em) => root.sitsEasily(room, em)) ?? usual;
}

function hasUpright(tree: Tree): boolean {
  return "widget" in tree && tree.widget.upright !== undefined;
}

/** Arranges content for its box on a sign, in the way that gives it the largest text. */
export async function chooseLayout(tree: Tree, box: Size, sign: Size): Promise<Layout> {
  const shorter = Math.min(sign.width, sign.height);
  const margin = Math.round(shorter * (shorter < MARGIN.largeFrom ? MARGIN.small : MARGIN.large));
  const side = Math.sqrt(sign.width * sign.height);
  const layOut = (root: Item): Layout => ({ root, em: chooseEm(tree, root, box, side) });
  if (!("children" in tree)) {
    const { node, widget } = tree;
    const isBare = WITHOUT_MARGIN.includes(node.type) && !node.border;
    const form = (box.height >= box.width && widget.upright) || widget;
    return layOut(new Item(node, form, () => [isBare ? 0 : margin]));
  }

  const { arrange, canPair, canStack } = await loadArrange();
  const isUpright = box.height >= box.width;
  const isTall = box.height >= box.width * TALL;
  const arrangements: Arrangement[] = [];
  for (const stacks of ["none", "wide", "all"] as const) {
    if (stacks !== "none" && !(isUpright && holds(tree, (tree) => canStack(tree, stacks, true)))) {
      continue;
    }
    for (const pairs of holds(tree, canPair) ? [false, true] : [false]) {
      for (const upright of holds(tree, hasUpright) ? [false, true] : [false]) {
        arrangements.push({ stacks, pairs, upright });
      }
    }
  }

  let best: { layout: Layout; score: number } | undefined;
  for (const arrangement of arrangements) {
    const layout = layOut(arrange(tree, arrangement, margin));
    if (arrangements.length === 1) return layout;
    const { stacks, pairs, upright } = arrangement;
    const cost = {
      none: 1,
      wide: isTall ? WORTHWHILE.whenTall : WORTHWHILE.stacks,
      all: WORTHWHILE.stacks,
    }[stacks] * (pairs ? WORTHWHILE.pairs : 1) *
      (upright ? WORTHWHILE.upright : 1);
    const excess = layout.root.excess(box, layout.em);
    const score = excess > 1 ? 1 / excess / cost : layout.em / cost;
    if (best === undefined || score > best.score) best = { layout, score };
  }
  return best!.layout;
}
