import { type Metrics, TextBlock } from "./block.ts";
import type { Face } from "./face.ts";
import { type FontOptions, Fonts, type Warn } from "./fonts.ts";
import type { Reach } from "./freetype.ts";
import { type Line, Paragraph } from "./paragraph.ts";
import type { FaceChoice, Piece } from "./shape.ts";

/** How text is set. */
export interface TextStyle {
  readonly bold?: boolean | undefined;
  readonly italic?: boolean | undefined;
  readonly strike?: boolean | undefined;
  /** A family name; sans-serif by default. */
  readonly font?: string | undefined;
  /** One exact face, in place of a family. */
  readonly face?: Face | undefined;
  /** Whether all digits are equally wide. */
  readonly tabular?: boolean | undefined;
  /** Whether a line that starts with a bullet or a number wraps with a hanging indent. */
  readonly hangs?: boolean | undefined;
}

/** Words whose style differs from that of the text around them. */
export interface StyledWords extends TextStyle {
  readonly text: string;
}

/** Plain text, or stretches in several styles that wrap together. */
export type RichText = string | readonly StyledWords[];

/** Returns text without its styles. */
export function plainText(text: RichText): string {
  return typeof text === "string" ? text : text.map(({ text }) => text).join("");
}

/** The room that text has, and how it is to use it. */
export interface LayoutOptions {
  /** In pixels. */
  readonly size: number;
  /** Lines are wrapped to this; by default they are not. */
  readonly maxWidth?: number;
  /** Text that goes past this or `maxLines` ends in an ellipsis. One line always stays. */
  readonly maxHeight?: number;
  readonly maxLines?: number;
  /** Pixels from one baseline to the next; 1.2 times the size unless the script needs more. */
  readonly lineHeight?: number;
  /** Whether the block ends where its ink does, with no leading above or below. */
  readonly tight?: boolean;
  /** Whether more text follows that is not shown, so that it ends in an ellipsis in any case. */
  readonly isUnfinished?: boolean;
  /** Whether to even out the lengths of wrapped lines. */
  readonly balance?: boolean;
}

/** The height of capitals and digits, as a share of the size. */
export const CAP_HEIGHT = 0.73;

/** The same for all European text, so that neighbours share a baseline; it centres capitals. */
const USUAL_REACH: Reach = { above: 0.95, below: 0.25 };
/** Piled-up accents do not get to push lines further apart than this. */
const FURTHEST_REACH: Reach = { above: 1.5, below: 0.8 };
export const LINE_BREAK = /\r\n|[\n\r\v\f\u0085\u2028\u2029]/;
/** No script puts more marks on one letter, and Unicode's stream-safe format allows 30. */
const EXCESS_MARKS = /(\p{M}{30})\p{M}+/gu;
const LONGEST_PHRASE = 28;
const MOST_NAMED_CHARACTERS = 8;

/** Returns a line as it is shaped: without control characters, and in its normal form. */
export function cleanLine(paragraph: string): string {
  return paragraph.replaceAll("\t", " ").replace(/\p{Cc}/gu, "").replace(EXCESS_MARKS, "$1")
    .toWellFormed().normalize();
}

function describeMissing(codePoints: readonly number[]): string {
  const names = codePoints.slice(0, MOST_NAMED_CHARACTERS).map((codePoint) => {
    const number = codePoint.toString(16).toUpperCase().padStart(4, "0");
    return `"${String.fromCodePoint(codePoint)}" (U+${number})`;
  });
  const unnamed = codePoints.length - names.length;
  return `No font on the sign has ${names.join(", ")}${unnamed > 0 ? ` and ${unnamed} more` : ""}`;
}

function reachOf(paragraphs: readonly Paragraph[]): Reach {
  let [above, below] = [CAP_HEIGHT, 0];
  for (const { glyphs } of paragraphs) {
    for (const { outline, yOffset } of glyphs) {
      above = Math.max(above, outline.above + yOffset);
      below = Math.max(below, outline.below - yOffset);
    }
  }
  return {
    above: Math.min(above, FURTHEST_REACH.above),
    below: Math.min(below, FURTHEST_REACH.below),
  };
}

/** Text that is shaped once, and can then be laid out cheaply at any size. */
export class Text {
  readonly paragraphs: readonly Paragraph[];
  /** Whether its lines are so short that they read best unbroken. */
  readonly isPhrase: boolean;
  readonly #reach: Reach;

