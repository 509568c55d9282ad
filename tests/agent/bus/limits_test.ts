import assert from "node:assert/strict";
import { mqttBus } from "../../../agent/bus/mqtt.ts";
import { TestSign } from "../../test_sign.ts";
import { until } from "../fleet/stand_ins.ts";
import { join } from "./contract.ts";
import { startStrictBroker } from "./strict_broker.ts";

const many = (count) => Array.from({ length: count }, (_, index) => `t/${index}`);
const published = ({ seen }) => seen.packets.filter(({ cmd }) => cmd === "publish");

async function joined({ url }) {
  const client = join(mqttBus({ url }), "client");
  await client.expect("connected");
  return client;
}

Deno.test("The MQTT bus keeps within Receive Maximum, and in order", async () => {
  await using broker = await startStrictBroker({ properties: { receiveMaximum: 10 } });
  await using client = await joined(broker);
  await Promise.all(many(80).map((topic) => client.connection.publish(topic, "x")));
  assert(broker.seen.mostInFlight <= 10, `${broker.seen.mostInFlight}`);
  assert.deepEqual(published(broker).map(({ topic }) => topic), many(80));
});

Deno.test("The MQTT bus puts at most eight filters in a packet", async () => {
  const refuses = (packet) => (packet.subscriptions ?? packet.unsubscriptions)?.length > 8;
  await using broker = await startStrictBroker({ refuses });
  await using client = await joined(broker);
  await client.connection.subscribe(many(30));
  await client.connection.unsubscribe(many(30));
  assert.equal(broker.seen.packets.flatMap(({ subscriptions = [] }) => subscriptions).length, 30);
});

Deno.test("The MQTT bus sends nothing that the CONNACK rules out", async () => {
  const properties = {
    maximumPacketSize: 200,
    maximumQoS: 0,
    retainAvailable: false,
    wildcardSubscriptionAvailable: false,
  };
  await using broker = await startStrictBroker({ properties });
  await using client = await joined(broker);
  const { connection } = client;
  await assert.rejects(connection.publish("t", "x".repeat(200)), /limit of 200 bytes/);
  await assert.rejects(connection.publish("t", "x", { retain: true }), /no retained messages/);
  await connection.publish("t", "x");
  await assert.rejects(connection.subscribe(["a/+", "b"]), { topics: ["a/+"] });
  assert.deepEqual(
    broker.seen.packets.slice(1).map(({ cmd, qos, subscriptions }) =>
      cmd === "publish" ? qos : subscriptions.map(({ topic }) => topic)
    ),
    [0, ["b"]],
  );
});

Deno.test("The MQTT bus goes on to another node when one is away", async () => {
  const gone = await startStrictBroker();
  await gone[Symbol.asyncDispose]();
  await using broker = await startStrictBroker();
  await using client = join(mqttBus({ url: gone.url, fallbackUrls: [broker.url] }), "client");
  await client.expect("connected");
});

const HANG_UPS = {
  screen: ({ topic, payload }) => topic?.endsWith("/screen") && payload.length > 0,
  "group/x/command": ({ subscriptions = [] }) =>
    subscriptions.some(({ topic }) => topic.endsWith("group/x/command")),
};

for (const [topic, refuses] of Object.entries(HANG_UPS)) {
  Deno.test(`A sign stays connected to a broker that hangs up on its ${topic}, and says so`, async () => {
    await using broker = await startStrictBroker({ refuses });
    await using sign = new TestSign(broker, {
      id: "door",
      groups: ["x"],
      mqtt: { client_id: "own" },
    });
    await sign.start({ waits: false });
    const warnings = () =>
      JSON.parse(
        published(broker).findLast(({ topic }) => topic.endsWith("/status"))?.payload ?? "{}",
      )
        .warnings ?? [];
    await until(() => warnings().length > 0);
    assert.equal(warnings().length, 1);
    assert.match(warnings()[0], new RegExp(`${topic}: the broker hangs up on it`));
    assert(broker.seen.connections <= 6, `${broker.seen.connections}`);
    assert.equal(broker.seen.packets[0].clientId, "own");
    const screen = published(broker).findLast(({ topic }) => topic.endsWith("/screen"));
    if (topic === "screen") assert.deepEqual([screen.payload.length, screen.retain], [0, true]);
  });
}
