import freetype, { type FontFace } from "@julusian/freetype2";
import { createRequire } from "node:module";
import type { Mask } from "../surface.ts";

/** A glyph's pixels, and how far right of and above the pen their corner lies. */
export interface GlyphMask extends Mask {
  readonly left: number;
  readonly top: number;
}

/** How far a glyph reaches above and below the baseline, as a share of the size. */
export interface Reach {
  readonly above: number;
  readonly below: number;
}

/** A glyph's reach, and where its ink starts and ends along the line. */
export interface Bounds extends Reach {
  readonly left: number;
  readonly right: number;
}

const BLANK: GlyphMask = { width: 0, height: 0, pitch: 0, bits: new Uint8Array(), left: 0, top: 0 };
const HINTED = { monochrome: true, noBitmap: true, loadTarget: freetype.RenderMode.MONO };
const SUBPIXELS = 64;

/** Returns the path of a file in an npm package, such as `dejavu-fonts-ttf/ttf/DejaVuSans.ttf`. */
export function packageFile(specifier: string): string {
  return createRequire(import.meta.url).resolve(specifier);
}

/** Turns the glyphs of one font file into hinted one-bit pixels, with FreeType. */
export class Rasterizer {
  readonly #face: FontFace;
  readonly #unitsPerEm: number;
  readonly #hinting: typeof HINTED & { forceAutohint: boolean };
  #size = 0;

  constructor(file: string, index = 0, ignoresHints = false) {
    this.#hinting = { ...HINTED, forceAutohint: ignoresHints };
    this.#face = freetype.NewFace(file, index);
    this.#unitsPerEm = this.#face.properties().unitsPerEM;
  }

  /** Returns the glyph for a code point, or undefined if the font has none. */
  glyphOf(codePoint: number): number | undefined {
    return this.#face.getCharIndex(codePoint) ?? undefined;
  }

  /** Draws a glyph at a size in whole pixels. */
  mask(glyph: number, size: number): GlyphMask {
    const { bitmap, bitmapLeft, bitmapTop } = this.#sized(size).loadGlyph(glyph, {
      ...this.#hinting,
      render: true,
    });
    if (bitmap === null) return BLANK;
    const { width, height, pitch, buffer } = bitmap;
    const bits = new Uint8Array(buffer);
    return { width, height, pitch, bits, left: bitmapLeft ?? 0, top: bitmapTop ?? 0 };
  }

  /** Returns the whole pixels that the font's hints give a glyph along the line. */
  hintedAdvance(glyph: number, size: number): number {
    return Math.round(
      this.#sized(size).loadGlyph(glyph, this.#hinting).metrics.horiAdvance / SUBPIXELS,
    );
  }

  bounds(glyph: number): Bounds {
    const { metrics } = this.#face.loadGlyph(glyph, { noScale: true });
    const { horiBearingX, horiBearingY, width, height, horiAdvance } = metrics;
    return {
      left: horiBearingX / this.#unitsPerEm,
      right: (width === 0 ? horiAdvance : horiBearingX + width) / this.#unitsPerEm,
      above: horiBearingY / this.#unitsPerEm,
      below: (height - horiBearingY) / this.#unitsPerEm,
    };
  }

  #sized(size: number): FontFace {
    if (size !== this.#size) this.#face.setPixelSizes(0, size);
    this.#size = size;
    return this.#face;
  }
}
