import { printParseErrorCode, visit } from "jsonc-parser";
import { quote } from "./nearest.ts";

interface Mistake {
  readonly offset: number;
  readonly cause: string;
}

/** How much of the text before an error is searched for its cause. */
const LOOK_BACK = 2000;
const CURLY_QUOTES = 'JSON needs straight quotes ("), not curly ones';
const CAUSES: Readonly<Record<string, string>> = {
  UnexpectedEndOfString: 'The text has no closing quote ("). For a line break inside it, write \\n',
  InvalidCharacter: "Text cannot hold a tab or another control character. For a tab, write \\t",
  InvalidEscapeCharacter: "A backslash in text must be written twice (\\\\)",
  InvalidUnicode: "\\u needs four hex digits. A backslash in text must be written twice (\\\\)",
  InvalidCommentToken: "JSON cannot have comments",
  UnexpectedEndOfComment: "JSON cannot have comments",
  UnexpectedEndOfNumber: "The number is not complete",
  ColonExpected: "A colon is missing after the key",
  PropertyNameExpected: "Expected a key in quotes",
  ValueExpected: "A value is missing",
  EndOfFileExpected: "There is more after the closing bracket. Is one of the brackets too many?",
};

function firstError(text: string): { code: string; offset: number; length: number } | undefined {
  let found: ReturnType<typeof firstError>;
  try {
    visit(text, {
      onError(code, offset, length) {
        found = { code: printParseErrorCode(code), offset, length };
        throw found;
      },
    }, { disallowComments: true });
  } catch {
    // The first error ends the search, and so does nesting that is too deep for the stack.
  }
  return found;
}

function causeOfSymbol(token: string, before: string): string {
  if (/^['‘’`]/.test(token)) return 'JSON needs double quotes ("), not single ones';
  if (/^\s/.test(token)) return "This is a special space, such as a no-break one. Type it again";
  if (token.startsWith("#")) return "JSON cannot have comments";
  if (before.endsWith('"') && /^[\p{L}\p{N}]/u.test(token)) {
    return 'A quote inside text must be written \\", or a closing quote before it is missing';
  }
  if (/^(true|false|none|null)$/i.test(token)) return "Write true, false and null in small letters";
  if (/^[+.]\d/.test(token)) return "A number must start with a digit or a minus sign";
  return /^[\p{L}_$]/u.test(token)
    ? `${quote(token)} needs double quotes around it`
    : `${quote(token)} does not belong here`;
}

function findMistake(text: string): Mistake | undefined {
  const error = firstError(text);
  if (error === undefined) return undefined;
  const { code, offset, length } = error;
  const token = text.slice(offset, offset + Math.min(length, LOOK_BACK));
  const start = Math.max(0, offset - LOOK_BACK);
  const before = text.slice(start, offset);
  const previous = before.trimEnd();
  const at = (cause: string, where = offset): Mistake => ({ offset: where, cause });

  if (/^[“”„]/.test(token)) return at(CURLY_QUOTES);
  // Text that is closed by a curly quote runs on to the next straight one, or to the line's end.
  const isOpen = code === "UnexpectedEndOfString";
  const curly = /[“”](?=\s{0,9}(?:[,:}\]][\s\d,:{}[\]]{0,40})?"?$)/.exec(isOpen ? token : before);
  if (curly && (isOpen || before.endsWith('"'))) {
    return at(CURLY_QUOTES, (isOpen ? offset : start) + curly.index);
  }
  if (code === "InvalidSymbol") return at(causeOfSymbol(token, before));
  if (token === "") {
    return at("The text ends too soon: a closing bracket is missing", start + previous.length);
  }
  if (previous.endsWith(",") && (token === "}" || token === "]")) {
    return at(`No comma may stand before the closing ${token}`, start + previous.length - 1);
  }
  if (/\d,$/.test(before) && /^\d/.test(token)) {
    return at("A number needs a decimal point, not a comma", offset - 1);
  }
  if (code !== "CommaExpected") return at(CAUSES[code] ?? `${quote(token)} does not belong here`);
  if (token === "}" || token === "]") {
    return at(`Expected ${token === "}" ? "]" : "}"} before this ${token}`);
  }
  if (token === ":") return at("A key stands in a list: a ] or a { before it is missing");
  if (/^\d/.test(token) && before.endsWith("0")) {
    return at("A number cannot start with 0; put it in quotes", offset - 1);
  }
  if (/^\d/.test(token) && before.endsWith('"')) return at(causeOfSymbol(token, before));
  return at("A comma is missing", start + previous.length);
}

/** Returns where JSON is wrong and why, as in `line 3, column 8: A comma is missing`. */
export function describeJsonMistake(text: string): string | undefined {
  const leading = text.length - text.trimStart().length;
  const mistake = findMistake(text.trim());
  if (mistake === undefined) return undefined;
  const offset = leading + mistake.offset;
  let [line, lineStart] = [1, 0];
  for (let at = 0; at < offset; at++) {
    const isBreak = text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n");
    if (isBreak) [line, lineStart] = [line + 1, at + 1];
  }
  return `line ${line}, column ${offset - lineStart + 1}: ${mistake.cause}`;
}
