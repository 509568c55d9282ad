import { type Node, type ParseError, parseTree } from "jsonc-parser";
import { quote } from "../../../schemas/nearest.ts";
import { joinPath, type Problem } from "../../../schemas/problem.ts";
import type { Finding, Span } from "./protocol.ts";

const LONGEST_TEXT = 1_000_000;

/** Finds the place of each problem in a message's text. Only JSON has places. */
export function locate(text: string, problems: readonly Problem[]): Finding[] {
  const parsed = problems.length > 0 ? parse(text) : undefined;
  if (!parsed) return [...problems];
  const { root, error } = parsed;
  return problems.map((problem) => {
    if (error) return { ...problem, span: spanOfError(text, error) };
    return problem.path === "" ? problem : { ...problem, span: find(root, "", problem.path) };
  });
}

function parse(text: string): { root: Node; error: ParseError | undefined } | undefined {
  if (text.length > LONGEST_TEXT || !text.trimStart().startsWith("{")) return undefined;
  const errors: ParseError[] = [];
  try {
    // A sign trims more kinds of space than JSON has. Padding keeps the offsets.
    const json = text.trimStart().padStart(text.length).trimEnd();
    const root = parseTree(json, errors, { disallowComments: true });
    return root && { root, error: errors[0] };
  } catch {
    return undefined; // Nested deeper than the stack goes.
  }
}

/** Where the text ends too soon there is nothing to mark but its last character. */
function spanOfError(text: string, { offset, length }: ParseError): Span {
  if (length > 0) return { start: offset, end: offset + length };
  const end = text.slice(0, offset).trimEnd().length;
  return { start: end - 1, end };
}

/** Goes down as far as `wanted` exists, so a missing field marks the object that lacks it. */
function find(node: Node, path: string, wanted: string, key?: Node): Span {
  // Of two equal keys, JSON.parse keeps the last.
  const next = membersOf(node, path).findLast((member) =>
    wanted.startsWith(member.path) && /^($|[.[])/.test(wanted.slice(member.path.length))
  );
  if (next) return find(next.value, next.path, wanted, next.key);
  const isContainer = node.type === "object" || node.type === "array";
  return { start: (key ?? node).offset, end: node.offset + (isContainer ? 1 : node.length) };
}

function membersOf(node: Node, path: string): { path: string; value: Node; key?: Node }[] {
  return (node.children ?? []).map((child, index) => {
    if (node.type === "array") return { path: joinPath(path, index), value: child };
    const [key, value] = child.children as [Node, Node];
    const name = /^[\w$-]{1,64}$/.test(key.value) ? key.value : quote(key.value);
    return { path: joinPath(path, name), value, key };
  });
}
