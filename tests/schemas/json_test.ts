import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { didYouMean } from "../../schemas/nearest.ts";
import { parsePayload } from "../../schemas/payload.ts";

const parse = (text) => parsePayload(Buffer.from(text));

Deno.test("A mistake in JSON is given its line and its cause", () => {
  const mistakes = [
    ['"content": "a”,', /straight quotes/],
    ['"content": "a”, "priority": 1,', /column 14: .*straight quotes/],
    ['"content": “a”,', /straight quotes/],
    ['"content": "a,', /no closing quote/],
    ['"content": "say “hi” now" "priority": 1,', /comma is missing/],
    ['"content": "a"', /column 15: A comma is missing/],
    ['"content": ["a",],', /No comma may stand before the closing \]/],
    ['"content": ["a"},', /Expected \] before this \}/],
    ["'content': 'a',", /not single ones/],
    ['content: "a",', /"content" needs double quotes/],
    ['"content": "a "b" c",', /quote inside text/],
    ['"content": "C:\\data",', /backslash/],
    ['"content": "a\tb",', /tab/],
    ['"content": True,', /small letters/],
    ['"content": 1,5,', /decimal point/],
    ['"content": 007,', /cannot start with 0/],
    ['"content" "a",', /colon/],
    ['"content":\u00a0"a",', /special space/],
    ["// a note", /comments/],
  ];
  for (const [line, cause] of mistakes) {
    for (const end of ["\n", "\r\n"]) {
      const text = ["", "{", '"id": 1,', line, '"refresh": "full"', "}"].join(end);
      assert.throws(() => parse(text), { message: /^Cannot read the JSON at line 4, / }, line);
      assert.throws(() => parse(text), { message: cause }, line);
    }
  }
  assert.throws(() => parse('{\n"content": "a"\n'), /line 2, .*closing bracket is missing/);
  assert.throws(() => parse('{"content": "a"}\n}'), /line 2, .*brackets too many/);
  assert.throws(() => parse(`{"content":${"[".repeat(100_000)}`), /Cannot read the JSON/);
});

Deno.test("A suggestion is a slip of the finger or a word of the same meaning", () => {
  const errorOf = (fields) => {
    try {
      parse(JSON.stringify({ type: "text", text: "a", ...fields }));
    } catch ({ message }) {
      return /did you mean "(.*)"/.exec(message)?.[1];
    }
    assert.fail("It was accepted");
  };
  for (const color of ["grey", "gray", "pink", "brown", "bored"]) {
    assert.equal(errorOf({ color }), undefined, color);
  }
  assert.equal(errorOf({ color: "rde" }), "red");
  assert.equal(errorOf({ background: "grey" }), "light");
  assert.equal(errorOf({ fontSize: 12 }), "size");
  assert.equal(errorOf({ align: "middle" }), "center");
  assert.equal(errorOf({ widht: 12 }), "width");
  assert.equal(didYouMean("--port", ["--out"]), "");
});

Deno.test("A bare node is the message's content, and keeps the message's fields", () => {
  const node = { type: "qr", data: "a" };
  assert.deepEqual(parse(JSON.stringify({ ...node, id: "x", priority: 2 })), {
    ...{ id: "x", priority: 2, refresh: "auto" },
    content: node,
  });
  assert.throws(() => parse("```json\n" + JSON.stringify(node) + "\n```"), /code fence/);
  assert.throws(() => parse(JSON.stringify({ ...node, data: "a".repeat(20_001) })), /20,000/);
});

Deno.test("Ranges of days become plain lists", () => {
  const daysOf = (days) =>
    parse(JSON.stringify({ content: "a", during: [{ days }] })).during[0].days;
  for (const days of ["mon-fri", ["Monday – Friday"], "weekdays", ["mon-wed", "tue", "thu,fri"]]) {
    assert.deepEqual(daysOf(days), ["mon", "tue", "wed", "thu", "fri"]);
  }
  assert.deepEqual(daysOf("fri-mon"), ["fri", "sat", "sun", "mon"]);
  assert.deepEqual(daysOf(["mon", "fri"]), ["mon", "fri"]);
  for (const days of ["mon-", "mon-wed-fri", "", [], 1, "constructor"]) {
    assert.throws(() => daysOf(days), /during\[0\]\.days/);
  }
});
