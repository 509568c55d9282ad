import bidiModule from "bidi-js";
import * as harfbuzz from "harfbuzzjs";
import type { Face, Outline } from "./face.ts";

/** A glyph in its place. Distances are shares of the size, so one shaping serves every size. */
export interface Glyph {
  readonly outline: Outline;
  /** Where its characters start in the text. */
  readonly cluster: number;
  /** Its bidirectional level: odd for right to left. */
  readonly level: number;
  /** What shaping adds to the outline's own advance. */
  readonly kerning: number;
  readonly xOffset: number;
  readonly yOffset: number;
  readonly isStruck: boolean;
  /** The glyph whose width it takes in place of its own: hints may make digits unequal. */
  readonly widthOf?: Outline;
}

/** One paragraph's glyphs, in reading order. */
export interface Shaped {
  readonly glyphs: readonly Glyph[];
  readonly isRightToLeft: boolean;
}

/** The faces that text is set in. */
export interface FaceChoice {
  readonly primary: Face;
  /** Returns the face for a character that `primary` lacks. */
  fallback(codePoint: number): Face;
  emoji(): Face;
  readonly isStruck: boolean;
  /** Whether all digits are equally wide, as they always are in a time of day. */
  readonly isTabular: boolean;
}

/** A stretch of a paragraph in one style. */
export interface Piece {
  readonly text: string;
  readonly faces: FaceChoice;
}

interface Run {
  readonly start: number;
  end: number;
  readonly face: Face;
  readonly faces: FaceChoice;
  readonly level: number;
  script: number | undefined;
}

const MAY_RUN_RIGHT_TO_LEFT =
  /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;
const MARK = /\p{M}/u;
/** Matches at a character that is meant as an emoji, even if the text's font has a symbol for it. */
const EMOJI =
  /\p{Emoji_Presentation}(?!\ufe0e)|\p{Emoji}[\ufe0f\u20e3\p{Emoji_Modifier}]|(?<=\u200d)\p{Extended_Pictographic}|\p{Extended_Pictographic}\u200d/uy;
const MAY_HAVE_EMOJI = /[\u200d-\uffff]/;
const CLOCK = /\d:\d\d/;
const ZERO = "0".charCodeAt(0);
const LETTER = /\p{L}/u;
const EUROPEAN = /[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}]/u;
const ARABIC = /\p{scx=Arabic}/u;
const EUROPEAN_SCRIPT = -1;
const ARABIC_SCRIPT = -2;
const EAST_ASIAN_SCRIPT = -3;
const FIRST_EAST_ASIAN = 0x2e80;
const SCRIPT_BLOCK = 128;
const FIRST_NON_ASCII = 0x80;
/** At one bit, "fi" and "fl" read better as two letters. */
const NO_LIGATURES = [harfbuzz.Feature.fromString("-liga")!];

// The package's types describe a default export that its CommonJS build does not wrap.
const bidiFactory = bidiModule as unknown as typeof bidiModule.default;
const buffer = new harfbuzz.Buffer();
let bidi: ReturnType<typeof bidiFactory> | undefined;

/** Tells scripts apart well enough to end a run; HarfBuzz then finds out which one it holds. */
function scriptOf(character: string, codePoint: number): number | undefined {
  if (!LETTER.test(character)) return undefined;
  if (EUROPEAN.test(character)) return EUROPEAN_SCRIPT;
  if (ARABIC.test(character)) return ARABIC_SCRIPT;
  return codePoint < FIRST_EAST_ASIAN ? Math.floor(codePoint / SCRIPT_BLOCK) : EAST_ASIAN_SCRIPT;
}

function faceOf(character: string, codePoint: number, previous: Face, faces: FaceChoice): Face {
  if (codePoint >= FIRST_NON_ASCII) {
    if (INVISIBLE.test(character)) return previous;
    if (MARK.test(character) && previous.has(codePoint)) return previous;
  }
  return faces.primary.has(codePoint) ? faces.primary : faces.fallback(codePoint);
}

function emojiFace(text: string, index: number, faces: FaceChoice): Face | undefined {
  EMOJI.lastIndex = index;
  return EMOJI.test(text) && faces.emoji().has(text.codePointAt(index)!)
    ? faces.emoji()
    : undefined;
}

/** Cuts text into runs of one style, one face, one direction and one script. */
function findRuns(pieces: readonly Piece[], levels: Uint8Array | undefined): Run[] {
  const runs: Run[] = [];
  let start = 0;
  for (const { text, faces } of pieces) {
    const offset = start;
    const mayHaveEmoji = MAY_HAVE_EMOJI.test(text);
    let run: Run | undefined;
    for (const character of text) {
      const codePoint = character.codePointAt(0)!;
      const face = (mayHaveEmoji ? emojiFace(text, start - offset, faces) : undefined) ??
        faceOf(character, codePoint, run?.face ?? faces.primary, faces);
      const level = levels?.[start] ?? 0;
      const script = scriptOf(character, codePoint);
      const isOtherScript = script !== undefined && (run?.script ?? script) !== script;
      if (run?.face !== face || run.level !== level || isOtherScript) {
        run = { start, end: start, face, faces, level, script };
        runs.push(run);
      }
      run.script ??= script;
      start = run.end = start + character.length;
    }
  }
  return runs;
}

