import { Buffer, isUtf8 } from "node:buffer";
import { findGarble } from "../../../schemas/garble.ts";
import { decodeText } from "../../../schemas/text_encoding.ts";

/** A source's text, and whether its encoding could only be guessed. */
export interface Decoded {
  readonly text: string;
  readonly isGuess: boolean;
}

/** Decodes a source's text, or throws as {@linkcode readableText} does. */
export function decodeData(bytes: Uint8Array): string {
  return readableText(guessText(bytes));
}

/** Returns the text. Throws if its encoding was guessed, and the guess gives garble. */
export function readableText({ text, isGuess }: Decoded): string {
  if (!isGuess || !findGarble(text)) return text;
  throw new Error("it is not in UTF-8, and does not name its encoding. Save it as UTF-8");
}

/**
 * Decodes a source's text, with Windows-1252 as the last guess. Servers cut long texts in the middle
 * of a letter, and that one bad byte must not have all the other letters read so.
 */
export function guessText(bytes: Uint8Array): Decoded {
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
