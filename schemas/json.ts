import { describeJsonMistake } from "./json_mistake.ts";
import { numberReviverFor } from "./canvas_json.ts";
import { messageOf, Rejection } from "./problem.ts";

/** Far more than any sign can use. Parsing 16 MiB of `{},` would take 300 MB. */
const MOST_VALUES = 500_000;

/** Parses JSON, or throws a {@linkcode Rejection} that says where it went wrong. */
export function parseJson(text: string): unknown {
  if (text.length > MOST_VALUES && countValues(text) > MOST_VALUES) {
    throw Rejection.at("", `The JSON holds over ${MOST_VALUES} values: too many nodes or rows`);
  }
  try {
    return JSON.parse(text.trim(), numberReviverFor(text));
  } catch (error) {
    const mistake = describeJsonMistake(text);
    const reason = mistake ? ` at ${mistake}` : `: ${messageOf(error).replace(/\s+/g, " ")}`;
    throw Rejection.at("", `Cannot read the JSON${reason}`);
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
