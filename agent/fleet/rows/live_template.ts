// In a rollout of a live template, `{{ }}` names a column or is the sign's Liquid. A row's values go
// into the message as a constant, and never into its Liquid, so they stay text.
import { columnKey } from "../tables/table.ts";

const PLACEHOLDER = /\{\{([^{}]*)\}\}/g;
const TAG = /\{%[^%]*%\}/g;
const DEFINITION = /\b(?:assign|capture|for|increment|decrement) +([\p{L}\d_-]+)/gu;
const FIRST_NAME = /^(?:not +)?([\p{L}\d_-]+)(?=$|[.[| ])/u;

/** Tells a rollout's columns from the Liquid in the content of a message that has `data`. */
export class LiveNames {
  readonly #names: Set<string>;
  /** The constant that holds the row. */
  readonly #row: string;

  /** Returns the names of a message, if it is a live template. */
  static of(message: object): LiveNames | undefined {
    const { data } = message as { data?: unknown };
    return data?.constructor === Object ? new LiveNames(message, Object.keys(data)) : undefined;
  }

  private constructor(message: object, sources: readonly string[]) {
    const names = this.#names = new Set([...sources, "now", "forloop"]);
    JSON.stringify(message, (_, value) => {
      if (value?.each !== undefined) names.add(String(value.as ?? "item"));
      for (const tag of typeof value === "string" ? value.match(TAG) ?? [] : []) {
        for (const [, name] of tag.matchAll(DEFINITION)) names.add(name!);
      }
      return value;
    });
    this.#row = "row";
    while (names.has(this.#row)) this.#row += "_";
  }

  /** Lists the columns that a string of the content names. */
  columnsIn(text: string): string[] {
    return [...text.matchAll(PLACEHOLDER)].map(([, inside]) => inside!.trim())
      .filter((inside) => this.#isColumn(inside));
  }

  /** Has a string read its columns from the row. `onColumn` is told the key of each. */
  rewrite(text: string, onColumn: (key: string) => void): string {
    return text.replace(PLACEHOLDER, (whole, inside: string) => {
      if (!this.#isColumn(inside.trim())) return whole;
      onColumn(columnKey(inside));
      return `{{ ${this.#row}[${JSON.stringify(columnKey(inside))}] }}`;
    });
  }

  /** Returns `data` with a row's values. */
  withRow(data: object, values: ReadonlyMap<string, string>): object {
    return values.size === 0
      ? data
      : { ...data, [this.#row]: { value: Object.fromEntries(values) } };
  }

  /** `sign` alone is the column, and `sign.id` is Liquid. */
  #isColumn(inside: string): boolean {
    if (/^$|^-|-$|\||^["'(]|^sign[.[]/.test(inside)) return false;
    return !this.#names.has(FIRST_NAME.exec(inside)?.[1] ?? "");
  }
}
