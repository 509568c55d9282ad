import type { z } from "zod";
import { quote } from "./nearest.ts";
import { joinPath, type Problem, Rejection } from "./problem.ts";
import { suggest } from "./synonyms.ts";

type Issue = z.core.$ZodIssue;
type RawIssue = z.core.$ZodRawIssue;

const MOST_PROBLEMS = 20;
const KINDS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "an object",
  record: "an object",
};

/**
 * Parses `value`, or throws a {@linkcode Rejection} in which each problem names its own field, not
 * every branch of the unions above it.
 */
export function check<T extends z.ZodType>(schema: T, value: unknown, path = ""): z.output<T> {
  // Most schemas are used once in a process, which is not worth the time to compile them.
  const result = schema.safeParse(value, { error: describeIssue, jitless: true });
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap((issue) => toProblems(issue, path));
  throw new Rejection(problems.slice(0, MOST_PROBLEMS));
}

function toProblems(issue: Issue, base: string): Problem[] {
  const path = joinPath(base, ...issue.path);
  if (issue.code === "unrecognized_keys") {
    const messages = issue.message.split("\n");
    return issue.keys.slice(0, MOST_PROBLEMS).map((key, index) => ({
      path: joinPath(path, /^[\w$-]{1,64}$/.test(key) ? key : quote(key)),
      message: messages[index] ?? issue.message,
    }));
  }
  const meant = issue.code === "invalid_union" ? issue.errors.find(fitsKindOfValue) : undefined;
  return meant?.flatMap((inner) => toProblems(inner, path)) ?? [{ path, message: issue.message }];
}

/** Tells whether a union's branch took the value's kind, and failed only on its details. */
function fitsKindOfValue(branch: readonly Issue[]): boolean {
  return !branch.some((issue) => issue.path.length === 0 && expectations(issue).length > 0);
}

/** Lists what an issue wanted in place of a value of altogether the wrong kind. */
function expectations(issue: Issue): string[] {
  if (issue.code === "invalid_type") return [KINDS[issue.expected] ?? issue.expected];
  if (issue.code === "invalid_value") return issue.values.map((value) => JSON.stringify(value));
  if (issue.code !== "invalid_union" || issue.errors.some(fitsKindOfValue)) return [];
  return issue.errors.flat().flatMap(expectations);
}

function describeIssue(issue: RawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys":
      return issue.keys.slice(0, MOST_PROBLEMS).map((key) => unknownKey(key, issue)).join("\n");
    case "invalid_type":
      return expected([KINDS[issue.expected] ?? issue.expected], issue.input);
    case "invalid_value":
      return expected(issue.values.map((value) => JSON.stringify(value)), issue.input);
    case "invalid_union":
      return describeUnion(issue);
    case "too_big":
      return outOfBounds(issue.inclusive === false ? "less than" : "at most", issue.maximum, issue);
    case "too_small":
      return outOfBounds(
        issue.inclusive === false ? "more than" : "at least",
        issue.minimum,
        issue,
      );
    default:
      return undefined;
  }
}

function unknownKey(key: string, issue: RawIssue): string {
  const known = Object.keys((issue.inst as z.ZodObject | undefined)?.shape ?? {});
  return `Unknown key ${quote(key)}${suggest(key, known) || `; known are ${known.join(", ")}`}`;
}

function describeUnion(issue: RawIssue & { code: "invalid_union" }): string {
  const { discriminator } = issue;
  if (typeof discriminator !== "string") {
    return expected([...new Set(issue.errors.flat().flatMap(expectations))], issue.input);
  }
  const values = (issue.inst as z.ZodType)._zod.propValues?.[discriminator] ?? [];
  const given = (issue.input as Record<string, unknown>)[discriminator];
  return expected([...values].map((value) => JSON.stringify(value)), given);
}

function expected(choices: readonly string[], given: unknown): string {
  const wanted = choices.length > 1
    ? `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`
    : choices[0] ?? "another value";
  if (given === undefined) return `Missing: expected ${wanted}`;
  const words = choices.filter((choice) => choice.startsWith('"')).map((word) => word.slice(1, -1));
  const hint = typeof given === "string" ? suggest(given, words) : "";
  return `Expected ${wanted}, not ${describeValue(given)}${hint}`;
}

function outOfBounds(relation: string, bound: number | bigint, { input }: RawIssue): string {
  if (typeof input === "string" || Array.isArray(input)) {
    const unit = `${typeof input === "string" ? "character" : "item"}${bound === 1 ? "" : "s"}`;
    return `Expected ${relation} ${bound} ${unit}, not ${input.length}`;
  }
  return `Expected ${relation} ${bound}, not ${describeValue(input)}`;
}

function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
