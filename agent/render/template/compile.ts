import { z } from "zod";
import { check } from "../../../schemas/check.ts";
import { variableProblem } from "../../../schemas/data.ts";
import { LIMITS } from "../../../schemas/limits.ts";
import { joinPath, Rejection } from "../../../schemas/problem.ts";
import { type Markup, markupOf } from "./escape.ts";
import { Expression, hasLiquid } from "./expression.ts";
import type { Region } from "./liquid.ts";

/** A piece of a template's JSON, with its Liquid parsed. */
export type Part =
  & { readonly path: string }
  & (
    | { readonly kind: "constant"; readonly value: unknown }
    | { readonly kind: "liquid"; readonly expression: Expression; readonly written: string }
    | { readonly kind: "list"; readonly items: readonly Item[] }
    | { readonly kind: "object"; readonly fields: ReadonlyMap<string, Part> }
  );

/** An item of a list, which may be left out or repeated. */
export interface Item {
  /** The `item` of a wrapper is an item again, as it may have an `if` or an `each` of its own. */
  readonly body: Part | Item;
  readonly condition?: Expression | undefined;
  readonly each?: {
    readonly list: Expression;
    readonly as: string;
    readonly limit: number | Expression;
  };
}

/** Each level of content is an object in a list, and an `each` adds one. */
const DEEPEST_JSON = 3 * LIMITS.depth;
const MOST_EXPRESSIONS = LIMITS.cells;
/** These decide what nodes there are, which data must not. */
const STRUCTURE = ["type", "children", "elements", "series"];

const expressionText = z.string().min(1);
const wrapperSchema = z.strictObject({
  if: expressionText.optional(),
  each: expressionText.optional(),
  as: z.string().superRefine((name, context) => {
    const problem = variableProblem(name);
    if (problem) context.addIssue(problem);
  }).default("item"),
  limit: z.union([
    z.int().min(0),
    z.string().refine(hasLiquid, "Expected a number, or Liquid that gives one"),
  ]).optional(),
  item: z.unknown().refine((item) => item !== undefined, "Missing: expected the item to repeat"),
});

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Parses the content of a template's pages. */
export class Compiler {
  readonly #region: Region;
  #expressions = 0;

  constructor(region: Region) {
    this.#region = region;
  }

  /** @throws {Rejection} with the path of the first mistake. */
  compile(
    value: unknown,
    path: string,
    names: readonly string[],
    depth = 0,
    markup: Markup = "plain",
  ): Part {
    if (depth > DEEPEST_JSON) {
      throw Rejection.at(path, `Content is past the limit of ${LIMITS.depth} levels of depth`);
    }
    if (typeof value === "string" && hasLiquid(value)) {
      return {
        kind: "liquid",
        path,
        written: value,
        expression: this.#parse(value, path, names, markup),
      };
    }
    if (Array.isArray(value)) {
      const items = value.map((item, index) =>
        this.#item(item, joinPath(path, index), names, depth + 1)
      );
      return { kind: "list", path, items };
    }
    if (!isObject(value)) return { kind: "constant", path, value };
    const fields = new Map<string, Part>();
    for (const [key, field] of Object.entries(value)) {
      const at = joinPath(path, key.slice(0, 64));
      if (key === "if" || key === "each") {
        throw Rejection.at(at, `"${key}" goes only on an item of a list, such as a column's child`);
      }
      if (STRUCTURE.includes(key) && typeof field === "string" && hasLiquid(field)) {
        throw Rejection.at(
          at,
          `Data cannot give "${key}". Write the nodes out, with "if" or "each"`,
        );
      }
      fields.set(key, this.compile(field, at, names, depth + 1, markupOf(value, key)));
    }
    return { kind: "object", path, fields };
  }

  #item(value: unknown, path: string, names: readonly string[], depth: number): Item {
    if (!isObject(value) || depth > DEEPEST_JSON) {
      return { body: this.compile(value, path, names, depth) };
    }
    const { if: written, ...rest } = value;
    const text = check(expressionText.optional(), written, joinPath(path, "if"));
    const conditionFor = (names: readonly string[]): Expression | undefined =>
      text === undefined ? undefined : this.#parseBare(text, joinPath(path, "if"), names);
    if (!("each" in value || "item" in value)) {
      return { condition: conditionFor(names), body: this.compile(rest, path, names, depth) };
    }
    const { each, as, limit = Infinity, item } = check(wrapperSchema, value, path);
    if (each === undefined && ("as" in value || "limit" in value)) {
      throw Rejection.at(
        joinPath(path, "each"),
        "Missing: expected the list to repeat the item for",
      );
    }
    const inner = each === undefined ? names : [...names, as, "forloop"];
    const body = this.#item(item, joinPath(path, "item"), inner, depth + 1);
    const list = each && this.#parseBare(each, joinPath(path, "each"), names);
    const most = typeof limit === "number"
      ? limit
      : this.#parse(limit, joinPath(path, "limit"), names, "plain");
    return { body, condition: conditionFor(inner), ...list && { each: { list, as, limit: most } } };
  }

  /** `if` and `each` need no braces, but may have them. */
  #parseBare(text: string, path: string, names: readonly string[]): Expression {
    const expression = this.#parse(
      hasLiquid(text) ? text.trim() : `{{ ${text} }}`,
      path,
      names,
      "plain",
    );
    if (expression.isWhole) return expression;
    throw Rejection.at(path, 'Expected one expression, such as "air.temperature > 25"');
  }

  #parse(text: string, path: string, names: readonly string[], markup: Markup): Expression {
    if (++this.#expressions > MOST_EXPRESSIONS) {
      const limit = MOST_EXPRESSIONS.toLocaleString("en");
      throw Rejection.at(path, `The template is past the limit of ${limit} strings with Liquid`);
    }
    const expression = new Expression(text, path, names, this.#region, markup);
    if (!expression.hasStrayValue) return expression;
    throw Rejection.at(
      path,
      'Expected an operator such as "==" or "and", or a "|", between two values. ' +
        'Liquid counts with filters, as in "a | plus: 1"',
    );
  }
}
