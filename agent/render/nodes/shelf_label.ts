import type { Ink, Size } from "../../../drivers/frame.ts";
import type { ShelfLabelNode, TextAlign } from "../../../schemas/content.ts";
import { joinPath, Rejection } from "../../../schemas/problem.ts";
import { once } from "../cache.ts";
import { largestThat } from "../numbers.ts";
import { joinPrice, splitPrice } from "../shelf_label/price.ts";
import { type PriceBlock, setPrice } from "../shelf_label/price_block.ts";
import { productCode } from "../shelf_label/product_code.ts";
import { reviewLabel } from "../shelf_label/review.ts";
import { Space } from "../shelf_label/space.ts";
import { type Box, centerIn, inset, type Surface } from "../surface.ts";
import type { Metrics, TextBlock } from "../text/block.ts";
import { fitText, showsWhole } from "../text/fit.ts";
import { CAP_HEIGHT, type Text } from "../text/text.ts";
import { type Context, hairline, SMALLEST_EM, type Style, type Widget } from "../widget.ts";

const loadBarcode = once(() => import("./barcode.ts"));

type Field = "name" | "detail" | "unit_price" | "was" | "price";

/** The label that the measures below are for, in pixels. Others are scaled from it by area. */
const MODEL = { width: 296, height: 128 };
const MARGIN = 6;
const GAP = 3;
/** For each piece of text: its largest size, and the most height that it may take. */
const TYPE = {
  name: { size: 22, height: 36 },
  tallName: { size: 22, height: 44 },
  detail: { size: 13, height: 24 },
  unit_price: { size: 12, height: 24 },
};
/** The old price's largest size, and its greatest share of the field and of the new one's height. */
const WAS = { size: 22, above: 0.25, beside: 0.34, ofPrice: 0.5 };
/** A size at which to find a price's proportions. */
const TRIAL_SIZE = 100;
const TALLEST_OFFER = 1.1;
const MODULE_SCALE = 0.7;
const BARCODE_HEIGHT = { beside: 38, below: 34 };
/** From this ratio of width to height on, the small print stands beside the price. */
const WIDE = 1.45;
/** The small print's usual and greatest share of the width. */
const SIDE_SHARE = { usual: 0.39, most: 0.45 };
const SMALLEST_DETAIL_BESIDE = 11;
/** What the label asks for beside other nodes, in ems. */
const NATURAL = { width: 10, height: 4.5 };

/** Runs a step of the barcode's, and lays any fault at the label's own field. */
async function atBarcode<Result>(context: Context, step: () => Result | Promise<Result>) {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    const path = joinPath(context.path, "barcode");
    throw new Rejection(error.errors.map(({ message }) => ({ path, message })));
  }
}

/** Draws one label into one box. */
class Label {
  readonly #node: ShelfLabelNode;
  readonly #context: Context;
  readonly #surface: Surface;
  readonly #box: Box;
  readonly #style: Style;
  readonly #scale: number;
  /** Small print is never larger than the name. */
  #ceiling = Infinity;

  constructor(node: ShelfLabelNode, context: Context, surface: Surface, box: Box, style: Style) {
    this.#node = node;
    this.#context = context;
    this.#surface = surface;
    this.#box = box;
    this.#style = style;
    const byArea = Math.sqrt(box.width * box.height / (MODEL.width * MODEL.height));
    this.#scale = Math.min(byArea, box.height / MODEL.height);
  }