  constructor(text: RichText, style: TextStyle, fonts: Fonts, warn: Warn, warnOfFont = warn) {
    const missing = new Set<number>();
    const facesFor = ({ bold = false, italic = false, font, ...rest }: TextStyle): FaceChoice => {
      const primary = rest.face ?? fonts.family(font, { bold, italic }, warnOfFont);
      return {
        primary,
        isStruck: rest.strike ?? false,
        isTabular: rest.tabular ?? false,
        emoji: () => fonts.emoji(),
        fallback(codePoint) {
          if (missing.has(codePoint)) return primary;
          const face = fonts.fallback(codePoint, { bold, italic }, warn);
          if (face === undefined) missing.add(codePoint);
          return face ?? primary;
        },
      };
    };
    const lines: Piece[][] = [[]];
    const isPlain = typeof text === "string" || text.length === 0;
    for (const words of isPlain ? [{ text: plainText(text) }] : text) {
      const faces = facesFor({ ...style, ...words });
      for (const [index, line] of words.text.split(LINE_BREAK).entries()) {
        if (index > 0) lines.push([]);
        lines.at(-1)!.push({ text: cleanLine(line), faces });
      }
    }
    this.paragraphs = lines.map((pieces) => new Paragraph(pieces, style.hangs));
    this.isPhrase = plainText(text).length <= LONGEST_PHRASE * this.paragraphs.length;
    this.#reach = reachOf(this.paragraphs);
    if (missing.size > 0) warn(describeMissing([...missing]));
  }

  /** Returns the least width that the text can be wrapped to without breaking a word. */
  longestWord(size: number): number {
    return this.paragraphs.reduce((most, next) => Math.max(most, next.longestWord(size)), 0);
  }

  /** Returns whether it is a short phrase that a layout of it had to wrap. */
  isCrampedIn({ lines }: TextBlock): boolean {
    return this.isPhrase && lines.length > this.paragraphs.length;
  }

  /** Breaks the text into lines. A word is broken only if it is wider than `maxWidth`. */
  layout(options: LayoutOptions): TextBlock {
    const { maxWidth = Infinity, maxHeight = Infinity, maxLines = Infinity, balance } = options;
    const metrics = this.#metrics(options);
    const { size, ascent, descent, lineHeight } = metrics;
    const roomFor = Math.floor((maxHeight - ascent - descent) / Math.max(1, lineHeight)) + 1;
    const limit = Math.max(1, Math.min(maxLines, roomFor));

    const lines: Line[] = [];
    for (const paragraph of this.paragraphs) {
      const left = limit - lines.length;
      const wrapped = balance
        ? paragraph.wrapEvenly(size, maxWidth, left)
        : paragraph.wrap(size, maxWidth, left);
      for (const line of wrapped) lines.push(line);
      if (lines.length > limit) break;
    }
    if (lines.length <= limit && !options.isUnfinished) return new TextBlock(lines, metrics, false);
    const { paragraph, start } = lines.splice(Math.min(limit, lines.length) - 1)[0]!;
    return new TextBlock([...lines, paragraph.cutShort(start, size, maxWidth)], metrics, true);
  }

  #metrics(options: LayoutOptions): Metrics {
    const size = Math.max(1, Math.round(options.size));
    const { above, below } = this.#reach;
    const ascent = Math.round(Math.max(above, USUAL_REACH.above) * size);
    const descent = Math.round(Math.max(below, USUAL_REACH.below) * size);
    const lineHeight = Math.round(options.lineHeight ?? ascent + descent);
    if (!options.tight) return { size, ascent, descent, lineHeight };
    return { size, ascent: Math.ceil(above * size), descent: Math.round(below * size), lineHeight };
  }
}

/** Shapes the texts of one message. `warnOfFont` is told if the sign lacks the family. */
export type Typesetter = (text: RichText, style: TextStyle, warn: Warn, warnOfFont?: Warn) => Text;

/** Returns a typesetter that draws on the given fonts. */
export function createTypesetter(options: FontOptions): Typesetter {
  const fonts = new Fonts(options);
  return (text, style, warn, warnOfFont) => new Text(text, style, fonts, warn, warnOfFont);
}
