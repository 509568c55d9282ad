import assert from "node:assert/strict";
import { parseMarkdown } from "../../../../agent/render/markdown/parse.ts";
import { drawMessage } from "../../../../agent/render/message.ts";
import { parsePayload } from "../../../../schemas/payload.ts";
import { MINUTE } from "../../../../schemas/time.ts";
import { column, fill } from "./support.ts";

const parse = (message) => parsePayload(new TextEncoder().encode(JSON.stringify(message)));
const textOf = async (...values) => (await fill(...values)).content;

Deno.test("Dates are written in the sign's zone and the message's locale", async () => {
  const at = "2027-03-28T01:30Z";
  const cases = {
    "{{ now | date: '%A %-d %B %H:%M' }}": "Sonntag 28 März 03:30",
    "{{ 'now' | date: '%H:%M %Z' }} {{ sign.id }}": "03:30 MESZ door",
    "{{ now }}": "2027-03-28 03:30",
    "{{ now | date: '%x' }}": "28.03.2027",
    "{{ now | date: '%H:%M', 'Asia/Kolkata' }}": "07:00",
    "{{ '2027-07-01T08:00' | date: '%H:%M' }}": "08:00",
    "{{ '2027-07-01T08:00:00Z' | date: '%H:%M' }}": "10:00",
    "{{ '2027-07-01 08:00:00+03' | date: '%H:%M' }}": "07:00",
    "{{ 'Mar, 02 Feb 2027 10:00 pm EST' | date }}": "2027-02-03 04:00",
    "{{ 'Mon, 4 Jan 27 10:00:00 GMT' | date }}": "2027-01-04 11:00",
    "{{ 1799064000 | date: '%F' }} {{ 1799064000000 | date: '%F' }}": "2027-01-04 2027-01-04",
    "{{ '2027-04-01' | days_until }}": "4",
    "{{ 1234.5 | number: 2 }} {{ -0.01 | number: 1 }}": "1.234,50 0,0",
  };
  for (const [text, expected] of Object.entries(cases)) {
    assert.equal(await textOf(text, {}, { at, locale: "de" }), expected);
  }
});

Deno.test("An empty value stays empty through sums and comparisons", async () => {
  const text =
    "{{ air.t | times: 1.8 | plus: 32 | round | default: '-' }}{% if air.t < 5 %} frost{% endif %}";
  assert.equal(await textOf(text, { air: undefined }), "-");
  assert.equal(await textOf(text, { air: { t: null } }), "-");
  assert.equal(await textOf(text, { air: { t: "unavailable" } }), "-");
  assert.equal(await textOf(text, { air: { t: 0 } }), "32 frost");
});

Deno.test("A missing list is not counted as an empty one", async () => {
  const text =
    "{{ d | where: 'on' | size | default: '-' }} {{ d | map: 'n' | sum | default: '-' }}";
  assert.equal(await textOf(text, { d: undefined }), "- -");
  assert.equal(await textOf(text, { d: [] }), "0 0");
  assert.equal(await textOf(text, { d: [{ on: true, n: 2 }, { n: 3 }] }), "1 5");
});

Deno.test("Numbers and dates that come as text are compared, sorted and added by value", async () => {
  const values = {
    menu: "Dish;Price;Stock\nSteak;12,00;10\nTea;;\nSoup;4,50;0\nPie;9,00;9",
    d: { times: ["2027-01-04T13:00", "2027-01-04T14:00"], seen: "2027-01-04T12:00:00.000Z" },
  };
  const cases = {
    "{{ menu | where_exp: 'r', 'r.Price > 5' | map: 'Dish' }}": "Steak, Pie",
    "{{ menu | where_exp: 'r', 'r.Stock == 0' | map: 'Dish' }}": "Soup",
    "{{ menu | sort: 'Stock' | map: 'Dish' }}": "Soup, Pie, Steak, Tea",
    "{{ menu | map: 'Dish' | sort }}": "Pie, Soup, Steak, Tea",
    "{{ menu | sum: 'Price' }}": "25.5",
    "{{ d.times | where_exp: 't', 't > now' }}": "2027-01-04T14:00",
    "{{ now | minus: d.seen | divided_by: 60 }} min": "5 min",
    "{{ '007' == '7' }} {{ 'b' > 'a' }} {{ menu != empty }}": "false true true",
  };
  for (const [text, expected] of Object.entries(cases)) {
    assert.equal(await textOf(text, values), expected, text);
  }
});

Deno.test("An empty list is false after not, and and or too", async () => {
  const tests = ["d.none", "not d.none", "d and d.none", "d.none or d.text", "d.none or d.zero"];
  const content = column(...tests.map((test) => ({ if: test, item: test })));
  assert.deepEqual(
    await textOf(content, { d: { none: [], text: "", zero: 0 } }),
    column("not d.none", "d.none or d.zero"),
  );
});

