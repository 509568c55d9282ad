import { Buffer, isUtf8 } from "node:buffer";
import { quote } from "./nearest.ts";
import { Rejection } from "./problem.ts";
import { decodeText, isUnicode, LINE_END, looksBinary } from "./text_encoding.ts";

/** UTF-8 for accented letters and punctuation, byte by byte. No Western text has these pairs. */
const UTF8_LETTER = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]|^\xef\xbb\xbf/;

/**
 * Finds what Windows-1252 makes of other code pages, and no Western word holds. The pattern is slow
 * to build, so it waits for a text that is not Unicode.
 */
export function findGarble(text: string): RegExpExecArray | null {
  const signs = [
    /[\x81\x8d\x8f\x90\x9d]/, // Bytes that it does not define.
    /[¡-ª¬-º¼-ÿƒ‚†‡ˆ‰ŠŒŽšœžŸ]{4}|ƒ.ƒ/, // Cyrillic, Greek, Hebrew, Arabic or East Asian.
    /\p{L}[£¥¹³¿¯¾‚„†‡ˆ‰]\p{Ll}|\p{L}[ŠŽŸ]\p{Ll}|\p{Ll}[ŠŽŸ]/u, // Central European, Mac or DOS.
  ];
  return new RegExp(signs.map(({ source }) => source).join("|"), "u").exec(text);
}

/**
 * Decodes as {@linkcode decodeText} does, provided that Windows-1252 gives words and not garble.
 *
 * @throws {Rejection} with the line that shows the encoding to be another.
 */
export function decodeUngarbled(bytes: Uint8Array, fix = "Save it as UTF-8"): string {
  const text = decodeText(bytes);
  if (isUnicode(bytes) || looksBinary(text)) return text;
  const raw = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  const garble = findGarble(text);
  if (UTF8_LETTER.test(raw) && isMostlyUtf8(bytes)) {
    const line = raw.split(LINE_END).findIndex((one) => !isUtf8(Buffer.from(one, "latin1"))) + 1;
    throw Rejection.at(
      `line ${line}`,
      "A letter here is not in UTF-8, though others are. Type it again, and save as UTF-8",
    );
  }
  if (!garble) return text;
  const line = text.slice(0, garble.index).split("\n").length;
  const sample = text.slice(Math.max(garble.index - 8, 0), garble.index + 12);
  throw Rejection.at(
    `line ${line}`,
    `The text is not in UTF-8, and as Windows-1252 it reads ${quote(sample)}. ${fix}`,
  );
}

/** An Asian code page makes valid UTF-8 now and then, by chance. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  return !/\ufffd{3}/.test(new TextDecoder().decode(bytes));
}
