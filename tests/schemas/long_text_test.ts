// Each input takes minutes or hours wherever the work on it is quadratic.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readRows } from "../../agent/fleet/rows/rows.ts";
import { decodeUngarbled } from "../../schemas/garble.ts";
import { parsePayload } from "../../schemas/payload.ts";
import { Rejection } from "../../schemas/problem.ts";
import { decodeText } from "../../schemas/text_encoding.ts";

const RETURNS = Buffer.alloc(1_000_000, "\r");

Deno.test("Every kind of line end becomes one line feed, in a run of any length", () => {
  assert.equal(decodeText(Buffer.from("a\r\r\nb\r\rc\r\nd\n\re")), "a\nb\n\nc\nd\n\ne");
  assert.equal(decodeText(RETURNS), "\n".repeat(RETURNS.length));
});

Deno.test("A file that is filled with the grey #0d0d0d is refused, and does not hang", () => {
  assert.throws(() => parsePayload(Buffer.concat([Buffer.of(1, 2), RETURNS])), Rejection);
});

Deno.test("A stray byte is found by its line, after any number of them", () => {
  const bytes = Buffer.concat([Buffer.from("é"), RETURNS, Buffer.of(0xe9)]);
  assert.throws(() => decodeUngarbled(bytes), /line 1000001/);
});

Deno.test("A cell with endless accents is read", () => {
  const name = `a${"\u0301".repeat(150_000)}${"\u0323".repeat(150_000)}`;
  const [{ message }] = readRows(`sign,name\ns1,${name}`, { content: "{{ name }}" });
  assert.equal(message.content, `a${"\u0301".repeat(30)}`.normalize());
});
