import assert from "node:assert/strict";
import { parsePayload } from "../../schemas/payload.ts";

const parse = (json: string) => parsePayload(new TextEncoder().encode(json));
const message = (content) => JSON.stringify({ content });
const column = (children) => ({ type: "column", children });
const nested = (depth: number) =>
  `{"content":${'{"type":"row","children":['.repeat(depth - 1)}"a"${"]}".repeat(depth - 1)}}`;

/** Asserts that `make(limit)` passes, and that `make(limit + 1)` is refused by the limit's name. */
function assertLimit(limit: number, name: string, make: (count: number) => string) {
  parse(make(limit));
  assert.throws(() => parse(make(limit + 1)), {
    errors: [{ path: "content", message: `Content is past the limit of ${name}` }],
  });
}

Deno.test("Content may have 2,000 nodes, a canvas's elements among them", () => {
  assertLimit(2000, "2,000 nodes", (count) => message(column(Array(count - 1).fill("a"))));
  const elements = (count) => Array(count).fill({ type: "circle", x: 1, y: 1, radius: 1 });
  assertLimit(
    2000,
    "2,000 nodes",
    (count) => message(column([{ type: "canvas", elements: elements(count - 2) }])),
  );
});

Deno.test("Content may be 32 levels deep, and far deeper is refused the same way", () => {
  assertLimit(32, "32 levels of depth", nested);
  assert.throws(() => parse(nested(50_000)), /32 levels of depth/);
});

Deno.test("Content may have 20,000 characters, wherever they stand", () => {
  const places = [
    (text) => text,
    (text) => message({ type: "text", text }),
    (text) => message(column([text.slice(0, 8), text.slice(8)])),
    (text) => message({ type: "table", rows: [[text]] }),
    (text) => message({ type: "table", rows: [[{ text }]] }),
    (text) => message({ type: "table", rows: [], header: [{ text }] }),
    (text) => message({ type: "chart", values: [1], labels: [text] }),
    (text) => message({ type: "shelf-label", name: text, price: "" }),
    (text) => message({ type: "markdown", text }),
    (text) => message({ type: "header", title: "", aside: text }),
    (text) => message({ type: "header", title: text }),
    ...["value", "unit", "label", "trend"].map((field) => (text) =>
      message({ type: "stat", value: "", [field]: text })
    ),
    (text) => message({ type: "chart", series: [{ name: text, values: [] }] }),
    (text) => message({ type: "qr", data: text }),
  ];
  for (const place of places) {
    for (const letter of ["a", "🦊"]) {
      assertLimit(20_000, "20,000 characters of text", (count) => place(letter.repeat(count)));
    }
  }
});

Deno.test("An image's data does not count as text", () => {
  const image = { type: "image", data: "A".repeat(40_000) };
  assert.deepEqual(parse(message(image)).content, image);
});

Deno.test("Content may have 12,000 table cells and chart labels, even empty ones", () => {
  const full = { type: "table", rows: Array(500).fill(Array(20).fill("")) };
  const rest = [
    (count) => ({ type: "chart", values: [1], labels: Array(count).fill("") }),
    (count) => ({ ...full, rows: full.rows.slice(0, 100), header: Array(count - 2000).fill("") }),
    (count) =>
      column(
        Array(5).fill(0).map((_, at) => ({
          type: "table",
          rows: Array(at === 0 ? count - 1600 : 400).fill([]),
        })),
      ),
  ];
  for (const make of rest) {
    assertLimit(
      12_000,
      "12,000 table cells and chart labels",
      (count) => message(column([full, make(count - 10_000)])),
    );
  }
  assert.throws(() => parse(message(column(Array(40).fill(full)))), /12,000 table cells/);
});

Deno.test("Each limit holds inside pages, and names the page", () => {
  const excesses = {
    "2,000 nodes": column(Array(2000).fill("a")),
    "32 levels of depth": JSON.parse(nested(33)).content,
    "20,000 characters of text": "a".repeat(20_001),
    "12,000 table cells and chart labels": column(
      Array(2).fill({ type: "table", rows: Array(500).fill(Array(20).fill(null)) }),
    ),
  };
  for (const [name, content] of Object.entries(excesses)) {
    const pages = ["a", content].map((content) => ({ content, for: "1m" }));
    assert.throws(() => parse(JSON.stringify({ pages })), {
      errors: [{ path: "pages[1].content", message: `Content is past the limit of ${name}` }],
    });
  }
});
