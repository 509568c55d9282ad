import type { BarcodeNode } from "../../../schemas/content.ts";
import { quote } from "../../../schemas/nearest.ts";
import { eanOfIsbn, isGtin, isUpce } from "../codes/gtin.ts";

type Format = BarcodeNode["format"];

/** How to draw a label's `barcode`. */
export interface ProductCode {
  readonly format: Format;
  readonly data: string;
  /** Why a till may not know it. */
  readonly warning?: string;
}

/** A longer text is no retail code, however it is spaced. */
const LONGEST_RETAIL = 32;
/** Exports put an apostrophe before a number, so that a spreadsheet keeps its zeros. */
const TEXT_MARK = /^['’‘](?=\d[\d\s-]*X?$)/;
const ISBN_LABEL = /^ISBN(-1[03])?:?\s?/i;
const SEPARATORS = /[\s\-‐‑–]/g;
/** How codes are printed on goods. Other hyphens and spaces are part of a shop's own code. */
const AS_PRINTED = /^(\d{4}\s\d{4}|\d\s\d{6}\s\d|\d\D\d{5}\D\d{5}\D\d|\d{6}\s\d{6})$/;
const SPOILT = /^\d[.,]\d+E\+?\d\d$|^\d{7,}[.,]0+$/i;
const OWN_CODE = 'If it is a code of your own, set barcode_format to "code128"';

function retailCode(digits: string): ProductCode | undefined {
  if (digits.length === 13) return { format: "ean13", data: digits };
  if (digits.length === 12) return { format: "upca", data: digits };
  if (digits.length === 8) {
    return { format: !isGtin(digits) && isUpce(digits) ? "upce" : "ean8", data: digits };
  }
  if (digits.length !== 14 || !digits.startsWith("0") || !isGtin(digits)) return undefined;
  // A GTIN-14 is a shorter code, filled up with zeros.
  return retailCode(digits.replace(/^0(00000|0)?/, ""));
}

function spacedCode(typed: string): ProductCode | undefined {
  const bare = typed.replace(ISBN_LABEL, "");
  const digits = bare.replace(SEPARATORS, "");
  const isLikeIsbn = bare !== typed || bare.split(SEPARATORS).length === 4;
  const book = /^97[89]\d{10}$/.test(digits) ? digits : isLikeIsbn && eanOfIsbn(digits);
  if (book) return { format: "ean13", data: book };
  if (!/^\d+$/.test(digits) || !(isGtin(digits) || isUpce(digits))) return undefined;
  return digits.length >= 13 || AS_PRINTED.test(typed) ? retailCode(digits) : undefined;
}

/** Says why a Code 128 may have been meant as a retail code. It cannot be known, so it is kept. */
function doubtOf(data: string): string | undefined {
  if (SPOILT.test(data)) return `A spreadsheet has changed the code to ${quote(data)}`;
  const book = eanOfIsbn(data);
  if (book) return `${data} may be an old ISBN, which a till knows as ${book}. ${OWN_CODE}`;
  if (!/^\d+$/.test(data)) return undefined;
  if (/^0\d{13}$/.test(data)) return `${data} has the wrong check digit for a GTIN-14. ${OWN_CODE}`;
  const isUpca = (data.length === 10 || data.length === 11) && isGtin(data);
  if (!isUpca && !isUpce(`0${data}`)) return undefined;
  const whole = data.padStart(isUpca ? 12 : 8, "0");
  return `${data} may be the UPC ${whole} without its leading zero. Write it in full. ${OWN_CODE}`;
}

/** Chooses the symbology in which a till knows a product's code, unless `format` names one. */
export function productCode(typed: string, format?: Format): ProductCode {
  const isShort = typed.length <= LONGEST_RETAIL;
  const data = isShort ? typed.replace(TEXT_MARK, "") : typed;
  if (!isShort) return { format: format ?? "code128", data };
  const isDigits = /^\d+$/.test(data);
  const retail = isDigits ? retailCode(data) : spacedCode(data);
  if (format === undefined) {
    const warning = retail ? undefined : doubtOf(data);
    return retail ?? { format: "code128", data, ...warning && { warning } };
  }
  if (retail?.format === format) return retail;
  const length = { ean13: 13, upca: 12 }[format as string];
  if (!isDigits || data.length + 1 !== length || !isGtin(data)) return { format, data };
  const warning = `A check digit is added to ${data}, though it may be whole but for a leading ` +
    `zero. Write all ${length} digits`;
  return { format, data, warning };
}
