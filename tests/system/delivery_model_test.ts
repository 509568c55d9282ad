// A sample of the delivery model on Mosquitto, with the agent as a process of its own.
import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import mqtt from "mqtt";
import { stringify } from "smol-toml";
import { QUEUE_LIMIT, runDeliveryModel } from "../agent/sign/delivery_model.ts";
import { OWN, SignProcess, Watcher } from "../sign_process.ts";
import { startMosquitto } from "./mosquitto.ts";

const SEED = Number(Deno.env.get("SEED") ?? 1);
const STEPS = Number(Deno.env.get("STEPS") ?? 12);
const VERSION_BYTE = "\0\x04MQTT".length;

/** Stands before a broker, and refuses MQTT 5 as an older one would. */
async function startOlderBroker(port) {
  const server = createServer(
    { noDelay: true },
    (near) =>
      near.on("error", () => {}).once("data", (hello) => {
        if (hello[hello.indexOf("\0\x04MQTT") + VERSION_BYTE] === 5) {
          return near.end(Uint8Array.of(0x20, 2, 0, 1));
        }
        const far = connect({ host: "127.0.0.1", port, noDelay: true });
        far.on("error", () => near.destroy()).write(hello);
        near.on("close", () => far.destroy()).pipe(far).pipe(near);
      }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `mqtt://127.0.0.1:${server.address().port}`,
    [Symbol.dispose]: () => server.close(),
  };
}

for (const version of [5, 4]) {
  Deno.test(`Every slot ends as the delivery rules say, on Mosquitto with MQTT ${version}`, async () => {
    const lines = [`max_queued_messages ${QUEUE_LIMIT}`];
    await using broker = await startMosquitto({ persistence: true, lines });
    using older = await startOlderBroker(broker.port);
    const settings = { groups: ["floor"], care: { min_interval: "0s" } };
    await using sign = new SignProcess(version === 5 ? broker.url : older.url, settings);
    await using watcher = await Watcher.connect(broker.url);
    const database = join(broker.folder, "mosquitto.db");

    async function withClient(work, options = {}) {
      const client = await mqtt.connectAsync(broker.url, { protocolVersion: 5, ...options });
      client.stream.setNoDelay(true);
      await work(client);
      await client.unsubscribeAsync("nothing"); // The answer shows that QoS 0 has arrived too.
      await client.endAsync();
    }
    async function restart(change = () => {}) {
      const { connections } = watcher;
      await broker.stop();
      const result = change();
      await broker.start();
      await watcher.until(() => watcher.connections > connections);
      return result;
    }
    async function start(groups) {
      Deno.writeTextFileSync(sign.config, stringify({ ...sign.settings, groups }));
      await sign.start().until(() => sign.log.includes("Connected"));
    }
    // A command is answered after all that came before it, and once the panel has caught up.
    async function refresh() {
      const id = crypto.randomUUID();
      do {
        await watcher.publish({ action: "refresh", id }, {
          topic: `${OWN}/command`,
          retain: false,
        });
      } while (
        !await watcher.until(() => watcher.results.some((one) => one.id === id), 5000).catch(() =>
          false
        )
      );
      await sleep(50);
    }

    await start(["floor"]);
    await runDeliveryModel({
      publish: (topic, payload, { qos, retain, stamp }) =>
        withClient((client) =>
          client.publishAsync(topic, payload, {
            ...{ qos, retain },
            ...stamp && { properties: { userProperties: { "placard-sent": `${stamp}` } } },
          })
        ),
      flood: () => watcher.publish("", { topic: `${OWN}/command`, retain: false }),
      async leave(how) {
        await sign.stop(how === "kill" ? "SIGKILL" : "SIGTERM");
        await watcher.until(() => watcher.online === "offline");
      },
      return: start,
      restart,
      save: () =>
        restart(() => Deno.readFileSync(database))
          .then((saved) => () => Deno.writeFileSync(database, saved)),
      expires: () => withClient(() => {}, { clientId: "placard-door", clean: true }),
      forgets: () => restart(() => rmSync(database)),
      settle: () => refresh().then(() => watcher.status),
      assertShows: (text) => sign.assertShows(text ?? " "),
    }, { seed: SEED * 10 + version, steps: STEPS, version });
  });
}
