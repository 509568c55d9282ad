import { decodeUngarbled } from "../../../schemas/garble.ts";
import { quote } from "../../../schemas/nearest.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { decodeText, isUnicode } from "../../../schemas/text_encoding.ts";

/**
 * Returns the standard name of an encoding.
 *
 * @throws {Rejection} if there is none by that name.
 */
export function checkEncoding(name: string, path = "encoding"): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    const examples = "windows-1250, windows-1251, macintosh or shift_jis";
    throw Rejection.at(path, `Expected an encoding such as ${examples}, not ${quote(name)}`);
  }
}

/**
 * Decodes a file. Unicode is told by its bytes. Anything else is in `encoding`, or else in
 * Windows-1252, provided that this gives words and not garble.
 *
 * @throws {Rejection} with the line that shows the encoding to be another.
 */
export function decodeFile(bytes: Uint8Array, encoding: string | undefined): string {
  if (encoding === undefined || isUnicode(bytes)) {
    const fix = "Save it as UTF-8, or name its encoding, as in --encoding windows-1251";
    return decodeUngarbled(bytes, fix);
  }
  const decoded = new TextDecoder(checkEncoding(encoding)).decode(bytes);
  return decodeText(new TextEncoder().encode(decoded));
}
