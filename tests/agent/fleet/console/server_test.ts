import assert from "node:assert/strict";
import { loadAssets } from "../../../../agent/fleet/console/assets.ts";
import { readBody } from "../../../../agent/fleet/console/http.ts";
import { startConsole } from "../../../../agent/fleet/console/server.ts";
import { LIVE_EXAMPLES } from "../../../../examples/live/mod.ts";
import { EXAMPLES } from "../../../../examples/mod.ts";
import { fromFeed, listen, pictureOf, startFixture } from "./fixture.ts";

Deno.test("every answer carries a policy that allows no inline code and no other origin", async () => {
  await using fixture = await startFixture();
  const statuses = { "": 200, "page/main.tsx": 200, "server.ts": 404, "page/..%2fserver.ts": 404 };
  for (const [path, status] of Object.entries(statuses)) {
    const response = await fetch(fixture.url + path);
    await response.body?.cancel();
    const policy = response.headers.get("content-security-policy")!;
    assert.equal(response.status, status, path);
    assert.match(policy, /default-src 'none'; script-src 'self';.*frame-ancestors 'none'/);
    assert.doesNotMatch(policy, /unsafe|http|\*/);
  }
});

Deno.test("all that the page imports or links to is served", async () => {
  const assets = await loadAssets();
  const wanted = [...assets].flatMap(([address, { text }]) =>
    [...text.matchAll(/(?:\bfrom |\bimport\(|\bhref=|\bsrc=)"([^"]+)"/gm)]
      .map(([, link]) => new URL(link, `http://localhost${address}`).href)
  );
  const served = new Set(assets.keys().map((address) => `http://localhost${address}`));
  assert.ok(wanted.includes("http://localhost/schemas/topics.ts"));
  assert.deepEqual(wanted.filter((address) => !served.has(address)), []);
});

Deno.test("a port in use is refused by name", async () => {
  await using fixture = await startFixture();
  const port = Number(new URL(fixture.url).port);
  await assert.rejects(startConsole({ fleet: fixture.fleet, port }), {
    message: `Cannot listen on 127.0.0.1:${port}: the port is in use`,
  });
});

Deno.test("closing the console ends an open feed", async () => {
  await using fixture = await startFixture();
  const server = await startConsole({ fleet: fixture.fleet, port: 0 });
  const response = await fetch(`${server.url}api/feed`);
  await server.close();
  assert.match(await response.text(), /^{"broker":{"state":"live"}.*\n$/);
});

Deno.test("the catalog holds every example", async () => {
  await using fixture = await startFixture();
  const { examples } = await (await fetch(`${fixture.url}api/catalog`)).json();
  assert.deepEqual(
    examples.map(({ title }) => title),
    [...EXAMPLES, ...LIVE_EXAMPLES].map(({ title }) => title),
  );
  assert.equal(examples[0].text, Deno.readTextFileSync(EXAMPLES[0].file).trimEnd());
});

Deno.test("a message is retained in its slot as typed, and clearing removes it", async () => {
  await using fixture = await startFixture();
  const topic = "placard/group/Käse & Co/show/promo";
  const place = new URLSearchParams({ scope: "group", name: "Käse & Co", slot: "promo" });
  const shows = await listen(fixture.bus, "placard/group/#");
  assert.equal((await fixture.post(`send?${place}`, '{ "content": "2 für 1" }')).status, 202);
  assert.deepEqual(await shows.at(0), { topic, text: '{ "content": "2 für 1" }' });
  assert.ok(fixture.bus.retained(topic));
  await fixture.post(`clear?${place}`);
  assert.deepEqual(await shows.at(1), { topic, text: "" });
  assert.equal(fixture.bus.retained(topic), undefined);
});

Deno.test("a priority is added to text, to an image, and over a message's own", async () => {
  await using fixture = await startFixture();
  const shows = await listen(fixture.bus, "placard/sign/door/show");
  const png = pictureOf(3);
  const cases = [
    ['Say "hi"\n', { content: 'Say "hi"' }],
    ['\ufeff{"id": "a", "priority": 9, "content": "x"}', { id: "a", content: "x" }],
    [png, { content: { type: "image", data: png.toBase64() } }],
  ];
  for (const [index, [payload, message]] of cases.entries()) {
    await fixture.post("send?scope=sign&name=door&priority=-2", payload);
    assert.deepEqual(JSON.parse((await shows.at(index)).text), { ...message, priority: -2 });
  }
});

Deno.test("a wrong request is refused at its field, and publishes nothing", async () => {
  await using fixture = await startFixture();
  const published = await listen(fixture.bus, "placard/#");
  const cases = [
    ["send?scope=sign&name=a/b", "Hello", "name"],
    ["send?scope=sign&name=door&slot=%23", "Hello", "slot"],
    ["send?scope=sign&name=door", " \n", ""],
    ["send?scope=sign&name=door", '{"content":"x","priority":"high"}', "priority"],
    ["send?scope=sign&name=door&priority=1.5", "Hello", "priority"],
    ["send?scope=sign&name=door&priority=99999999999", "Hello", "priority"],
    ["clear?scope=every&name=door", "", "scope"],
    ["clear?scope=group&name=", "", "name"],
    ["command?scope=sign&name=door&action=reboot", "", "action"],
    ["preview?width=100000&height=128&red=true", "Hello", "width"],
    ["preview?width=296&height=1.5&red=true", "Hello", "height"],
  ];
  for (const [path, payload, field] of cases) {
    const { status, body } = await fixture.post(path, payload);
    assert.deepEqual([status, body.errors[0].path], [400, field], path);
  }
  assert.deepEqual(published.heard, []);
});

Deno.test("nothing is accepted while the broker is down", async () => {
  await using fixture = await startFixture();
  fixture.bus.stop();
  const { status, body } = await fixture.post("command?scope=group&name=all&action=store");
  assert.deepEqual([status, body.errors[0].message], [503, "Not connected to the broker"]);
  const broker = await fromFeed(fixture.url, ({ broker }) => broker);
  assert.deepEqual(broker, { state: "lost", problem: "The broker stopped" });
});

Deno.test("a body with no end is refused at the limit", async () => {
  const body = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(65_536)) });
  const request = new Request("http://localhost/", { method: "POST", body });
  await assert.rejects(readBody(request, 2 ** 20), { status: 413, message: /limit of 1 MiB/ });
});
