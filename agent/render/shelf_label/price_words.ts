// The words that may stand around an amount without changing what it means. A price with any other
// word is a phrase, and is printed as typed.

/** Takes words between spaces, in which "_" stands for a space, and tries the longest first. */
function anyOf(words: string): string {
  return words.trim().split(/\s+/).sort((a, b) => b.length - a.length)
    .map((word) => RegExp.escape(word.replaceAll("_", " "))).join("|");
}

const CURRENCY_WORDS = anyOf(`
  kr kr. zł Kč Ft lei Lei лв лв. руб руб. р. грн грн. дин din din. ден. KM kn Lekë TL Fr Fr. SFr.
  Rs Rs. Rp Rp. RM R S/ S/. Bs Bs. Gs. Q Ksh KSh TSh USh Tk DH DA DT KD BD LE đ 円 元 원 บาท
  euro euros Euro ر.س ر.س. د.إ د.إ. د.ك د.ك. د.ب. د.أ. د.ت. د.م. ر.ع. ر.ق. ج.م ج.م. ریال تومان
`);

/** A currency's sign, code or abbreviation. The cent sign is left out: 99¢ is not 99. */
export const CURRENCY = `[A-Z]{0,3}(?!¢)\\p{Sc}(?:\\s?[A-Z]{1,3}(?!\\p{L}))?|${
  Intl.supportedValuesOf("currency").join("|")
}|${CURRENCY_WORDS}`;

/** Words before an amount. */
export const LEAD = new RegExp(
  `^(?:${
    anyOf(`
      from only now just was rrp msrp mrp reg. approx. ca. ab nur jetzt statt je uvp dès à_partir_de
      desde solo sólo da a_partir_de vanaf nu fra från kun alk. od от
    `)
  }):?\\s+`,
  "iu",
);

/** The start of "2 for 5.00". */
export const MULTIPLE = new RegExp(
  `^\\d{1,2}(?:\\s(?:${anyOf("for für pour por voor för za")})\\s+|\\s?/\\s?(?=\\p{Sc}))`,
  "iu",
);

/** What says that an amount is for one of something. */
export const EACH = new RegExp(
  `^(?:\\*|(?:${
    anyOf(`
      each ea ea. apiece pp kg lb stück stk stk. st st. stuk p.st. pièce la_pièce l'unité c/u cad.
      szt. ks kpl шт шт. net netto brutto ttc ht +_vat +vat +_tax +tax inc._vat incl._vat inc_vat
      ex_vat ex._vat excl._vat inkl._mwst. zzgl._pfand +_pfand 税込 (税込) （税込）
    `)
  })\\*?)$`,
  "iu",
);

/** What leads from an amount to its quantity, as in "/100 g" and "per 12". */
export const PER = new RegExp(
  `^(?:/\\s?|(?:${anyOf("per pro je par le la les al a pr. pr")})\\s)`,
  "iu",
);

/** The same, in words that may also join the two counts of "3 for 2". */
export const FOR = new RegExp(`^(?:${anyOf("for für pour por voor för za за")})\\s`, "iu");

/** A quantity: words, a count, or a measure. A second price or a discount is none. */
export const QUANTITY = new RegExp(
  "^(?!.*(?:cent|\\boff\\b|free))" +
    "(?:\\d{1,4}|(?:\\d{1,4}\\s?)?\\p{L}[\\p{L}\\p{M}²³.\\s]*|\\d{1,3}[.,]\\d{1,3}\\s?(?:[cm]?l|k?g|m|lb|oz))\\*?$",
  "iu",
);

/** A price of nothing that is meant. */
export const FREE = /^(free|gratis|grátis|gratuit|kostenlos|zdarma|бесплатно|無料|免费)!?$/iu;

/** What stands in a list where there is no price. */
export const PLACEHOLDER =
  /^([-–—?.#\s]*|n\.?\/?a\.?|nan|-?inf(inity)?|null|none|nil|undefined|tb[acd]|\\N|#.*|\{\{.*|[\d.,]+e[-+]?\d+)$/i;
