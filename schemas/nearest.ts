// The package's main file is CommonJS, whose loader a sign would otherwise start without.
// @ts-types="fastest-levenshtein"
import { distance } from "fastest-levenshtein/esm/mod.js";

const LONGEST_WORD = 64;
const LETTERS_PER_EDIT = 3.5;

/** Counts edits, with two letters in the wrong order as one. */
function editsBetween(typed: string, name: string): number {
  const at = [...typed].findIndex((letter, index) => letter !== name[index]);
  const swapped = typed.slice(0, at) + typed.charAt(at + 1) + typed.charAt(at) +
    typed.slice(at + 2);
  return Math.min(distance(typed, name), at < 0 ? Infinity : 1 + distance(swapped, name));
}

/** Returns a name with a hyphen before each of its words: `fontSize` is `-font-size`. */
function hyphenated(name: string): string {
  return `-${name.replace(/(?<=\p{Ll})(?=\p{Lu})|[\s_.]/gu, "-").toLowerCase()}`;
}

/**
 * Returns the candidates that `word` may be a mistyping of, the likeliest first. Two edits turn a
 * short word into another one, as "grey" into "red", so it is allowed only one.
 */
export function nearest(word: string, candidates: Iterable<string>, count = 1): string[] {
  const typed = word.slice(0, LONGEST_WORD).toLowerCase();
  const words = hyphenated(word.slice(0, LONGEST_WORD));
  const tolerance = Math.max(1, Math.floor(typed.replace(/^-+/, "").length / LETTERS_PER_EDIT));
  return [...candidates]
    .map((candidate) => {
      const [name, parts] = [candidate.toLowerCase(), hyphenated(candidate)];
      const isPart = Math.min(typed.length, name.length) >= 3 &&
        (parts.includes(words) || `${words}-`.includes(`${parts}-`));
      return { candidate, isPart, edits: editsBetween(typed, name) };
    })
    .filter(({ isPart, edits }) => isPart || edits <= tolerance)
    .sort((a, b) => a.edits - b.edits)
    .slice(0, count)
    .map(({ candidate }) => candidate);
}

/** Returns `; did you mean "x"?` to end an error message with, or nothing if no name is near. */
export function didYouMean(word: string, candidates: Iterable<string>, count = 1): string {
  const names = nearest(word, candidates, count).map((name) => `"${name}"`);
  return names.length === 0 ? "" : `; did you mean ${names.join(" or ")}?`;
}

/** Quotes a user's text for an error message: escaped, and cut short if long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_WORD ? `${text.slice(0, LONGEST_WORD)}…` : text);
}
