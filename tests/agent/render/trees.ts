// Random content of every kind of node, with awkward values in every field.
import * as fc from "fast-check";
import { encodePng } from "../../../agent/render/png.ts";

const oneOf = fc.constantFrom;
const upTo = (max: number, min = 0) => fc.integer({ min, max });
const list = (item, maxLength: number, minLength = 0) => fc.array(item, { minLength, maxLength });

const PIECES = [
  "a",
  "Word",
  " ",
  "\n",
  "-",
  "\u00ad",
  "1,29",
  "€",
  "שלום",
  "مرحبا",
  "茶",
  "ไทย",
  "\u0301",
  "\u202e",
  "\u200d",
  "\ud800",
  "🦊",
  "\0",
];
const words = fc.oneof(
  list(oneOf(...PIECES), 12).map((pieces) => pieces.join("")),
  fc.string({ unit: "binary", maxLength: 8 }),
  oneOf("Open", "W".repeat(90), "many words ".repeat(30)),
);
const pixels = fc.oneof({ arbitrary: upTo(24), weight: 4 }, upTo(300), oneOf(0, 1, 4096));
const length = fc.oneof(upTo(300), oneOf(0, 1, 4096, "0%", "0.01%", "33.3%", "50%", "100%"));
const color = oneOf("black", "white", "red");
const size = fc.oneof(upTo(60, 6), oneOf(6.5, 1000, "fit", "small", "normal", "large", "huge"));
const align = oneOf("left", "center", "right", "start", "end");
const font = oneOf("inter", "serif", "mono", "condensed", "unknown");
const bold = fc.boolean();
const number = fc.oneof(upTo(100, -100), fc.double({ min: -1e15, max: 1e15, noNaN: true }));
const price = fc.oneof(oneOf("1,29", "1.299,00", "5.–", "Free"), number, words);
const digits = oneOf("4006381333931", "400638133393", "96385074", "03600029145", "SKU-8", "");
const cells = list(
  fc.oneof(
    words,
    number,
    oneOf(null),
    fc.record({ text: words, bold, color, background: color, span: upTo(3, 1) }),
  ),
  4,
);
const icon = oneOf("wifi", "coffee", "");
const MARKS = ["\n# ", "\n\n", "\n- ", "\n  1. ", "\n> ", "\n\n---\n", "**", "*", "~~", "`", "|"];
const markdown = list(fc.oneof(words, oneOf(...MARKS, "\n\na|b\n-|-:\n1|2\n")), 8)
  .map((pieces) => pieces.join(""));
const PICTURE = encodePng({ width: 3, height: 2, pixels: Uint8Array.of(0, 1, 2, 1, 0, 1) })
  .toBase64();

const BOX = {
  width: length,
  height: length,
  grow: oneOf(0, 1e-9, 0.5, 1, 1000),
  padding: fc.oneof(pixels, list(pixels, 4, 1)),
  border: fc.oneof(pixels, fc.boolean()),
  background: fc.oneof(color, oneOf("light", "dark")),
  radius: fc.oneof(pixels, fc.boolean()),
  font,
};

/** Most optional fields are left out, or hardly a node would have room to be drawn. */
function node(type: string, required: object, optional: object = {}) {
  const rarely = Object.entries({ ...optional, ...BOX }).map(([key, value]) => [
    key,
    fc.oneof({ arbitrary: oneOf(undefined), weight: key in BOX ? 5 : 1 }, value),
  ]);
  return fc.record({ type: oneOf(type), ...required, ...Object.fromEntries(rarely) });
}

const element = fc.oneof(
  fc.record({ type: oneOf("text"), value: words, x: upTo(300, -50), y: upTo(200, -50) }),
  fc.record({ type: oneOf("circle"), x: oneOf(0, "50%"), y: upTo(200), radius: upTo(300, 1) }),
);

/** A generator for each kind of node that draws something itself. */
export const LEAVES = {
  "text": [{ text: fc.oneof(words, number) }, { size, bold, italic: bold, align, color }],
  "markdown": [{ text: markdown }, { size, align, color }],
  "header": [{ title: words }, { icon, aside: words, size, color }],
  "stat": [{ value: fc.oneof(words, number) }, {
    ...{ unit: words, label: words, icon, size, color },
    trend: fc.oneof(oneOf("up", "-3 %"), number, words),
  }],
  "image": [{ data: oneOf(PICTURE, PICTURE, PICTURE, "AAAA") }, {
    fit: oneOf("contain", "cover", "stretch", "none"),
    dither: oneOf("floyd-steinberg", "atkinson", "ordered", "none"),
  }],
  "qr": [{ data: words }, { error_correction: oneOf(..."LMQH") }],
  "barcode": [{
    format: oneOf("ean13", "ean8", "upca", "code128", "code39", "datamatrix"),
    data: fc.oneof(digits, words),
  }, { show_text: fc.boolean() }],
  "icon": [{ name: oneOf("wifi", "mdi:coffee", "alert", "wify") }, { size, color }],
  "table": [{ rows: list(cells, 5) }, {
    header: fc.oneof(fc.boolean(), cells),
    align: fc.oneof(align, list(align, 4)),
    lines: fc.boolean(),
    ...{ size, color, font },
  }],
  "chart": [{}, {
    values: list(fc.option(number), 12, 1),
    series: list(
      fc.record({ name: words, values: list(fc.option(number), 12), kind: oneOf("line", "bar") }),
      6,
      1,
    ),
    kind: oneOf("line", "bar"),
    labels: list(words, 12),
    min: number,
    max: number,
    unit: oneOf("", "°", " kilowatt hours"),
    color,
  }],
  "progress": [{ value: fc.double({ min: 0, max: 100, noNaN: true }) }, { color }],
  "shelf-label": [{ name: words, price }, {
    currency: oneOf("", "€", "kr", "CHF"),
    currency_position: oneOf("before", "after"),
    detail: words,
    was: price,
    unit_price: price,
    barcode: digits,
    font,
  }],
  "canvas": [{ elements: list(element, 3) }, { rotate: oneOf(0, 90) }],
};

const leaf = fc.oneof(
  words,
  ...Object.entries(LEAVES).map(([type, fields]) => node(type, ...fields)),
);

/** Returns a generator of content that is at most `depth` rows and columns deep. */
export function trees(depth: number) {
  if (depth === 0) return leaf;
  const children = list(trees(depth - 1), 4);
  const fields = {
    gap: pixels,
    align: oneOf("start", "center", "end", "stretch"),
    justify: oneOf("start", "center", "end", "space-between", "space-around", "space-evenly"),
    divider: fc.boolean(),
    color,
  };
  const group = (type: string) => node(type, { children }, fields);
  return fc.oneof({ arbitrary: leaf, weight: 2 }, group("row"), group("column"));
}
