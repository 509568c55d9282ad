import type { Ink, Size } from "../../../drivers/frame.ts";
import type { ShelfLabelNode } from "../../../schemas/content.ts";
import { joinPath, Rejection } from "../../../schemas/problem.ts";
import { largestThat } from "../numbers.ts";
import { type Box, centerIn, inset, type Surface } from "../surface.ts";
import type { Metrics } from "../text/block.ts";
import { fitText, showsWhole } from "../text/fit.ts";
import { CAP_HEIGHT, type Text } from "../text/text.ts";
import { type Context, hairline, SMALLEST_EM, type Style } from "../widget.ts";
import { joinPrice, sharedPosition, splitPrice } from "./price.ts";
import { type PriceBlock, setPrice } from "./price_block.ts";
import { GAP, MARGIN, type Scale } from "./space.ts";

/** The old price's largest size, and the least at which it may stand beside the new one. */
const WAS_SIZE = { largest: 22, leastBeside: 14 };
/** The old price's greatest share of the field, and of the new one's height. */
const WAS_SHARE = { above: 0.25, beside: 0.34, ofPrice: 0.5 };
/** A phrase stays on one line, unless that would make it smaller than this. */
const PHRASE_SIZE = 22;
/** A size at which to find a price's proportions. */
const TRIAL_SIZE = 100;
/** An offer's field is at most this many times as high as it is wide. */
const TALLEST_OFFER = 1.1;

/** The part of a label that holds the price, and the old price of an offer. */
export class PriceField {
  readonly #node: ShelfLabelNode;
  readonly #context: Context;
  readonly #surface: Surface;
  readonly #px: Scale;

  constructor(node: ShelfLabelNode, context: Context, surface: Surface, px: Scale) {
    this.#node = { ...node, currency_position: sharedPosition(node) };
    this.#context = context;
    this.#surface = surface;
    this.#px = px;
  }

