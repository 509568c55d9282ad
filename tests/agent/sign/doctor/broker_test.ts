import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { Aedes } from "aedes";
import mqtt from "mqtt";
import { loadConfig } from "../../../../agent/config/load.ts";
import { readingAll } from "../../../../agent/demo/broker.ts";
import { checkBroker } from "../../../../agent/sign/doctor/broker.ts";
import { withDeadline } from "../../../../agent/system/deadline.ts";
import { STATUS_WORDS } from "../../../../agent/sign/systemd.ts";

/**
 * A broker that knows one password. With `tiesIds`, a client's id is its username. It hangs up on
 * the first `hangUps` messages of a megabyte.
 */
async function strictBroker({ tiesIds = false, hangUps = 0 } = {}) {
  const logins = [];
  const broker = await Aedes.createBroker({
    preConnect(_client, packet, done) {
      if (tiesIds) packet.clientId = packet.username;
      done(null, true);
    },
    authenticate(client, _username, password, done) {
      logins.push({ id: client.id, clean: client.clean });
      done(null, String(password) === "right");
    },
    authorizePublish(_client, { payload }, done) {
      done(payload.length > 1e6 && hangUps-- > 0 ? new Error("No") : null);
    },
  });
  const server = createServer((socket) => broker.handle(readingAll(socket)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `mqtt://127.0.0.1:${server.address().port}`;
  return {
    url,
    logins,
    async check(password, sign = { isRunning: false }, name = "broker") {
      const flags = { id: "door", panel: "waveshare-1in54-v2", broker: url, username: "door" };
      const env = { PLACARD_MQTT_PASSWORD: password };
      const config = loadConfig(flags, { env, defaultFile: false });
      return (await Array.fromAsync(checkBroker(config, sign))).find(({ check }) => check === name);
    },
    async [Symbol.asyncDispose]() {
      server.close();
      await new Promise((resolve) => broker.close(resolve));
    },
  };
}

Deno.test("a login is tried under the doctor's own id, whose session is then ended", async () => {
  await using broker = await strictBroker();
  assert.equal((await broker.check("right")).state, "ok");
  assert.deepEqual([broker.logins[0].clean, broker.logins.at(-1).clean], [false, true]);
  for (const { id } of broker.logins) assert.match(id, /^placard-doctor-/);
  const { detail, mend } = await broker.check("wrong");
  assert.match(`${detail} -> ${mend}`, /refused the login -> Check the username and password$/);
});

Deno.test("a broker that is not there gets its fix", async () => {
  const broker = await strictBroker();
  await broker[Symbol.asyncDispose]();
  assert.match((await broker.check("right")).mend, /^Set mqtt.url/);
});

Deno.test("there is no login beside a running sign that may be connected", async () => {
  await using broker = await strictBroker();
  const beside = async (service) =>
    (await broker.check("wrong", { isRunning: true, service })).state;
  assert.equal(await beside(undefined), "skipped");
  assert.equal(await beside({ isActive: true, status: `${STATUS_WORDS.connected}Blank` }), "ok");
  assert.deepEqual(broker.logins, []);
  assert.equal(
    await beside({ isActive: true, status: `${STATUS_WORDS.disconnected}Blank` }),
    "failed",
  );
});

Deno.test("where the id is the login, a stopped sign keeps its queued commands", async () => {
  await using broker = await strictBroker({ tiesIds: true });
  const topic = "placard/sign/door/command";
  const options = (username) => ({ username, password: "right", clientId: username, clean: false });
  const sign = await mqtt.connectAsync(broker.url, options("door"));
  await sign.subscribeAsync(topic, { qos: 1 });
  await sign.endAsync();
  const controller = await mqtt.connectAsync(broker.url, options("controller"));
  await controller.publishAsync(topic, "refresh", { qos: 1 });
  await controller.endAsync();

  assert.equal((await broker.check("right")).state, "ok");

  const again = mqtt.connect(broker.url, options("door"));
  const [, payload] = await withDeadline(once(again, "message"), 30_000, "hear the command")
    .finally(() => again.endAsync());
  assert.equal(String(payload), "refresh");
});

Deno.test("one hang-up is not taken for a limit on size, and two are", async () => {
  for (const [hangUps, state] of [[1, "ok"], [2, "warning"]]) {
    await using broker = await strictBroker({ hangUps });
    assert.equal((await broker.check("right", { isRunning: false }, "sizes")).state, state);
  }
});