Deno.test("One {{ }} gives a number, a list or a truth where the field takes one", async () => {
  const { content, warnings } = await fill(
    column(
      { type: "chart", values: "{{ d.list }}", unit: "{{ d.n }}", height: "{{ px }}" },
      { type: "text", text: "{{ d.on }}", bold: "{{ d.on }}", color: "{{ d.none }}" },
      "{{ d.n | plus: 0.2 }}",
    ),
    { d: { list: [1, null, 3], n: 0.1, on: true, none: null }, px: "120" },
  );
  assert.deepEqual(
    content,
    column(
      { type: "chart", values: [1, null, 3], unit: "0.1", height: 120 },
      { type: "text", text: "true", bold: true },
      "0.3",
    ),
  );
  assert.deepEqual(warnings, []);
});

Deno.test("if leaves an item out, and each repeats one", async () => {
  const content = column(
    { if: "d.none", type: "text", text: "no" },
    { if: "not d.off", item: "on" },
    { each: "d.rows", as: "r", if: "r > 1", limit: 2, item: "{{ forloop.index }}:{{ r }}" },
    { each: "(1..2)", item: { each: "d.pairs", as: "p", item: "{{ item }}{{ p[0] }}" } },
  );
  assert.deepEqual(
    await textOf(content, { d: { none: [], rows: [1, 2, 3, 4], pairs: { a: 1 } } }),
    column("on", "2:2", "3:3", "1a", "2a"),
  );
});

Deno.test("if and each can use what an assign before them gives", async () => {
  const menu = "Day,Dish\n2027-01-03,Roast\n2027-01-04,Soup\n2027-01-05,Pie";
  const item = "{{ item.Dish }}";
  const { content, changesAt } = await fill(
    column(
      { each: "{% assign day = now | date: '%F' %}{{ menu | where: 'Day', day }}", item },
      { each: "menu", if: "{% assign n = item.Day | days_until %}{{ n > 0 }}", item },
    ),
    { menu },
  );
  assert.deepEqual([content, changesAt], [column("Soup", "Pie"), Date.parse("2027-01-04T23:00Z")]);
  await assert.rejects(fill(column({ if: "{{ now }} > 5", item: "a" })), /Expected one expression/);
});

Deno.test("Data never becomes a node, a template or markdown", async () => {
  const node = await fill(column("a", "{{ d }}"), { d: { type: "qr", data: "x" } });
  assert.deepEqual(node.content, column("a", ""));
  assert.match(node.warnings[0], /^content.children\[1\]: The value is an object/);
  assert.equal(await textOf("{{ d }}", { d: "{{ now }} {% x %}" }), "{{ now }} {% x %}");
  for (const d of ["# a", "*a* [b](c) `d` &amp; \\", "1. a", "- a", "> a | b", "-5 ~~a~~"]) {
    for (
      const text of ["{{ d }}", "{{ d | raw }}", "{% capture c %}{{ d }}{% endcapture %}{{ c }}"]
    ) {
      const filled = await textOf({ type: "markdown", text }, { d });
      const [block] = parseMarkdown(filled.text, "", assert.fail);
      assert.deepEqual(block, { kind: "paragraph", containers: [], words: [{ text: d }] });
    }
  }
});

Deno.test("Bad data costs its value or its node, with a warning at the template's path", async () => {
  const { content, warnings } = await fill(
    column(
      { if: "false", item: "gone" },
      { type: "text", text: "kept", color: "{{ d.color }}" },
      { type: "barcode", format: "ean13", data: "{{ d.code }}" },
      { each: "d.code", item: "x" },
      "{{ d.colour }}",
      "{{ d.long }}",
      { type: "chart", values: "{{ gone.list }}" },
    ),
    { d: { color: "mauve", code: "12", long: "a".repeat(20_001) }, gone: undefined },
  );
  assert.deepEqual(content, column({ type: "text", text: "kept" }, "", ""));
  assert.deepEqual(warnings.map((text) => text.split(":")[0]).sort(), [
    "content.children[1].color",
    "content.children[2].data",
    "content.children[3].each",
    "content.children[4]",
    "content.children[5]",
  ]);
  assert.match(warnings.join(), /has no field "colour"; did you mean "color"/);
});

