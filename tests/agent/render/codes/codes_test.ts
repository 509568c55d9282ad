import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BLACK, WHITE } from "../../../../drivers/frame.ts";
import { assertRejected, boundsOf, draw, screenOf, sketchOf } from "../image/support.ts";
import { scan } from "./reader.ts";
import { SOME_PANELS } from "../../../drivers/support.ts";

const barcode = (format: string, data: string, fields = {}) => ({
  type: "barcode",
  format,
  data,
  ...fields,
});
const qr = (data: string, fields = {}) => ({ type: "qr", data, ...fields });

/** Each code, what a reader makes of it, and its standard's width and quiet zones in modules. */
const CODES = [
  [qr("https://example.org/menu"), "QRCode", "https://example.org/menu", 25, [4, 4]],
  [barcode("datamatrix", "LOT 42"), "DataMatrix", "LOT 42", 12, [1, 1]],
  [barcode("ean13", "400638133393"), "EAN13", "4006381333931", 95, [11, 7]],
  [barcode("ean8", "9638-5074"), "EAN8", "96385074", 67, [7, 7]],
  // A UPC-A is the EAN-13 that starts with a zero.
  [barcode("upca", "0 36000 29145 2"), "EAN13", "0036000291452", 95, [9, 9]],
  [barcode("upce", "0496340"), "UPCE", "0049000006346", 51, [9, 7]],
  [barcode("code128", "Bin a-17"), "Code128", "Bin a-17", 123, [10, 10]],
  [barcode("code39", "PART-42"), "Code39", "PART-42", 143, [10, 10]],
] as const;

for (const [node, format, text, modules, [quietLeft, quietRight]] of CODES) {
  const name = "format" in node ? node.format : "qr";

  Deno.test(`${name} is read back from the screen of each panel`, async () => {
    for (const panel of SOME_PANELS) {
      const found = await scan(await screenOf(node, panel));
      assert.deepEqual(found.map((code) => [code.format, code.text]), [[format, text]], panel.id);
    }
  });

  Deno.test(`${name} has whole-pixel modules, and its quiet zone on any ground`, async () => {
    for (const width of [171, 333, 500]) {
      const plain = { ...node, background: "red", ...(name !== "qr" && { show_text: false }) };
      const { frame } = await draw(plain, { width, height: 131 });
      const [ink, paper] = [boundsOf(frame, BLACK), boundsOf(frame, WHITE)];
      const module = (ink.right + 1 - ink.left) / modules;
      assert.ok(Number.isInteger(module), `a module has ${module} pixels`);
      for (const row of sketchOf(frame).slice(ink.top, ink.bottom + 1)) {
        const runs = row.slice(ink.left, ink.right + 1).match(/#+|\.+/g)!;
        assert.ok(runs.every((run) => run.length % module === 0));
      }
      assert.ok(ink.left - paper.left >= quietLeft * module);
      assert.ok(paper.right - ink.right >= quietRight * module);
    }
  });
}

Deno.test("codes beside text, on black, are read from the screen", async () => {
  const children = [qr("WIFI:S:Café;;"), "Scan me", barcode("ean13", "4006381333931")];
  const screen = await screenOf({ type: "row", background: "black", children }, SOME_PANELS[4]!);
  const texts = (await scan(screen)).map(({ text }) => text);
  assert.deepEqual(texts.sort(), ["4006381333931", "WIFI:S:Café;;"]);
});

Deno.test("any text that a format holds is read back as it was sent", async () => {
  const anyText = fc.string({ unit: "grapheme", minLength: 1, maxLength: 12 });
  const letters = (all: string) =>
    fc.string({ unit: fc.constantFrom(...all), minLength: 3, maxLength: 10 });
  const nodes = fc.oneof(
    anyText.map((data) => qr(data)),
    fc.oneof(anyText, letters("^065FNC1é")).map((data) => barcode("datamatrix", data)),
    letters('^065FNC1az\\"(é£ ').map((data) => barcode("code128", data)),
    letters("AZ09-. ").map((data) => barcode("code39", data)),
  );
  const property = fc.asyncProperty(nodes, async (node) => {
    const { frame } = await draw(node, { width: 340, height: 130 });
    assert.deepEqual((await scan(frame)).map(({ text }) => text), [node.data]);
  });
  await fc.assert(property, { seed: 4, numRuns: 100 });
});

Deno.test("a QR code has at least the error correction that it names", async () => {
  const { frame } = await draw(qr("https://example.org/menu", { error_correction: "H" }));
  assert.equal(JSON.parse((await scan(frame))[0]!.extra).ECLevel, "H");
});

Deno.test("data that a code cannot hold is rejected with the reason", async () => {
  const cases: [object, RegExp][] = [
    [barcode("ean13", "4006381333932"), /Wrong check digit in EAN-13 .*should be 1, not 2/],
    [barcode("ean8", "96385070"), /Wrong check digit in EAN-8 .*should be 4, not 0/],
    [barcode("upca", "036000291453"), /Wrong check digit in UPC-A .*should be 2, not 3/],
    [barcode("ean13", "12345"), /takes 13 digits, or 12 without the check digit/],
    [barcode("code39", "abc"), /cannot hold "a"/],
    [barcode("code128", "5 €"), /cannot hold "€"/],
    [barcode("datamatrix", "é".repeat(2000)), /Too long for a Data Matrix/],
    [qr("x".repeat(2954)), /Too long for a QR code/],
    [qr(""), /cannot be empty/],
  ];
  for (const [node, reason] of cases) await assertRejected(draw(node), "content.data", reason);
});

Deno.test("a code is drawn in a box that just holds it, and rejected in a smaller", async () => {
  for (const [node, width] of [[qr("A"), 29], [barcode("ean13", "400638133393"), 113]] as const) {
    assert.equal((await scan((await draw(node, { width, height: 29 })).frame)).length, 1);
    const reason = new RegExp(`too big for its box: .* needs ${width}x.* has ${width - 1}x29`);
    await assertRejected(draw(node, { width: width - 1, height: 29 }), "content.data", reason);
  }
});

Deno.test("A QR code marks text beyond ASCII as UTF-8, and no other", async () => {
  for (const [data, isMarked] of [["Café Gäste", true], ["Cafe", false]]) {
    const [code] = await scan((await draw({ type: "qr", data })).frame);
    assert.deepEqual([code.text, code.hasECI], [data, isMarked]);
  }
});
