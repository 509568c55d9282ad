import assert from "node:assert/strict";
import { BLACK, RED, WHITE } from "../../../../drivers/frame.ts";
import { scan } from "../codes/reader.ts";
import { assertRejected, boundsOf, shareOf } from "../image/support.ts";
import { drawOn, find, frameOn, lookFor, SIGNS, SQUARE, TALL, WIDE } from "../signs.ts";

const label = (fields = {}) => ({ type: "shelf-label", name: "Milk", price: "1,29", ...fields });
const PRICE = { bold: true, sizes: [14, 125] };
const FULL = {
  detail: "750 ml",
  unit_price: "1,72 € / l",
  currency: "€",
  barcode: "4006381333931",
};

Deno.test("A shelf label shows every field, with a large price and small raised cents", async () => {
  for (const sign of [WIDE, SQUARE, TALL]) {
    const frame = await frameOn(sign, label({ ...FULL, price: "14,29" }));
    const [whole, cents] = ["14", "29"].map((digits) => find(frame, digits, PRICE));
    assert(whole.size > 2 * find(frame, "Milk", { bold: true }).size);
    assert(cents.size <= 0.55 * whole.size && cents.left > whole.right);
    assert(Math.abs(cents.top - whole.top) <= 2);
    for (const words of [FULL.detail, FULL.unit_price]) find(frame, words);
  }
});

Deno.test("A shelf label prints the price as typed", async () => {
  const drawn = (price) => frameOn(WIDE, label({ price }));
  assert.notDeepEqual(await drawn("1,29"), await drawn("1.29"));
  assert.deepEqual(await drawn(1.5), await drawn("1.50"));
  const frame = await drawn("1.299,00");
  assert(find(frame, "1.299", PRICE).size > find(frame, "00", PRICE).size);
  find(await drawn("Free"), "Free", PRICE);
});

Deno.test("An offer is white on red, with the old price smaller and struck through", async () => {
  const frame = await frameOn(WIDE, label({ ...FULL, price: "14,29", was: "18,75" }));
  const field = boundsOf(frame, RED);
  const whole = find(frame, "14", { ...PRICE, ink: WHITE });
  assert(whole.left > field.left && whole.bottom < field.bottom);
  assert.equal(lookFor(frame, "18,75 €", { bold: true, ink: WHITE }), undefined);

  // The stroke is the only shape that runs unbroken across the old price.
  const isInked = (x) => {
    for (let y = field.top; y < whole.top - 1; y++) {
      if (frame.pixels[y * frame.width + x] === WHITE) return "w";
    }
    return ".";
  };
  const profile = Array.from(
    { length: field.right - field.left },
    (_, x) => isInked(field.left + x),
  );
  assert.match(profile.join(""), /^\.+w{50,}\.+$/);
});

Deno.test("A long price in a low field stands beneath the old one, where it is larger", async () => {
  const name = "Washing machine WGG244Z40, 9 kg, front loader, white";
  const long = {
    detail: "Energy class A, 1400 turns a minute",
    price: "1.299,00",
    was: "1.499,00",
  };
  const frame = await frameOn(WIDE, label({ ...FULL, name, ...long }));
  assert(find(frame, "1.299", { ...PRICE, ink: WHITE }).size >= 30);
});

Deno.test("An offer on a panel without red is white on black, and a plain label has no red", async () => {
  const frame = await frameOn(SQUARE, label({ price: "14,29", was: "18,75" }));
  find(frame, "14", { ...PRICE, ink: WHITE });
  assert(shareOf(frame, BLACK) > 0.4);
  assert.equal(shareOf(await frameOn(WIDE, label(FULL)), RED), 0);
});

