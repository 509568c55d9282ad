import { quote } from "../../../schemas/nearest.ts";

/** What a field holds, which decides what a value in it can mean. */
export type Role = "code" | "price" | "time" | "text";

const SCIENTIFIC = /^-?\d([.,]\d+E[+-]?|E[+-])\d\d$/i;
const CODE_WITH_DECIMALS = /^\d{7,}[.,]0+$/;
const CODE_IN_THOUSANDS = /^\d{1,3}([,.'’\s])\d{3}(\1\d{3})+([.,]0+)?$/;
/** An EAN-13 or a UPC-A, copied with the gaps that it is printed with. */
const CODE_AS_PRINTED = /^\d\s(\d{6}\s\d{6}|\d{5}\s\d{5}\s\d)$/;
/** `#N/A`, `#REF!`, `#WERT!`, `#NAME?` and their kin in any language, and a column too narrow. */
const FAILED_FORMULA = /^(#[\p{Lu}¡¿/0]+[!?]|#N\/?[AVDB]|#{3,})$/u;
/** What databases and scripts write where they have no number. */
const NO_NUMBER = /^(nan|-?inf(inity)?|null|none|undefined|n\/a|\\N)$/i;
/** What a spreadsheet makes of 1.05 where the decimal mark is a comma. */
const DATE =
  /^(\d{1,4}([-./])\d\d?\2\d{2,4}|\d\d?(\. ?|-)(jan|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])|(jan|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[- ]\d\d)$/i;
const FIX = "Format the column as text, enter the values again, and export again";

/** Says that a price has become a date. */
export function dateDamage(value: string): string {
  return `A spreadsheet has turned the price into the date ${quote(value)}. ${FIX}`;
}

/** Finds what a spreadsheet or an export has spoilt, so that a sign would show something wrong. */
export function findDamage(value: string, role: Role): string | undefined {
  if (SCIENTIFIC.test(value)) {
    return `A spreadsheet has shortened a number to ${quote(value)}, which can lose digits. ${FIX}`;
  }
  if (value.includes("\ufffd")) {
    return `A letter of ${quote(value)} was lost in a conversion. Export as "CSV UTF-8"`;
  }
  if (role === "text" || role === "time") return undefined;
  if (FAILED_FORMULA.test(value)) return `${quote(value)} is a spreadsheet's error, not a value`;
  if (NO_NUMBER.test(value)) return `${quote(value)} is no ${role}. Enter one, or empty the cell`;
  if (role === "price") return DATE.test(value) ? dateDamage(value) : undefined;
  if (CODE_WITH_DECIMALS.test(value)) {
    return `A spreadsheet has added decimals to the code ${quote(value)}. ${FIX}`;
  }
  if (CODE_IN_THOUSANDS.test(value)) {
    return `A spreadsheet has split the code ${quote(value)} into thousands. ${FIX}`;
  }
  if (CODE_AS_PRINTED.test(value)) {
    return `A till would read the spaces in ${quote(value)} as part of the code. Take them out`;
  }
  return undefined;
}
