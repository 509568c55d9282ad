import assert from "node:assert/strict";
import { drawPreview } from "../../../../agent/fleet/console/preview.ts";
import { weekOf } from "../../../../agent/fleet/console/week.ts";
import { encodePayload } from "../../../../agent/fleet/requests.ts";
import { Topics } from "../../../../schemas/topics.ts";
import { fromFeed, listen, startFixture, statusOf } from "./fixture.ts";

const label = (name, price) => JSON.stringify({ content: { type: "shelf-label", name, price } });

function formOf(csv: string, options = {}) {
  const form = new FormData();
  form.set("file", new File([csv], "prices.csv"));
  form.set("options", JSON.stringify(options));
  return form;
}

Deno.test("a week follows the sign's clock over midnight and a change of the clocks", () => {
  const signs = new Map([["a", { status: statusOf({ time_zone: "Europe/Berlin" }) }]]);
  const place = { scope: "sign", name: "a" };
  const bar = { content: "Bar", during: [{ days: "sat", from: "22:00", to: "04:00" }] };
  const held = [
    { place, payload: encodePayload({ content: "Menu", until: "2027-03-28" }) },
    { place: { ...place, slot: "bar" }, payload: encodePayload(bar) },
  ];
  const now = Date.parse("2027-03-27T11:00Z");
  const { days } = weekOf({ signs, topics: new Topics() }, "a", held, { now });
  const told = days.slice(0, 3).map(({ stretches }) =>
    stretches.map(({ from, to, minutes, name }) => `${from}-${to} ${minutes} ${name}`)
  );
  assert.deepEqual(told, [
    ["now-22:00 600 Menu", "22:00-24:00 120 Bar"],
    ["00:00-04:00 180 Bar", "04:00-24:00 1200 Menu"],
    ["00:00-24:00 1440 undefined"],
  ]);
});

Deno.test("the feed names a message only while the broker has the one that the sign reports", async () => {
  await using fixture = await startFixture();
  const slots = ["", "/old"].map((slot) => ({
    id: "tea",
    topic: `placard/sign/a/show${slot}`,
    priority: 0,
  }));
  fixture.retain(slots[0].topic, '{"id": "tea", "content": "Green"}');
  fixture.retain(slots[1].topic, "Another");
  fixture.standIn("a", { status: { slots } });
  const views = await fromFeed(
    fixture.url,
    ({ signs }) => signs[0]?.status?.slots[0].summary && signs[0].status.slots,
  );
  assert.deepEqual(views.map(({ summary }) => summary?.text), ["Green", undefined]);
});

Deno.test("a send or a removal that has been overtaken is refused", async () => {
  await using fixture = await startFixture();
  const [topic, place] = ["placard/sign/a/show", "scope=sign&name=a"];
  fixture.retain(topic, "One");
  const { text, version } = await (await fetch(`${fixture.url}api/message?${place}`)).json();
  fixture.retain(topic, "Two");
  for (const path of [`send?version=${version}`, "send?version=none", `clear?version=${version}`]) {
    assert.equal((await fixture.post(`${path}&${place}`, "Three")).status, 409, path);
  }
  assert.deepEqual([text, new TextDecoder().decode(fixture.bus.retained(topic))], ["One", "Two"]);
});

Deno.test("a price list sends only what was seen, and no doubtful price that was not accepted", async () => {
  await using fixture = await startFixture();
  for (const id of ["a", "b", "c"]) {
    fixture.standIn(id, { online: false });
    fixture.retain(`placard/sign/${id}/show`, label("Tea", "2.00"));
  }
  const csv = "sign,name,price\na,Tea,200\nb,Tea,0\nc,Tea,2.10\n";
  const plan = async () => (await fixture.post("prices/plan", formOf(csv))).body;
  const stale = await plan();
  assert.deepEqual(stale.changes.map(({ doubts }) => doubts.length), [1, 1, 0]);
  fixture.retain("placard/sign/c/show", label("Tea", "2.05"));
  const send = ({ version }) =>
    fixture.post("prices/send", formOf(csv, { version, accepted: ["b"] }));
  assert.equal((await send(stale)).status, 409);

  const shows = await listen(fixture.bus, "placard/sign/+/show");
  await shows.at(2);
  assert.equal((await send(await plan())).status, 202);
  await shows.at(4);
  const prices = ["a", "b", "c"].map((id) =>
    JSON.parse(new TextDecoder().decode(fixture.bus.retained(`placard/sign/${id}/show`))).content
      .price
  );
  assert.deepEqual(prices, ["2.00", "0", "2.10"]);
});

Deno.test("a wrong file or request is refused with its cause", async () => {
  await using fixture = await startFixture();
  const cases = [
    ["picture", "Some words", 400, /not a picture/],
    ["scan", "Some words", 400, /Cannot read the picture/],
    ["prices/plan", "Some words", 400, /form with a file/],
    ["pair?sign=a/b&sku=1", "", 400, /holds "\/"/],
    ["undo?id=../a", "", 404, /no such receipt/],
    ["week", "{", 400, /JSON/],
  ];
  for (const [path, body, status, cause] of cases) {
    const answer = await fixture.post(path, body);
    assert.equal(answer.status, status, path);
    assert.match(answer.body.errors[0].message, cause);
  }
});

Deno.test("a preview fetches data only from an allowed origin, once, and never names its path", async () => {
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => Response.json({ count: ++requests }),
  );
  const origin = `http://127.0.0.1:${server.addr.port}`;
  const payload = encodePayload({
    data: { a: { url: `${origin}/key` } },
    content: "N {{ a.count }}",
  });
  const format = { width: 296, height: 128, red: false };
  const { warnings } = await drawPreview(payload, format);
  assert.match(warnings[0].message, /not started with --allow/);
  assert.deepEqual([requests, JSON.stringify(warnings).includes("/key")], [0, false]);
  const { pages } = await drawPreview(encodePayload("N 1"), format);
  for (let round = 0; round < 2; round++) {
    assert.deepEqual((await drawPreview(payload, format, { allow: [origin] })).pages, pages);
  }
});
