import { BLACK, type Size, WHITE } from "../../../drivers/frame.ts";
import type { Box, Surface } from "../surface.ts";
import { CAP_HEIGHT, type Text } from "../text/text.ts";
import { type Context, placeIn, SMALLEST_EM, type Style, type Widget } from "../widget.ts";
import { checkRoom } from "./matrix.ts";
import { CELL, type LinearCode } from "./symbologies.ts";

/** Under this height, in pixels, a scanner's line is too hard to aim. */
const SHORTEST_BARS = 12;
/** The least, the usual and the greatest height of a code, in modules. */
const HEIGHT = { least: 14, usual: 32, most: 60 };
const MODULES_PER_EM = 8;
/** The size of the caption in modules, at which digits nearly fill their cells. */
const CAPTION_MODULES = 10;
const CAPTION_SHARE_OF_HEIGHT = 0.33;
/** The gap between bars and caption, and the caption's tails, as shares of its size. */
const CAPTION_GAP = 0.16;
const CAPTION_TAILS = 0.22;
/** The white above and below a code on a dark ground or alone on the sign, in modules. */
const MARGIN = 3;
/** Round digits dip under the baseline by this share of their size. */
const OVERSHOOT = 1 / 32;

/** A code of bars, with its text beneath where there is room. */
export class Barcode implements Widget {
  readonly grows?: "both";
  readonly minimum: Size;
  readonly #code: LinearCode;
  readonly #showText: boolean | undefined;
  readonly #context: Context;
  readonly #path: string;
  /** The whole text, or one for each digit's cell. */
  readonly #captions: readonly Text[];

  constructor(code: LinearCode, showText: boolean | undefined, context: Context, path: string) {
    const { quiet: [left, right], length, text, cells } = code;
    this.minimum = { width: left + length + right, height: SHORTEST_BARS };
    if (context.isRoot) this.grows = "both";
    this.#code = code;
    this.#showText = showText;
    this.#context = context;
    this.#path = path;
    const pieces = cells ? [...text] : [text.replace(/\p{Cc}/gu, " ")];
    this.#captions = showText === false ? [] : pieces.map((piece) => context.text(piece, {}, path));
  }

  measure(em: number, maxWidth: number): Size {
    const widest = Math.floor(Math.min(maxWidth, this.#context.sign.width) / this.minimum.width);
    const module = Math.max(1, Math.min(widest, Math.round(em / MODULES_PER_EM)));
    return { width: this.minimum.width * module, height: HEIGHT.usual * module };
  }

  paint(surface: Surface, box: Box, { align, background }: Style): void {
    const { name, quiet, bars, cells } = this.#code;
    checkRoom(`${name} barcode`, this.minimum, box, this.#path);
    const fitting = Math.min(box.width / this.minimum.width, box.height / HEIGHT.least);
    const module = Math.max(1, Math.floor(fitting));
    const height = Math.min(box.height, HEIGHT.most * module);
    const area = placeIn(box, { width: this.minimum.width * module, height }, align);
    surface.fill(area, WHITE);

    const spare = Math.floor((height - SHORTEST_BARS) / 2);
    const hasMargin = background !== "white" || this.#context.isRoot;
    const margin = hasMargin ? Math.min(spare, MARGIN * module) : 0;
    const inner = { ...area, y: area.y + margin, height: height - 2 * margin };
    const left = area.x + quiet[0] * module;
    const captionHeight = this.#paintCaption(surface, inner, left, module);
    for (const { start, width } of bars) {
      // The bars that have no digit beneath them reach down between the digits.
      const isGuard = cells?.every((cell) => start < cell || start >= cell + CELL);
      const shortBy = isGuard ? Math.floor(captionHeight / 3) : captionHeight;
      const bar = { x: left + start * module, width: width * module };
      surface.fill({ ...bar, y: inner.y, height: inner.height - shortBy }, BLACK);
    }
  }

  /** Writes the text along the bottom of `area`, and returns the height that it takes. */
  #paintCaption(surface: Surface, area: Box, left: number, module: number): number {
    const { cells, text } = this.#code;
    const [first] = this.#captions;
    if (first === undefined) return 0;
    const largest = Math.min(CAPTION_MODULES * module, area.height * CAPTION_SHARE_OF_HEIGHT);
    let size = Math.max(SMALLEST_EM, Math.floor(largest));
    while (size >= SMALLEST_EM && first.layout({ size }).width > area.width) size--;
    const tails = /^[\dA-PR-Z .-]*$/.test(text) ? 0 : Math.ceil(size * CAPTION_TAILS);
    const height = Math.round(size * CAP_HEIGHT) + Math.ceil(size * CAPTION_GAP) + tails;
    if (size < SMALLEST_EM || area.height - height < SHORTEST_BARS) {
      if (this.#showText) this.#context.warn("No room for the barcode's text", this.#path);
      return 0;
    }
    const overshoot = Math.floor(size * OVERSHOOT);
    const baseline = area.y + area.height - tails - overshoot;
    for (const [index, caption] of this.#captions.entries()) {
      const cell = cells?.[index];
      const { x, width } = cell === undefined
        ? area
        : { x: left + Math.round(cell * module), width: CELL * module };
      const block = caption.layout({ size });
      block.draw(surface, x, baseline - block.metrics.ascent, BLACK, { align: "center", width });
    }
    return height + overshoot;
  }
}
