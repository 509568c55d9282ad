import * as harfbuzz from "harfbuzzjs";
import { Cache } from "../cache.ts";
import { readTables } from "./font_file.ts";
import { type Bounds, type GlyphMask, Rasterizer } from "./freetype.ts";

/** Where a face is found. */
export interface FaceSource {
  readonly file: string;
  readonly index: number;
  /** Whether FreeType's own hinting is to take the place of the font's. */
  readonly ignoresHints?: boolean;
  /** The width of a space as a share of the size, in place of the font's own and its kerning. */
  readonly spaceWidth?: number;
}

/** What is known of a glyph at any size. */
export interface Outline extends Bounds {
  readonly face: Face;
  readonly id: number;
  /** The glyph's own width, as a share of the size. */
  readonly advance: number;
  /** Its width in pixels by size, filled in on demand; 0 until then. */
  hintedAdvances?: Uint8Array;
}

const SHAPING_TABLES = "head hhea hmtx maxp cmap OS/2 GDEF GSUB GPOS kern morx kerx".split(" ");

/** Above this size hints move a width by too little to be worth loading the glyph for. */
const LARGEST_HINTED_ADVANCE = 28;
/** Ideographs are square at any size, and so many that hinting each would be slow. */
const IDEOGRAPH_ADVANCE = 1;
const GLYPH_IDS = 2 ** 16;
const SIZES = 2 ** 16;
const KEPT_OUTLINES = 4096;
const KEPT_FACES = 32;
const KEPT_MASK_BYTES = 2 * 1024 * 1024;
const MASK_OVERHEAD_BYTES = 300;

const masks = new Cache<number, GlyphMask>(
  KEPT_MASK_BYTES,
  ({ bits }) => bits.length + MASK_OVERHEAD_BYTES,
);
const faces = new Cache<string, Face>(KEPT_FACES);
let facesOpened = 0;

/** Returns whether a sorted list of code points holds one. */
export function covers(coverage: Uint32Array, codePoint: number): boolean {
  let [low, high] = [0, coverage.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (coverage[middle]! < codePoint) low = middle + 1;
    else high = middle;
  }
  return coverage[low] === codePoint;
}

/** One weight of one font family: HarfBuzz shapes with it and FreeType draws it. */
export class Face {
  readonly shaper: harfbuzz.Font;
  readonly unitsPerEm: number;
  readonly spaceWidth: number | undefined;
  readonly #space: number | undefined;
  readonly #coverage: Uint32Array;
  readonly #rasterizer: Rasterizer;
  readonly #outlines = new Cache<number, Outline>(KEPT_OUTLINES);
  readonly #serial = facesOpened++;
  #tabularDigits: number[] | undefined;

  private constructor({ file, index, ignoresHints, spaceWidth }: FaceSource) {
    const face = new harfbuzz.Face(new harfbuzz.Blob(readTables(file, index, SHAPING_TABLES)));
    this.shaper = new harfbuzz.Font(face);
    this.unitsPerEm = face.upem;
    this.#coverage = face.collectUnicodes().slice();
    this.#rasterizer = new Rasterizer(file, index, ignoresHints);
    this.spaceWidth = spaceWidth;
    this.#space = this.#rasterizer.glyphOf(" ".charCodeAt(0));
  }

  /** Returns a face, opening it only if it is not yet open. */
  static open(source: FaceSource): Face {
    return faces.get(`${source.index}:${source.file}`, () => new Face(source));
  }

  has(codePoint: number): boolean {
    return covers(this.#coverage, codePoint);
  }

  outline(id: number): Outline {
    return this.#outlines.get(id, () => ({
      face: this,
      id,
      advance: this.shaper.glyphHAdvance(id) / this.unitsPerEm,
      ...this.#rasterizer.bounds(id),
    }));
  }

  /** Returns the form of a digit, from 0 to 9, that is as wide as the other nine. */
  tabularDigit(digit: number): Outline {
    if (this.#tabularDigits === undefined) {
      const buffer = new harfbuzz.Buffer();
      buffer.addText("0123456789");
      buffer.guessSegmentProperties();
      const features = ["tnum", "-liga", "-calt"].map((tag) => harfbuzz.Feature.fromString(tag)!);
      harfbuzz.shape(this.shaper, buffer, features);
      this.#tabularDigits = buffer.getGlyphInfos().map(({ codepoint }) => codepoint);
    }
    return this.outline(this.#tabularDigits[digit] ?? 0);
  }

  /** Returns the whole pixels that a glyph takes along the line. */
  advance(outline: Outline, size: number): number {
    const { advance, id } = outline;
    if (this.spaceWidth && id === this.#space) return Math.ceil(this.spaceWidth * size);
    if (size > LARGEST_HINTED_ADVANCE || advance === 0 || advance === IDEOGRAPH_ADVANCE) {
      return Math.round(advance * size);
    }
    outline.hintedAdvances ??= new Uint8Array(LARGEST_HINTED_ADVANCE + 1);
    return outline.hintedAdvances[size] ||= this.#rasterizer.hintedAdvance(id, size);
  }

  mask(id: number, size: number): GlyphMask {
    const key = (this.#serial * SIZES + size) * GLYPH_IDS + id;
    return masks.get(key, () => this.#rasterizer.mask(id, size));
  }
}
