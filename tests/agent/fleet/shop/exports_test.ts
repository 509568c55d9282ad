import assert from "node:assert/strict";
import { labelRows, readPairs, readPriceList, readRows } from "../../../../agent/fleet/mod.ts";

const file = (name) => Deno.readFileSync(new URL(`files/${name}`, import.meta.url));
const pairsOf = (...skus) => skus.map((sku, at) => ({ sign: `s${at + 1}`, sku }));

async function read(source, pairs, options = {}) {
  const { rows, ...rest } = labelRows(await readPriceList(source, options), { pairs, ...options });
  const labels = rows.map(({ sign, message: { content: { name, detail, price, was, barcode } } }) =>
    [sign, name, detail, price, was, barcode].join("|")
  );
  return { labels, rows, ...rest };
}

Deno.test("The three systems' exports give their labels as they come", async () => {
  const pairs = readPairs(await readPriceList(file("signs.csv")));
  const shopify = await read(file("shopify.csv"), pairs);
  assert.deepEqual(shopify.labels, [
    "shelf-1|Plain tee|S / Blue|20.00|25.00|036000291452",
    "shelf-2|Plain tee|M / Blue|22.00||012345678905",
    "shelf-3|Mug||8.5||",
  ]);
  assert.deepEqual(shopify.unmatched.map(({ sign }) => sign), ["shelf-4", "shelf-5", "shelf-6"]);
  assert.deepEqual((await read(file("woocommerce.csv"), pairs)).labels, [
    "shelf-4|Hoodie - Red||42|45|",
    "shelf-5|Belt & buckle||65||",
  ]);
  assert.deepEqual((await read(file("square.csv"), pairs)).labels, [
    "shelf-6|Candle||12.00||4006381333931",
  ]);
});

Deno.test("A parent or a variable price is reported, and makes no label", async () => {
  for (const [name, sku] of [["woocommerce.csv", "hood"], ["square.csv", "G-1"]]) {
    const { labels, unmatched } = await read(file(name), pairsOf(sku));
    assert.deepEqual(labels, []);
    assert.match(unmatched[0].reason, /no price/);
  }
});

Deno.test("Shopify's later column names are read, in any order of rows", async () => {
  const csv = "Title,URL handle,Status,SKU,Option1 value,Price,Compare-at price\n" +
    ",tee,,B,M,22.00,\nTee,tee,active,A,S,20.00,20.00\nOld tee,old,archived,A,S,5.00,";
  const { labels } = await read(csv, pairsOf("A", "B"), { decimalComma: true });
  assert.deepEqual(labels, ["s2|Tee|M|22,00||", "s1|Tee|S|20,00||"]);
});

Deno.test("A WooCommerce sale holds only within its dates, and its next change is told", async () => {
  const csv = (starts) =>
    "Type,SKU,Name,Short description,Date sale price starts,Date sale price ends,Sale price,Regular price\n" +
    `simple,A,Tea,<p>Green &amp; <b>mild</b></p>\\n,${starts},2027-01-10 23:59:59,3,4`;
  const on = async (day, starts = "2027-01-04 0:00:00") => {
    const now = new Date(`${day}T12:00`).getTime();
    const { labels, rows } = await read(csv(starts), pairsOf("A"), { now });
    return `${labels} ${rows[0].warnings ?? ""}`;
  };
  assert.match(await on("2027-01-03"), /^s1\|Tea\|Green & mild\|4\|\|.*starts on 2027-01-04/);
  assert.match(await on("2027-01-10"), /\|3\|4\|.*ends on 2027-01-10/);
  assert.match(await on("2027-01-11"), /\|4\|\|\s$/);
  await assert.rejects(on("2027-01-05", "1/4/2027"), /row 2: .*"1\/4\/2027" as year-month-day/);
});

Deno.test("A Square location's own price is pointed out, and can be chosen", async () => {
  const csv =
    "Item Name,Variation Name,SKU,Price,Price Mall\nTea,Large,A,3.00,3.50\nBun,Regular,B,2.00,";
  assert.match((await read(csv, pairsOf("A"))).rows[0].warnings[0], /location/);
  const { labels } = await read(csv, pairsOf("A", "B"), { columns: { price: "Price Mall" } });
  assert.deepEqual(labels, ["s1|Tea|Large|3.50||", "s2|Bun||2.00||"]);
});

Deno.test("Of Shopify's list of barcodes, the first in digits is taken, without its type", async () => {
  for (const column of ["Barcodes", "Variant Barcodes"]) {
    const csv = `Title,URL handle,SKU,${column},Price\n` +
      "Tee,tee,A,ns-pid:A\\;1; upc:036000291452; ean:4006381333931,9.00\n" +
      "Cap,cap,B,'012345678905,5.00\nMug,mug,C,,4.00";
    assert.deepEqual((await read(csv, pairsOf("036000291452", "B", "C"))).labels, [
      "s1|Tee||9.00||036000291452",
      "s2|Cap||5.00||012345678905",
      "s3|Mug||4.00||",
    ]);
  }
});

