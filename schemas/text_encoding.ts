const SAMPLE_BYTES = 512;
// deno-lint-ignore no-control-regex
const BINARY = /[\x00-\x08\x0e-\x19]/;
/** A line feed takes every return before it. The look-behind keeps a run of returns linear. */
export const LINE_END = /(?<!\r)\r+\n|[\r\n]/g;

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/**
 * Decodes text as editors and spreadsheets save it: UTF-8 or UTF-16, with or without a byte-order
 * mark, or else Windows-1252. Every kind of line end becomes `\n`.
 */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes).replace(/^\ufeff+/, "").replace(LINE_END, "\n")
    // deno-lint-ignore no-control-regex
    .replace(/[\x00\x1a]$/, ""); // C programs send the terminator; DOS editors mark the end.
}

/** Tells whether decoded text holds control characters that no text file has. */
export function looksBinary(text: string): boolean {
  return BINARY.test(text);
}

/** Tells whether bytes are in UTF-8 or UTF-16, and so leave no doubt of their letters. */
export function isUnicode(bytes: Uint8Array): boolean {
  return detectUtf16(bytes) !== undefined || decodeUtf8(bytes) !== undefined;
}

function decode(bytes: Uint8Array): string {
  const utf16 = detectUtf16(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  return decodeUtf8(bytes) ?? new TextDecoder("windows-1252").decode(bytes);
}

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

function detectUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes.length < 4 || bytes.length % 2 === 1) return undefined;

  // Without a mark, UTF-16 shows as a zero in every other byte of Latin text.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0)) return undefined;
  const zerosAt = (parity: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) <= sample.length / 4) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}
