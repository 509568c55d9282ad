// One contract for every broker: real signs, a controller and the doctor.
import assert from "node:assert/strict";
import { mqttBus } from "../../agent/bus/mqtt.ts";
import { loadConfig } from "../../agent/config/load.ts";
import { Fleet, forget, rollout } from "../../agent/fleet/mod.ts";
import { checkBroker } from "../../agent/sign/doctor/broker.ts";
import { discoveryTopic } from "../../schemas/discovery.ts";
import { join } from "../agent/bus/contract.ts";
import { until } from "../agent/fleet/stand_ins.ts";
import { startRelay } from "../relay.ts";
import { TestSign, to } from "../test_sign.ts";
import { startMosquitto } from "./mosquitto.ts";
import { startNats, startNatsCluster } from "./nats.ts";
import { startRabbitMq } from "./rabbitmq.ts";

const BROKERS = {
  Mosquitto: { start: startMosquitto, replaysWildcards: true, dot: undefined },
  NATS: { start: startNats, replaysWildcards: true, dot: /NATS takes no dot/ },
  RabbitMQ: { start: startRabbitMq, replaysWildcards: false, dot: /turns the dot in "a.b" into/ },
};

/** Each has a prefix of its own, as they share a broker. */
const CONTRACT = {
  async "a new sign shows what was retained for it and for its group"({ sign, fleet }) {
    const controller = await fleet();
    assert.equal((await controller.send(to("door"), "Open"))[0].outcome, "unknown");
    await controller.send({ scope: "group", name: "all" }, {
      id: "all",
      priority: -1,
      content: "x",
    });
    const door = await sign("door");
    await door.shows("Open");
    await until(() => door.status.slots.some(({ id }) => id === "all"));
    assert.deepEqual(door.status.warnings, []);
  },

  async "a controller that comes later sends, commands and clears, once each"({ sign, fleet }) {
    const door = await sign("door");
    const controller = await fleet();
    const results = [];
    controller.on("result", (_, { outcome }) => results.push(outcome));
    assert.equal((await controller.send(to("door"), "Open"))[0].outcome, "shown");
    assert.equal((await controller.command(to("door"), "refresh"))[0].outcome, "done");
    assert.equal(results.filter((outcome) => outcome === "done").length, 1);
    assert.equal((await controller.send(to("door"), "Sale", { slot: "a" }))[0].outcome, "shown");
    assert.equal((await controller.clear(to("door"), { slot: "a" }))[0].outcome, "cleared");
    await door.shows("Open");
    assert.equal(new TextDecoder().decode(await controller.get(to("door"))), "Open");
  },

  async "a rollout reaches its signs, and names the absent one"({ sign, fleet }) {
    await Promise.all([sign("a"), sign("b")]);
    await (await sign("c")).stop();
    const rows = ["a", "b", "c", "d"].map((sign, row) => ({ row, sign, message: sign }));
    const { answers } = await rollout(await fleet(), rows);
    assert.deepEqual(answers.map(({ outcome }) => outcome), [
      "shown",
      "shown",
      "offline",
      "unknown",
    ]);
  },

  async "the fleet is listed, or the controller says that it cannot be"({ sign, fleet, kind }) {
    assert.equal(await (await fleet()).listingProblem() === undefined, kind.replaysWildcards);
    await sign("door");
    const controller = await fleet();
    if (kind.replaysWildcards) assert.equal(controller.signs.get("door").online, true);
    else assert.match(await controller.listingProblem(), /replays no retained message for a wild/);
    assert.equal((await fleet({ sign: "door" })).signs.get("door").status.state, "blank");
  },

  async "slots outlast a lost session, and follow what changed meanwhile"({ sign, fleet, prefix }) {
    const door = await sign("door");
    const controller = await fleet();
    for (const slot of ["kept", "changed", "cleared"]) {
      await controller.send(to("door"), { id: slot, content: slot }, { slot });
    }
    await door.stop();
    await until(() => !controller.signs.get("door").online);
    await controller.send(to("door"), { id: "new", content: "New" }, { slot: "changed" });
    await controller.clear(to("door"), { slot: "cleared" });
    assert.equal(await controller.endSession(`${prefix}-door`), true);
    await door.start();
    await door.shows("New");
    await until(() => door.status.slots.map(({ id }) => id).sort().join() === "kept,new");
    assert.deepEqual(door.status.warnings, []);
  },

  async "a live sign follows a topic, and warns of a clearing that it missed"(
    { sign, fleet, prefix },
  ) {
    const topic = `${prefix}/data/price`;
    const door = await sign("door");
    const controller = await fleet();
    await controller.retain(topic, "2");
    await controller.send(to("door"), { data: { price: { topic } }, content: "At {{ price }}" });
    await door.shows("At 2");
    await door.stop();
    await controller.retain(topic, "3");
    await door.start();
    await door.shows("At 3");
    await until(() => door.status.warnings.length === 0);

    await door.stop();
    await controller.retain(topic, "");
    await controller.endSession(`${prefix}-door`);
    await door.start();
    await until(() => /no longer retains the value/.test(door.status.warnings));
    await controller.retain(topic, "4");
    await door.shows("At 4");
    await until(() => door.status.warnings.length === 0);
  },

  async "a command waits in the session of a sign that is away"({ sign, fleet }) {
    const door = await sign("door");
    await door.stop();
    assert.equal((await (await fleet()).command(to("door"), "store"))[0].outcome, "offline");
    await door.start();
    await until(() => door.status.state === "stored");
  },

  async "a cut connection brings the will, and the sign returns"({ sign, fleet, broker }) {
    const relay = await startRelay(broker.port);
    const door = await sign("door", { url: relay.url });
    const controller = await fleet({ sign: "door" });
    const states = [];
    controller.on("change", (_, { online }) => states.push(online));
    relay.cut();
    await until(() => states.includes(false) && states.at(-1));
    assert.equal((await controller.send(to("door"), "Back"))[0].outcome, "shown");
    await door.stop();
    await relay.close();
  },

  async "two boards with one id both say so"({ sign }) {
    const boards = [await sign("door"), await sign("door")];
    await until(() => boards.every(({ status }) => /the same id, "door"/.test(status.warnings)));
  },

  async "an id with a dot works, or the sign says why not"({ sign, fleet, kind }) {
    const dotted = await sign("a.b", { waits: false });
    if (kind.dot) return await until(() => kind.dot.test(dotted.lines.join()));
    await dotted.isUp();
    assert.equal((await (await fleet()).send(to("a.b"), "Open"))[0].outcome, "shown");
    assert.deepEqual(dotted.status.warnings, []);
  },

  async "forget leaves nothing of a sign"({ sign, fleet, broker, prefix }) {
    const door = await sign("door", { config: { home_assistant: { discovery: true, prefix } } });
    const controller = await fleet();
    await controller.send(to("door"), "Open");
    await controller.send(to("door"), "Sale", { slot: "week-1" });
    await controller.retain(`${prefix}/fleet/door`, '{"sku":"1"}');
    await assert.rejects(forget(controller, "door"), /is online/);
    await door.stop();
    const discovery = discoveryTopic(prefix, prefix, "door");
    assert.equal((await controller.retained([discovery])).size, 1);

    const report = await forget(await fleet(), "door", { discoveryPrefix: prefix });
    assert.deepEqual([report.topics.length, report.warnings], [6, []]);
    assert.equal((await controller.retained([`${prefix}/#`, discovery, ...report.topics])).size, 0);
    await until(() => !controller.signs.has("door"));
    await using heir = join(mqttBus({ url: broker.url }), `${prefix}-door`, { persistent: true });
    await heir.expect("connected");
    await assert.rejects(forget(await fleet(), "door"), /No sign "door"/);
  },

  async "the doctor finds what the broker can do"({ broker, prefix, kind, fleet }) {
    const flags = { id: "door", panel: "waveshare-1in54-v2", broker: broker.url, prefix };
    const config = loadConfig(flags, { env: {}, defaultFile: false });
    const findings = await Array.fromAsync(checkBroker(config, { isRunning: false }));
    assert.deepEqual(findings.map(({ check, state }) => `${check} ${state}`), [
      "broker ok",
      "sessions ok",
      `retained ${kind.replaysWildcards ? "ok" : "warning"}`,
      "sizes ok",
    ]);
    assert.equal((await (await fleet()).retained([`${prefix}/#`])).size, 0);
  },
};

