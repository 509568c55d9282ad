import assert from "node:assert/strict";
import { RenderProcess } from "../../../../agent/render/process/render_process.ts";
import { Rejection } from "../../../../schemas/problem.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../../../schemas/time.ts";
import { calendar, meeting } from "../../render/data/ics.ts";
import { OWN, World } from "../world.ts";

const ORIGIN = "https://calendar.example";
const URL = `${ORIGIN}/SECRET.ics?key=SECRET`;
const DATA = { allow: [ORIGIN], headers: { [ORIGIN]: { Authorization: "Bearer SECRET" } } };
const AIR = {
  id: "air",
  data: { air: { topic: "air", max_age: "1h" } },
  content: "{{ air.t | round | default: 'none' }}",
};
const ROOM = {
  id: "room",
  data: { room: { url: URL, every: "10m" } },
  content: "{% if room %}{{ room.current.title | default: 'Free' }}{% else %}Unknown{% endif %}",
};
const BOOKINGS = calendar(meeting("Sales", "20270104T1400", "20270104T1430"));

const states = ({ status }) => status.sources.map(({ name, state }) => `${name} ${state}`);

/** Serves `answer()` for every url, and returns the list of requests. */
function serve(world, answer) {
  const requests = [];
  world.fetch = (url, { headers }) => {
    requests.push({ url, headers, at: world.time.elapsed() });
    return Promise.resolve().then(() => answer(headers, url));
  };
  return requests;
}

Deno.test("A template shows its retained value in one refresh, and follows it with no results", async () => {
  await using world = await World.started();
  world.publish("air", { t: 21.4 });
  assert.deepEqual(await world.show(AIR), ["air shown full"]);
  assert.equal(world.kinds.length, 2);
  await world.assertShows("21");
  assert.deepEqual(world.status.sources, [
    {
      slot: `${OWN}/show`,
      name: "air",
      kind: "topic",
      state: "ok",
      updated: "2027-01-04T13:00:00+01:00",
      error: null,
    },
  ]);

  await world.pass(10 * MINUTE);
  assert.deepEqual(await world.show({ t: 21.2 }, "air"), []);
  assert.equal(world.kinds.length, 2);
  assert.deepEqual(await world.show({ t: 23 }, "air"), []);
  await world.assertShows("23");

  await world.show("", `${OWN}/show`);
  assert.equal(world.status.sources, undefined);
});

Deno.test("A busy topic leaves budget for a new message, and for a meeting's start", async () => {
  await using world = await World.started({ data: DATA });
  serve(world, () => new Response(BOOKINGS));
  await world.show({
    data: { ...AIR.data, ...ROOM.data },
    content: "{{ room.current.title }} {{ air.t }}",
  });
  let t = 0;
  while (world.wall < Date.parse("2027-01-04T12:59Z")) await world.show({ t: ++t }, "air");
  assert.equal(world.status.slots[0].reason, "rate-limit");
  await world.passUntil("2027-01-04T13:00:20Z");
  await world.assertShows(`Sales ${t}`);
  assert.deepEqual(world.told(), []);
  assert.match((await world.show({ id: "new", content: "Fire drill" })).at(-1), /^new shown/);
});

Deno.test("A value past its max_age is taken down, in quiet hours and after a restart too", async () => {
  await using world = await World.started({
    care: { quiet_hours: { from: "13:10", to: "06:00" } },
  });
  world.publish("air", { t: 5 });
  await world.show(AIR);
  await world.pass(30 * MINUTE);
  world.kill();
  await world.start();
  await world.pass(28 * MINUTE);
  await world.assertShows("5");
  await world.pass(2 * MINUTE);
  await world.assertShows("none");
  assert.deepEqual(states(world), ["air stale"]);
  assert.match(world.status.warnings.join(), /data.air: The value is older than its max_age of 1h/);

  // The broker replays the old value at every connection.
  await world.restart({ care: {} });
  await world.assertShows("none");
  await world.show({ t: 5 }, "air");
  await world.assertShows("5");
  assert.deepEqual(world.status.warnings, []);
});

Deno.test("After a reboot, a value counts only once the clock can tell its age", async () => {
  await using world = await World.started();
  await world.show(AIR);
  assert.match(world.status.warnings.join(), /No value has arrived on "air"/);
  world.publish("air", { t: 5 }, false);
  await world.pass(5 * MINUTE);
  await world.powerOff(10 * MINUTE);
  world.isSynchronized = false;
  await world.start();
  await world.pass();
  await world.assertShows("none");
  world.isSynchronized = true;
  world.setClock(world.wall);
  await world.pass(10 * MINUTE);
  await world.assertShows("5");
});

