import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { readRows } from "../../../agent/fleet/mod.ts";
import { fill } from "../render/template/support.ts";

const LABEL = {
  content: {
    type: "shelf-label",
    name: "{{ name }}",
    price: "{{price}}",
    unit_price: "{{ unit_price }}",
    barcode: "{{ barcode }}",
  },
};
const TABLE = [
  ["sign", "name", "price", "unit_price", "barcode"],
  ["007", "Crème fraîche", "0,99", "4,95 €", "0012345678905"],
  ["shelf-2", '12" pizza; thin', "3,50", "", ""],
];
const WANTED = [
  ["007", {
    type: "shelf-label",
    name: "Crème fraîche",
    price: "0,99",
    unit_price: "4,95 €",
    barcode: "0012345678905",
  }],
  ["shelf-2", { type: "shelf-label", name: '12" pizza; thin', price: "3,50" }],
];
const HEADER = "sign,name,price,unit_price,barcode\n";

const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
const csv = (table, delimiter = ";") =>
  table.map((row) => row.map((cell) => cell.includes(delimiter) ? quoted(cell) : cell))
    .map((row) => row.join(delimiter)).join("\r\n");
const utf16 = (text) => Buffer.from(text, "utf16le");

const EXPORTS = {
  "commas": csv(TABLE, ","),
  "semicolons": csv(TABLE),
  "tabs": csv(TABLE, "\t"),
  "a byte-order mark": `\ufeff${csv(TABLE)}`,
  "UTF-16": utf16(`\ufeff${csv(TABLE, "\t")}`),
  "big-endian UTF-16 with no mark": utf16(csv(TABLE)).swap16(),
  "Windows-1252": Buffer.from(csv(TABLE).replace("€", "\x80"), "latin1"),
  "decomposed accents": csv(TABLE).normalize("NFD"),
  "headers as people type them": csv(
    [[" SIGN", "Name ", "Price", "Unit Price", "Bar-code"], ...TABLE.slice(1)],
  ),
  "a title above the header": `Prices, week 2\n\nSign;shelf edge\n${csv(TABLE)}`,
  "Excel's sep line": `sep=;\n${csv(TABLE)}`,
  "empty rows": csv([TABLE[0], [], TABLE[1], ["", "", "", "", ""], TABLE[2], [], []]),
  "a repeated header": csv([TABLE[0], TABLE[1], TABLE[0], TABLE[2]]),
  "trailing delimiters": csv([TABLE[0], [...TABLE[1], ""], TABLE[2].slice(0, 3)]),
  "spaces around quoted cells": TABLE.map((row) => row.map(quoted).join(" , ")).join("\n"),
  "cells padded with NUL": csv(TABLE).replace("fraîche", "fraîche\0\0\0"),
  "full-width digits": csv(TABLE).replace("3,50", "３，５０"),
  "a code fence": `\`\`\`csv\n${csv(TABLE)}\n\`\`\`\n`,
  "codes guarded as formulas": csv(TABLE).replace("0012345678905", '="0012345678905"'),
};

for (const [name, file] of Object.entries(EXPORTS)) {
  Deno.test(`readRows reads a file with ${name}`, () => {
    const rows = readRows(file, LABEL);
    assert.deepEqual(rows.map(({ sign, message }) => [sign, message.content]), WANTED);
  });
}

