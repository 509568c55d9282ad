import assert from "node:assert/strict";
import { Feed } from "../../../../agent/fleet/console/feed.ts";
import { viewOfStatus } from "../../../../agent/fleet/console/sign_view.ts";
import { fromFeed, listen, pictureOf, startFixture, statusOf } from "./fixture.ts";

function signFrom(url: string, id: string, isReady = (sign) => sign.online) {
  return fromFeed(url, ({ signs }) => signs.find((sign) => sign.id === id && isReady(sign)));
}

async function download(url: string, path: string) {
  const response = await fetch(new URL(path, url));
  return { status: response.status, bytes: await response.bytes() };
}

Deno.test("the feed starts with every sign, then tells only of changes", async () => {
  await using fixture = await startFixture();
  fixture.standIn("a");
  fixture.standIn("b");
  fixture.standIn("c");
  await signFrom(fixture.url, "c");
  const lines = [];
  await fromFeed(fixture.url, ({ signs, gone }) => {
    if (lines.push([signs.map(({ id }) => id), gone]) === 1) {
      fixture.retain("placard/sign/a/online", "offline");
      for (const report of ["status", "screen", "online"]) {
        fixture.retain(`placard/sign/b/${report}`, "");
      }
    }
    return gone.length > 0;
  });
  assert.deepEqual(lines[0], [["a", "b", "c"], []]);
  assert.deepEqual(lines.at(-1), [["a"], ["b"]]);
});

Deno.test("a page that does not read is owed each sign once, in its latest state", async () => {
  await using fixture = await startFixture();
  const feed = new Feed(fixture.fleet);
  const reader = feed.open().getReader();
  await reader.read();
  for (let count = 1; count <= 50; count++) {
    fixture.standIn("a", { status: { temperature: count } });
  }
  await signFrom(fixture.url, "a", ({ status }) => status?.temperature === 50);
  const { signs } = JSON.parse(new TextDecoder().decode((await reader.read()).value));
  feed.close();
  assert.deepEqual(signs.map(({ status }) => status.temperature), [50]);
});

Deno.test("equal screens share an address, which lasts until no sign shows it", async () => {
  await using fixture = await startFixture();
  fixture.standIn("a", { screen: pictureOf(7) });
  fixture.standIn("b", { screen: pictureOf(7) });
  const { screen } = await signFrom(fixture.url, "b");
  assert.deepEqual((await signFrom(fixture.url, "a")).screen, screen);
  const replace = async (id: string) => {
    fixture.standIn(id, { screen: pictureOf(8) });
    await signFrom(fixture.url, id, (sign) => sign.screen.url !== screen.url);
    return await download(fixture.url, screen.url);
  };
  assert.deepEqual(await replace("a"), { status: 200, bytes: pictureOf(7) });
  assert.equal((await replace("b")).status, 404);
});

Deno.test("a screen that is no PNG, or claims a huge size, is not offered", async () => {
  await using fixture = await startFixture();
  const huge = pictureOf(1);
  new DataView(huge.buffer, huge.byteOffset).setUint32(16, 60_000);
  const screens = { svg: new TextEncoder().encode("<svg></svg>"), huge, cut: huge.slice(0, 10) };
  for (const [id, screen] of Object.entries(screens)) {
    fixture.standIn(id, { screen });
    assert.equal((await signFrom(fixture.url, id)).screen, undefined, id);
  }
});

Deno.test("an unreadable status and an overdue refresh are told", async () => {
  await using fixture = await startFixture();
  fixture.retain("placard/sign/garbled/status", "{");
  fixture.standIn("late", { status: { next_full_refresh: "2020-01-01T00:00:00Z" } });
  assert.match((await signFrom(fixture.url, "garbled", Boolean)).problem, /Cannot read its status/);
  assert.equal((await signFrom(fixture.url, "late")).isOverdue, true);
});

Deno.test("a size that no panel has gives no format", () => {
  for (const width of [0, -296, 1.5, 2561, 1e9]) {
    assert.equal(viewOfStatus("a", statusOf({ width })).format, undefined, String(width));
  }
  assert.deepEqual(viewOfStatus("a", statusOf()).format, { width: 296, height: 128, red: true });
});

Deno.test("a status is bounded, and its text cannot reverse what follows it", () => {
  const warnings = Array(100).fill("x".repeat(5000));
  const view = viewOfStatus("a", statusOf({ warnings, fault: "a\u202eb", groups: ["#", "ok"] }));
  assert.deepEqual(view.warnings, Array(10).fill(`${"x".repeat(400)}…`));
  assert.equal(view.fault, "a\\u202eb");
  assert.deepEqual(view.groups, ["ok"]);
});

Deno.test("only a slot that the sign may listen to gets a place to clear", () => {
  const places = {
    "placard/sign/a/show": { scope: "sign", name: "a", slot: undefined },
    "shop/1/group/all/show/fire": { scope: "group", name: "all", slot: "fire" },
    "placard/sign/other/show": undefined,
    "placard/group/+/show": undefined,
    "placard/sign/a/command": undefined,
  };
  const slots = Object.keys(places).map((topic) => ({ id: "x", topic, priority: 0 }));
  const view = viewOfStatus("a", statusOf({ slots }));
  assert.deepEqual(view.slots.map(({ place }) => place), Object.values(places));
});

Deno.test("a job counts each sign's answer, and lists the worst first, like with like", async () => {
  await using fixture = await startFixture();
  for (const id of ["a", "b", "c", "d", "e"]) fixture.standIn(id, { online: false });
  fixture.standIn("good");
  fixture.standIn("small");
  await signFrom(fixture.url, "small");
  const shows = await listen(fixture.bus, "placard/group/#");
  const started = await fixture.post("send?scope=group&name=all", '{"id":"m","content":"Hi"}');
  const { topic } = await shows.at(0);
  const answer = (sign: string, result: object) =>
    fixture.bus.publish(
      `placard/sign/${sign}/result`,
      JSON.stringify({ id: "m", topic, at: "", ...result }),
    );
  answer("good", { outcome: "shown", refresh: "full" });
  answer("small", { outcome: "rejected", errors: [{ path: "content", message: "No room" }] });

  const job = await fromFeed(fixture.url, ({ jobs }) => jobs.find((job) => job.isFinished));
  assert.equal(job.id, started.body.id);
  assert.deepEqual([job.tone, job.summary], ["bad", "1 shown, 1 rejected, 5 offline"]);
  assert.deepEqual(job.notes.map(({ signs }) => signs), ["small", "a, b, c and 2 more"]);
  assert.equal(job.notes[0].text, "Rejected: content: No room");
});

Deno.test("a job for one sign says in one line why it fell short", async () => {
  await using fixture = await startFixture();
  await fixture.post("send?scope=sign&name=dor", "Hello");
  const job = await fromFeed(fixture.url, ({ jobs }) => jobs.find((job) => job.isFinished));
  assert.match(job.summary, /^Unknown: no sign with this id/);
  assert.deepEqual([job.tone, job.notes], ["warn", []]);
});
