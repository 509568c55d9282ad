import { explainFormat, sniffFormat } from "../../schemas/image_format.ts";
import { LIMITS } from "../../schemas/limits.ts";
import { decodeUngarbled } from "../../schemas/garble.ts";
import { Rejection } from "../../schemas/problem.ts";
import { LARGEST_FILE_BYTES } from "../fleet/convert/convert.ts";
import { readInput } from "./terminal.ts";

/** The highest page that `--page` takes. */
export const LAST_PDF_PAGE = 100_000;

/**
 * Reads a file that is to be shown. Its name tells what its contents cannot: that text is Markdown,
 * or a piece of HTML.
 *
 * @throws {Rejection} if its source would appear on the sign.
 */
export async function readMessageFile(path: string): Promise<Uint8Array> {
  const file = await readInput(path, LARGEST_FILE_BYTES);
  if (file.length > LIMITS.payloadBytes) return file;
  if (/\.(md|markdown)$/i.test(path)) {
    const content = { type: "markdown", text: decodeUngarbled(file) };
    if (content.text.trim() === "") return file;
    return new TextEncoder().encode(JSON.stringify({ content }));
  }
  if (/\.x?html?$/i.test(path) && sniffFormat(file) === undefined) {
    throw Rejection.at("", explainFormat("html"));
  }
  return file;
}
