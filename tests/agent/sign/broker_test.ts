import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { RefusalError } from "../../../agent/bus/bus.ts";
import { HOUR, MINUTE } from "../../../schemas/time.ts";
import { OWN, World } from "./world.ts";

const SHOW = `${OWN}/show`;

/** Puts a broker's rules in front of a world's. Each of `rules` picks what is refused. */
function restrict(world, rules) {
  const connect = (session) => {
    const real = world.bus.connect(session);
    return Object.assign(Object.create(real), {
      publish: (topic, payload, options) =>
        rules.publish?.(topic, payload)
          ? Promise.reject(new RefusalError("publish to", [topic], "Not authorized"))
          : real.publish(topic, payload, options),
      async subscribe(filters) {
        const refused = filters.filter((filter) => rules.subscribe?.(filter));
        await real.subscribe(filters.filter((filter) => !refused.includes(filter)));
        if (refused.length > 0) throw new RefusalError("subscribe to", refused, "Not now");
      },
    });
  };
  world.tamper = (parts) => ({ ...parts, bus: { connect } });
}

function listen(world, filter) {
  const heard = [];
  const connection = world.bus.connect({
    clientId: "listener",
    onConnect: () => void connection.subscribe([filter]),
    onMessage: ({ topic, payload }) => void heard.push([topic, new TextDecoder().decode(payload)]),
  });
  return heard;
}

Deno.test("A refused subscription clears no slot, shows in the status, and is tried again", async () => {
  await using world = await World.started();
  await world.show("Plain");
  await world.show("Sale", `${SHOW}/a`);
  await world.stop();
  world.bus.expire("placard-door");
  const rules = { subscribe: (filter) => filter.startsWith(SHOW) };
  restrict(world, rules);
  await world.start();
  await world.pass(HOUR);
  await world.assertShows("Sale");
  assert.equal(world.status.warnings.length, 1);
  assert.match(world.status.warnings[0], /^Cannot subscribe to .*show and 2 more: Not now/);

  world.publish(`${SHOW}/a`, "");
  world.publish(SHOW, "New");
  delete rules.subscribe;
  await world.pass(10 * MINUTE);
  await world.assertShows("New");
  assert.deepEqual(world.status.warnings, []);
});

Deno.test("A status that was published under a refused subscription is no proof of a clearing", async () => {
  await using world = await World.started();
  await world.show("Open");
  await world.stop();
  world.bus.stop({ forget: true });
  world.bus.start();
  const rules = { subscribe: (filter) => filter.startsWith(SHOW) };
  restrict(world, rules);
  await world.start();
  await world.pass();
  delete rules.subscribe;
  await world.pass(10 * MINUTE);
  await world.assertShows("Open");
  assert.match(world.status.warnings.join(), /^The broker does not retain the message/);
});

for (const before of ["", "Old"]) {
  Deno.test(`A message too large for the broker to retain stays up, over "${before}"`, async () => {
    await using world = await World.started({}, { largestRetained: 70_000 });
    const send = (content, bytes) => world.show(JSON.stringify({ content }) + " ".repeat(bytes));
    await world.show(before);
    await send("Large", 80_000);
    await world.restart();
    await world.assertShows("Large");

    await send("Retained", 65_000);
    await world.stop();
    world.bus.expire("placard-door");
    world.publish(SHOW, "");
    await world.start();
    await world.pass(10 * MINUTE);
    await world.assertShows();
  });
}

Deno.test("A screen that the broker refuses is removed there, until it is taken", async () => {
  await using world = new World();
  const rules = {};
  restrict(world, rules);
  await world.start();
  await world.show("Old");
  let tries = 0;
  rules.publish = (topic, payload) => topic.endsWith("/screen") && payload.length > 0 && ++tries;
  await world.show("New");
  await world.pass(HOUR);
  assert.equal(world.retained(`${OWN}/screen`), undefined);
  assert.deepEqual(world.status.warnings, [`Cannot publish to ${OWN}/screen: Not authorized`]);
  assert(tries < 40, `${tries}`);

  delete rules.publish;
  await world.pass(10 * MINUTE);
  assert(world.retained(`${OWN}/screen`));
  assert.deepEqual(world.status.warnings, []);
});

