import { Buffer, isUtf8 } from "node:buffer";
import { decodeText } from "../../../schemas/text_encoding.ts";

/**
 * Decodes a source's text. Servers cut long texts in the middle of a letter, and that one bad byte
 * must not have all the other letters read as Windows-1252.
 */
export function decodeData(bytes: Uint8Array): string {
  if (isUtf8(bytes) || bytes.includes(0)) return decodeText(bytes);
  const text = new TextDecoder().decode(bytes);
  let [good, bad] = [0, 0];
  for (const letter of text) {
    if (letter === "\ufffd") bad++;
    else if (letter > "\x7f") good++;
  }
  return decodeText(good > 2 * bad ? Buffer.from(text) : bytes);
}