  async paint(barcode: Widget | undefined): Promise<void> {
    const { name, detail, unit_price: unitPrice } = this.#node;
    const box = this.#box;
    const gap = this.#px(GAP);
    const isWide = box.width >= box.height * WIDE;
    const space = new Space(inset(box, this.#px(MARGIN), this.#px(MARGIN - 1)));
    const align = isWide ? "start" : "center";

    // On a large label the bars are wider too, or a long code would be lost in its corner.
    const codeWidth = (barcode?.minimum?.width ?? 0) *
      Math.max(1, Math.floor(this.#scale * MODULE_SCALE));
    const isCodeBeside = isWide && codeWidth <= box.width * SIDE_SHARE.most;
    const sideWidth = Math.max(
      Math.round(box.width * SIDE_SHARE.usual),
      isCodeBeside ? codeWidth : 0,
    );
    const detailText = detail ? this.#shape("detail", detail) : undefined;
    const isDetailBeside = isWide && detailText !== undefined &&
      detailText.layout({ size: this.#px(SMALLEST_DETAIL_BESIDE) }).width <= sideWidth;
    const hasSide = isWide && (isDetailBeside || unitPrice || (barcode && isCodeBeside));

    const nameType = isWide ? TYPE.name : TYPE.tallName;
    this.#ceiling = this.#write(
      "name",
      this.#shape("name", name, true),
      nameType,
      space,
      "top",
      align,
    );
    if (detailText && !isDetailBeside) {
      this.#write("detail", detailText, TYPE.detail, space, "top", align);
    }
    if (barcode && !isCodeBeside) {
      const strip = space.takeBottom(this.#codeHeight(barcode, BARCODE_HEIGHT.below), gap);
      await this.#paintBarcode(barcode, { ...strip, x: box.x, width: box.width }, "center");
    }

    const small = hasSide ? new Space(space.takeLeft(sideWidth, this.#px(MARGIN))) : space;
    if (barcode && isCodeBeside) {
      const strip = small.takeBottom(this.#codeHeight(barcode, BARCODE_HEIGHT.beside), gap);
      await this.#paintBarcode(barcode, strip, "start");
    }
    const smallAlign = hasSide ? "left" : align;
    if (isDetailBeside) this.#write("detail", detailText, TYPE.detail, small, "top", smallAlign);
    if (unitPrice) {
      const text = this.#shape("unit_price", unitPrice);
      this.#write("unit_price", text, TYPE.unit_price, small, "bottom", smallAlign);
    }
    space.takeTop(0, gap);
    this.#paintPrices(space.rest, isWide ? "right" : "center");
  }

  #px(length: number): number {
    return Math.round(length * this.#scale);
  }

  #codeHeight(barcode: Widget, usual: number): number {
    return Math.max(barcode.minimum?.height ?? 0, this.#px(usual));
  }

  #shape(field: Field, words: string, bold = false): Text {
    const { font } = this.#node;
    return this.#context.text(words.trim(), { bold, font }, joinPath(this.#context.path, field));
  }

  #fit(field: Field, text: Text, room: Size, largest: number, tight = false): TextBlock {
    const block = fitText(text, room, { largest, tight, balance: true });
    if (showsWhole(block, room)) return block;
    const path = joinPath(this.#context.path, field);
    // Part of a price is a wrong price.
    if (field === "price") throw Rejection.at(path, "The price does not fit the label at any size");
    this.#context.warn("The text does not fit the label and is cut short", path);
    return block;
  }

  /** Writes text at one side of the space that is left, and returns its size. */
  #write(
    field: Field,
    text: Text,
    type: { size: number; height: number },
    space: Space,
    side: "top" | "bottom",
    align: TextAlign,
  ): number {
    const oneLine = text.layout({ size: SMALLEST_EM, maxLines: 1 }).height;
    const height = Math.min(space.rest.height, Math.max(oneLine, this.#px(type.height)));
    const largest = Math.min(this.#px(type.size), this.#ceiling);
    const block = this.#fit(field, text, { width: space.rest.width, height }, largest);
    const { x, y, width } = side === "top"
      ? space.takeTop(block.height, this.#px(1))
      : space.takeBottom(block.height, 0);
    const { color, background } = this.#style;
    block.draw(this.#surface, x, y, this.#surface.inkOn(color, background), { align, width });
    return block.metrics.size;
  }

  #paintBarcode(barcode: Widget, box: Box, align: Style["align"]): Promise<void> {
    const style = { ...this.#style, align, em: this.#px(TYPE.unit_price.size) };
    return atBarcode(this.#context, () => barcode.paint(this.#surface.within(box), box, style));
  }

  #paintPrices(area: Box, align: "right" | "center"): void {
    const { was } = this.#node;
    if (was) {
      const height = Math.min(area.height, Math.round(area.width * TALLEST_OFFER));
      return this.#paintOffer(centerIn(area, { ...area, height }), was);
    }
    const price = this.#setPrice(area);
    const centred = centerIn(area, price);
    const x = align === "right" ? area.x + area.width - price.width : centred.x;
    const { color, background } = this.#style;
    price.draw(this.#surface, x, centred.y, this.#surface.inkOn(color, background));
  }

  /** Sets the old price and the new one together in the middle of a field in the panel's accent. */
  #paintOffer(area: Box, was: string): void {
    const surface = this.#surface;
    const field = surface.ink("accent");
    const ink = surface.inkOn(surface.contrastTo("accent"), "accent");
    surface.fill(area, field);

    const room = inset(area, this.#px(MARGIN), this.#px(MARGIN - 1));
    const isBeside = this.#isLargerBesideOldPrice(room);
    const parts = splitPrice(was, this.#node);
    const text = this.#shape("was", parts ? joinPrice(parts) : was, true);
    const oldRoom = isBeside ? { ...room, width: Math.floor(room.width * WAS.beside) } : {
      width: Math.max(0, room.width - 2 * this.#px(GAP)),
      height: Math.max(SMALLEST_EM + 2, Math.floor(room.height * WAS.above)),
    };
    const arrange = (largest: number) => {
      const old = this.#fit("was", text, oldRoom, largest, true);
      const taken = isBeside
        ? { width: old.width + this.#px(3 * MARGIN), height: 0 }
        : { width: 0, height: old.height + this.#px(MARGIN) };
      const price = this.#setPrice({
        width: Math.max(0, room.width - taken.width),
        height: Math.max(0, room.height - taken.height),
      });
      return { old, taken, price };
    };
    const first = arrange(this.#px(WAS.size));
    const modest = Math.round(first.price.height * WAS.ofPrice);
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

  /** Tells whether the new price comes out larger beside the old one than beneath it. */
  #isLargerBesideOldPrice(room: Size): boolean {
    const parts = splitPrice(this.#node.price, this.#node);
    if (!parts) return false;
    const price = setPrice(parts, (words) => this.#shape("price", words, true))(TRIAL_SIZE);
    const heightIn = (width: number, height: number): number =>
      Math.min(height, width * price.height / price.width);
    return heightIn(room.width * (1 - WAS.beside) - this.#px(3 * MARGIN), room.height) >
      heightIn(room.width, room.height * (1 - WAS.above) - this.#px(MARGIN));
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
    const shape = (words: string) => this.#shape("price", words, true);
    const parts = splitPrice(price, this.#node);
    const setAt = parts && setPrice(parts, shape);
    const size = setAt &&
      largestThat(2 * SMALLEST_EM, Math.floor(area.height / CAP_HEIGHT), (at) => {
        const { width, height } = setAt(at);
        return width <= area.width && height <= area.height;
      });
    if (setAt && size !== undefined) return setAt(size);

    // A phrase stays on one line, unless that would make it smaller than the name.
    const text = shape(parts ? joinPrice(parts) : price);
    const oneLine = fitText(text, area, { maxLines: 1, tight: true });
    const largest = Math.max(oneLine.metrics.size, this.#px(TYPE.name.size));
    const block = this.#fit("price", text, area, largest, true);
    const { width, height } = block;
    const lines = { align: "center", width } as const;
    return { width, height, draw: (surface, x, y, ink) => block.draw(surface, x, y, ink, lines) };
  }
}

async function prepareBarcode(node: ShelfLabelNode, context: Context): Promise<Widget | undefined> {
  const typed = node.barcode?.trim() ?? "";
  if (typed === "") return undefined;
  const { format, data, warning } = productCode(typed, node.barcode_format);
  if (warning) context.warn(warning, joinPath(context.path, "barcode"));
  const { prepare } = await loadBarcode();
  return atBarcode(context, () => prepare({ type: "barcode", format, data }, context));
}

/** Makes a shelf label ready to draw. */
export async function prepare(typed: ShelfLabelNode, context: Context): Promise<Widget> {
  const { isOffer, warnings } = reviewLabel(typed);
  for (const { path, message } of warnings) context.warn(message, joinPath(context.path, path));
  const node = isOffer ? typed : { ...typed, was: undefined };
  const barcode = await prepareBarcode(node, context);
  return {
    grows: "both",
    measure: (em) => ({ width: NATURAL.width * em, height: NATURAL.height * em }),
    paint: (surface, box, style) => new Label(node, context, surface, box, style).paint(barcode),
  };
}
