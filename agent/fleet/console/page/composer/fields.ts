// Finds what a person may want to change in any message. The server names messages by it too.
import { type Document, isObject, listOf, type Path, textAt, valueAt } from "./document.ts";

const DEEPEST = 40;
const LONGEST_NAME = 48;
const LONGEST_PRICE = 24;

/** One part of a message's form. */
export interface Field {
  /** `code` is a line that is not shown as words, and `address` is where live data comes from. */
  readonly kind: "line" | "lines" | "code" | "address" | "table" | "image" | "wifi";
  readonly path: Path;
  readonly label: string;
  /** Emptying it removes it from the message. */
  readonly isOptional?: boolean;
}

type Part = readonly [key: string, label: string, kind?: Field["kind"], isOptional?: boolean];

const PARTS: Readonly<Record<string, readonly Part[]>> = {
  "markdown": [["text", "Text", "lines"]],
  "header": [["title", "Title"], ["aside", "Beside the title", "line", true]],
  "stat": [["label", "Label", "line", true], ["value", "Figure"], ["unit", "Unit", "line", true]],
  "progress": [["value", "Per cent filled", "code"]],
  "qr": [["data", "QR code's link or text", "code"]],
  "barcode": [["data", "Barcode", "code"]],
  "shelf-label": [
    ["name", "Product"],
    ["price", "Price"],
    ["currency", "Currency", "code", true],
    ["was", "Old price, for an offer", "code", true],
    ["detail", "Size or origin", "line", true],
    ["unit_price", "Unit price", "line", true],
    ["barcode", "Barcode", "code", true],
  ],
};

/** Tells whether live data decides what a text says, or whether it shows. */
export function isLive(message: Document, path: Path): boolean {
  if (!("data" in message) || path[0] === "data") return false;
  const isConditional = (_: unknown, depth: number): boolean =>
    valueAt(message, [...path.slice(0, depth), "if"]) !== undefined;
  return /\{[{%]/.test(textAt(message, path)) || path.some(isConditional);
}

export function looksLikePrice(text: string): boolean {
  return text.length <= LONGEST_PRICE &&
    /^\D{0,4}\d+[.,](\d\d|[-–])\D{0,4}$|^\p{Sc} ?[\d.,]+$|^[\d.,]+ ?\p{Sc}$/u.test(text.trim());
}

/** Lists a message's fields, in reading order. */
export function fieldsOf(message: Document): Field[] {
  const sources = Object.entries(isObject(message.data) ? message.data : {});
  const pages = listOf(message.pages).flatMap((page, index) =>
    fieldsIn(valueAt(page, ["content"]), ["pages", index, "content"])
      .map((field) => ({ ...field, label: `Page ${index + 1}: ${field.label}` }))
  );
  return [...sources.flatMap(sourceFields), ...fieldsIn(message.content, ["content"]), ...pages];
}

function sourceFields([name, source]: [string, unknown]): Field[] {
  const title = name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
  const at = (key: string): Path => ["data", name, key];
  if (!isObject(source)) return [];
  if (typeof source.url === "string") {
    const isCalendar = source.format === "ics" || /\.ics($|\?)/.test(source.url);
    const label = isCalendar ? "Calendar address" : `Address of ${name}`;
    return [{ kind: "address", path: at("url"), label }];
  }
  if ("topic" in source) return [{ kind: "code", path: at("topic"), label: `Topic of ${name}` }];
  return isText(source.value) ? [{ kind: "line", path: at("value"), label: title }] : [];
}

function isText(value: unknown): value is string | number {
  return typeof value === "string" || typeof value === "number";
}

function fieldsIn(node: unknown, path: Path): Field[] {
  if (isText(node)) return [{ kind: "lines", path, label: "Text" }];
  if (!isObject(node) || path.length > 2 * DEEPEST) return [];
  const at = (...keys: Path): Path => [...path, ...keys];
  if ("each" in node) return fieldsIn(node.item, at("item"));
  switch (node.type) {
    case "text":
      return [{ kind: "lines", path: at("text"), label: labelOfText(node) }];
    case "table":
      return [{ kind: "table", path, label: "Table" }];
    case "image":
      return "url" in node
        ? [{ kind: "address", path: at("url"), label: "Picture's address" }]
        : [{ kind: "image", path, label: "Picture" }];
    case "canvas":
      return listOf(node.elements).flatMap((element, index): Field[] =>
        ["text", "multiline"].includes(textAt(element, ["type"]))
          ? [{ kind: "lines", path: at("elements", index, "value"), label: "Text" }]
          : []
      );
    case "row":
    case "column": {
      const fields = listOf(node.children)
        .flatMap((child, index) => fieldsIn(child, at("children", index)));
      return node.type === "row" ? namePrices(fields, node, path.length) : fields;
    }
  }
  if (node.type === "qr" && textAt(node, ["data"]).startsWith("WIFI:")) {
    return [{ kind: "wifi", path: at("data"), label: "Wi-Fi" }];
  }
  const parts = Object.hasOwn(PARTS, String(node.type)) ? PARTS[String(node.type)]! : [];
  return parts.map(([key, label, kind = "line", isOptional = false]) => (
    { kind, path: at(key), label, isOptional }
  ));
}

function labelOfText({ size, bold }: Document): string {
  if (size === "small") return "Small print";
  return bold === true || size === "large" || size === "huge" ? "Heading" : "Text";
}

/** A menu that is made of rows has each price after its item. */
function namePrices(fields: Field[], row: Document, depth: number): Field[] {
  const texts = fields.map(({ path }) => textAt(row, path.slice(depth)));
  return fields.map((field, index) => {
    const item = texts.slice(0, index).findLast((text) => text && !looksLikePrice(text));
    const isPrice = field.kind === "lines" && item && looksLikePrice(texts[index]!);
    return isPrice ? { ...field, kind: "line", label: `Price of ${item}` } : field;
  });
}

/** Returns the path of a cell's text. */
export function cellPath(root: unknown, path: Path): Path {
  return isObject(valueAt(root, path)) ? [...path, "text"] : path;
}

/** Lists the words that a message shows, without what live data fills in. */
export function wordsOf(message: Document): string[] {
  const paths = fieldsOf(message).flatMap(({ kind, path }): Path[] => {
    if (kind === "line" || kind === "lines") return [path];
    if (kind !== "table") return [];
    const rows = listOf(valueAt(message, [...path, "rows"])).map((_, row) => ["rows", row]);
    return [["header"], ...rows].map((row) => [...path, ...row]).flatMap((row) =>
      listOf(valueAt(message, row)).map((_, column) => cellPath(message, [...row, column]))
    );
  });
  return paths.filter((path) => !isLive(message, path))
    .flatMap((path) => textAt(message, path).split("\n"))
    .map((line) => line.replace(/^#+ |\*\*/g, "").trim()).filter(Boolean);
}

/** Returns a message's own `id`, or else its first words. */
export function nameOf(message: Document): string {
  const hasPicture = fieldsOf(message).some(({ label }) => label.includes("Picture"));
  const name = textAt(message, ["id"]) || wordsOf(message)[0] ||
    (hasPicture ? "Picture" : "Message without words");
  const letters = [...name.slice(0, 2 * LONGEST_NAME + 2)];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME).join("")}…` : name;
}

/** Returns the price and the currency of a message's first shelf label. */
export function priceOf(message: Document): { price?: string; currency?: string } {
  const path = fieldsOf(message).find(({ path }) => path.at(-1) === "price")?.path;
  if (!path) return {};
  const currency = textAt(message, path.with(-1, "currency"));
  return { price: textAt(message, path), currency };
}
