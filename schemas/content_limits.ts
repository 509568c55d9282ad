import { LIMITS } from "./limits.ts";
import { Rejection } from "./problem.ts";

/** Fields that hold nodes. A canvas's elements count as nodes too. */
const NODE_LISTS = ["children", "elements"];

/** Fields whose strings are drawn as text, at whatever depth in lists and table cells. */
const TEXT_FIELDS = [
  "text",
  "rows",
  "header",
  "title",
  "aside",
  "label",
  "trend",
  "labels",
  "series",
  "unit",
  "price",
  "currency",
  "detail",
  "was",
  "unit_price",
  "barcode",
];

/** Further such fields, for the types whose `name`, `data` or `value` is text. */
const TEXT_FIELD_BY_TYPE = new Map<unknown, string>([
  ["shelf-label", "name"],
  ["stat", "value"],
  ["qr", "data"],
  ["qrcode", "data"],
  ["barcode", "data"],
  ["text", "value"],
  ["multiline", "value"],
]);

/** A table's cells lie this deep: in a row, in an object. */
const TEXT_NESTING = 3;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/** Counts code points, and stops soon after the limit. */
function countCharacters(value: unknown, nesting = TEXT_NESTING): number {
  if (typeof value === "number") return String(value).length;
  if (typeof value === "string") {
    const isSurelyTooLong = value.length > 2 * LIMITS.textCharacters;
    return isSurelyTooLong ? value.length : [...value].length;
  }
  if (nesting === 0 || !isRecord(value)) return 0;
  if (!Array.isArray(value)) return countCharacters(value.text ?? value.name, nesting - 1);
  let count = 0;
  for (const item of value) {
    count += countCharacters(item, nesting - 1);
    if (count > LIMITS.textCharacters) break;
  }
  return count;
}

function charactersOf(node: unknown): number {
  if (!isRecord(node)) return countCharacters(node);
  const ownField = TEXT_FIELD_BY_TYPE.get(node.type);
  const fields = ownField === undefined ? TEXT_FIELDS : [...TEXT_FIELDS, ownField];
  return fields.reduce((sum, field) => sum + countCharacters(node[field]), 0);
}

/** Counts a table's cells and a chart's labels, which take memory even when they are empty. */
function cellsOf({ rows, header, labels }: Record<string, unknown>): number {
  const lengthOf = (list: unknown): number => Array.isArray(list) ? list.length : 0;
  const inRows = Array.isArray(rows) ? rows.map((row) => Math.max(1, lengthOf(row))) : [];
  return inRows.reduce((sum, cells) => sum + cells, lengthOf(header) + lengthOf(labels));
}

/** Refuses content, as parsed from JSON and not yet checked, that is past a limit. */
export function checkContentLimits(raw: unknown, path: string): void {
  function enforce(count: number, limit: number, what: string): void {
    if (count <= limit) return;
    throw Rejection.at(path, `Content is past the limit of ${limit.toLocaleString("en")} ${what}`);
  }

  const pending = [{ node: raw, depth: 1 }];
  let nodes = 1;
  let characters = 0;
  let cells = 0;
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { node, depth } = next;
    enforce(depth, LIMITS.depth, "levels of depth");
    characters += charactersOf(node);
    enforce(characters, LIMITS.textCharacters, "characters of text");
    if (!isRecord(node)) continue;
    cells += cellsOf(node);
    enforce(cells, LIMITS.cells, "table cells and chart labels");
    for (const field of NODE_LISTS) {
      const list = node[field];
      if (!Array.isArray(list)) continue;
      nodes += list.length;
      enforce(nodes, LIMITS.nodes, "nodes");
      for (const child of list) pending.push({ node: child, depth: depth + 1 });
    }
  }
}