for (const [name, kind] of Object.entries(BROKERS)) {
  Deno.test(`On ${name}`, async (test) => {
    await using broker = await kind.start();
    for (const [index, [sentence, run]] of Object.entries(CONTRACT).entries()) {
      await test.step(sentence, async () => {
        await using stack = new AsyncDisposableStack();
        const prefix = `test${index}`;
        const fleet = async (options = {}) =>
          stack.use(await Fleet.connect({ broker: { url: broker.url }, prefix, ...options }));
        const sign = async (id, { url = broker.url, config = {}, waits = true } = {}) => {
          const started = stack.use(new TestSign({ url }, { id, mqtt: { prefix }, ...config }));
          await started.start({ waits });
          return started;
        };
        await run({ broker, kind, prefix, fleet, sign });
      });
    }
  });
}

Deno.test("The shipped NATS cluster keeps its rules, and works on after it loses a node", async () => {
  await using cluster = await startNatsCluster();
  await using stack = new AsyncDisposableStack();
  const signs = [0, 1].map((node) =>
    stack.use(new TestSign(cluster.login("sign", node), { id: `on-${node}` }))
  );
  for (const sign of signs) await sign.start();
  const sendToAll = async (text) => {
    await using fleet = await Fleet.connect({ broker: cluster.login("controller", 2) });
    await until(() => fleet.signs.values().filter(({ online }) => online).toArray().length === 2);
    const answers = await fleet.send({ scope: "group", name: "all" }, text);
    assert.deepEqual(answers.map(({ outcome }) => outcome), ["shown", "shown"]);
  };
  await sendToAll("Before");

  await using thief = join(mqttBus(cluster.login("sign", 1)), "thief");
  await thief.expect("connected");
  await assert.rejects(thief.connection.subscribe(["placard/fleet/+"]), /refused/);

  await cluster.nodes[0][Symbol.asyncDispose]();
  await until(() => signs[0].lines.filter((line) => line.includes("Connected")).length > 1);
  await sendToAll("After");
  for (const sign of signs) await sign.shows("After");
  await until(() => signs.every(({ status }) => status.warnings.length === 0));
});
