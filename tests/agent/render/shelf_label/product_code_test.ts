import * as fc from "fast-check";
import assert from "node:assert/strict";
import { scan } from "../codes/reader.ts";
import { assertRejected } from "../image/support.ts";
import { drawOn, WIDE } from "../signs.ts";

const draw = (barcode, barcode_format?) =>
  drawOn(WIDE, { type: "shelf-label", name: "Milk", price: "1.29", barcode, barcode_format });

/** The reader gives every UPC as the EAN-13 that it stands for. */
async function read(barcode, format?) {
  const { frame, warnings } = await draw(barcode, format);
  const codes = (await scan(frame)).map(({ format, text }) => `${format} ${text}`);
  return [...codes, ...warnings.map(({ path }) => path)].join(" ");
}

function withCheckDigit(digits) {
  const sum = [...digits.padStart(13, "0")].reduce(
    (sum, one, at) => sum + one * (at % 2 ? 1 : 3),
    0,
  );
  return digits + (1000 - sum) % 10;
}

const digits = (length) =>
  fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: length, maxLength: length });

Deno.test("A label's barcode scans as the product's code, however it is written", async () => {
  const cases = [
    ["'888259082288", "EAN13 0888259082288"],
    ["04963406", "UPCE 0049000006346"],
    ["01234565", "EAN8 01234565"],
    ["01234565", "UPCE 0012345000065", "upce"],
    ["978-0-306-40615-7", "EAN13 9780306406157"],
    ["ISBN 0-306-40615-2", "EAN13 9780306406157"],
    ["00012345678905", "EAN13 0012345678905"],
    ["00000096385074", "EAN8 96385074"],
    ["4 006381 333931", "EAN13 4006381333931"],
    ["9638-5074", "Code128 9638-5074"],
    ["4006381333932", "Code128 4006381333932", "code128"],
    ["LOT 42", "DataMatrix LOT 42", "datamatrix"],
    ["36000291452", "Code128 36000291452 content.barcode"],
    ["4963406", "Code128 4963406 content.barcode"],
    ["0306406152", "Code128 0306406152 content.barcode"],
    ["36000291452", "EAN13 0360002914522 content.barcode", "upca"],
  ];
  for (const [code, expected, format] of cases) assert.equal(await read(code, format), expected);
  for (const code of ["'888259082289", "978-0-306-40615-8", "04963407"]) {
    await assertRejected(draw(code), "content.barcode", /check digit/);
  }
});

Deno.test("Any EAN-13 or UPC-A scans as itself, in each form that exports give it", async () => {
  const code = fc.oneof(digits(11), digits(12)).map(withCheckDigit)
    .filter((code) => !code.padStart(14, "0").startsWith("000000"));
  const form = fc.constantFrom(
    (c) => c,
    (c) => `'${c}`,
    (c) => c.padStart(14, "0"),
    (c) => ` ${c} `,
  );
  await fc.assert(
    fc.asyncProperty(code, form, async (code, form) => {
      assert.equal(await read(form(code)), `EAN13 ${code.padStart(13, "0")}`);
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("Any UPC-E scans as the UPC-A that it shortens", async () => {
  await fc.assert(
    fc.asyncProperty(digits(6), async ([a, b, c, d, e, last]) => {
      const short = { 3: `${a}${b}${c}00000${d}${e}`, 4: `${a}${b}${c}${d}00000${e}` }[last] ??
        (last < "3" ? `${a}${b}${last}0000${c}${d}${e}` : `${a}${b}${c}${d}${e}0000${last}`);
      const upca = withCheckDigit(`0${short}`);
      const upce = `0${a}${b}${c}${d}${e}${last}${upca.at(-1)}`;
      assert.equal(await read(upce, "upce"), `UPCE 0${upca}`);
    }),
    { seed: 1, numRuns: 60 },
  );
});
