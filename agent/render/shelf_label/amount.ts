/** A number of money, in the pieces that a label sets at different sizes. */
export interface Amount {
  readonly whole: string;
  /** The decimal mark, if `cents` follow. */
  readonly separator: string;
  readonly cents: string;
  /** What it is worth. There are two readings of "1.299": as thousands, and as decimals. */
  readonly values: readonly [number] | readonly [thousands: number, decimals: number];
  /** Whether it is written as only money is: with two decimals or more, or a dash for them. */
  readonly hasCents: boolean;
}

/** Over plain digits: a sign, the whole with its groups, and decimals or the dash of "5.–". */
const FORM = /^([-−]?)(\d[\d.,'’٬\s]*?)??(?:([.,٫:])(\d+)|([.,:/][-–—]{1,2}))?$/;
const SWISS_CENTS = /^[-–—]{1,2}[.,](\d\d)$/;
/** Groups of three, or the Indian ones of two before the last, all parted by the same mark. */
const GROUPED = /^[1-9]\d{0,2}(\D)(?:\d{3}\1)*\d{3}$|^[1-9]\d?(\D)(?:\d\d\2)+\d{3}$/;
const THOUSANDS_OR_DECIMALS = /^[-−]?[1-9]\d{0,2}[.,]\d{3}$/;
/** No price has this many decimals, but a binary fraction that a program prints does. */
const NOISY_DECIMALS = 9;
/** For each number of decimals, the share by which single or double precision may miss it. */
const NOISE = [[2, 2 ** -23], [3, 2 ** -48], [4, 2 ** -48]] as const;
const LARGEST_NOISE = 1e-3;

function digitValue(digit: string): number {
  // Unicode lays the digits of every script out in runs from zero to nine.
  let zero = digit.codePointAt(0)!;
  while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
  return (digit.codePointAt(0)! - zero) % 10;
}

function withoutNoise(plain: string): string {
  const [, whole, mark = "", decimals = ""] = /^(-?\d+)([.,])(\d+)$/.exec(plain) ?? [];
  if (decimals.length < NOISY_DECIMALS) return plain;
  const value = Number(`${whole}.${decimals}`);
  const [places] =
    NOISE.find(([places, share]) =>
      Math.abs(Number(value.toFixed(places)) - value) <=
        Math.min(Math.abs(value) * share, LARGEST_NOISE)
    ) ?? [];
  return places === undefined ? plain : value.toFixed(places).replace(".", mark);
}

/** Drops the zeros past the second decimal that a database adds, but not those of a dinar. */
function tidyDecimals(decimals: string): string {
  if (decimals.length === 3) return decimals;
  let end = decimals.length;
  while (end > 2 && decimals[end - 1] === "0") end--;
  return decimals.slice(0, end).padEnd(2, "0");
}

function readPlain(plain: string): Amount | undefined {
  const uncut = { whole: plain, separator: "", cents: "", hasCents: false };
  const [, swissCents] = SWISS_CENTS.exec(plain) ?? [];
  if (swissCents) return { ...uncut, values: [Number(swissCents) / 100], hasCents: true };
  const signOf = /^[-−]/.test(plain) ? -1 : 1;
  const allDigits = signOf * Number(plain.replace(/\D/g, ""));
  if (THOUSANDS_OR_DECIMALS.test(plain)) return { ...uncut, values: [allDigits, allDigits / 1000] };
  if (GROUPED.test(plain.replace(/^[-−]/, ""))) return { ...uncut, values: [allDigits] };

  const [, sign = "", digits = "", separator = "", decimals = "", noCents = ""] =
    FORM.exec(plain) ?? [];
  if (digits === "" && (decimals === "" || sign !== "" || separator === ":")) return undefined;
  if (/\D/.test(digits) && !GROUPED.test(digits)) return undefined;
  if (separator !== "" && digits.includes(separator)) return undefined;
  if (separator === ":" && decimals.length !== 2) return undefined;
  return {
    whole: sign + (digits || "0") + noCents,
    separator,
    cents: decimals && tidyDecimals(decimals),
    values: [signOf * Number(`0${digits.replace(/\D/g, "")}.${decimals}`)],
    hasCents: decimals.length >= 2 || noCents !== "",
  };
}

/** Reads a short text that is one number and nothing else, in any country's form and digits. */
export function readAmount(text: string): Amount | undefined {
  const zeros = new Set<number>();
  const plain = text.replace(/\p{Nd}/gu, (digit) => {
    const value = digitValue(digit);
    zeros.add(digit.codePointAt(0)! - value);
    return String(value);
  }).replaceAll("．", ".").replaceAll("，", ",");
  const [zero] = zeros;
  if (zero === undefined || zeros.size > 1) return undefined;
  const amount = readPlain(withoutNoise(plain));
  const asTyped = (digits: string): string =>
    digits.replace(/\d/g, (digit) => String.fromCodePoint(zero + Number(digit)));
  return amount && { ...amount, whole: asTyped(amount.whole), cents: asTyped(amount.cents) };
}

/**
 * Returns what two amounts of one shop are worth. Where "1.299" may be read in two ways, the other
 * amount's decimal mark decides, or else the reading that brings the two closer.
 */
export function valuesOf(first: Amount, second: Amount): [number, number] {
  const valueOf = ({ values: [thousands, decimals], whole }: Amount, other: Amount): number => {
    if (decimals === undefined || other.values.length > 1) return thousands;
    if (other.separator !== "") return whole.includes(other.separator) ? decimals : thousands;
    return other.values[0] ** 2 < thousands * decimals ? decimals : thousands;
  };
  return [valueOf(first, second), valueOf(second, first)];
}