Deno.test("A value that is published while the sign is off does not look new later", async () => {
  await using world = await World.started();
  await world.show(AIR);
  await world.stop();
  world.publish("air", { t: 5 }, false);
  await world.pass(2 * HOUR);
  await world.start();
  await world.pass();
  await world.assertShows("none");
});

Deno.test("A retained value that is cleared while the sign is off stays, with a warning", async () => {
  await using world = await World.started();
  await world.show({ ...AIR, data: { air: { topic: "air" } } });
  await world.show({ t: 5 }, "air");
  await world.restart();
  assert.deepEqual(world.status.warnings, []);

  await world.stop();
  world.bus.publish("air", "", { retain: true, qos: 0 });
  await world.start();
  await world.pass();
  await world.assertShows("5");
  assert.match(world.status.warnings.join(), /^data.air: The broker no longer retains the value/);

  world.publish("air", { t: 5 }, false);
  await world.pass();
  assert.deepEqual(world.status.warnings, []);
  await world.pass(10 * MINUTE);
  await world.restart();
  assert.deepEqual(world.status.warnings, []);
});

Deno.test("A room changes at the minute with the network down, and says so when its copy is too old", async () => {
  await using world = await World.started({ data: DATA });
  serve(world, () => new Response(BOOKINGS));
  assert.deepEqual(await world.show(ROOM), ["room shown full"]);
  serve(world, () => Promise.reject(new TypeError(`error sending request for url (${URL})`)));
  world.bus.stop();
  await world.restart();
  for (const [time, text] of [["12:59:59", "Free"], ["13:00:20", "Sales"], ["13:30:20", "Free"]]) {
    await world.passUntil(`2027-01-04T${time}Z`);
    await world.assertShows(text);
  }
  world.bus.start();
  await world.pass(DAY);
  await world.assertShows("Unknown");
  assert.match(
    world.status.sources[0].error,
    /max_age of 1d.*Cannot fetch from https:..calendar.example/,
  );
  assert.doesNotMatch(JSON.stringify([world.status, world.results, world.logged]), /SECRET/);
});

Deno.test("A url is asked with its validators and headers, and nonsense keeps the last good copy", async () => {
  await using world = await World.started({ data: DATA });
  const good = (headers) =>
    headers.get("if-none-match") === '"1"'
      ? new Response(null, { status: 304 })
      : new Response(BOOKINGS, {
        headers: { etag: '"1"', "last-modified": "Mon, 04 Jan 2027 09:00:00 GMT" },
      });
  const requests = serve(world, good);
  await world.show(ROOM);
  await world.pass(30 * MINUTE);
  assert.equal(requests.length, 4);
  assert.equal(requests[3].at - requests[2].at, 10 * MINUTE);
  assert.equal(requests[3].headers.get("authorization"), "Bearer SECRET");
  assert.match(requests[3].headers.get("if-modified-since"), /04 Jan/);

  for (
    const body of [
      "<!DOCTYPE html><p>SECRET",
      BOOKINGS.slice(0, 90),
      "Busy SECRET",
      '{"error": 1}',
      "",
    ]
  ) {
    serve(world, () => new Response(body));
    await world.pass(20 * MINUTE);
    assert.deepEqual(states(world), ["room ok"]);
    assert.match(world.status.warnings.join(), /^data.room: Cannot read the data/);
    assert.doesNotMatch(JSON.stringify([world.status, world.logged]), /SECRET/);
  }
  await world.assertShows("Free");
  serve(world, good);
  await world.pass(20 * MINUTE);
  assert.deepEqual(world.status.warnings, []);
});

Deno.test("Failures back off, and Retry-After holds even when the message is sent again", async () => {
  await using world = await World.started({ data: DATA });
  let requests = serve(world, () => new Response("", { status: 500 }));
  await world.show(ROOM);
  await world.pass(10 * MINUTE);
  const gaps = requests.slice(1).map(({ at }, index) => at - requests[index].at);
  assert.deepEqual(gaps.map((gap) => Math.round(gap / gaps[0])), [1, 2, 4, 8]);

  requests = serve(
    world,
    () => new Response("", { status: 429, headers: { "retry-after": "7200" } }),
  );
  await world.pass(HOUR);
  await world.show(ROOM);
  await world.pass(HOUR - 2 * MINUTE);
  assert.equal(requests.length, 1);
  await world.pass(HOUR);
  assert.equal(requests.length, 2);
});

