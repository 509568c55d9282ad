import { Buffer, isUtf8 } from "node:buffer";
import { findGarble } from "../../../schemas/garble.ts";
import { decodeText } from "../../../schemas/text_encoding.ts";

/** Decodes a source's text. Throws if its encoding can only be guessed, and the guess gives garble. */
export function decodeData(bytes: Uint8Array): string {
  const { text, isGuess } = guessText(bytes);
  if (!isGuess || !findGarble(text)) return text;
  throw new Error("it is not in UTF-8, and does not name its encoding. Save it as UTF-8");
}

/**
 * Decodes a source's text, with Windows-1252 as the last guess. Servers cut long texts in the middle
 * of a letter, and that one bad byte must not have all the other letters read so.
 */
export function guessText(bytes: Uint8Array): { text: string; isGuess: boolean } {
  if (isUtf8(bytes) || bytes.includes(0)) return { text: decodeText(bytes), isGuess: false };
  const text = new TextDecoder().decode(bytes);
  let [good, bad] = [0, 0];
  for (const letter of text) {
    if (letter === "\ufffd") bad++;
    else if (letter > "\x7f") good++;
  }
  const isGuess = good <= 2 * bad;
  return { text: decodeText(isGuess ? bytes : Buffer.from(text)), isGuess };
}
