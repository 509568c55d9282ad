import { Context, type Liquid, Output, type Template, toValueSync, Value } from "liquidjs";
import { BUILT_IN_NAMES } from "../../../schemas/data.ts";
import { didYouMean, quote } from "../../../schemas/nearest.ts";
import { messageOf, Rejection } from "../../../schemas/problem.ts";
import { finishEscapes, type Markup } from "./escape.ts";
import { liquidFor, type Region } from "./liquid.ts";
import { Time } from "./time.ts";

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

/** A string of a template, parsed. */
export class Expression {
  readonly path: string;
  readonly #liquid: Liquid;
  readonly #markup: Markup;
  readonly #templates: Template[];
  /** Present if the string is one `{{ }}`, whose value need not be text. */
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
      const [first, second] = this.#templates = liquid.parse(text);
      const isWhole = first instanceof Output && !second && markup === "plain";
      this.#whole = isWhole
        ? new Value((first.token as { content?: string }).content!, liquid)
        : undefined;
      this.#variables = liquid.globalVariableSegmentsSync(this.#templates);
    } catch (error) {
      const filter = /undefined filter: (\w+)/.exec(messageOf(error))?.[1];
      const hint = filter ? didYouMean(filter, Object.keys(liquid.filters)) : "";
      throw Rejection.at(path, `Cannot read the Liquid: ${explainLiquid(error)}${hint}`);
    }
    const known = [...names, ...BUILT_IN_NAMES];
    for (const [name] of this.#variables) {
      if (typeof name !== "string" || known.includes(name)) continue;
      const hint = didYouMean(name, known) || `; known are ${known.join(", ")}`;
      throw Rejection.at(path, `Unknown name ${quote(name)}${hint}`);
    }
  }

  /** Whether the string is one `{{ }}`, with nothing after its last filter. */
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

  evaluate(scope: Scope): unknown {
    const { options } = this.#liquid;
    const context = new Context({}, options, { globals: scope, sync: true }, {
      liquid: this.#liquid,
    });
    if (this.#whole) return toValueSync(this.#whole.value(context, false));
    return finishEscapes(this.#liquid.renderSync(this.#templates, context), this.#markup);
  }

  /**
   * Says which field the data lacks, as when it is mistyped or a service has changed. A frozen
   * object, such as an event, always has the same fields, so none of those `isOptional`.
   */
  missingField(scope: Scope, { isOptional = this.#hasFallback } = {}): string | undefined {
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

/** Names the kind of a value. */
export function kindOf(value: unknown): string {
  if (value instanceof Time) return "a time, for the date filter";
  if (Array.isArray(value)) return "a list";
  return typeof value === "string"
    ? "text"
    : typeof value === "object"
    ? "an object"
    : `a ${typeof value}`;
}