  paint(area: Box, align: "right" | "center", { color, background }: Style): void {
    const { was } = this.#node;
    if (was) {
      const height = Math.min(area.height, Math.round(area.width * TALLEST_OFFER));
      return this.#paintOffer(centerIn(area, { ...area, height }), was);
    }
    const price = this.#setPrice(area);
    const centred = centerIn(area, price);
    const x = align === "right" ? area.x + area.width - price.width : centred.x;
    price.draw(this.#surface, x, centred.y, this.#surface.inkOn(color, background));
  }

  #shape(field: "price" | "was", words: string): Text {
    const path = joinPath(this.#context.path, field);
    return this.#context.text(words.trim(), { bold: true }, path);
  }

  /** Sets the old price and the new one together in the middle of a field in the panel's accent. */
  #paintOffer(area: Box, was: string): void {
    const [surface, px] = [this.#surface, this.#px];
    const ink = surface.inkOn(surface.contrastTo("accent"), "accent");
    surface.fill(area, surface.ink("accent"));

    const room = inset(area, px(MARGIN), px(MARGIN - 1));
    const parts = splitPrice(was, this.#node);
    const text = this.#shape("was", (parts ? joinPrice(parts) : was).replace(/\s+/g, " "));
    const isBeside = this.#isBetterBeside(text, room);
    const oldRoom = isBeside ? { ...room, width: Math.floor(room.width * WAS_SHARE.beside) } : {
      width: Math.max(0, room.width - 2 * px(GAP)),
      height: Math.max(SMALLEST_EM + 2, Math.floor(room.height * WAS_SHARE.above)),
    };
    const arrange = (largest: number) => {
      // On one line, so that the stroke goes through all of it.
      const old = fitText(text, oldRoom, { largest, tight: true, maxLines: 1 });
      const taken = isBeside
        ? { width: old.width + px(3 * MARGIN), height: 0 }
        : { width: 0, height: old.height + px(MARGIN) };
      const price = this.#setPrice({
        width: Math.max(0, room.width - taken.width),
        height: Math.max(0, room.height - taken.height),
      });
      return { old, taken, price };
    };
    const first = arrange(px(WAS_SIZE.largest));
    if (!showsWhole(first.old, oldRoom)) {
      const path = joinPath(this.#context.path, "was");
      this.#context.warn("The old price does not fit the label and is left out", path);
      const price = this.#setPrice(room);
      const { x, y } = centerIn(room, price);
      return price.draw(surface, x, y, ink);
    }
    const modest = Math.round(first.price.height * WAS_SHARE.ofPrice);
    const { old, taken, price } = first.old.metrics.size > modest ? arrange(modest) : first;

    const both = centerIn(room, {
      width: price.width + taken.width,
      height: price.height + taken.height,
    });
    const oldBox = { ...centerIn(room, old), ...(isBeside ? { x: both.x } : { y: both.y }) };
    old.draw(surface, oldBox.x, oldBox.y, ink);
    this.#strike(oldBox, old.metrics, ink);
    price.draw(surface, both.x + taken.width, both.y + taken.height, ink);
  }

  /** Tells whether the old price has room beside the new one, which comes out larger that way. */
  #isBetterBeside(old: Text, room: Size): boolean {
    const px = this.#px;
    const parts = splitPrice(this.#node.price, this.#node);
    const { width } = old.layout({ size: Math.max(SMALLEST_EM, px(WAS_SIZE.leastBeside)) });
    if (!parts || width > room.width * WAS_SHARE.beside) return false;
    const price = setPrice(parts, (words) => this.#shape("price", words))(TRIAL_SIZE);
    const heightIn = (width: number, height: number): number =>
      Math.min(height, width * price.height / price.width);
    return heightIn(room.width * (1 - WAS_SHARE.beside) - px(3 * MARGIN), room.height) >
      heightIn(room.width, room.height * (1 - WAS_SHARE.above) - px(MARGIN));
  }

  /** A slanting stroke leaves the digits easier to read than a level one. */
  #strike({ x, y, width }: Box, { size, ascent }: Metrics, ink: Ink): void {
    const overshoot = this.#px(GAP);
    const length = width + 2 * overshoot;
    const thickness = hairline(size);
    const rise = size * CAP_HEIGHT * 0.8;
    for (let step = 0; step < length; step++) {
      const middle = y + ascent - size * CAP_HEIGHT / 2 + rise * (0.5 - step / length);
      const top = Math.round(middle - thickness / 2);
      this.#surface.fill({ x: x - overshoot + step, y: top, width: 1, height: thickness }, ink);
    }
  }

  #setPrice(area: Size): PriceBlock {
    const { price } = this.#node;
    const shape = (words: string) => this.#shape("price", words);
    const parts = splitPrice(price, this.#node);
    const setAt = parts && setPrice(parts, shape);
    const size = setAt &&
      largestThat(2 * SMALLEST_EM, Math.floor(area.height / CAP_HEIGHT), (at) => {
        const { width, height } = setAt(at);
        return width <= area.width && height <= area.height;
      });
    if (setAt && size !== undefined) return setAt(size);

    const text = shape(parts ? joinPrice(parts) : price);
    const oneLine = fitText(text, area, { maxLines: 1, tight: true });
    const largest = Math.max(oneLine.metrics.size, this.#px(PHRASE_SIZE));
    const block = fitText(text, area, { largest, tight: true, balance: true });
    // Part of a price is a wrong price, and so is a number that goes on in the next line.
    if (!showsWhole(block, area) || block.breaksWords) {
      const path = joinPath(this.#context.path, "price");
      throw Rejection.at(path, "The price does not fit the label at any size");
    }
    const { width, height } = block;
    const lines = { align: "center", width } as const;
    return { width, height, draw: (surface, x, y, ink) => block.draw(surface, x, y, ink, lines) };
  }
}