/** Swaps digits alone: a font's own tabular setting may widen its hyphens and spaces too. */
function withTabularDigits(glyphs: readonly Glyph[], text: string): Glyph[] {
  const digitAt = (index: number): number | undefined => {
    const cluster = glyphs[index]?.cluster ?? NaN;
    const digit = text.charCodeAt(cluster) - ZERO;
    const isAlone = cluster !== glyphs[index - 1]?.cluster &&
      cluster !== glyphs[index + 1]?.cluster;
    return digit >= 0 && digit <= 9 && isAlone && !/[\ufe0f\u20e3]/.test(text.charAt(cluster + 1))
      ? digit
      : undefined;
  };
  return glyphs.map((glyph, index) => {
    const digit = digitAt(index);
    if (digit === undefined) {
      return digitAt(index + 1) === undefined ? glyph : { ...glyph, kerning: 0 };
    }
    const { face } = glyph.outline;
    const [outline, zero] = [face.tabularDigit(digit), face.tabularDigit(0)];
    const widthOf = outline.advance === zero.advance ? zero : outline;
    return { ...glyph, outline, widthOf, kerning: 0 };
  });
}

function shapeRun(text: string, { start, end, face, faces, level, script }: Run): Glyph[] {
  const isRightToLeft = level % 2 === 1;
  buffer.clearContents();
  buffer.addText(text.slice(start, end));
  buffer.setDirection(isRightToLeft ? harfbuzz.Direction.RTL : harfbuzz.Direction.LTR);
  buffer.guessSegmentProperties();
  harfbuzz.shape(face.shaper, buffer, script === EUROPEAN_SCRIPT ? NO_LIGATURES : undefined);

  const positions = buffer.getGlyphPositions();
  const glyphs = buffer.getGlyphInfos().map(({ codepoint: id, cluster }, index) => {
    const { xAdvance, xOffset, yOffset } = positions[index]!;
    const outline = face.outline(id);
    const keepsWidth = face.spaceWidth &&
      text.slice(start + cluster, start + cluster + 2).includes(" ");
    return {
      outline,
      cluster: start + cluster,
      level,
      kerning: keepsWidth ? 0 : xAdvance / face.unitsPerEm - outline.advance,
      xOffset: xOffset / face.unitsPerEm,
      yOffset: yOffset / face.unitsPerEm,
      isStruck: faces.isStruck,
    };
  });
  return isRightToLeft ? glyphs.reverse() : glyphs;
}

/** The library counts UTF-16 units, so a character beyond them gets a stand-in of its own kind. */
function withoutSurrogates(text: string): string {
  return text.replace(/[\u{10000}-\u{10ffff}]/gu, (character) => {
    if (MAY_RUN_RIGHT_TO_LEFT.test(character)) return "\u05d0\u05d0";
    return LETTER.test(character) ? "aa" : "**";
  });
}

/** Turns one paragraph into glyphs. */
export function shape(pieces: readonly Piece[]): Shaped {
  const text = pieces.map(({ text }) => text).join("");
  const embedding = MAY_RUN_RIGHT_TO_LEFT.test(text)
    ? (bidi ??= bidiFactory()).getEmbeddingLevels(withoutSurrogates(text))
    : undefined;
  const glyphs: Glyph[] = [];
  for (const run of findRuns(pieces, embedding?.levels)) {
    for (const glyph of shapeRun(text, run)) glyphs.push(glyph);
  }
  const isTabular = CLOCK.test(text) || (pieces[0]?.faces.isTabular && /\d/.test(text));
  return {
    glyphs: isTabular ? withTabularDigits(glyphs, text) : glyphs,
    isRightToLeft: embedding?.paragraphs[0]?.level === 1,
  };
}

/** Puts one line's glyphs in the order in which they stand, from the left (UAX #9, rule L2). */
export function inVisualOrder(line: readonly Glyph[]): readonly Glyph[] {
  const highest = line.reduce((most, { level }) => Math.max(most, level), 0);
  if (highest === 0) return line;
  const glyphs = [...line];
  for (let level = highest; level > 0; level--) {
    for (let start = 0; start < glyphs.length; start++) {
      let end = start;
      while (end < glyphs.length && glyphs[end]!.level >= level) end++;
      for (let left = start, right = end - 1; left < right; left++, right--) {
        [glyphs[left], glyphs[right]] = [glyphs[right]!, glyphs[left]!];
      }
      start = end;
    }
  }
  return glyphs;
}

/** Returns the whole pixels from a glyph to the next. */
export function advanceOf({ outline, kerning, widthOf = outline }: Glyph, size: number): number {
  // Hinted letters may be only a pixel apart, so kerning that is nearer none than one is dropped.
  const kern = kerning * size;
  const whole = Math.abs(kern) < 1 ? 0 : Math.round(kern);
  return Math.max(0, outline.face.advance(widthOf, size) + whole);
}
