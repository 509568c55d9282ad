import * as fc from "fast-check";
import assert from "node:assert/strict";
import { joinPrice, splitPrice } from "../../../../agent/render/shelf_label/price.ts";
import { reviewLabel } from "../../../../agent/render/shelf_label/review.ts";

Deno.test("splitPrice tells cents from thousands", () => {
  const cases = {
    "1,29": "|1|,|29|",
    "1.29": "|1|.|29|",
    "1.299,00": "|1.299|,|00|",
    "1,299.00": "|1,299|.|00|",
    "1 299,5": "|1 299|,|50|",
    "1.299": "|1.299|||",
    "1,23,456.00": "|1,23,456|.|00|",
    "89:90": "|89|:|90|",
    "5.–": "|5.–|||",
    "–.95": "|–.95|||",
    "500/-": "|500/-|||",
    ".99": "|0|.|99|",
    "1.5": "|1|.|50|",
    "4.9900": "|4|.|99|",
    "23.900000": "|23|.|90|",
    "12.300000000000001": "|12|.|30|",
    "2.9999999999999996": "|3|.|00|",
    "4.989999771118164": "|4|.|99|",
    "0.2534": "|0|.|2534|",
    "0.750": "|0|.|750|",
    "٦٫٥": "|٦|٫|٥٠|",
    "1,99/100g": "|1|,|99|/100g",
    "1,99 € / 100 g": "|1|,|99| € / 100 g",
    "198/100g": "|198|||/100g",
    "4.99 for 2": "|4|.|99| for 2",
    "2.49 per 12": "|2|.|49| per 12",
    "ab 4,99": "ab |4|,|99|",
    "$4.50 each": "$|4|.|50| each",
    "2 for 5.00": "2 for |5|.|00|",
  };
  for (const [price, parts] of Object.entries(cases)) {
    assert.equal(Object.values(splitPrice(price, {})).join("|"), parts);
  }
  assert.equal(splitPrice("Free", {}), undefined);
});

Deno.test("splitPrice puts a currency where it is usual, or where told, and never twice", () => {
  const printed = (price, currency, currency_position?) =>
    joinPrice(splitPrice(price, { currency, currency_position }));
  assert.equal(printed("1.29", "€"), "€1.29");
  assert.equal(printed("1,29", "€"), "1,29 €");
  assert.equal(printed("$1.29", "€"), "$1.29");
  assert.equal(printed("1,29", "R$"), "R$1,29");
  assert.equal(printed("12.90", "kr"), "12.90 kr");
  assert.equal(printed("12.90", "CHF"), "CHF 12.90");
  assert.equal(printed("1,29", "€", "before"), "€1,29");
  assert.equal(printed("1,29 €", "€"), "1,29 €");
});

Deno.test("splitPrice leaves whole whatever has no certain amount", () => {
  const phrases =
    `3 for 2|3 für 2|3 per 2|3x2|2/5|1/2 price|50% off|12.50%|-20%|10 per cent off|$5 off
    Buy 1 get 1 free|Save 1.00|99c|99p|99¢|0.99c|4.99–6.99|4.99 - 6.99|4.99/5.99|4,99/5,99 kr|4€99
    2 for one|2.00 for 5.00|0.75 l 4.99|1.2.3|1,23,4|12.03.2027|1.299.00|10:30:00|1e21|1.5k|5 kg
    2,50 Mio|1.2万|1 29|1٢.50|4.99 or 2 for 9|.|5.`;
  for (const price of phrases.split(/\||\n +/)) {
    assert.equal(splitPrice(price, { currency: "€" }), undefined, price);
  }
});

const LOCALES =
  `en-US en-IN en-ZA de-DE de-CH de-AT fr-FR fr-CH fr-CA es-ES es-MX pt-BR it-IT nl-NL sv-SE
  da-DK pl-PL cs-CZ hu-HU ru-RU tr-TR ja-JP zh-CN ko-KR id-ID vi-VN he-IL ar-EG ar-KW ar-MA fa-IR bn-BD
  mr-IN my-MM th-TH-u-nu-thai`.split(/\s+/);
const formats = LOCALES.flatMap((locale) =>
  [["EUR", 2], ["USD", 2], ["CHF", 2], ["INR", 2], ["JPY", 0], ["KWD", 3]].map((
    [currency, digits],
  ) => ({
    unit: 10 ** digits,
    bare: new Intl.NumberFormat(locale, { minimumFractionDigits: digits }),
    named: new Intl.NumberFormat(locale, { style: "currency", currency }),
  }))
);
const format = fc.constantFrom(...formats);
const minorUnits = fc.oneof(
  ...[999, 99_999, 999_999_999].map((max) => fc.integer({ min: 1, max })),
);
const RUNS = { seed: 4, numRuns: 3000 };

