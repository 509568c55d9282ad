import MarkdownIt from "markdown-it";
import type { TextAlign } from "../../../schemas/content.ts";
import { TABLE_LIMITS } from "../../../schemas/content_table.ts";
import { LIMITS } from "../../../schemas/limits.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { plainText, type StyledWords } from "../text/text.ts";

/** A list's item or a quote, which indents the blocks inside it. */
export type Container =
  | { readonly kind: "quote" }
  /** `widest` is the longest marker of its list. */
  | { readonly kind: "item"; readonly marker: string; readonly list: { widest: string } };

/** A piece of a document that starts on a line of its own. */
export type Block =
  & { readonly containers: readonly Container[] }
  & (
    | { readonly kind: "paragraph"; readonly words: StyledWords[] }
    | { readonly kind: "heading"; readonly words: StyledWords[]; readonly level: number }
    | { readonly kind: "rule" }
    | {
      readonly kind: "table";
      readonly rows: StyledWords[][][];
      readonly align: (TextAlign | undefined)[];
    }
  );

const BULLETS = ["•", "–"];
/** The settings that note-taking apps and site generators put at the top of a file. */
const FRONT_MATTER = /^---\r?\n[\w-]+:.*\r?\n(?:(?:[\w-]+:|[ \t]|- ).*\r?\n)*---\r?\n/;
/** Some keyboards type one by accident, and it would turn a heading or an item into plain text. */
const NO_BREAK_AFTER_MARK = /^( {0,12}(?:#{1,6}|[-*+>]|\d{1,9}[.)]))\u00a0/gm;
const TASK = /^\[([ xX])\] /;
const STYLES = { strong: "bold", em: "italic", s: "strike" } as const;
/** An editor breaks lines that are this long by itself. After a shorter one, the break is meant. */
const WRAPPED_LINE = 55;
/** Deeper than any page's depth limit, so that the limit is met before the parser drops text. */
const MOST_NESTING = 4 * LIMITS.depth;

const parser = new MarkdownIt({ html: false, maxNesting: MOST_NESTING });
type Token = ReturnType<typeof parser.parse>[number];

// The parser fills short rows up with cells, so a few characters could make millions of them.
parser.block.State = class extends parser.block.State {
  #cells = 0;

  override push(type: string, tag: string, nesting: Token["nesting"]): Token {
    if (type === "td_open" && ++this.#cells > LIMITS.cells) {
      throw new RangeError(`${LIMITS.cells.toLocaleString("en")} table cells`);
    }
    if (this.level > 2 * LIMITS.depth) throw new RangeError(`${LIMITS.depth} levels of depth`);
    return super.push(type, tag, nesting);
  }
};

// In "2*500 g or 4*250 g" the asterisks are no emphasis, and to drop them would join the numbers.
parser.inline.ruler.before("emphasis", "times", (state, isSilent) => {
  if (!/^\d\*\d$/.test(state.src.substring(state.pos - 1, state.pos + 2))) return false;
  if (!isSilent) state.pending += "*";
  state.pos++;
  return true;
});

/** Counts a table row's cells up to the last that has text. The parser drops those past the header's. */
function countCells(line: string): number {
  const cells = line.replace(/^[\s>]*\|?/, "").split(/(?<!\\)\|/);
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}

function wordsOf({ children, content }: Token, warn: (message: string) => void): StyledWords[] {
  const words: StyledWords[] = [];
  const open = { bold: 0, italic: 0, strike: 0 };
  const lines = content.split("\n");
  let line = 0;
  const write = (text: string, more = {}): void => {
    const styles = Object.entries(open).flatMap(([style, count]) =>
      count > 0 ? [[style, true]] : []
    );
    if (text !== "") words.push({ text, ...Object.fromEntries(styles), ...more });
  };
  for (const { type, tag, nesting, content } of children ?? []) {
    if (tag in STYLES) open[STYLES[tag as keyof typeof STYLES]] += nesting;
    else if (type === "code_inline") write(content, { font: "mono" });
    else if (tag === "br") {
      const isWrapped = (lines[line++]?.length ?? 0) >= WRAPPED_LINE && type === "softbreak";
      write(isWrapped ? " " : "\n");
    } else {
      if (type === "image") warn("An image in markdown is not loaded; use an image node");
      write(content);
    }
  }
  return words;
}

function tokensOf(text: string, path: string): Token[] {
  try {
    return parser.parse(text, {});
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw Rejection.at(path, `Content is past the limit of ${error.message}`);
  }
}

/** Reads markdown as a flat list of blocks. Links keep their words, and HTML stays text. */
export function parseMarkdown(
  source: string,
  path: string,
  warn: (message: string) => void,
): Block[] {
  const blocks: Block[] = [];
  const lists: { next: number | undefined; widest: string }[] = [];
  let containers: readonly Container[] = [];
  let table: Block & { kind: "table" } | undefined;
  const text = source.replace(FRONT_MATTER, "").replace(NO_BREAK_AFTER_MARK, "$1 ");
  const lines = text.split(/\r\n?|\n/);
  const tokens = tokensOf(text, path);
  for (const [index, token] of tokens.entries()) {
    const { type } = token;
    if (type.endsWith("_list_open")) {
      const next = token.tag === "ol" ? Number(token.attrGet("start") ?? 1) : undefined;
      lists.push({ next, widest: "" });
    } else if (type.endsWith("_list_close")) lists.pop();
    else if (type === "list_item_open") {
      const list = lists.at(-1)!;
      // Numbers that skip, as on a menu, are meant. Others count on, as in "1. 1. 1.".
      if (list.next !== undefined) list.next = Math.max(list.next, Number(token.info));
      let marker = list.next === undefined ? BULLETS[(lists.length - 1) % 2]! : `${list.next++}.`;
      const first = tokens[index + 2]?.children?.[0];
      const [box, tick] = first?.type === "text" && TASK.exec(first.content) || [];
      if (box !== undefined) {
        marker = tick === " " ? "☐" : "☑";
        first!.content = first!.content.slice(box.length);
      }
      if (marker.length > list.widest.length || box) list.widest = marker;
      containers = [...containers, { kind: "item", marker, list }];
      if (tokens[index + 1]?.nesting === -1) {
        blocks.push({ kind: "paragraph", words: [], containers });
      }
    } else if (type === "blockquote_open") containers = [...containers, { kind: "quote" }];
    else if (type === "list_item_close" || type === "blockquote_close") {
      containers = containers.slice(0, -1);
    } else if (type === "hr") blocks.push({ kind: "rule", containers });
    else if (type === "fence" || type === "code_block") {
      const words = [{ text: token.content.trimEnd(), font: "mono" }];
      blocks.push({ kind: "paragraph", words, containers });
    } else if (type === "table_open") {
      blocks.push(table = { kind: "table", rows: [], align: [], containers });
    } else if (type === "tr_open") {
      const isBody = table!.rows.push([]) > 1;
      if (isBody && countCells(lines[token.map![0]]!) > table!.align.length) {
        warn("A row has more cells than its table's header, and those are left out");
      }
    } else if (type === "th_open") {
      table!.align.push(token.attrGet("style")?.toString().split(":")[1] as TextAlign | undefined);
      if (table!.align.length > TABLE_LIMITS.columns) {
        throw Rejection.at(path, `A table is past the limit of ${TABLE_LIMITS.columns} columns`);
      }
    } else if (type === "inline") {
      const words = wordsOf(token, warn);
      const { tag } = tokens[index - 1]!;
      if (tag === "th" || tag === "td") table!.rows.at(-1)!.push(words);
      else if (tag === "p") blocks.push({ kind: "paragraph", words, containers });
      else if (plainText(words) !== "") {
        blocks.push({ kind: "heading", words, level: Number(tag[1]), containers });
      }
    }
  }
  return blocks;
}
