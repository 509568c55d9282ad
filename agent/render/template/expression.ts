import {
  AssignTag,
  Context,
  type Liquid,
  Output,
  type Template,
  toValueSync,
  Value,
} from "liquidjs";
import { BUILT_IN_NAMES } from "../../../schemas/data.ts";
import { didYouMean, quote } from "../../../schemas/nearest.ts";
import { messageOf, Rejection } from "../../../schemas/problem.ts";
import { finishEscapes, type Markup } from "./escape.ts";
import { liquidFor, type Region } from "./liquid.ts";
import { CONDITION_OPERATORS } from "./operators.ts";
import { Time } from "./time.ts";
import { kindOf } from "./values.ts";

/** The values that a template can name. */
export type Scope = Readonly<Record<string, unknown>>;

const MOST_NAMED = 8;
const LIST_FIELDS = ["size", "first", "last"];

/** Tells whether a string holds Liquid. */
export function hasLiquid(text: string): boolean {
  return text.includes("{{") || text.includes("{%");
}

/** Returns an error of Liquid's in the words of a sentence, without its excerpt. */
export function explainLiquid(error: unknown): string {
  const message = messageOf(error).split("\n", 1)[0]!.replace(/, line:\d+, col:\d+$/, "").slice(
    0,
    300,
  );
  return message.charAt(0).toUpperCase() + message.slice(1);
}

/** Liquid's errors do not say what to write for the operators of other languages. */
function hintFor(message: string, liquid: Liquid): string {
  const filter = /undefined filter: (\w+)/.exec(message)?.[1];
  if (filter) return didYouMean(filter, Object.keys(liquid.filters));
  if (/after filter name/.test(message)) return ". To compare a filter's result, assign it first";
  return /before filter|invalid (range|value)/i.test(message)
    ? '. Liquid has "==", "and", "or" and "not", has no brackets, and counts with filters such as "plus"'
    : "";
}

/** A string of a template, parsed. */
export class Expression {
  readonly path: string;
  readonly #liquid: Liquid;
  readonly #markup: Markup;
  readonly #templates: Template[];
  /** Present if the string is one `{{ }}` after any `assign` tags, as its value need not be text. */
  readonly #whole: Value | undefined;
  readonly #variables: unknown[][];
  /** Whether the string says itself what to do without a value. */
  readonly #hasFallback: boolean;

  /** @throws {Rejection} if it is no Liquid, or uses a name that is not among `names`. */
  constructor(
    text: string,
    path: string,
    names: readonly string[],
    region: Region,
    markup: Markup,
  ) {
    const liquid = this.#liquid = liquidFor(region, markup);
    this.path = path;
    this.#markup = markup;
    this.#hasFallback = /\{%|\bdefault\b/.test(text);
    try {
      const templates = this.#templates = liquid.parse(text);
      const last = templates.at(-1);
      const isWhole = markup === "plain" && last instanceof Output &&
        templates.slice(0, -1).every((template) => template instanceof AssignTag);
      this.#whole = isWhole
        ? new Value((last.token as { content?: string }).content!, liquid)
        : undefined;
      this.#variables = liquid.globalVariableSegmentsSync(this.#templates);
    } catch (error) {
      const hint = hintFor(messageOf(error), liquid);
      throw Rejection.at(path, `Cannot read the Liquid: ${explainLiquid(error)}${hint}`);
    }
    const known = [...names, ...BUILT_IN_NAMES];
    for (const [name] of this.#variables) {
      if (typeof name !== "string" || known.includes(name)) continue;
      const hint = didYouMean(name, known) || `; known are ${known.join(", ")}`;
      throw Rejection.at(path, `Unknown name ${quote(name)}${hint}`);
    }
  }

  /** Whether the string gives one value, which need not be text. */
  get isWhole(): boolean {
    return this.#whole !== undefined;
  }

  /** Whether two values stand side by side, of which Liquid would quietly take one. */
  get hasStrayValue(): boolean {
    return this.#templates.some((template) => {
      if (!(template instanceof Output)) return false;
      const { postfix } = template.value.initial;
      const operators = postfix.filter((token) => "operator" in token && token.operator !== "not");
      const values = postfix.filter((token) => !("operator" in token));
      return values.length !== operators.length + 1;
    });
  }

  evaluate(scope: Scope, { isCondition = false } = {}): unknown {
    const liquid = this.#liquid;
    const { options: plain } = liquid;
    const options = isCondition
      ? { ...plain, operators: { ...plain.operators, ...CONDITION_OPERATORS } }
      : plain;
    const context = new Context({}, options, { globals: scope, sync: true }, { liquid });
    if (!this.#whole) {
      return finishEscapes(liquid.renderSync(this.#templates, context), this.#markup);
    }
    if (this.#templates.length > 1) liquid.renderSync(this.#templates.slice(0, -1), context);
    return toValueSync(this.#whole.value(context, false));
  }

  /**
   * Says which field the data lacks, as when it is mistyped or a service has changed. A frozen
   * object, such as an event, always has the same fields, so even a condition is told of it.
   */
  missingField(scope: Scope, { isCondition = false } = {}): string | undefined {
    const isOptional = isCondition || this.#hasFallback;
    for (const keys of this.#variables) {
      let value: unknown = scope;
      for (const [index, key] of keys.entries()) {
        if (value === undefined || value === null) break;
        if (typeof key !== "string" && !Array.isArray(value) || Array.isArray(key)) break;
        if (typeof key === "string" && !Object.hasOwn(Object(value), key)) {
          if (LIST_FIELDS.includes(key)) break;
          const isObject = typeof value === "object" && !Array.isArray(value) &&
            !(value instanceof Time);
          if (isObject && isOptional && !Object.isFrozen(value)) break;
          const known = Object.keys(isObject ? value : {});
          const hint = known.length === 0 ? `; it is ${kindOf(value)}` : didYouMean(key, known) ||
            `; it has ${known.slice(0, MOST_NAMED).map(quote).join(", ")}`;
          return `${quote(keys.slice(0, index).join("."))} has no field ${quote(key)}${hint}`;
        }
        value = (value as Record<string, unknown>)[key as string];
      }
    }
    return undefined;
  }
}
