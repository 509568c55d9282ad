import { toValue } from "liquidjs";
import { LIMITS } from "../../../schemas/limits.ts";
import { joinPath, type Problem } from "../../../schemas/problem.ts";
import type { Item, Part } from "./compile.ts";
import { explainLiquid, type Expression, type Scope } from "./expression.ts";
import { isTrue, kindOf, textOf } from "./values.ts";

/** More than any page within the limits takes, and few enough to stop lists within lists soon. */
const MOST_STEPS = 100_000;

/** A value that Liquid gave, and where it stands. */
export interface Field {
  /** In the template. */
  readonly path: string;
  /** In the filled-in node. */
  readonly keys: readonly PropertyKey[];
  readonly value: unknown;
}

/** A node that is filled in, but not yet checked. */
export interface FilledNode {
  /** In the template. */
  readonly path: string;
  /** Text, or the node with no children. */
  value: unknown;
  readonly fields: Field[];
  /** Whether data decides anything in it, its children apart. */
  hasData: boolean;
  /** For a string among children, as the template has it. */
  readonly written?: string;
  children?: FilledNode[];
}

/** Fills in a template's pages. With no scope it gives their outline: every item once, and no values. */
export class Filler {
  /** What could not be filled in. */
  readonly losses: Problem[] = [];
  readonly #zone: string;
  #steps = 0;

  constructor(zone: string) {
    this.#zone = zone;
  }

  node(part: Part, scope: Scope | undefined): FilledNode {
    const node: FilledNode = { path: part.path, value: undefined, fields: [], hasData: false };
    node.value = this.#value(part, scope, node, []);
    return node;
  }

  #value(part: Part, scope: Scope | undefined, node: FilledNode, keys: PropertyKey[]): unknown {
    this.#steps++;
    if (part.kind === "constant") return part.value;
    if (part.kind === "liquid") {
      const value = scope
        ? this.#evaluate(part.expression, scope, (value) => this.#plain(value)) ?? ""
        : "";
      node.fields.push({ path: part.path, keys, value });
      node.hasData = true;
      return value;
    }
    if (part.kind === "object") {
      return Object.fromEntries(
        part.fields.entries().map((
          [key, field],
        ) => [key, this.#value(field, scope, node, [...keys, key])]),
      );
    }
    const items = part.items.values().flatMap((item) => this.#expand(item, scope));
    if (joinPath("", ...keys) === "children") {
      node.children = items.map(([part, scope]) => ({
        ...this.node(part, scope),
        ...part.kind === "liquid" && { written: part.written },
      })).toArray();
      return [];
    }
    node.hasData ||= part.items.some(({ each, condition }) => each ?? condition);
    return items.map(([part, scope], index) => this.#value(part, scope, node, [...keys, index]))
      .toArray();
  }

  *#expand(
    { body, each, condition }: Item,
    scope: Scope | undefined,
  ): Generator<[Part, Scope | undefined]> {
    const { limit = 1 } = each ?? {};
    let left = typeof limit === "number"
      ? limit
      : scope && this.#evaluate(limit, scope, Number) || 0;
    for (const inner of each && scope ? this.#scopesOf(each, scope) : [scope]) {
      if (condition && inner && !this.#evaluate(condition, inner, isTrue, { isCondition: true })) {
        continue;
      }
      if (inner && left-- < 1) return;
      if ("kind" in body) yield [body, inner];
      else yield* this.#expand(body, inner);
    }
  }

  *#scopesOf({ list, as }: NonNullable<Item["each"]>, scope: Scope): Generator<Scope> {
    const items = this.#evaluate(list, scope, listOf) ?? [];
    const { length } = items;
    for (const [index0, item] of items.entries()) {
      if (++this.#steps > MOST_STEPS) {
        const message = `The lists are past the limit of ${MOST_STEPS.toLocaleString("en")} values`;
        return void this.losses.push({ path: list.path, message });
      }
      const forloop = {
        index0,
        index: index0 + 1,
        length,
        first: !index0,
        last: index0 === length - 1,
      };
      yield { ...scope, [as]: item, forloop };
    }
  }

  #evaluate<T>(
    expression: Expression,
    scope: Scope,
    convert: (value: unknown) => T,
    options?: { isCondition: boolean },
  ): T | undefined {
    const { path } = expression;
    try {
      const missing = expression.missingField(scope, options);
      if (missing) this.losses.push({ path, message: missing });
      return convert(expression.evaluate(scope, options));
    } catch (error) {
      this.losses.push({ path, message: explainLiquid(error) });
      return undefined;
    }
  }

  /** Lets through only text, numbers and lists of them, so that data never becomes a node. */
  #plain(value: unknown, depth = 0): unknown {
    if (Array.isArray(value) && depth < 2) return value.map((item) => this.#plain(item, depth + 1));
    if (typeof value === "number" && Number.isFinite(value)) return value;
    const text = textOf(value, this.#zone);
    if (text.length <= LIMITS.payloadBytes) return text;
    throw new Error(`The text is past the limit of ${LIMITS.payloadBytes / 2 ** 20} MiB`);
  }
}

/** An object gives its pairs of key and value, as in Liquid's own `for`. */
function listOf(given: unknown): readonly unknown[] {
  const value = toValue(given) ?? "";
  if (Array.isArray(value)) return value;
  if (typeof value === "object") return Object.entries(value);
  if (value === "") return [];
  throw new Error(`Expected a list, not ${kindOf(value)}`);
}
