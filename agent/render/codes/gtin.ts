// The arithmetic of retail codes: EAN, UPC and ISBN.

const ODD_PLACE_WEIGHT = 3;

/** Returns the check digit that follows the digits of an EAN, a UPC-A or a GTIN-14. */
export function checkDigit(digits: string): number {
  const sum = [...digits].reverse()
    .reduce((total, digit, place) => total + Number(digit) * (place % 2 ? 1 : ODD_PLACE_WEIGHT), 0);
  return (10 - sum % 10) % 10;
}

/** Returns the check digit that follows the seven digits of a UPC-E: that of its UPC-A. */
export function upceCheckDigit(digits: string): number {
  const last = digits[6]!;
  if (last <= "2") return checkDigit(`${digits.slice(0, 3)}${last}0000${digits.slice(3, 6)}`);
  if (last >= "5") return checkDigit(`${digits.slice(0, 6)}0000${last}`);
  const cut = Number(last) + 1;
  return checkDigit(`${digits.slice(0, cut)}00000${digits.slice(cut, 6)}`);
}

/** Tells whether digits end in their check digit. */
export function isGtin(digits: string): boolean {
  return String(checkDigit(digits.slice(0, -1))) === digits.at(-1);
}

/** Tells whether digits are a whole UPC-E. */
export function isUpce(digits: string): boolean {
  return /^[01]\d{7}$/.test(digits) && String(upceCheckDigit(digits)) === digits.at(-1);
}

/** Returns the EAN-13 of a book's ten-digit ISBN, or undefined if this is none. */
export function eanOfIsbn(isbn: string): string | undefined {
  if (!/^\d{9}[\dX]$/i.test(isbn)) return undefined;
  const sum = [...isbn.toUpperCase()]
    .reduce(
      (total, digit, place) => total + (digit === "X" ? 10 : Number(digit)) * (10 - place),
      0,
    );
  const body = `978${isbn.slice(0, 9)}`;
  return sum % 11 === 0 ? `${body}${checkDigit(body)}` : undefined;
}