Deno.test("Long names and prices fit every sign, clear of its edges", async () => {
  const name = "Extra virgin olive oil from Kalamata, cold pressed, in a tin";
  for (const sign of SIGNS) {
    for (const fields of [{}, FULL, { was: "13.799,00" }, { ...FULL, was: "13.799,00" }]) {
      const frame = await frameOn(sign, label({ ...fields, name, price: "12.299,00" }));
      const { left, top, right, bottom } = boundsOf(frame);
      assert(Math.min(left, top, sign.width - 1 - right, sign.height - 1 - bottom) >= 4);
    }
  }
});

Deno.test("A shelf label's barcode takes its format from its length, and can be read", async () => {
  const formats = { "4006381333931": "EAN13", "96385074": "EAN8", "SKU-88": "Code128" };
  for (const sign of [WIDE, TALL]) {
    for (const [barcode, format] of Object.entries(formats)) {
      const frame = await frameOn(sign, label({ ...FULL, was: "1,99", barcode }));
      const found = (await scan(frame)).map((code) => [code.format, code.text]);
      assert.deepEqual(found, [[format, barcode]]);
    }
  }
});

Deno.test("A phrase gets no currency, and an old price that is not higher makes no offer", async () => {
  const drawn = (fields) => frameOn(WIDE, label(fields));
  assert.deepEqual(
    await drawn({ price: "3 for 2", currency: "€" }),
    await drawn({ price: "3 for 2" }),
  );
  assert.deepEqual(await drawn({ was: "0,00" }), await drawn({}));
  const { frame, warnings } = await drawOn(WIDE, label({ was: "0,99" }));
  assert.deepEqual(frame, await drawn({}));
  assert.deepEqual(warnings.map(({ path }) => path), ["content.was"]);
});

Deno.test("A shelf label cuts a name short with a warning, but never a price", async () => {
  const { warnings } = await drawOn(WIDE, label({ name: "Very long ".repeat(40) }));
  assert.deepEqual(warnings.map(({ path }) => path), ["content.name"]);
  const endless = label({ price: "9".repeat(900) });
  await assertRejected(drawOn(WIDE, endless), "content.price", /does not fit/);
});

Deno.test("A shelf label lays a barcode's fault at its own field", async () => {
  await assertRejected(
    drawOn(WIDE, label({ barcode: "4006381333932" })),
    "content.barcode",
    /check digit/,
  );
  await assertRejected(
    drawOn(TALL, label({ barcode: "SKU-88-CONCERT" })),
    "content.barcode",
    /too big/,
  );
});

Deno.test("An old price stands on one line, where it is struck through, or is left out", async () => {
  const fields = { price: "4,99", was: "UVP 15,99", currency: "€" };
  const frame = await frameOn(WIDE, label(fields));
  assert.equal(lookFor(frame, "15,99", { bold: true, ink: WHITE }), undefined);

  const narrow = { ...WIDE, width: 70 };
  const { warnings } = await drawOn(narrow, label({ ...fields, was: "1 499 000,00" }));
  assert.match(warnings[0].message, /old price does not fit the label and is left out/);
});

Deno.test("No number on a label goes on in the next line", async () => {
  const [narrow, tiny] = [104, 60].map((width) => ({ ...TALL, width }));
  find(await frameOn(narrow, label({ price: "2 for 1 500 or 899 each" })), "1 500", PRICE);
  const long = "123456789.00";
  await assertRejected(drawOn(tiny, label({ price: long })), "content.price", /does not fit/);
  const { warnings } = await drawOn({ ...tiny, height: 900 }, label({ unit_price: long }));
  assert.deepEqual(warnings.map(({ path }) => path), ["content.unit_price"]);
});

Deno.test("Both prices have their currency on one side, and no number shows binary noise", async () => {
  const drawn = (fields) => frameOn(WIDE, label({ currency: "€", ...fields }));
  const offer = { price: "5", was: "5,99" };
  assert.deepEqual(await drawn(offer), await drawn({ ...offer, currency_position: "after" }));
  assert.deepEqual(
    await drawn({ unit_price: 1.1 * 3, detail: 0.1 + 0.2 }),
    await drawn({ unit_price: "3.30", detail: "0.3" }),
  );
});
