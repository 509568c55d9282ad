import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { LIMITS } from "../../schemas/limits.ts";
import { parseCommand } from "../../schemas/command.ts";
import { parsePayload } from "../../schemas/payload.ts";
import { idOfPayload } from "../../schemas/payload_id.ts";
import { Topics } from "../../schemas/topics.ts";

const parse = (value) =>
  parsePayload(Buffer.from(typeof value === "string" ? value : JSON.stringify(value)));

Deno.test("parsePayload() takes plain text, and fills in the defaults", () => {
  const { id, ...rest } = parse("Back at 3\n");
  assert.match(id, /^[0-9a-f]{12}$/);
  assert.notEqual(parse("Back at 4").id, id);
  assert.deepEqual(rest, { priority: 0, refresh: "auto", content: "Back at 3" });
  assert.equal(parse("[closed]").content, "[closed]");
  assert.equal(parse("BMW parking only").content, "BMW parking only");
});

Deno.test("parsePayload() reads JSON as editors save it", () => {
  const text = JSON.stringify({ id: 7, content: "Café für 3" }, null, 2);
  for (
    const saved of [
      Buffer.from(`\ufeff${text}`),
      Buffer.from(`\r\n${text.replaceAll("\n", "\r\n")}\r\n`),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
      Buffer.from(text, "utf16le"),
      Buffer.from(text, "latin1"),
    ]
  ) assert.deepEqual(parsePayload(saved), parse(text));
  assert.equal(parsePayload(Uint8Array.of(0x33, 0x20, 0x80)).content, "3 €");
});

Deno.test("parsePayload() refuses another code page, and mixed encodings, by the line", () => {
  const cyrillic = Buffer.from("Open\n\xce\xf2\xea\xf0\xfb\xf2\xee", "latin1");
  assert.throws(() => parsePayload(cyrillic), /line 2: The text is not in UTF-8/);
  const mixed = Buffer.concat([Buffer.from("Café\n"), Buffer.from("für", "latin1")]);
  assert.throws(() => parsePayload(mixed), /line 2: A letter here is not in UTF-8/);
});

Deno.test("parsePayload() reads times and days as people type them", () => {
  const typed = parse({
    from: "2027-01-04 8:00",
    until: "2027-01-10 20:00:00 utc",
    during: [{ days: ["MON", "Tuesday", " thurs"], from: "8:00", to: "24:00" }],
    pages: [{ content: "a", for: "1h 30 min" }],
  });
  assert.deepEqual([typed.from, typed.until], ["2027-01-04T08:00", "2027-01-10T20:00:00Z"]);
  assert.deepEqual(typed.during, [
    { days: ["mon", "tue", "thu"], from: 28_800_000, to: 86_400_000 },
  ]);
  assert.equal(typed.pages[0].for, 5_400_000);
});

for (
  const [payload, error] of [
    [{ content: "a", prioity: 1 }, /^prioity: .*did you mean "priority"/],
    [{ content: "a", refresh: "ful" }, /^refresh: .*did you mean "full"/],
    [{ content: "a", from: "2027-02-30" }, /^from: Expected a real date/],
    [{ content: "a", from: "04/01/2027" }, /^from: /],
    [{ content: "a", during: [{ days: ["mo"] }] }, /^during\[0\]\.days\[0\]: /],
    [{ content: "a", during: [{ to: "24:01" }] }, /^during\[0\]\.to: /],
    [{ pages: [{ content: "a", for: 10 }] }, /^pages\[0\]\.for: Expected a duration/],
    [{ content: "a", pages: [{ content: "a", for: "1m" }] }, /^pages: .*not both/],
    [{ id: "a" }, /^content: Missing/],
    ['{"content": "a"', /^Cannot read the JSON/],
    ["{“content”: “a”}", /straight quotes/],
    ['```json\n{"content": "a"}\n```', /code fence before it/],
    ['// exported\n{"content": "a"}', /comment/],
    ["%PDF\u0001\u0002", /not JSON, text or an image/],
  ]
) {
  Deno.test(`parsePayload() says what is wrong with ${JSON.stringify(payload)}`, () => {
    assert.throws(() => parse(payload), { name: "Rejection", message: error });
  });
}

Deno.test("parsePayload() takes input at each limit, and refuses one more by its name", () => {
  const padded = (bytes) => '{"content":"a"}'.padEnd(bytes);
  assert.equal(parse(padded(LIMITS.payloadBytes)).content, "a");
  assert.throws(() => parse(padded(LIMITS.payloadBytes + 1)), /limit of 16 MiB/);
  const paged = (count) => ({ pages: Array(count).fill({ content: "a", for: "1m" }) });
  assert.equal(parse(paged(LIMITS.pages)).pages.length, 100);
  assert.throws(() => parse(paged(LIMITS.pages + 1)), /limit of 100 pages/);
  assert.equal(parse("a".repeat(LIMITS.textCharacters)).content.length, 20_000);
  assert.throws(() => parse("a".repeat(LIMITS.textCharacters + 1)), /20,?000 characters/);
});

Deno.test("idOfPayload() finds the id of a message that is rejected", () => {
  assert.equal(idOfPayload(Buffer.from('{"id": 7, "wrong": 1}')), "7");
  assert.match(idOfPayload(Buffer.from('{"id": {}}')), /^[0-9a-f]{12}$/);
});

Deno.test("parseCommand() takes JSON or a bare word", () => {
  assert.deepEqual(parseCommand(Buffer.from('{"action":"store","id":1}')), {
    action: "store",
    id: "1",
  });
  assert.equal(parseCommand(Buffer.from("\ufeffRESUME\r\n")).action, "resume");
  assert.throws(() => parseCommand(Buffer.from("reboot")), /action: Expected "refresh"/);
});

Deno.test("Topics reads what it builds, under any prefix, and nothing else", () => {
  const topics = new Topics("shop/7");
  const dairy = { scope: "group", name: "dairy" };
  assert.equal(topics.show(dairy, "offer"), "shop/7/group/dairy/show/offer");
  assert.deepEqual(topics.parse(topics.show(dairy, "a")), { ...dairy, kind: "show", slot: "a" });
  for (const topic of ["shop/70/sign/a/show", "shop/7/group/a/status", "shop/7/sign/a/command/b"]) {
    assert.equal(topics.parse(topic), undefined);
  }
});