const FAULTS = [
  [`${HEADER}a,Milk,1,,4.00638E+12`, /row 2, column "barcode": .*shortened .*"4.00638E\+12"/],
  [`${HEADER}a,Milk,1,,"4,00638E+12"`, /row 2, column "barcode": .*shortened/],
  [`${HEADER}a,Milk,1,,4006381333931.0`, /row 2, column "barcode": .*added decimals/],
  [`${HEADER}a,Milk,9.9E-01,,`, /row 2, column "price": .*shortened/],
  [`${HEADER}a,Milk,1,,"4,006,381,333,931"`, /row 2, column "barcode": .*into thousands/],
  [`${HEADER}a,Milk,1,,4\u00a0006\u00a0381\u00a0333\u00a0931`, /into thousands/],
  [`${HEADER}a,Milk,1,,4 006381 333931`, /row 2, column "barcode": .*spaces/],
  [`${HEADER}a,Milk,NaN,,NULL`, /"NaN" is no price.*\n.*"NULL" is no code/],
  [`${HEADER}a,Milk,1\nTotal,,1`, /row 3: This looks like a row of totals/],
  [`${HEADER}a,Milk,#N/A,,`, /row 2, column "price": "#N\/A" is a spreadsheet's error/],
  [`${HEADER}a,Milk,,,`, /row 2, column "price": The cell is empty/],
  [`Prices\n\n${HEADER}a,"Two\nlines",1\n\na,Milk,2`, /row 6, .*twice: also in row 4/],
  [`${HEADER}a/b,Milk,1\na+,Milk,1\n#a,Milk,1`, /row 2.*"\/".*\nrow 3.*"\+".*\nrow 4.*"#"/],
  [`${HEADER},Total,99`, /row 2, column "sign": The cell is empty/],
  [`${HEADER}a,Milk,1,29,,`, /row 2: .*If "1,29" is one value, put it in quotes/],
  [`${HEADER}a,Milk, whole,1.29,,123`, /row 2: The row has more cells/],
  [`${HEADER}a,Milk,1\nb,"Eggs,2\nc,Jam,3`, /row 3: A quote .* never closes/],
  [`${HEADER}a,"Milk,1,,\nb,"Eggs",2,,`, /row 2: A quote /],
  [`${HEADER}a,Cr\ufffdme,1`, /row 2, column "name": A letter .* was lost/],
  ["sign,name,prise,unit_price,barcode\na,b,1", /row 1: .*no column "price"; did you mean "prise"/],
  ["Artikel;Kosten\nMilch;1,29", /no column "sign"; it has "Artikel", "Kosten"/],
  [`${HEADER.trim()},Price\na,b,1,,,2`, /column "price" twice/],
  [HEADER, /no rows/],
  ["\n", /empty/],
  ["PK\x03\x04\x14\x00", /workbook\. Save it as CSV/],
  [new Uint8Array([0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1]), /workbook\. Save it as CSV/],
  ['<?xml version="1.0"?><Workbook>', /workbook\. Save it as CSV/],
];

Deno.test("readRows names the row and the cause of each fault", () => {
  for (const [file, message] of FAULTS) assert.throws(() => readRows(file, LABEL), message);
});

const NAMED = { content: "{{ name }}" };
const withName = (hex) => Buffer.concat([Buffer.from("sign;name\na;"), Buffer.from(hex, "hex")]);

Deno.test("Another code page is refused by its line, and read once it is named", () => {
  for (
    const [encoding, hex, name] of [
      ["windows-1251", "cceeebeeeaee", "Молоко"],
      ["windows-1250", "4d6173b36f", "Masło"],
      ["macintosh", "4b8a7365", "Käse"],
      ["shift_jis", "8b8d93fb", "牛乳"],
      ["euc-kr", "bfecc0af", "우유"],
      ["gbk", "c5a3c4cc", "牛奶"],
    ]
  ) {
    assert.throws(() => readRows(withName(hex), NAMED), /line 2: .*--encoding/, encoding);
    assert.equal(readRows(withName(hex), NAMED, { encoding })[0].message.content, name);
  }
});

Deno.test("Western words are read as Windows-1252, and UTF-8 stays so whatever is named", () => {
  for (
    const name of ["Größe", "CAFÉ® glacé", "«Été»", "Pääsiäinen", "Maçã", "1 m³", "¡Ñam!", "20×30½"]
  ) {
    const file = withName(Buffer.from(name, "latin1").toString("hex"));
    assert.equal(readRows(file, NAMED)[0].message.content, name);
    const [row] = readRows(`sign;name\na;${name}`, NAMED, { encoding: "windows-1251" });
    assert.equal(row.message.content, name);
  }
});

Deno.test("A stray byte in UTF-8 is named by its line, and garbles no other row", () => {
  const file = Buffer.concat([Buffer.from("sign;name\na;Crème\nb;Caf"), Buffer.from([0xe9])]);
  assert.throws(() => readRows(file, NAMED), /line 3: A letter here is not in UTF-8/);
  const template = Buffer.from('{"content":"\xcc\xee\xeb\xee"}', "latin1");
  assert.throws(() => readRows("sign\na", template), /template, line 1: /);
});

Deno.test("What would be damage in a barcode or a price is plain text elsewhere", () => {
  const template = { content: { type: "qr", data: "{{ name }}" } };
  for (const name of ["192.168.100.200", "None"]) {
    assert.equal(readRows(`sign,name\na,${name}`, template)[0].message.content.data, name);
  }
});

Deno.test("A fault of the template is told once, not for every row", () => {
  const file = "sign,name\na,Milk\nb,Eggs";
  assert.throws(() => readRows(file, { content: "{{ name }}", priorty: 1 }), ({ errors }) => {
    assert.deepEqual(errors.map(({ path }) => path), ["template, priorty"]);
    return true;
  });
  assert.throws(() => readRows(file, '{"content": {{ name }}}'), /in quotes/);
  assert.throws(() => readRows(file, { content: "{{ name }" }), /Expected \{\{ column \}\}/);
  assert.throws(() => readRows(file, "{{ name }} today"), /template: /);
});

Deno.test("A value stays text, whatever it holds", async () => {
  const tricks = fc.constantFrom('"', "\\", "{{ sign }}", "$&", '","priority":9', ",", ";", "\n");
  const values = fc.array(fc.oneof(tricks, fc.stringMatching(/^[a-z ]*$/)), { maxLength: 6 });
  await fc.assert(
    fc.property(values, (parts) => {
      const value = `<${parts.join("")}>`;
      const [row] = readRows(`sign,name\na,${quoted(value)}`, { content: "{{name}}!" });
      assert.deepEqual(row.message, { content: `${value}!` });
    }),
    { seed: 5, numRuns: 200 },
  );
});

Deno.test("An empty cell leaves its field out, but a text or a table's cell stays blank", () => {
  const children = [{ type: "text", text: "{{note}}" }, { type: "table", rows: [["{{note}}"]] }];
  const template = { until: "{{note}}", content: { type: "row", children } };
  assert.deepEqual(readRows("sign,note\na,", template)[0].message, {
    content: {
      type: "row",
      children: [{ type: "text", text: "" }, { type: "table", rows: [[""]] }],
    },
  });
});

Deno.test("Quotes that an export left unescaped are part of the value", () => {
  const [row] = readRows('sign\tname\na\t"Best" milk', { content: "{{ name }}" });
  assert.equal(row.message.content, '"Best" milk');
});

Deno.test("Asterisks in a cell stay text, and those of the template make it bold", () => {
  const template = { content: { type: "column", children: ["{{ a }}", "**{{ b }}**"] } };
  const [{ message }] = readRows("sign,a,b\ns,**x**,y\n", template);
  assert.deepEqual(message.content.children, [{ type: "text", text: "**x**" }, "**y**"]);
});

Deno.test("In a live template, a row's values stay text and the sign's Liquid stays Liquid", async () => {
  const template = {
    data: { air: { topic: "rooms/{{ room }}" } },
    content:
      "{{ Room Name }}, {{ sign }} {{ sign.id }}: {{ air.t | round }}{% for n in (1..2) %} {{ n }}{% endfor %}",
  };
  const name = "{{ now }} {% raw %}";
  const csv = Buffer.from(`sign,room,room name\na,12,${name}\n`);
  const [{ message }] = readRows(csv, JSON.stringify(template));
  assert.equal(message.data.air.topic, "rooms/12");
  const { content } = await fill(message.content, { air: { t: 20.6 } }, { data: message.data });
  assert.equal(content, `${name}, a door: 21 1 2`);
});
