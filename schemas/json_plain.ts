// Apart from json.ts, so that a running sign does without the library that explains mistakes.
import { messageOf, Rejection } from "./problem.ts";

/** Far more than any sign can use. Parsing 16 MiB of `{},` would take 300 MB. */
const MOST_VALUES = 500_000;

/** Throws a {@linkcode Rejection} if JSON holds more values than are safe to parse. */
export function checkValueCount(text: string): void {
  if (text.length > MOST_VALUES && countValues(text) > MOST_VALUES) {
    throw Rejection.at("", `The JSON holds over ${MOST_VALUES} values: too many nodes or rows`);
  }
}

/** Parses JSON, or throws a {@linkcode Rejection} in the runtime's own words. */
export function parsePlainJson(text: string): unknown {
  checkValueCount(text);
  try {
    return JSON.parse(text.trim());
  } catch (error) {
    const hint = /[“”„]/.test(text) ? '. JSON needs straight quotes ("), not curly ones' : "";
    throw Rejection.at("", `Cannot read the JSON: ${messageOf(error).replace(/\s+/g, " ")}${hint}`);
  }
}

function countValues(text: string): number {
  let count = 0;
  let isInString = false;
  for (let index = 0; index < text.length && count <= MOST_VALUES; index++) {
    const letter = text[index];
    if (letter === '"') isInString = !isInString;
    else if (letter === "\\") index++;
    else if (!isInString && (letter === "," || letter === "{" || letter === "[")) count++;
  }
  return count;
}
