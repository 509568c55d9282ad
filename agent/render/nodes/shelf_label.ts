import type { ShelfLabelNode, TextAlign } from "../../../schemas/content.ts";
import { joinPath, Rejection } from "../../../schemas/problem.ts";
import { once } from "../cache.ts";
import { PriceField } from "../shelf_label/price_field.ts";
import { productCode } from "../shelf_label/product_code.ts";
import { reviewLabel } from "../shelf_label/review.ts";
import { GAP, MARGIN, type Scale, scaleOf, Space } from "../shelf_label/space.ts";
import { type Box, inset, type Surface } from "../surface.ts";
import { fitText, showsWhole } from "../text/fit.ts";
import type { Text } from "../text/text.ts";
import { type Context, SMALLEST_EM, type Style, type Widget } from "../widget.ts";

const loadBarcode = once(() => import("./barcode.ts"));

type Field = "name" | "detail" | "unit_price";

/** For each piece of text: its largest size, and the most height that it may take. */
const TYPE = {
  name: { size: 22, height: 36 },
  tallName: { size: 22, height: 44 },
  detail: { size: 13, height: 24 },
  unit_price: { size: 12, height: 24 },
};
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
  readonly #px: Scale = (length) => Math.round(length * this.#scale);
  /** Small print is never larger than the name. */
  #ceiling = Infinity;

  constructor(node: ShelfLabelNode, context: Context, surface: Surface, box: Box, style: Style) {
    this.#node = node;
    this.#context = context;
    this.#surface = surface;
    this.#box = box;
    this.#style = style;
    this.#scale = scaleOf(box);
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
    new PriceField(this.#node, this.#context, this.#surface, this.#px)
      .paint(space.rest, isWide ? "right" : "center", this.#style);
  }

  #codeHeight(barcode: Widget, usual: number): number {
    return Math.max(barcode.minimum?.height ?? 0, this.#px(usual));
  }

  #shape(field: Field, words: string, bold = false): Text {
    return this.#context.text(words.trim(), { bold }, joinPath(this.#context.path, field));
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
    const room = { width: space.rest.width, height };
    let block = fitText(text, room, { largest, balance: true });
    // A number that went on in the next line would read as two.
    if (field === "unit_price" && block.breaksWords) {
      block = fitText(text, room, { largest, maxLines: 1 });
    }
    if (!showsWhole(block, room)) {
      const path = joinPath(this.#context.path, field);
      this.#context.warn("The text does not fit the label and is cut short", path);
    }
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
