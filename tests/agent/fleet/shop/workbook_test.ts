import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateRawSync } from "node:zlib";
import { utils, write } from "@e965/xlsx";
import { labelRows, readPriceList, readRows } from "../../../../agent/fleet/mod.ts";

const file = (name) => Deno.readFileSync(new URL(name, import.meta.url));
const number = (v, z) => ({ t: "n", v, z });
const HEADER = ["sign", "name", "price", "barcode"];

function workbook(sheets, bookType = "xlsx", change = (_book) => {}) {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
  }
  change(book);
  return write(book, { type: "buffer", bookType, compression: true });
}

async function read(bytes, options = {}) {
  const { rows } = labelRows(await readPriceList(bytes, options), options);
  return rows.map(({ message }) => message);
}

Deno.test("A workbook gives the rows that its CSV file gives", async () => {
  const example = (name) => file(`../../../../examples/rollout/${name}`);
  const template = example("label.json");
  for (const name of ["labels.xlsx", "labels.ods"]) {
    const { rows } = labelRows(await readPriceList(file(`files/${name}`)), { template });
    assert.deepEqual(rows, readRows(example("labels.csv"), template));
  }
});

Deno.test("Numbers are read as they are displayed, and a long code with all its digits", async () => {
  const prices = [
    [number(1.5, "0.00"), "1.50"],
    [number(1.005, "0.00"), "1.01"],
    [number(1.1 * 3), "3.3"],
    [number(1299.5, "#,##0.00\\ [$€-407]"), "1,299.50 €"],
    [number(2, "[$-409]#,##0.00"), "2.00"],
    [number(5, "#,##0.00 zł"), "5.00 zł"],
    [number(2, '0.00" /kg"'), "2.00 /kg"],
  ];
  const codes = [number(4006381333931), number(36000291452, "000000000000")];
  const rows = [
    ["Week 2"],
    [],
    HEADER,
    ...prices.map(([price], at) => [`s${at}`, "x", price, codes[at]]),
  ];
  for (const type of ["xlsx", "xls"]) {
    const labels = (await read(workbook({ Prices: rows }, type))).map(({ content }) => content);
    assert.deepEqual(labels.map(({ price }) => price), prices.map(([, shown]) => shown));
    assert.deepEqual([labels[0].barcode, labels[1].barcode], ["4006381333931", "036000291452"]);
  }
  const local = await read(workbook({ Prices: rows }), { decimalComma: true });
  assert.equal(local[3].content.price, "1.299,50 €");
});

Deno.test("OpenDocument's own text of a number is kept", async () => {
  const flat = String(workbook({ A: [HEADER, ["s1", "x", 1.5]] }, "fods")).replace(
    ">1.5<",
    ">1,50 €<",
  );
  assert.equal((await read(flat))[0].content.price, "1,50 €");
});

Deno.test("A date ends a message, but is no price; nor is an error or a formula with no result", async () => {
  const day = number(46397, "d mmm");
  const template = { until: "{{ name }}", content: "{{ price }}" };
  assert.deepEqual(await read(workbook({ A: [HEADER, ["s1", day, day]] }), { template }), [{
    until: "2027-01-10",
    content: "10 Jan",
  }]);
  const rows = [HEADER, ["a", "x", day], ["b", "x", { t: "e", v: 7 }], ["c", "x", {
    t: "n",
    f: "1+1",
  }]];
  await assert.rejects(
    read(workbook({ A: rows })),
    /row 2.*date.*\nrow 3.*#DIV.*\nrow 4.*spreadsheet's error/,
  );
});

Deno.test("The sheet with the columns is found, and of two alike one must be chosen", async () => {
  const week = (price) => [HEADER, ["s1", "x", price], ["s2", "y"]];
  const sheets = { Notes: [["Read me"]], Old: week("1.00"), New: week("2.00") };
  const merge = (book) => book.Sheets.New["!merges"] = [utils.decode_range("C2:C3")];
  const prices = async (...args) => (await read(...args)).map(({ content }) => content.price);
  await assert.rejects(read(workbook(sheets)), /"Old", "New" have the same columns/);
  assert.deepEqual(await prices(workbook(sheets, "xlsx", merge), { sheet: "New" }), [
    "2.00",
    "2.00",
  ]);
  const hidden = workbook(sheets, "xlsx", (book) => {
    merge(book);
    utils.book_set_sheet_visibility(book, "Old", 1);
  });
  assert.deepEqual(await prices(hidden), ["2.00", "2.00"]);
});

Deno.test("A workbook that unpacks past the limit is refused, whatever size it states", async () => {
  const bytes = workbook({ A: [HEADER] });
  const packed = deflateRawSync(Buffer.alloc(65 * 2 ** 20), { level: 1 });
  const [entry, start] = [
    bytes.indexOf("PK\x01\x02"),
    30 + bytes.readUInt16LE(26) + bytes.readUInt16LE(28),
  ];
  const directory = Buffer.from(bytes.subarray(entry));
  directory.writeUInt32LE(packed.length, 20);
  directory.writeUInt32LE(start + packed.length, directory.length - 6);
  const large = Buffer.concat([bytes.subarray(0, start), packed, directory]);
  await assert.rejects(readPriceList(large), /unpacks to over the limit of 64 MiB/);
  await assert.rejects(readPriceList(bytes.subarray(0, 900)), /Cannot read the workbook/);
});

Deno.test("A cell that is repeated past the limit is refused, and an empty one costs nothing", async () => {
  const withRow = (cell) =>
    String(workbook({ A: [HEADER, ["s1", "x", "1.00"]] }, "fods")).replace(
      "</table:table>",
      `<table:table-row table:number-rows-repeated="1000000">${cell}</table:table-row>$&`,
    );
  const cell = '<table:table-cell table:number-columns-repeated="16384"';
  assert.equal((await read(withRow(`${cell}/>`))).length, 1);
  await assert.rejects(
    read(withRow(`${cell}><text:p>x</text:p></table:table-cell>`)),
    /limit of \d+ cells/,
  );
});