Deno.test("An origin gets no other's headers, and one that is not allowed is never asked", async () => {
  const allow = [ORIGIN, "https://mirror.example"];
  await using world = await World.started({ data: { ...DATA, allow, topics: ["sensors/#"] } });
  const requests = serve(
    world,
    (_, url) =>
      Response.redirect(url.startsWith(ORIGIN) ? `${allow[1]}/a` : "https://other.example/SECRET"),
  );
  await world.show({ ...ROOM, data: { room: { url: URL.replace("https", "webcal") } } });
  assert.deepEqual(requests.slice(0, 2).map(({ headers }) => headers.has("authorization")), [
    true,
    false,
  ]);
  assert(requests.every(({ url }) => !url.includes("other")));
  const line = `allow = ["${ORIGIN}", "https://mirror.example", "https://other.example"]`;
  assert(world.status.sources[0].error.endsWith(line), world.status.sources[0].error);

  world.publish(`${OWN}/show`, {
    data: { a: { url: "https://other.example/SECRET" }, b: { topic: "air" } },
    content: "",
  });
  await world.pass();
  const { outcome, errors } = world.results.at(-1);
  assert.deepEqual([outcome, ...errors.map(({ path }) => path)], [
    "rejected",
    "data.a.url",
    "data.b.topic",
  ]);
  assert(errors[0].message.endsWith(line));
});

Deno.test("Only the slot on show is filled in, and one that comes into force is filled in first", async () => {
  await using world = new World();
  const renderProcess = new RenderProcess();
  const draw = renderProcess.draw.bind(renderProcess);
  let fills = 0;
  let isBroken = false;
  renderProcess.draw = (payload, options) => {
    if (options.readSource) fills++;
    return isBroken && options.readSource
      ? Promise.reject(Rejection.at("", "Too much"))
      : draw(payload, options);
  };
  await world.start({ renderProcess });
  await world.show(
    { content: "Closed", priority: 1, until: "2027-01-04T13:30" },
    `${OWN}/show/top`,
  );
  await world.show(AIR);
  for (const t of [1, 2, 3]) await world.show({ t }, "air");
  assert.equal(fills, 0);
  const before = world.kinds.length;
  await world.pass(30 * MINUTE);
  await world.assertShows("3");
  assert.deepEqual([fills, world.kinds.length], [1, before + 1]);

  // When the process fails, the old value does not stay, and the sign tries again by itself.
  isBroken = true;
  await world.show({ t: 4 }, "air");
  await world.assertShows("none");
  assert.match(world.status.warnings.join(), /Too much; all data is left out/);
  isBroken = false;
  await world.pass(6 * MINUTE);
  await world.assertShows("4");
  await renderProcess.restart();
});

Deno.test("Nonsense on a topic empties the value until the next good one", async () => {
  await using world = await World.started({ care: { min_interval: "0s" } });
  world.publish("air", { t: 5 });
  await world.show(AIR);
  await world.show('{"t": ', "air");
  await world.assertShows("none");
  assert.deepEqual(states(world), ["air invalid"]);
  await world.show("offline", "air");
  assert.match(world.status.warnings.join(), /"air" has no field "t"; it is text/);
  await world.show({ t: 6 }, "air");
  await world.assertShows("6");
  assert.deepEqual(world.status.warnings, []);
});

Deno.test("The date turns at midnight, and a clock that would lag gets a warning", async () => {
  await using world = await World.started();
  await world.show({ data: {}, content: "{{ now | date: '%a' }}" });
  await world.passUntil("2027-01-04T23:00:20Z");
  await world.assertShows("Tue");
  world.setClock(world.wall - HOUR);
  await world.pass(30 * SECOND);
  await world.assertShows("Mon");
  world.publish(`${OWN}/show`, { data: {}, content: "{{ now | date: '%H:%M' }}" });
  await world.pass();
  assert.match(
    world.results.at(-1).warnings[0].message,
    /changes every 1m, and the screen only every 3m/,
  );
});

Deno.test("A template's pages turn with new values, and its image outlives its server", async () => {
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><path d="M0 0h1v1H0z"/></svg>';
  let requests = 0;
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => (requests++, new Response(svg)),
  );
  const origin = `http://127.0.0.1:${server.addr.port}`;
  const page = (image, text) => ({ type: "row", children: [{ type: "image", ...image }, text] });
  await using world = await World.started({ images: { allow: [origin] } });
  const contents = [page({ url: `${origin}/a.svg` }, "{{ air.t }}"), "Then {{ air.t }}"];
  world.publish("air", { t: 1 });
  await world.show({ data: AIR.data, pages: contents.map((content) => ({ content, for: "20m" })) });
  await server.shutdown();
  await world.restart();
  await world.show({ t: 2 }, "air");
  await world.pass(10 * MINUTE);
  await world.assertShows(page({ data: new TextEncoder().encode(svg) }, "2"));
  await world.pass(10 * MINUTE);
  await world.assertShows("Then 2");
  assert.deepEqual([requests, world.status.warnings], [1, []]);
});