Deno.test("An amount in any country's form is split at its decimals, with the currency beside it", async () => {
  const quantity = fc.constantFrom("", "/kg", " / 100 g", " each", " per lb");
  await fc.assert(
    fc.property(format, minorUnits, quantity, ({ unit, bare }, count, quantity) => {
      const typed = bare.format(count / unit);
      const parts = splitPrice(typed + quantity, { currency: "¤" });
      const fraction = bare.formatToParts(count / unit).find(({ type }) => type === "fraction");
      // Three decimals may look like thousands, and then stay on the line.
      if (unit !== 1000 || parts.cents !== "") assert.equal(parts.cents, fraction?.value ?? "");
      assert([`¤${typed}${quantity}`, `${typed} ¤${quantity}`].includes(joinPrice(parts)));
    }),
    RUNS,
  );
});

Deno.test("A price that names its currency keeps it, and gets no second one", async () => {
  await fc.assert(
    fc.property(format, minorUnits, ({ unit, named }, count) => {
      const typed = named.format(count / unit);
      const parts = splitPrice(typed, { currency: "¤" });
      if (parts) assert.equal(joinPrice(parts), typed.replace(/\p{Cf}/gu, "").trim());
      else assert.match(typed, /[^\p{sc=Latin}\p{sc=Common}]/u);
    }),
    RUNS,
  );
});

Deno.test("A range is never split", async () => {
  await fc.assert(
    fc.property(format, minorUnits, minorUnits, ({ unit, bare, named }, low, more) => {
      for (const one of [bare, named]) {
        const range = one.formatRange(low / unit, (low + more) / unit);
        assert.equal(splitPrice(range, { currency: "¤" }), undefined, range);
      }
    }),
    { ...RUNS, numRuns: 1000 },
  );
});

Deno.test("Sums of prices print as their cents, whatever the binary fractions leave over", async () => {
  const cents = fc.integer({ min: 1, max: 99_999 });
  await fc.assert(
    fc.property(cents, fc.integer({ min: 1, max: 12 }), (cents, count) => {
      const printed = joinPrice(splitPrice(String(cents / 100 * count), {}));
      assert.match(printed, /^\d+(\.\d\d)?$/);
      assert.equal(Math.round(Number(printed) * 100), cents * count);
    }),
    RUNS,
  );
});

Deno.test("splitPrice changes no figure of any text, but for zeros that count nothing", async () => {
  const price = fc.string({ unit: fc.constantFrom(..."00129..,,' -–:€k/%"), maxLength: 9 });
  const figures = (text) => text.trim().replaceAll("0", "");
  await fc.assert(
    fc.property(price, (price) => {
      const parts = splitPrice(price, {});
      if (parts) assert.equal(figures(joinPrice(parts)), figures(price));
      if (parts && /^\d*\.?\d+$/.test(price)) assert.equal(Number(joinPrice(parts)), Number(price));
    }),
    { seed: 4, numRuns: 10_000 },
  );
});

const review = (price, was, name = "Milk") => {
  const { isOffer, warnings } = reviewLabel({ name, price, was, currency: "€" });
  return [isOffer ? "offer" : "plain", ...warnings.map(({ path }) => path)].join(" ");
};

Deno.test("A label is an offer exactly when the old price is higher, in any country's form", async () => {
  const share = fc.integer({ min: 10, max: 1000 });
  await fc.assert(
    fc.property(format, minorUnits, share, ({ unit, bare }, now, share) => {
      const old = Math.ceil(now * share / 100);
      const expected = old > now ? "offer" : old < now ? "plain was" : "plain";
      assert.equal(review(bare.format(now / unit), bare.format(old / unit)), expected);
    }),
    RUNS,
  );
});

Deno.test("A label warns of what nobody means to print", () => {
  const cases = [
    ["4.99", "0.00", "plain"],
    ["4.99", "-", "plain"],
    ["4.99", "4,990", "offer"],
    ["4.99", "4.990", "plain"],
    ["999", "1.299", "offer"],
    ["2", "1.899", "plain was"],
    ["99c", "1.29", "offer"],
    ["Free", "1.29", "offer"],
    ["4,99", "UVP 5,99", "offer"],
    ["3 for 2", "4.99", "plain was"],
    ["2.99", "2 for 5.00", "plain was"],
    ["2.99", "5.00 for 2", "plain was"],
    ["2 for 4.00", "2 for 5.00", "offer"],
    ["2.99", "3.49 for 100 g", "offer"],
    ["1,99/100g", "18,90/kg", "plain was"],
    ["$4.99", "5,99 €", "plain was"],
    ["0.00", "4.99", "plain price"],
    ["0,– €", undefined, "plain price"],
    ["n/a", "1399.00", "plain price"],
    ["", undefined, "plain price"],
    ["#REF!", undefined, "plain price"],
    ["-1.29", undefined, "plain price"],
    [String(10 / 3), undefined, "plain price"],
  ];
  for (const [price, was, expected] of cases) assert.equal(review(price, was), expected, price);
  assert.equal(review("1.29", undefined, " "), "plain name");
});
