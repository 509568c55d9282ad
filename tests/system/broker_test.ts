import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import mqtt from "mqtt";
import { mqttBus } from "../../agent/bus/mqtt.ts";
import { Fleet } from "../../agent/fleet/mod.ts";
import { encodePng } from "../../agent/render/png.ts";
import { createFrame } from "../../drivers/mod.ts";
import { describeBus, join as joinBus } from "../agent/bus/contract.ts";
import { until } from "../agent/fleet/stand_ins.ts";
import { assertSameFrame } from "../drivers/support.ts";
import { startRelay } from "../relay.ts";
import { OWN, SignProcess, Watcher } from "../sign_process.ts";
import { TestSign, to } from "../test_sign.ts";
import { createAuthority } from "./certificates.ts";
import { startMosquitto } from "./mosquitto.ts";
import { freePort } from "./server.ts";

async function run(program, ...args) {
  const signal = AbortSignal.timeout(30_000);
  assert((await new Deno.Command(program, { args, signal }).output()).success, program);
}

describeBus("The MQTT bus on Mosquitto", async () => {
  const broker = await startMosquitto();
  const relay = await startRelay(broker.port);
  return {
    bus: mqttBus({ url: broker.url }),
    victimBus: mqttBus({ url: relay.url }),
    cutVictim: relay.cut,
    [Symbol.asyncDispose]: () => relay.close().then(broker[Symbol.asyncDispose]),
  };
});

