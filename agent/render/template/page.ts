import { check } from "../../../schemas/check.ts";
import {
  checkContentLimits,
  type Content,
  contentSchema,
  filledChild,
} from "../../../schemas/content.ts";
import type { Page } from "../../../schemas/message.ts";
import { joinPath, type Problem, Rejection } from "../../../schemas/problem.ts";
import type { Rendering } from "../render.ts";
import type { Field, FilledNode } from "./fill.ts";

/** Draws checked content. */
export type Draw = (page: Page) => Promise<Rendering>;

/** Each try at drawing finds one bad value. Past this many, every node that has data is left out. */
const MOST_TRIES = 20;
const CHILD = /^\.children\[(\d+)\]/;

/** Returns the problems that `work` is rejected for. */
function problemsOf(work: () => unknown): readonly Problem[] {
  try {
    work();
    return [];
  } catch (error) {
    if (error instanceof Rejection) return error.errors;
    throw error;
  }
}

function contentOf({ value, written, children }: FilledNode): unknown {
  if (written !== undefined && typeof value === "string") return filledChild(written, value);
  return children ? { ...value as object, children: children.map(contentOf) } : value;
}

/** Finds the value that a problem of a node is about. */
function fieldAt({ fields, path: base }: FilledNode, path: string): Field | undefined {
  return fields.find(({ keys }) => {
    const own = joinPath(base, ...keys);
    return path.startsWith(own) && /^$|^[.[]/.test(path.slice(own.length));
  });
}

/** Sets a value of a node; `undefined` leaves its key out. */
function assign(node: FilledNode, { keys }: Field, value: unknown): void {
  type Holder = Record<PropertyKey, unknown>;
  const trail = ["value", ...keys];
  const last = trail.pop()!;
  const holder = trail.reduce((holder, key) => holder[key] as Holder, node as unknown as Holder);
  if (value === undefined) delete holder[last];
  else holder[last] = value;
}

/** The ways to say "nothing". An optional key is left out, and a needed one is empty. */
function emptyForms({ keys }: Field): unknown[] {
  const key = keys.at(-1);
  // A canvas would skip an element that has no `value`, where a node is refused.
  return typeof key === "string" && key !== "value" ? [undefined, ""] : [""];
}

/** The forms that a value can take, of which its field gets the first that it accepts. */
function formsOf({ value, keys }: Field): unknown[] {
  if (value === "") return [];
  if (Array.isArray(value)) return keys.length > 0 ? [value, value.join(", ")] : [value.join(", ")];
  if (typeof value === "number") return [value, String(Number(value.toPrecision(15)))];
  if (value === "true" || value === "false") return [value, value === "true"];
  return Number.isFinite(Number(value)) ? [value, Number(value)] : [value];
}

/**
 * Finds the mistakes in a template's outline that no data could put right, in every branch.
 *
 * @throws {Rejection} with their paths.
 */
export async function checkOutline(root: FilledNode, draw: Draw): Promise<void> {
  const mistakesIn = (node: FilledNode): Problem[] => [
    ...problemsOf(() => check(contentSchema, node.value, node.path))
      .filter(({ path, message }) => message.startsWith("Unknown key") || !fieldAt(node, path)),
    ...node.children?.flatMap(mistakesIn) ?? [],
  ];
  checkContentLimits(contentOf(root), root.path);
  const mistakes = mistakesIn(root);
  if (mistakes.length > 0) throw new Rejection(mistakes.slice(0, MOST_TRIES));

  // An unknown icon or a wrong check digit shows only in drawing.
  const constant = (node: FilledNode): FilledNode[] =>
    node.children?.flatMap(constant) ??
      (node.hasData || typeof node.value === "string" ||
          (node.value as { type: string }).type === "text"
        ? []
        : [node]);
  for (const { value, path } of constant(root)) {
    await draw({ content: check(contentSchema, value), path });
  }
}

/** A filled-in page, from which what cannot be drawn is taken out: a value if that will do, or its node. */
export class FilledPage {
  readonly losses: Problem[] = [];
  readonly #path: string;
  /** Holds the root as its one child, so that the root can be left out like any other node. */
  readonly #top: FilledNode;
  /** The forms that each value has yet to try. */
  readonly #forms = new Map<Field, unknown[]>();

  constructor(root: FilledNode) {
    this.#path = root.path;
    this.#top = { path: "", value: {}, fields: [], hasData: false, children: [root] };
    this.#fitChildren(this.#top);
    this.#fitLimits();
  }

  async draw(draw: Draw): Promise<Rendering> {
    for (let tries = 1;; tries++) {
      try {
        const { frame, warnings } = await draw({ content: this.#content(), path: this.#path });
        return { frame, warnings: warnings.map((warning) => this.#locate(warning).problem) };
      } catch (error) {
        if (!(error instanceof Rejection) || !this.#root) throw error;
        this.#takeOut(error.errors[0]!);
        if (tries === MOST_TRIES) {
          this.#keepOnly(this.#top, (node) => !node.hasData || !!node.children);
        }
      }
    }
  }

  get #root(): FilledNode | undefined {
    return this.#top.children![0];
  }

  #content(): Content {
    return this.#root ? check(contentSchema, contentOf(this.#root), this.#path) : "";
  }

  #keepOnly(node: FilledNode, isKept: (node: FilledNode) => boolean): void {
    if (node.children) node.children = node.children.filter(isKept);
    for (const child of node.children ?? []) this.#keepOnly(child, isKept);
  }

  #fitChildren(parent: FilledNode): void {
    this.#keepOnly(parent, (node) => {
      for (const field of node.fields) {
        this.#forms.set(field, [...formsOf(field), ...emptyForms(field)]);
        this.#advance(node, field);
      }
      return !node.hasData || this.#fit(node);
    });
  }

  /** Gives a value its next form, and tells whether it had one. */
  #advance(node: FilledNode, field: Field): boolean {
    const forms = this.#forms.get(field)!;
    if (forms.length === 0) return false;
    assign(node, field, forms.shift());
    return true;
  }

  /** Tries the forms of a node's values until its schema takes them, and tells whether it did. */
  #fit(node: FilledNode): boolean {
    const refusals = new Map<Field, string>();
    let isFit = true;
    while (isFit) {
      const problems = problemsOf(() => {
        checkContentLimits(node.value, node.path);
        check(contentSchema, node.value, node.path);
      });
      if (problems.length === 0) break;
      const byField = Map.groupBy(problems, ({ path }) => fieldAt(node, path));
      for (const [field, [problem]] of byField) {
        if (field && !refusals.has(field)) refusals.set(field, problem!.message);
        if (field && this.#advance(node, field)) continue;
        isFit = false;
        // A node that only lacks its data is no news: the status tells of the source.
        const lacksData = node.fields.some(({ value }) => value === "") ||
          /least 1 item/.test(problem!.message);
        if (!field && (!lacksData || /limit|at most/.test(problem!.message))) {
          this.#lose(problem!, "node");
        }
      }
    }
    for (const [field, message] of refusals) {
      const isEmptied = this.#forms.get(field)!.length < emptyForms(field).length;
      const wasEmpty = field.value === "" || (Array.isArray(field.value) && !field.value.length);
      if (isEmptied && !wasEmpty) {
        this.#lose({ path: field.path, message }, isFit ? "value" : "node");
      }
    }
    return isFit;
  }

  /** Leaves out the largest node, or the group that has no one large child, until the page fits. */
  #fitLimits(): void {
    const sizeOf = (node: FilledNode): number => JSON.stringify(contentOf(node)).length;
    while (this.#root) {
      const [problem] = problemsOf(() => checkContentLimits(contentOf(this.#root!), this.#path));
      if (!problem) return;
      let largest = this.#root;
      while (largest.children?.length) {
        const sizes = largest.children.map(sizeOf);
        const most = sizes.reduce((a, b) => Math.max(a, b));
        if (most * MOST_TRIES < sizeOf(largest)) break;
        largest = largest.children[sizes.indexOf(most)]!;
      }
      this.#lose({ ...problem, path: largest.path }, "node");
      this.#keepOnly(this.#top, (node) => node !== largest);
    }
  }

  #takeOut(drawn: Problem): void {
    const { node, field, problem } = this.#locate(drawn);
    if (field) this.#forms.set(field, this.#forms.get(field)!.filter((form) => form === undefined));
    const isKept = field !== undefined && this.#advance(node, field) &&
      problemsOf(() => check(contentSchema, node.value)).length === 0;
    if (field?.value !== "") this.#lose(problem, isKept ? "value" : "node");
    if (!isKept) this.#keepOnly(this.#top, (other) => other !== node);
  }

  /** Finds the node that a problem of the drawing is about, and its path in the template. */
  #locate(
    { path, message }: Problem,
  ): { node: FilledNode; field: Field | undefined; problem: Problem } {
    let node = this.#root ?? this.#top;
    let rest = path.slice(this.#path.length);
    for (let step; (step = CHILD.exec(rest)) && node.children?.[Number(step[1])];) {
      node = node.children[Number(step[1])]!;
      rest = rest.slice(step[0].length);
    }
    const field = fieldAt(node, node.path + rest);
    return { node, field, problem: { path: field?.path ?? node.path + rest, message } };
  }

  #lose({ path, message }: Problem, what: "value" | "node"): void {
    this.losses.push({ path, message: `${message}; the ${what} is left out` });
  }
}

/** Tells whether a problem is that of a limit. */
export function isPastLimit({ message }: Problem): boolean {
  return /\blimit (of|exceeded)/.test(message);
}