Deno.test("A mistake is rejected with its path, in a branch that is not taken too", async () => {
  const hidden = (node) => column({ each: "room.upcoming", as: "e", item: node });
  const cases = [
    ["{{ rom.next }}", /item: Unknown name "rom"; did you mean "room"/],
    ["{{ e.title | upcas }}", /item: .*upcas; did you mean "upcase"/],
    ["{{ e.title", /item: Cannot read the Liquid/],
    ["{% include 'deno.json' %}", /item: Cannot read the Liquid/],
    [{ type: "text", txet: "{{ e.title }}" }, /item.txet: Unknown key/],
    [{ type: "text", text: "{{ e.title }}", size: "big" }, /item.size: Expected/],
    [{ type: "barcode", format: "ean13", data: "12" }, /item.data: /],
    [{ type: "{{ e.title }}" }, /item.type: Data cannot give "type"/],
    [{ type: "row", children: "{{ e.title }}" }, /item.children: Data cannot/],
    [{ if: "e.title = 'a'", item: "a" }, /item.if: /],
    [{ if: "e.title && e.all_day", item: "a" }, /item.if: .*"and"/],
    [{ if: "e.title | size > 5", item: "a" }, /item.if: .*assign it first/],
    ["{{ e.start + 1 }}", /item: .*"plus/],
    [{ each: "e.list" }, /item.item: Missing/],
  ];
  for (const [node, message] of cases) {
    await assert.rejects(
      fill(hidden(node), { room: undefined }),
      { message },
      JSON.stringify(node),
    );
  }
  await assert.rejects(
    fill({ if: "now", type: "text", text: "a" }),
    /content.if: .*item of a list/,
  );
});

Deno.test("Each limit is refused by name", async () => {
  const many = Object.fromEntries(Array.from({ length: 17 }, (_, n) => [`s${n}`, { value: n }]));
  assert.throws(() => parse({ data: many, content: "" }), /limit of 16 sources/);
  assert.throws(
    () => parse({ data: { a: { url: "https://a.example", every: "59s" } }, content: "" }),
    /data.a.every: .*1m/,
  );
  await assert.rejects(fill(column({ each: "(1..3000)", item: "" })), /limit of 2,000 nodes/);
  await assert.rejects(fill("{% for i in (1..9999) %}abc{% endfor %}"), /limit of 20,000 char/);
  await assert.rejects(fill("{% for i in (1..999999999) %}{% endfor %}"), /limit exceeded/);
  const { errors } = await fill("{{ d }}", { d: "a".repeat(8 * 2 ** 20 + 1) });
  assert.match(errors.d, /limit of 8 MiB/);
});

Deno.test("No error about a source repeats its address", () => {
  const url = "https://example.com/SECRET.ics";
  for (
    const room of [url, { url: `ftp${url}` }, { topic: url }, { url, topic: "a" }, { uri: url }]
  ) {
    assert.throws(
      () => parse({ data: { room }, content: "" }),
      ({ message }) => /^data.room/.test(message) && !/SECRET/.test(message),
    );
  }
});

Deno.test("A template tells when the time alone next changes it", async () => {
  const next = async (text) => {
    const { changesAt, tickMs } = await fill(text);
    return [changesAt && new Date(changesAt).toISOString().slice(5, 16), tickMs];
  };
  assert.deepEqual(await next("{{ 1 }}"), [null, null]);
  assert.deepEqual(await next("{{ now | date: '%a %e %b' }}"), ["01-04T23:00", null]);
  assert.deepEqual(await next("{{ '2027-02-01' | days_until }}"), ["01-04T23:00", null]);
  assert.deepEqual(await next("{{ now | date: '%H' }}"), ["01-04T13:00", null]);
  assert.deepEqual(await next("{{ now | date: '%H:%M' }}"), ["01-04T12:06", MINUTE]);
  assert.deepEqual(await next("{% if now > 1799064400 %}late{% endif %}"), ["01-04T12:07", null]);
});

Deno.test("Without data, {{ stays text and gets a hint", async () => {
  const message = parse({ content: column("a", "{{ now }}") });
  const { warnings, template } = await drawMessage(message, {
    width: 200,
    height: 200,
    colors: ["white", "black"],
  });
  assert.equal(template, undefined);
  assert.deepEqual(warnings.map(({ path }) => path), ["content.children[1]"]);
  assert.throws(() => parse({ content: column({ each: "a", item: "b" }) }), /Add "data": \{\}/);
  assert.deepEqual(parse({ type: "text", text: "{{ now }}", data: {} }).data, {});
});

Deno.test("Asterisks in data stay text, and those of the template make it bold", async () => {
  const pagesOf = async (message) =>
    (await drawMessage(parse(message), { width: 200, height: 200, colors: ["white", "black"] }))
      .pages;
  const data = { a: { value: "**x**" }, b: { value: "y" } };
  assert.deepEqual(
    await pagesOf({ data, content: column("{{ a }}", "**{{ b }}**") }),
    await pagesOf({
      content: column({ type: "text", text: "**x**" }, { type: "text", text: "y", bold: true }),
    }),
  );
});

Deno.test("A mistyped field of a calendar gets a warning even in a test, and one of JSON does not", async () => {
  const room = "BEGIN:VCALENDAR\nEND:VCALENDAR";
  const content = column(
    { if: "room.curent", item: "a" },
    { if: "air.alarm", item: "b" },
    "{{ now.hour }}",
  );
  const { warnings } = await fill(content, { room, air: { t: 1 } });
  assert.deepEqual(warnings, [
    'content.children[0].if: "room" has no field "curent"; did you mean "current"?',
    'content.children[2]: "now" has no field "hour"; it is a time, for the date filter',
  ]);
});