Deno.test("mosquitto_pub of a picture gives shown, over MQTT 5", async () => {
  await using broker = await startMosquitto();
  await using watcher = await Watcher.connect(broker.url);
  await using sign = new SignProcess(broker.url, { panel: "waveshare-2in9b-v4" }).start();
  await watcher.ready();
  const picture = createFrame({ width: 296, height: 128 });
  picture.pixels.set(picture.pixels.map((_, index) => (index * index >>> 7) % 3));
  const file = join(sign.folder.path, "picture.png");
  Deno.writeFileSync(file, encodePng(picture));

  const place = ["-h", "127.0.0.1", "-p", String(broker.port), "-t", `${OWN}/show`];
  await run("mosquitto_pub", ...place, "-r", "-q", "1", "-f", file);
  assert.equal((await watcher.until(() => watcher.results[0])).outcome, "shown");
  assertSameFrame(sign.glass, picture);
  assert.match(broker.log(), /as placard-door \(p5, c0/);
});

for (const scheme of ["mqtts", "ws", "wss"]) {
  Deno.test(`A sign works over ${scheme}, with a client certificate where it is TLS`, async () => {
    using authority = await createAuthority();
    const [server, client] = [await authority.server(), await authority.client("door")];
    const port = freePort();
    const isTls = scheme !== "ws";
    await using broker = await startMosquitto({
      lines: [
        `listener ${port} 127.0.0.1`,
        ...scheme === "mqtts" ? [] : ["protocol websockets", "socket_domain ipv4"],
        ...isTls ? [`cafile ${authority.ca}`, "require_certificate true"] : [],
        ...isTls ? [`certfile ${server.cert}`, `keyfile ${server.key}`] : [],
      ],
    });
    await using watcher = await Watcher.connect(broker.url);
    const mqtt = isTls
      ? { ca_file: authority.ca, cert_file: client.cert, key_file: client.key }
      : {};
    await using sign = new SignProcess(`${scheme}://127.0.0.1:${port}`, { mqtt }).start();
    await watcher.ready();
    assert.equal(
      (await watcher.send(`{"content": "Open"}${" ".repeat(300_000)}`)).outcome,
      "shown",
    );
    await sign.assertShows("Open");
    assert.equal((await sign.stop()).code, 0);
  });
}

Deno.test("A sign starts with the broker down, and keeps trying after a refused login", async () => {
  const passwords = Deno.makeTempFileSync();
  await run("mosquitto_passwd", "-b", passwords, "door", "before");
  await using broker = await startMosquitto({ lines: [`password_file ${passwords}`] });
  await broker.stop();
  const mqtt = { username: "door", password: "hunter2" };
  await using sign = new SignProcess(broker.url, { mqtt }).start();
  await sign.until(() => /nothing listens there[^]*Showing white/.test(sign.log));

  await broker.start();
  await sign.until(() => sign.log.includes("refused the login"));
  await run("mosquitto_passwd", "-b", passwords, "door", "hunter2");
  await broker.restart();
  await using watcher = await Watcher.connect(broker.url);
  await watcher.ready();
  assert(!(sign.log + JSON.stringify(watcher.status)).includes("hunter2"));
  Deno.removeSync(passwords);
});

for (const persistence of [true, false]) {
  Deno.test(`Mosquitto's restart, persistence ${persistence}, causes no refresh`, async () => {
    await using broker = await startMosquitto({ persistence });
    await using watcher = await Watcher.connect(broker.url);
    await using sign = new SignProcess(broker.url).start();
    await watcher.ready();
    await watcher.send({ id: "old", content: "Old" });
    await watcher.send({ id: "new", content: "New" }, { retain: false });
    const before = watcher.status;

    await broker.restart();
    await watcher.until(() => watcher.connections === 2 && watcher.online === "online");
    await watcher.send({ priority: -1, content: "Beneath" }, { topic: `${OWN}/show/low` });
    assert.deepEqual([watcher.status.showing, watcher.status.refreshes], [
      before.showing,
      before.refreshes,
    ]);
    await sign.assertShows("New");
  });
}

Deno.test("A connection that goes silent is replaced, and its results come after", async () => {
  await using broker = await startMosquitto();
  const relay = await startRelay(broker.port);
  await using watcher = await Watcher.connect(broker.url);
  await using sign = new SignProcess(relay.url, { mqtt: { keepalive: "2s" } }).start();
  await watcher.ready();
  const from = new Date(Date.now() + 2000).toISOString();
  await watcher.send({ id: "timed", from, content: "Timed" });

  relay.silence();
  await watcher.publish({ id: "unheard", priority: -1, content: "x" }, { topic: `${OWN}/show/x` });
  await watcher.outcome("timed", "shown");
  await watcher.outcome("unheard", "waiting");
  assert.match(sign.log, /Lost the connection.*[Kk]eepalive/);
  await relay.close();
});

Deno.test("What was sent and cleared while the sign was off takes effect when it is back", async () => {
  await using broker = await startMosquitto({ persistence: true });
  await using watcher = await Watcher.connect(broker.url);
  await using sign = new SignProcess(broker.url).start();
  await watcher.ready();
  await watcher.send({ id: "offer", content: "Offer" }, { topic: `${OWN}/show/offer` });
  await sign.stop("SIGKILL");
  await watcher.until(() => watcher.online === "offline");

  for (const id of ["a", "b"]) await watcher.publish({ id, content: id });
  await watcher.publish("", { topic: `${OWN}/show/offer` });
  await broker.restart();
  sign.start();
  await watcher.outcome("a", "superseded");
  await watcher.outcome("offer", "cleared");
  await watcher.outcome("b", "shown");
  await sign.assertShows("b");
  assert.equal(sign.log.match(/Showing/g).length, 1);
});

Deno.test("Of 10,000 messages in a burst each is answered, and the last one shows", async () => {
  const COUNT = 10_000;
  await using broker = await startMosquitto();
  await using watcher = await Watcher.connect(broker.url);
  const settings = { care: { min_interval: "2s" }, mqtt: { keepalive: "5s" } };
  // A heap that grew with the burst would pass this cap, which ends the process.
  const capped = [Deno.execPath(), "run", "-A", "--v8-flags=--max-heap-size=64"];
  await using sign = new SignProcess(broker.url, settings).start(capped);
  await watcher.ready();

  const ids = Array.from({ length: COUNT }, (_, index) => `m${index}`);
  await Promise.all(ids.map((id) => watcher.publish({ id, content: `Number ${id}` })));
  await watcher.until(() => watcher.status.showing?.id === ids.at(-1), 600_000);
  await watcher.outcome(ids.at(-1), "shown");

  const ended = watcher.results.filter(({ outcome }) => outcome === "superseded");
  const answered = new Set(ended.map(({ id }) => id));
  assert.deepEqual(ids.filter((id) => !answered.has(id)).slice(0, 9), [ids.at(-1)]);
  await sign.assertShows(`Number ${ids.at(-1)}`);
  assert.equal(sign.log.match(/Connected|Lost/g).length, 1);
  assert(sign.peakBytes < 200e6, `${sign.peakBytes} bytes`);
});

/** Short as a message, and long as a picture. */
const NOISE = Array.from({ length: 100 }, (_, index) => (index ** 5).toString(36)).join(" ");
const LIMITS = {
  "message_size_limit 1500": /screen: it is too large for the broker/,
  "max_packet_size 1500": /screen: it is over the broker's limit of 1500 bytes/,
};

for (const [line, warning] of Object.entries(LIMITS)) {
  Deno.test(`With ${line}, a screen past it is removed and named, with no loop`, async () => {
    await using broker = await startMosquitto({ lines: [line] });
    await using sign = await new TestSign(broker, { id: "door" }).start();
    await using fleet = await Fleet.connect({ broker: { url: broker.url }, screens: true });
    assert(fleet.signs.get("door").screen);
    const content = { type: "text", size: 10, text: NOISE };
    assert.equal((await fleet.send(to("door"), { content }))[0].outcome, "shown");
    await until(() => warning.test(fleet.signs.get("door").status.warnings));
    await until(() => !fleet.signs.get("door").screen);
    await assert.rejects(fleet.send(to("door"), "x".repeat(2000)), /too large|over the broker's/);
    await fleet.send(to("door"), "1");
    await until(() => fleet.signs.get("door").screen && sign.status.warnings.length === 0);
    assert(sign.lines.filter((text) => text.includes("Connected")).length <= 2);
  });
}

Deno.test("Without retained messages or QoS 1 a sign still works, and all say what is lacking", async () => {
  await using broker = await startMosquitto({ lines: ["retain_available false", "max_qos 0"] });
  await using sign = await new TestSign(broker, { id: "door" }).start();
  await run(
    "mosquitto_pub",
    "-h",
    "127.0.0.1",
    "-p",
    `${broker.port}`,
    "-t",
    `${OWN}/show`,
    "-m",
    "Open",
  );
  await sign.shows("Open");
  assert.match(sign.status.warnings.join(), /no retained messages.*no QoS 1/);
  await using fleet = await Fleet.connect({ broker: { url: broker.url } });
  assert.match(await fleet.listingProblem(), /keeps no retained messages/);
});

Deno.test("A message's expiry, response topic and correlation data pass through Mosquitto", async () => {
  await using broker = await startMosquitto();
  await using sign = await new TestSign(broker, { id: "door" }).start();
  const client = await mqtt.connectAsync(broker.url, { protocolVersion: 5 });
  const replies = [];
  client.on("message", (_, payload, { properties }) => {
    replies.push(`${JSON.parse(payload).outcome} ${properties.correlationData}`);
  });
  await client.subscribeAsync("replies");
  const properties = {
    messageExpiryInterval: 5,
    responseTopic: "replies",
    correlationData: Buffer.from("7"),
  };
  await client.publishAsync(`${OWN}/show`, "Soon", { qos: 1, retain: true, properties });
  await until(() => replies.length > 0).finally(() => client.endAsync());
  assert.match(replies.join(), /^(shown|expired) 7$/);
  await until(() => sign.status.state === "blank" && sign.status.slots.length === 0);
});

Deno.test("mqtt.alpn is named in the TLS handshake", async () => {
  using authority = await createAuthority();
  const files = await authority.server();
  const [ca, cert, key] = [authority.ca, files.cert, files.key].map((one) =>
    Deno.readTextFileSync(one)
  );
  using listener = Deno.listenTls({
    hostname: "127.0.0.1",
    port: 0,
    cert,
    key,
    alpnProtocols: ["mqtt"],
  });
  const url = `mqtts://127.0.0.1:${listener.addr.port}`;
  await using _client = joinBus(mqttBus({ url, ca, alpn: "mqtt" }), "client");
  using connection = await listener.accept();
  assert.equal((await connection.handshake()).alpnProtocol, "mqtt");
});
