/**
 * What a kind of node implements. Its file in `nodes/` is named after its `type` and exports
 * `prepare(node, context): Widget | Promise<Widget>`; `registry.ts` loads it on first use.
 *
 * A node that cannot be drawn throws `Rejection.at(joinPath(context.path, field), reason)`, from
 * `prepare` or from `paint`. The layout deals with the fields that all nodes share.
 *
 * @module
 */
import type { Size } from "../../drivers/frame.ts";
import type { TextSize } from "../../schemas/content.ts";
import type { ColorName } from "./inks.ts";
import { type Box, centerIn, type Surface } from "./surface.ts";
import type { FontOptions } from "./text/fonts.ts";
import type { RichText, Text, TextStyle } from "./text/text.ts";

/** What a node knows of the sign and of its place in the message. */
export interface Context {
  /** The node's own path, such as `content.children[1]`. */
  readonly path: string;
  /** Whether the node is the whole of the content. */
  readonly isRoot: boolean;
  /** The size of the whole sign. */
  readonly sign: Size;
  readonly fonts: FontOptions;
  /** Absent where images may not be fetched. */
  readonly fetchImage: ((url: string) => Promise<Uint8Array>) | undefined;
  /** Returns how many nodes of a type the content has. It is known once all are prepared. */
  countOf(type: string): number;
  /** Reports something drawn imperfectly, at this node or at the given path. */
  warn(message: string, path?: string): void;
  /** Shapes text, and warns of missing fonts and glyphs at this node or at the given path. */
  text(text: RichText, style?: TextStyle, path?: string): Text;
}

/** What a node inherits from the layout. */
export interface Style {
  /** The size of normal text on this sign, in pixels. */
  readonly em: number;
  /** The color to draw in if the node names none. */
  readonly color: ColorName;
  /** The color that is already behind the node. */
  readonly background: ColorName;
  /** Where to stand in a box that is wider than needed. */
  readonly align: "start" | "center" | "end";
  /** How far gaps and rows are opened up, from 0 to 1, once the layout has settled that. */
  readonly spread?: number | undefined;
  /** The height of the tallest neighbour, whose top the node's own content is to be level with. */
  readonly levelWith?: number | undefined;
}

/** No short phrase had to be wrapped. */
export const EASY = 0;
/** One had to be, here or there. */
export const CRAMPED = 1;
/** Many rows of a table or a list had to be, or tiles came out unequal. */
export const CROWDED = 2;
export type Strain = typeof EASY | typeof CRAMPED | typeof CROWDED;

/** Returns the strain of rows, given whether a short phrase was wrapped in each. */
export function strainOfRows(wraps: readonly boolean[]): Strain {
  const count = wraps.filter(Boolean).length;
  return count === 0 ? EASY : count * 4 > wraps.length ? CROWDED : CRAMPED;
}

/** Returns the worst strain of some measures. */
export function worstStrain(measures: readonly Pick<Measure, "strain">[]): Strain {
  return measures.reduce<Strain>(
    (worst, { strain = EASY }) => strain > worst ? strain : worst,
    EASY,
  );
}

/** The size that a node would like. */
export interface Measure extends Size {
  /** How much smaller text would improve it. */
  readonly strain?: Strain;
}

/** A node that is ready to be measured and drawn. */
export interface Widget {
  /**
   * Returns the size that the node would like if normal text is `em` pixels high. The layout looks
   * for the largest `em` at which every node gets what it likes, so this is called often.
   * `maxWidth`, which may be infinite, matters only to what wraps. `spread`, from 0 to 1, opens up
   * the gaps between rows where there is height to spare.
   */
  measure(em: number, maxWidth: number, spread?: number): Measure;
  /** Returns the width that the node can be wrapped to. Without this, it does not wrap. */
  narrowest?(em: number): number;
  /** The size under which it cannot be drawn at all, so that other nodes give way first. */
  readonly minimum?: Size;
  /** The directions in which it takes spare room, unless the node sets `grow`. */
  readonly grows?: "width" | "height" | "both";
  /** Width over height, for a node that grows but has no use for a box of another shape. */
  readonly aspect?: number;
  /** Returns the most height that it has a use for at a width, for a node that grows. */
  tallest?(width: number): number;
  /** Returns the least height in which it shows whole, if that is less than it likes. */
  shortest?(width: number): number | undefined;
  /** Whether it clips itself, as letters may lean a little out of their box. */
  readonly overhangs?: boolean;
  /** The same node in a narrower and taller form, which the layout takes if that fits better. */
  readonly upright?: Widget;
  /** The same node with a smaller figure, for a sign on which its width keeps all text small. */
  readonly compact?: Widget;
  /** Draws into `box`, which may be of any size, even empty. Called once; `surface` clips. */
  paint(surface: Surface, box: Box, style: Style): void | Promise<void>;
}

/** A message reports no more warnings than this. */
export const MOST_WARNINGS = 20;

/** The smallest text that the renderer picks by itself: the least that reads well at one bit. */
export const SMALLEST_EM = 9;

/** Where something stands in spare room, as a share of that room. */
export const POSITION = { start: 0, center: 0.5, end: 1 } as const;

const HAIRLINES_PER_EM = 20;
const SIZE_FACTORS = { small: 0.7, normal: 1, large: 1.5, huge: 2.5, fit: 2 };

/** Returns a `size` in pixels. For `"fit"` it is what the node asks for before it grows. */
export function sizeInPixels(size: TextSize | undefined, em: number): number {
  if (typeof size === "number") return Math.round(size);
  return Math.max(SMALLEST_EM, Math.round(em * SIZE_FACTORS[size ?? "normal"]));
}

/** Returns the thickness of a thin line that goes with text of a size. */
export function hairline(em: number): number {
  return Math.max(1, Math.round(em / HAIRLINES_PER_EM));
}

/** Returns where content of a height starts in a box: centred, or level with its neighbours. */
export function topIn(box: Box, height: number, { levelWith = 0 }: Style): number {
  return box.y + Math.max(0, Math.floor((box.height - Math.max(height, levelWith)) / 2));
}

/** Returns where something stands in a box that may be larger. */
export function placeIn(box: Box, size: Size, align: Style["align"]): Box {
  const x = box.x + Math.floor((box.width - size.width) * POSITION[align]);
  return { ...centerIn(box, size), x };
}

/** Returns the side of a square of a sign's area, by which sizes are judged on any shape of sign. */
export function sideOf({ width, height }: Size): number {
  return Math.sqrt(width * height);
}
