import { describeJsonMistake } from "./json_mistake.ts";
import { numberReviverFor } from "./canvas_json.ts";
import { checkValueCount } from "./json_plain.ts";
import { messageOf, Rejection } from "./problem.ts";

/** Parses JSON, or throws a {@linkcode Rejection} that says where it went wrong. */
export function parseJson(text: string): unknown {
  checkValueCount(text);
  try {
    return JSON.parse(text.trim(), numberReviverFor(text));
  } catch (error) {
    const mistake = describeJsonMistake(text);
    const reason = mistake ? ` at ${mistake}` : `: ${messageOf(error).replace(/\s+/g, " ")}`;
    throw Rejection.at("", `Cannot read the JSON${reason}`);
  }
}
