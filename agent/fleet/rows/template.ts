import { filledChild } from "../../../schemas/content.ts";
import { parseJson } from "../../../schemas/json.ts";
import { LIMITS } from "../../../schemas/limits.ts";
import type { MessageInput } from "../../../schemas/message.ts";
import { quote } from "../../../schemas/nearest.ts";
import { joinPath, messageOf, Rejection } from "../../../schemas/problem.ts";
import { columnKey } from "../tables/table.ts";
import type { Role } from "./damage.ts";
import { decodeFile } from "../tables/encoding.ts";
import { LiveNames } from "./live_template.ts";
import { encodePayload, type Payload } from "../requests.ts";

const PLACEHOLDER = /\{\{([^{}]*)\}\}/g;
/** Each level of content is an object in a list, and a message adds a few above them. */
const DEEPEST_JSON = 2 * LIMITS.depth + 8;
/** The paths of a live template that hold no Liquid, and so take a row's values as they are. */
const BESIDE_CONTENT = /^(\$schema|id|priority|from|until|during|refresh|locale|data)\b/;
/** As East Asian keyboards type them. */
const WIDE_FIGURES = /[０-９．，]+/g;
/** By a node's type and the field's name. */
const ROLES: Readonly<Record<string, Role>> = {
  "barcode.data": "code",
  "shelf-label.barcode": "code",
  "shelf-label.price": "price",
  "shelf-label.was": "price",
  "shelf-label.unit_price": "price",
  ".from": "time",
  ".until": "time",
};

/** One place where a template takes a column's value. */
export interface Use {
  /** As the template spells it. */
  readonly column: string;
  /** Such as `content.price`. */
  readonly path: string;
  readonly role: Role;
}

/** A message with `{{ column }}` in its strings. */
export class Template {
  readonly uses: Use[] = [];
  readonly #root: object;
  readonly #live: LiveNames | undefined;

  /** @throws {Rejection} with paths that start at `template`. */
  constructor(source: Payload, encoding?: string) {
    this.#root = readObject(encodePayload(source), encoding);
    this.#live = LiveNames.of(this.#root);
    this.#findUses(this.#root, "", 0);
  }

  /** Returns the message for a row. Values go into parsed strings, so they cannot add to it. */
  fill(cells: ReadonlyMap<string, string>): MessageInput {
    const live = this.#live;
    if (!live) return fillValue(this.#root, cells) as MessageInput;
    const entries = Object.entries(this.#root);
    const isDrawn = ([key]: [string, unknown]): boolean => !BESIDE_CONTENT.test(key);
    const row = new Map<string, string>();
    const rewrite = (_: string, value: unknown): unknown =>
      typeof value === "string"
        ? live.rewrite(value, (key) => row.set(key, cells.get(key) ?? ""))
        : value;
    const drawn = JSON.parse(JSON.stringify(Object.fromEntries(entries.filter(isDrawn)), rewrite));
    const rest = fillValue(
      Object.fromEntries(entries.filter((entry) => !isDrawn(entry))),
      cells,
    ) as { data: object };
    return { ...rest, data: live.withRow(rest.data, row), ...drawn };
  }

  #findUses(value: unknown, path: string, depth: number, role: Role = "text"): void {
    if (depth > DEEPEST_JSON) {
      throw Rejection.at("template", `It is nested beyond the limit of depth ${LIMITS.depth}`);
    }
    if (typeof value === "string" && this.#live && !BESIDE_CONTENT.test(path)) {
      for (const column of this.#live.columnsIn(value)) this.uses.push({ column, path, role });
    } else if (typeof value === "string") {
      const columns = [...value.matchAll(PLACEHOLDER)].map(([, name = ""]) => name.trim());
      if (columns.includes("") || value.replace(PLACEHOLDER, "").includes("{{")) {
        const message = `Expected {{ column }}, not ${quote(value)}`;
        throw Rejection.at(`template, ${path}`, message);
      }
      for (const column of columns) this.uses.push({ column, path, role });
    } else if (typeof value === "object" && value !== null) {
      for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
        this.#findUses(child, joinPath(path, key), depth + 1, roleOf(value, key));
      }
    }
  }
}

function readObject(bytes: Uint8Array, encoding: string | undefined): object {
  if (bytes.length > LIMITS.payloadBytes) {
    throw Rejection.at("template", `It is over the limit of ${LIMITS.payloadBytes / 2 ** 20} MiB`);
  }
  const text = decodeTemplate(bytes, encoding).trim();
  if (!text.startsWith("{")) {
    const found = text === "" ? "it is empty" : `it starts with ${quote(text.split("\n", 1)[0]!)}`;
    const expected = 'Expected a message in JSON, such as {"content": "{{ name }}"}';
    throw Rejection.at("template", `${expected}, but ${found}`);
  }
  try {
    return parseJson(text) as object;
  } catch (error) {
    const hint = /"\s*:\s*\{\{/.test(text) ? '. Put each {{ column }} in quotes: "{{ name }}"' : "";
    throw Rejection.at("template", messageOf(error) + hint);
  }
}

function decodeTemplate(bytes: Uint8Array, encoding: string | undefined): string {
  try {
    return decodeFile(bytes, encoding);
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    throw new Rejection(error.errors.map((one) => ({ ...one, path: `template, ${one.path}` })));
  }
}

function roleOf(node: object, key: string | number): Role {
  const type = "type" in node && typeof node.type === "string" ? node.type : "";
  return ROLES[`${type}.${key}`] ?? "text";
}

function fillValue(
  value: unknown,
  cells: ReadonlyMap<string, string>,
  role: Role = "text",
): unknown {
  if (typeof value === "string") {
    return value.replace(PLACEHOLDER, (_, column: string) => {
      const cell = cells.get(columnKey(column)) ?? "";
      return role === "text" ? cell : cell.replace(WIDE_FIGURES, (wide) => wide.normalize("NFKC"));
    });
  }
  if (Array.isArray(value)) return value.map((item) => fillValue(item, cells));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, child]) => {
      const filled = key === "children" && Array.isArray(child)
        ? child.map((item) => fillChild(item, cells))
        : fillValue(child, cells, roleOf(value, key));
      // An empty cell means "none": no old price, no end date. Only a text may be blank.
      const isLeftOut = filled === "" && child !== "" && key !== "text" &&
        !(key === "value" && !("type" in value));
      return isLeftOut ? [] : [[key, filled]];
    }),
  );
}

function fillChild(child: unknown, cells: ReadonlyMap<string, string>): unknown {
  const filled = fillValue(child, cells);
  return typeof child === "string" ? filledChild(child, String(filled)) : filled;
}