Deno.test("A result that the broker refuses is sent once it is allowed", async () => {
  await using world = new World();
  const rules = { publish: (topic) => topic.endsWith("/result") };
  restrict(world, rules);
  await world.start();
  await world.pass();
  assert.deepEqual(await world.show({ id: "a", content: "A" }), []);
  delete rules.publish;
  await world.pass(10 * MINUTE);
  assert.match(world.told().join(), /^a shown \w+$/);
  assert.deepEqual(world.status.warnings, []);
});

Deno.test("Where wildcards replay nothing, a slot that was sent unretained follows the broker", async () => {
  await using world = await World.started({}, { version: 4, replaysWildcards: false });
  world.publish(`${SHOW}/a`, "Old", false);
  await world.pass();
  await world.stop();
  world.bus.expire("placard-door");
  world.publish(`${SHOW}/a`, "New");
  await world.start();
  await world.pass();
  await world.assertShows("New");
});

Deno.test("A slot of several levels is heard, and a session of version 0.1 hears nothing twice", async () => {
  await using world = new World();
  const former = world.bus.connect({ clientId: "placard-door", persistent: true, onConnect() {} });
  await world.pass(0);
  await former.subscribe([`${SHOW}/#`]);
  await former.close();
  const dropped = [];
  const connect = (session) => {
    const real = world.bus.connect(session);
    const unsubscribe = (filters) => (dropped.push(...filters), real.unsubscribe(filters));
    return Object.assign(Object.create(real), { unsubscribe });
  };
  world.tamper = (parts) => ({ ...parts, bus: { connect } });
  await world.start();
  await world.pass();
  assert(dropped.includes(`${SHOW}/#`));
  await world.show("Deep", `${SHOW}/a/b`);
  await world.assertShows("Deep");
});

Deno.test("An idle sign reports every half hour, and writes nothing for it", async () => {
  await using world = await World.started();
  const written = () =>
    [...Deno.readDirSync(world.folder)].map(({ name }) =>
      statSync(`${world.folder}/${name}`, { bigint: true }).mtimeNs
    );
  const before = written();
  world.publish(`${OWN}/online`, "offline"); // A will that lands late.
  for (let step = 0; step < 12; step++) {
    await world.pass(20 * MINUTE);
    const lead = Date.parse(world.status.next_report) - world.wall;
    assert(lead > 0 && lead <= 30 * MINUTE, `${lead}`);
  }
  assert.equal(world.retained(`${OWN}/online`), "online");
  assert.deepEqual(written(), before);
});

Deno.test("A message leaves when its MQTT expiry ends, through a redraw and with no broker", async () => {
  await using world = await World.started();
  const send = (text, expiresInMs) => world.bus.publish(SHOW, text, { retain: true, expiresInMs });
  send("Back soon", 10 * MINUTE);
  await world.pass(5 * MINUTE);
  send("Back soon", HOUR);
  await world.pass(30 * MINUTE);
  await world.assertShows("Back soon");
  world.bus.stop();
  await world.restart({ rotation: 180 });
  await world.pass(20 * MINUTE);
  assert(!await world.shows());
  await world.pass(20 * MINUTE);
  await world.assertShows();

  world.bus.start();
  await world.restart({ rotation: 0 });
  send("Back soon", undefined);
  await world.pass(3 * HOUR);
  await world.assertShows("Back soon");
});

Deno.test("Results also go to a response topic, unless that is one of Placard's", async () => {
  await using world = await World.started();
  const heard = listen(world, "#");
  const ask = async (topic, payload, reply) => {
    await world.pass();
    heard.length = 0;
    world.bus.publish(topic, payload, { replyTo: { topic: reply } });
    await world.pass();
    return heard.filter(([where]) => where === reply).map(([, text]) => JSON.parse(text).outcome);
  };
  assert.deepEqual(await ask(SHOW, "Open", "replies/1"), ["shown"]);
  assert.deepEqual(await ask(SHOW, '{"content": 1, "x": 2}', "replies/2"), ["rejected"]);
  assert.deepEqual(await ask(SHOW, "", "replies/3"), ["cleared"]);
  assert.deepEqual(await ask(`${OWN}/command`, "resume", "replies/4"), ["done"]);
  assert.deepEqual(await ask(SHOW, "Open", "placard/group/all/show"), []);
});
