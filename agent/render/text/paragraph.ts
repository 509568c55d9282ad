import { LineBreaker } from "linebreak";
import { largestThat } from "../numbers.ts";
import { advanceOf, type FaceChoice, type Glyph, type Piece, shape } from "./shape.ts";

/** A stretch of a paragraph's glyphs that stands on one line. */
export interface Line {
  readonly paragraph: Paragraph;
  readonly start: number;
  readonly end: number;
  /** A hyphen or an ellipsis. */
  readonly suffix: readonly Glyph[];
  /** With the indent. */
  readonly width: number;
  /** The room before it, under the bullet of a list's item. */
  readonly indent: number;
  readonly endsMidWord: boolean;
}

/** What starts an item of a list in plain text. */
export const LIST_MARKER = /^ {0,8}(?:[•◦▪‣·*–-]|\d{1,2}[.)]) {1,4}(?=\S)/;

const SOFT_HYPHEN = "\u00ad";
/** Scripts without spaces between words, which Unicode leaves to a dictionary. */
const NEEDS_DICTIONARY = /[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
/** Only headlines gain from lines of even length. */
const MOST_BALANCED_LINES = 8;
/** Breaks that Unicode allows but a sign is better without: in "1,29 €", "4 kW", "9–17" and "Wi-Fi". */
const UNWANTED_BREAK =
  /(?<=\d )(?:\p{Sc}(?!\d)|[%°]|(?:[kMGm]?(?:Wh?|B|V|l)|[kcm]?[mg]|min|h|ppm|hPa|[ap]m|[AP]M)(?![\p{L}\d]))|(?<=\d–)\d|(?<=(?<!\p{L})\p{L}{1,2}-)\p{L}|(?<=\p{L}-)\p{L}{1,2}(?!\p{L})/gu;
/** The thousands of "1 299 000". A longer run of such groups is a list, and may break after four. */
const THOUSANDS = /(?<=(?<!\d[ \u2009.,:]?)\d{1,3}[ \u2009](?:\d{3}[ \u2009]){0,2})\d{3}(?!\d)/g;
const NO_SUFFIX: readonly Glyph[] = [];

function breakPositions(text: string): Set<number> {
  const positions = new Set<number>();
  const breaker = new LineBreaker(text);
  for (let next = breaker.nextBreak(); next; next = breaker.nextBreak()) {
    positions.add(next.position);
  }
  for (const unwanted of [UNWANTED_BREAK, THOUSANDS]) {
    for (const { index } of text.matchAll(unwanted)) positions.delete(index);
  }
  if (NEEDS_DICTIONARY.test(text)) {
    const words = new Intl.Segmenter("th", { granularity: "word" }).segment(text);
    const needsDictionary = (index: number) => NEEDS_DICTIONARY.test(text.charAt(index));
    for (const { index } of words) {
      if (needsDictionary(index - 1) && needsDictionary(index)) positions.add(index);
    }
  }
  return positions;
}

/** Text between two line breaks, shaped once and then wrapped at any size. */
export class Paragraph {
  readonly glyphs: readonly Glyph[];
  readonly isRightToLeft: boolean;
  readonly #text: string;
  readonly #faces: FaceChoice;
  /** How many glyphs the wrapped lines are indented by. */
  readonly #markerEnd: number;
  readonly #suffixes = new Map<string, readonly Glyph[]>();
  #wordEnds: number[] | undefined;
  /** The pen's position before each glyph, at the size last asked for. */
  readonly #offsets: number[] = [0];
  #size = 0;

  /** With `hangs`, the wrapped lines of a list's item start under its first word. */
  constructor(pieces: readonly Piece[], hangs = false) {
    this.#text = pieces.map(({ text }) => text).join("");
    this.#faces = pieces.at(-1)!.faces;
    ({ glyphs: this.glyphs, isRightToLeft: this.isRightToLeft } = shape(pieces));
    const marker = hangs ? LIST_MARKER.exec(this.#text)?.[0].length : undefined;
    this.#markerEnd = marker ? this.glyphs.filter(({ cluster }) => cluster < marker).length : 0;
  }

  /** Returns the width of the text from a position in it to its end. */
  widthFrom(position: number, size: number): number {
    this.#useSize(size);
    const first = this.glyphs.findIndex(({ cluster }) => cluster >= position);
    return first < 0 ? 0 : this.#offsets[this.glyphs.length]! - this.#offsets[first]!;
  }

  /** Returns the width of the widest piece that may not be broken. */
  longestWord(size: number): number {
    this.#useSize(size);
    let [start, longest] = [0, 0];
    for (const end of this.#findWordEnds()) {
      longest = Math.max(longest, this.#wordsLine(start, end).width);
      start = end;
    }
    return longest;
  }

  /** Fills lines one after the other, and stops once there are more than `maxLines`. */
  wrap(size: number, maxWidth: number, maxLines: number): Line[] {
    this.#useSize(size);
    const whole = this.#line(0, this.glyphs.length);
    if (whole.width <= maxWidth || this.glyphs.length === 0) return [whole];

    const wordEnds = this.#findWordEnds();
    const lines: Line[] = [];
    let word = 0;
    for (let start = 0; start < this.glyphs.length && lines.length <= maxLines;) {
      while (wordEnds[word]! <= start) word++;
      const fits = (end?: number) =>
        end !== undefined && this.#wordsLine(start, end).width <= maxWidth;
      if (fits(wordEnds[word])) {
        while (fits(wordEnds[word + 1])) word++;
        lines.push(this.#wordsLine(start, wordEnds[word]!));
        start = wordEnds[word]!;
      } else {
        const end = Math.max(this.#lastFitting(start, maxWidth), this.#clusterEnd(start));
        lines.push({ ...this.#line(start, end), endsMidWord: end < wordEnds[word]! });
        start = end;
      }
    }
    return lines;
  }

  /** Like {@linkcode wrap}, but evens out the lines so that the last is not a stray word. */
  wrapEvenly(size: number, maxWidth: number, maxLines: number): Line[] {
    const lines = this.wrap(size, maxWidth, maxLines);
    const count = lines.length;
    if (count === 1 || count > Math.min(maxLines, MOST_BALANCED_LINES)) return lines;
    const keepsCount = (less: number) => this.wrap(size, maxWidth - less, count).length <= count;
    const spare = largestThat(0, maxWidth - this.longestWord(size), keepsCount) ?? 0;
    return this.wrap(size, maxWidth - spare, count);
  }

  /** Returns as much from `start` on as fits before an ellipsis. */
  cutShort(start: number, size: number, maxWidth: number): Line {
    this.#useSize(size);
    const ellipsis = this.#suffix(this.#faces.primary.has("…".charCodeAt(0)) ? "…" : "...");
    const end = this.#lastFitting(start, maxWidth - this.#widthOf(ellipsis));
    return this.#line(start, end, ellipsis);
  }

  #useSize(size: number): void {
    if (size === this.#size) return;
    this.#size = size;
    for (let index = 0; index < this.glyphs.length; index++) {
      this.#offsets[index + 1] = this.#offsets[index]! + advanceOf(this.glyphs[index]!, size);
    }
  }

  #findWordEnds(): number[] {
    if (this.#wordEnds !== undefined) return this.#wordEnds;
    const positions = breakPositions(this.#text);
    this.#wordEnds = [];
    for (let index = 1; index < this.glyphs.length; index++) {
      if (positions.delete(this.glyphs[index]!.cluster)) this.#wordEnds.push(index);
    }
    this.#wordEnds.push(this.glyphs.length);
    return this.#wordEnds;
  }

  #clusterEnd(start: number): number {
    let end = start + 1;
    while (this.glyphs[end]?.cluster === this.glyphs[start]!.cluster) end++;
    return end;
  }

  /** Returns the end of the last whole character from `start` that fits. */
  #lastFitting(start: number, maxWidth: number): number {
    let end = start;
    while (end < this.glyphs.length) {
      const next = this.#clusterEnd(end);
      if (this.#offsets[next]! - this.#offsets[start]! + this.#indentAt(start) > maxWidth) break;
      end = next;
    }
    return end;
  }

  #wordsLine(start: number, end: number): Line {
    const next = this.glyphs[end];
    const isHyphenated = next !== undefined && this.#text[next.cluster - 1] === SOFT_HYPHEN;
    return this.#line(start, end, isHyphenated ? this.#suffix("-") : NO_SUFFIX);
  }

  #line(start: number, end: number, suffix = NO_SUFFIX): Line {
    // Spaces vanish where a line is broken, but stay at the end of the paragraph.
    const isBroken = end < this.glyphs.length;
    while (isBroken && end > start && this.#text[this.glyphs[end - 1]!.cluster] === " ") end--;
    const indent = this.#indentAt(start);
    const width = indent + this.#offsets[end]! - this.#offsets[start]! + this.#widthOf(suffix);
    return { paragraph: this, start, end, suffix, width, indent, endsMidWord: false };
  }

  #indentAt(start: number): number {
    return start < this.#markerEnd ? 0 : this.#offsets[this.#markerEnd]!;
  }

  #widthOf(glyphs: readonly Glyph[]): number {
    return glyphs.reduce((width, glyph) => width + advanceOf(glyph, this.#size), 0);
  }

  #suffix(text: string): readonly Glyph[] {
    const level = this.isRightToLeft ? 1 : 0;
    const glyphs = this.#suffixes.get(text) ??
      shape([{ text, faces: this.#faces }]).glyphs.map((glyph) => ({ ...glyph, level }));
    this.#suffixes.set(text, glyphs);
    return glyphs;
  }
}
