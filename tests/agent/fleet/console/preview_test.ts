import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { locate } from "../../../../agent/fleet/console/locate.ts";
import { formatOf } from "../../../../agent/fleet/console/format.ts";
import { drawPreview } from "../../../../agent/fleet/console/preview.ts";
import { drawMessage } from "../../../../agent/render/message.ts";
import { parsePayload } from "../../../../schemas/payload.ts";

const LABEL = { width: 296, height: 128, red: true };
const encode = (text: string) => new TextEncoder().encode(text);

async function marksIn(text: string) {
  const { errors } = await drawPreview(encode(text), LABEL);
  return errors.map(({ span }) => span && text.slice(span.start, span.end));
}

Deno.test("each page of a preview is what the sign would draw, in its inks", async () => {
  const sale = { type: "text", text: "Sale", color: "accent" };
  const pages = [{ content: sale, for: "1m" }, { content: "Two", for: "1m" }];
  const payload = encode(JSON.stringify({ pages }));
  for (
    const colors of [["white", "black", "red"], ["white", "black"], ["white", "black", "yellow"]]
  ) {
    const preview = await drawPreview(payload, formatOf({ ...LABEL, colors }));
    const drawing = await drawMessage(parsePayload(payload), { width: 296, height: 128, colors });
    assert.deepEqual(
      preview.pages.map(({ url }) => url),
      drawing.pages.map((png) => `data:image/png;base64,${Buffer.from(png).toString("base64")}`),
    );
  }
});

Deno.test("a preview fetches no url, and says so", async () => {
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(String(++requests)),
  );
  const content = { type: "image", url: `http://127.0.0.1:${server.addr.port}/logo.png` };
  const { pages, warnings } = await drawPreview(encode(JSON.stringify({ content })), LABEL);
  assert.equal(pages.length, 1);
  assert.match(warnings[0].message, /fetches no url/);
  assert.equal(requests, 0);
});

Deno.test("an error is marked at its own field", async () => {
  const cases = {
    '{"content": {"type": "row", "children": ["🧀", {"type": "text", "text": "a", "bold": 3}]}}':
      '"bold": 3',
    '{"content": "a", "contents": 1}': '"contents": 1',
    '{"content": "a", "odd.key[0]": 1}': '"odd.key[0]": 1',
    '{"content": "a", "priority": 1, "priority": "x"}': '"priority": "x"',
    '{"content": {"type": "text"}}': '"content": {',
    '\u00a0\n{"content": "a", "refresh": "slow"}': '"refresh": "slow"',
  };
  for (const [text, mark] of Object.entries(cases)) assert.deepEqual(await marksIn(text), [mark]);
});

Deno.test("broken JSON is marked where it breaks", async () => {
  assert.deepEqual(await marksIn('{"id": "a"\n "content": "b"}'), ['"content"']);
  assert.deepEqual(await marksIn('{"content": "a",}'), ["}"]);
  assert.deepEqual(await marksIn('{"content": 1\n'), ["1"]);
});

Deno.test("plain text and JSON nested past the stack keep their problems, with no place", () => {
  const problems = [{ path: "content", message: "Wrong" }];
  assert.deepEqual(locate("Back at 3", problems), problems);
  assert.deepEqual(locate(`{"content":${"[".repeat(200_000)}`, problems), problems);
});