Deno.test("WooCommerce's French and Spanish headers give the sale that is on", async () => {
  const headers = [
    'Type,UGS,"GTIN, UPC, EAN ou ISBN",Nom,Date de début de promo,Date de fin de promo,' +
    'Tarif promo,Tarif régulier,"Valeur(s) de l’attribut 1 "',
    'Tipo,SKU,"GTIN, UPC, EAN o ISBN",Nombre,Día en que empieza el precio rebajado,' +
    "Día en que termina el precio rebajado,Precio rebajado,Precio normal,Valor(es) del atributo 1",
  ];
  for (const header of headers) {
    const csv = `${header}\nvariation,A,4006381333931,Tea,,,"3,50",4,Green\n` +
      "simple,B,,Bun,,2020-01-01,1,2,\nsimple,C,,Pie,2099-01-01,,1,2,";
    assert.deepEqual((await read(csv, pairsOf("A", "B", "C"))).labels, [
      "s1|Tea|Green|3,50|4|4006381333931",
      "s2|Bun||2||",
      "s3|Pie||2||",
    ]);
  }
});

Deno.test("A chosen price keeps an export's unit and archive, and drops the other price's old one", async () => {
  const square = "Item Name,Variation Name,SKU,Price,Price Mall,Unit and Precision,Archived\n" +
    "Ham,Regular,A,8.00,9.00,lb,N\nOld,Regular,B,1.00,1.10,,Y\nGift,Regular,C,5.00,variable,,N\n" +
    "Cider,Regular,D,6.00,,Gallon,N";
  const { labels, rows } = await read(square, pairsOf(..."ABCD"), {
    columns: { price: "Price Mall" },
  });
  assert.deepEqual(labels, ["s1|Ham||9.00/lb||", "s4|Cider||6.00||"]);
  assert.deepEqual(rows.map(({ warnings }) => warnings), [
    undefined,
    ['The label does not name its unit, "Gallon"'],
  ]);
  const shopify = "Handle,Title,SKU,Price,Compare-at price,Price / Japan\n" +
    "tee,Tee,A,20.00,25.00,3000\ncap,Cap,B,8.00,9.00,";
  const abroad = await read(shopify, pairsOf("A", "B"), { columns: { price: "Price / Japan" } });
  assert.deepEqual(abroad.labels, ["s1|Tee||3000||", "s2|Cap||8.00|9.00|"]);
});

Deno.test("A zero, a dash or a higher value in the column of sale prices is no sale", async () => {
  const csv = "sku,name,price,was,Offer\nA,Tea,3.00,,0.00\nB,Bun,2.00,,-\nC,Pie,4.00,5.00,4.50";
  const { labels } = await read(csv, pairsOf(..."ABC"), { columns: { sale_price: "Offer" } });
  assert.deepEqual(labels, ["s1|Tea||3.00||", "s2|Bun||2.00||", "s3|Pie||4.00|5.00|"]);
});

Deno.test("Any other file is read by choosing its columns, for which there are suggestions", async () => {
  const csv =
    "Preisliste KW 2\nArtikelnummer;Bezeichnung;EK;VK;Aktion\n7;Milch;0,80;1,29;0,99\n8;Brot;1;2,49;";
  const { suggested, columns, sample } = await readPriceList(csv);
  assert.deepEqual(suggested, { sku: "Artikelnummer", name: "Bezeichnung", price: "VK" });
  assert.deepEqual([columns.length, sample[0][1]], [5, "Milch"]);
  await assert.rejects(read(csv, []), /--columns "sku=Artikelnummer,name=Bezeichnung,price=VK"/);
  const { labels } = await read(csv, pairsOf("7", "8"), {
    columns: { ...suggested, sale_price: "Aktion" },
  });
  assert.deepEqual(labels, ["s1|Milch||0,99|1,29|", "s2|Brot||2,49||"]);
  await assert.rejects(read(csv, [], { columns: { prise: "VK" } }), /did you mean "price"/);
});

Deno.test("A product may have several labels or none, and only those with one are checked", async () => {
  const csv =
    "sku,name,price,barcode\nA,Tea,3.00,036000291452\nB,Broken,#REF!,\n42,Mug,8.00,\nC,x,1.00,\nC,x,2.00,";
  const { labels, unmatched, passedOver } = await read(
    csv,
    pairsOf("A", "a", "0036000291452", "0042"),
  );
  assert.deepEqual([labels.map((label) => label.slice(0, 6)), passedOver], [[
    "s1|Tea",
    "s2|Tea",
    "s3|Tea",
  ], 4]);
  assert.match(unmatched[0].reason, /though "42" is/);
  await assert.rejects(read(csv, pairsOf("B")), /row 3, column "price"/);
  await assert.rejects(read(csv, pairsOf("C")), /row 5: .*listed again.*row 6/);
  const twice = await readPriceList("sign,sku\ns1,A\ns1,B");
  assert.throws(() => readPairs(twice), /row 3: .*another product in row 2/);
});

Deno.test("A price that its comma has split is refused, or warned of where it may be meant", () => {
  const template = {
    content: { type: "shelf-label", name: "{{name}}", price: "{{price}}", was: "{{was}}" },
  };
  const rowOf = (line) => readRows(`sign,name,price,was,barcode\n${line}`, template)[0];
  assert.throws(() => rowOf("s1,Milk,1,29"), /"1,29" is one price, its comma/);
  for (const line of ["s,Butter,2,59,", "s,Wine,49,90,", "s,Shirt,20,25"]) {
    assert.match(rowOf(line).warnings[0], /comma/);
  }
  for (const line of ["s,Shirt,20,25,", "s,Milk,1.00,29"]) {
    assert.equal(rowOf(line).warnings, undefined);
  }
  for (const price of ["01. Mai", "1-May", "01.05.2027"]) {
    assert.throws(() => rowOf(`s,Milk,${price},,`), /into the date/);
  }
});
