import type { MarkdownNode } from "../../../schemas/content.ts";
import { joinPath } from "../../../schemas/problem.ts";
import { prepare as prepareTable } from "../nodes/table.ts";
import type { Text } from "../text/text.ts";
import type { Context, Widget } from "../widget.ts";
import { type Block, parseMarkdown } from "./parse.ts";

/** The sizes of headings by level, in ems. Deeper ones are only bold. */
const HEADING_SIZES = [1.6, 1.3, 1.1];
/** The room above a block, in ems. */
const GAP = { beforeHeading: 0.7, afterHeading: 0.3, inList: 0.18, usual: 0.5 };

const RIGHT_TO_LEFT_MARK = "\u200f";

/** What a quote or a list's item puts before its blocks. */
export interface Gutter {
  /** The widest marker of the list; none for a quote. */
  readonly widest?: Text;
  /** Only the first block of an item has one. */
  readonly marker?: Text | undefined;
  /** Whether the block above is in the same quote or item. */
  readonly continues: boolean;
}

/** A block that is ready to be laid out. With neither text nor a table, it is a rule. */
export interface Part {
  readonly text: Text | undefined;
  readonly table: Widget | undefined;
  readonly isHeading: boolean;
  /** Its size, in ems. */
  readonly scale: number;
  /** The room above it, in ems. */
  readonly gap: number;
  readonly gutters: readonly Gutter[];
  readonly isRightToLeft: boolean;
}

function gapBetween(above: Block | undefined, block: Block): number {
  if (above === undefined) return 0;
  if (above.kind === "heading") return GAP.afterHeading;
  if (block.kind === "heading") return GAP.beforeHeading;
  const [first, second] = [above.containers[0], block.containers[0]];
  const isOneList = first?.kind === "item" && second?.kind === "item" && first.list === second.list;
  return isOneList ? GAP.inList : GAP.usual;
}

/** Markdown has no table without a header, so an empty one is taken as none. */
function tableOf({ rows, align }: Block & { kind: "table" }, context: Context): Widget {
  const header = rows[0]!.some((cell) => cell.length > 0);
  const cells = rows.slice(header ? 0 : 1).map((row) => {
    const used = row.findLastIndex((text) => text.length > 0) + 1;
    return row.slice(0, Math.max(1, used)).map((text) => ({ text }));
  });
  return prepareTable({ type: "table", rows: cells, header, align }, context);
}

/** Parses markdown, and shapes its blocks. */
export function readParts(node: MarkdownNode, context: Context): Part[] {
  const path = joinPath(context.path, "text");
  const warn = (message: string) => context.warn(message, path);
  const inText: Context = {
    ...context,
    warn,
    text: (text, style) => context.text(text, style, path),
  };
  const markers = new Map<string, Text>();
  const markerOf = (marker: string): Text =>
    markers.get(marker) ?? markers.set(marker, inText.text(marker, { tabular: true })).get(marker)!;
  // An item runs the way that the first item of its list does, whatever its own first letter.
  const directions = new Map<object, boolean>();

  const blocks = parseMarkdown(node.text, path, warn);
  return blocks.map((block, index): Part => {
    const above = blocks[index - 1];
    const isHeading = block.kind === "heading";
    const text = "words" in block ? inText.text(block.words, { bold: isHeading }) : undefined;
    const [outer] = block.containers;
    const owner = outer?.kind === "item" ? outer.list : outer ?? block;
    if (text && !directions.has(owner)) directions.set(owner, text.paragraphs[0]!.isRightToLeft);
    const isRightToLeft = directions.get(owner) ?? false;
    const gutters = block.containers.map((container, depth): Gutter => {
      const continues = above?.containers[depth] === container;
      if (container.kind === "quote") return { continues };
      const marker = (isRightToLeft ? RIGHT_TO_LEFT_MARK : "") + container.marker;
      const widest = markerOf(container.list.widest);
      return { continues, widest, marker: continues ? undefined : markerOf(marker) };
    });
    return {
      text,
      isHeading,
      isRightToLeft,
      gutters,
      table: block.kind === "table" ? tableOf(block, inText) : undefined,
      scale: isHeading ? HEADING_SIZES[block.level - 1] ?? 1 : 1,
      gap: gapBetween(above, block),
    };
  });
}
