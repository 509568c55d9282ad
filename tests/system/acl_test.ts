import assert from "node:assert/strict";
import { join } from "node:path";
import { mqttBus } from "../../agent/bus/mqtt.ts";
import { Fleet, forget, getPairs, pair } from "../../agent/fleet/mod.ts";
import { withDeadline } from "../../agent/system/deadline.ts";
import { startSimulatedSign } from "../../agent/demo/simulated_sign.ts";
import { createLog } from "../../agent/system/log.ts";
import { until } from "../agent/fleet/stand_ins.ts";
import { createAuthority } from "./certificates.ts";
import { startMosquitto } from "./mosquitto.ts";
import { freePort } from "./server.ts";

const ROOT = join(import.meta.dirname, "../..");
const LOGINS = { signs: ["milk", "eggs"], controllers: ["controller", "viewer", "homeassistant"] };
const MILK = { scope: "sign", name: "milk" } as const;
const passwordOf = (name) => `secret-of-${name}`;
const text = (bytes) => new TextDecoder().decode(bytes);
const shipped = (name) => Deno.readTextFileSync(join(ROOT, "deploy/mosquitto", name));

/** Runs the shipped files, changed only in their paths and ports, with `milk` in a group. */
async function deploy() {
  const stack = new AsyncDisposableStack();
  const authority = stack.use(await createAuthority());
  const server = await authority.server();
  const controllerPort = freePort();
  const config = (port, folder) => {
    const write = (name, data) => Deno.writeTextFileSync(join(folder, name), data);
    Deno.copyFileSync(server.cert, join(folder, "server.crt"));
    Deno.copyFileSync(server.key, join(folder, "server.key"));
    write("signs.acl", `${shipped("signs.acl")}\nuser milk\ntopic read placard/group/dairy/#\n`);
    write("controllers.acl", shipped("controllers.acl"));
    for (const [kind, names] of Object.entries(LOGINS)) {
      write(`${kind}.passwd`, names.map((name) => `${name}:${passwordOf(name)}\n`).join(""));
      const args = ["-U", join(folder, `${kind}.passwd`)];
      assert.ok(new Deno.Command("mosquitto_passwd", { args }).outputSync().success);
    }
    return `persistence true\npersistence_location ${folder}/\nlog_dest stderr\n` +
      shipped("placard.conf").replaceAll("/etc/mosquitto/placard", folder)
        .replace("listener 8883", `listener ${port} 127.0.0.1`)
        .replace("listener 8884", `listener ${controllerPort} 127.0.0.1`);
  };
  const broker = stack.use(await startMosquitto({ config }));
  const login = (username) => ({
    url: `mqtts://127.0.0.1:${LOGINS.signs.includes(username) ? broker.port : controllerPort}`,
    ca: Deno.readTextFileSync(authority.ca),
    username,
    password: passwordOf(username),
  });

  return {
    broker,
    authority,
    login,
    fleet: async (name = "controller") => stack.use(await Fleet.connect({ broker: login(name) })),
    async client(name, session = {}) {
      const connected = Promise.withResolvers();
      const heard = [];
      const losses = [];
      const connection = mqttBus(login(name)).connect({
        clientId: `placard-${name}`,
        persistent: false,
        onConnect: connected.resolve,
        onDisconnect: (cause) => losses.push(cause),
        onMessage: ({ topic }) => void heard.push(topic),
        ...session,
      });
      stack.defer(() => connection.close());
      await withDeadline(connected.promise, 30_000, `connect as ${name}`);
      return { connection, heard, losses };
    },
    async sign(id, { password = passwordOf(id), lines = [], ...tls } = {}) {
      const sign = await startSimulatedSign({
        config: {
          id,
          panel: "waveshare-1in54-v2",
          groups: ["dairy"],
          care: { min_interval: "0s" },
          home_assistant: { discovery: true },
          mqtt: { username: id, password },
        },
        bus: mqttBus({ ...login(id), password, ...tls }),
        log: createLog((line) => lines.push(line), { level: "debug" }),
        refreshMs: 0,
        inMemory: true,
      });
      stack.defer(() => sign.stop());
      return sign;
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

Deno.test("A real sign works under the ACL, for two controllers on one login, through a restart", async () => {
  await using d = await deploy();
  const [fleet, second] = [await d.fleet(), await d.fleet()];
  const [lines, published] = [[], []];
  const onMessage = ({ topic, payload }) => void published.push(`${topic} ${text(payload)}`);
  const home = await d.client("homeassistant", { onMessage, persistent: true });
  await home.connection.subscribe(["#"]);
  await d.sign("milk", { lines });
  await until(() => fleet.signs.get("milk")?.status && fleet.signs.get("milk").online);
  assert.equal((await fleet.send({ scope: "group", name: "dairy" }, "Sale"))[0].outcome, "shown");
  assert.equal((await second.send(MILK, "1.29"))[0].outcome, "shown");
  const count = (topic) => published.filter((one) => one.startsWith(topic)).length;
  const announcements = count("homeassistant/device/placard_milk/config");
  assert.ok(announcements > 0 && count("placard/sign/milk/status") > 0);
  await home.connection.publish("homeassistant/status", "online");
  await until(() => count("homeassistant/device/placard_milk/config") > announcements);
  await home.connection.publish("placard/sign/milk/show/note", "From Home Assistant");
  await until(() => fleet.signs.get("milk").status.showing.topic.endsWith("/note"));
  await d.broker.restart();
  assert.equal((await fleet.clear(MILK, { slot: "note" }))[0].outcome, "cleared");
  assert.equal((await fleet.send(MILK, "1.19"))[0].outcome, "shown");
  assert.doesNotMatch(`${lines} ${published} ${d.broker.log()}`, /secret-of/);
});

Deno.test("Content and queued commands reach a sign that was away over a restart", async () => {
  await using d = await deploy();
  const before = await d.client("milk", { persistent: true });
  await before.connection.subscribe(["placard/sign/milk/command"]);
  await before.connection.close();
  const fleet = await d.fleet();
  await fleet.send(MILK, "1.29");
  await fleet.command(MILK, "refresh");
  await d.broker.restart();
  await fleet.command(MILK, "store");
  const { connection, heard } = await d.client("milk", { persistent: true });
  await connection.subscribe(["placard/sign/milk/show/#"]);
  await until(() => heard.includes("placard/sign/milk/show"));
  assert.equal(heard.filter((topic) => topic.endsWith("/command")).length, 2);
});

Deno.test("A sign reads its own content and its groups', and nothing of another's", async () => {
  await using d = await deploy();
  const [controller, milk] = [await d.client("controller"), await d.client("milk")];
  const publishAll = async () => {
    for (const topic of ["sign/milk/show", "sign/milk/command", "group/dairy/show/promo"]) {
      await controller.connection.publish(`placard/${topic}`, "Private", { retain: true });
    }
    await milk.connection.publish("placard/sign/milk/screen", "Private", { retain: true });
  };
  await publishAll();
  const eggs = await d.client("eggs");
  await eggs.connection.subscribe(["#", "placard/sign/milk/show"]);
  await publishAll();
  await controller.connection.publish("placard/group/all/show", "Public");
  await controller.connection.publish("placard/sign/eggs/show", "Own");
  await until(() => eggs.heard.includes("placard/sign/eggs/show"));
  assert.deepEqual(eggs.heard, ["placard/group/all/show", "placard/sign/eggs/show"]);
});

Deno.test("A sign reads its own status back, and no other's", async () => {
  await using d = await deploy();
  const [milk, eggs] = [await d.client("milk"), await d.client("eggs")];
  await milk.connection.publish("placard/sign/milk/status", "{}", { retain: true });
  await eggs.connection.publish("placard/sign/eggs/status", "{}", { retain: true });
  await eggs.connection.subscribe(["placard/sign/milk/status", "placard/sign/eggs/status"]);
  await until(() => eggs.heard.length > 0);
  assert.deepEqual(eggs.heard, ["placard/sign/eggs/status"]);
});

Deno.test("A sign publishes its own reports, and neither content nor another's reports", async () => {
  await using d = await deploy();
  const [controller, eggs] = [await d.client("controller"), await d.client("eggs")];
  await controller.connection.subscribe(["placard/#"]);
  const forbidden = [
    ...["show", "show/promo", "command"].flatMap((kind) =>
      ["sign/eggs", "sign/milk", "group/all"].map((target) => `placard/${target}/${kind}`)
    ),
    ...["status", "result", "screen", "online"].map((report) => `placard/sign/milk/${report}`),
    "homeassistant/device/placard_milk/config",
    "homeassistant/status",
  ];
  for (const topic of forbidden) {
    await assert.rejects(eggs.connection.publish(topic, "x", { retain: true }), /Not authorized/);
  }
  await eggs.connection.publish("homeassistant/device/placard_eggs/config", "{}");
  await eggs.connection.publish("placard/sign/eggs/status", "{}");
  await until(() => controller.heard.length > 0);
  assert.deepEqual(controller.heard, ["placard/sign/eggs/status"]);
});

Deno.test("A sign cannot take another's client id, or log in among the controllers", async () => {
  await using d = await deploy();
  const milk = await d.client("milk");
  for (const clientId of ["placard-milk", "milk"]) {
    await (await d.client("eggs", { clientId })).connection.close();
  }
  await milk.connection.publish("placard/sign/milk/online", "online");
  assert.deepEqual(milk.losses, []);
  const broker = { ...d.login("eggs"), url: d.login("controller").url };
  await assert.rejects(Fleet.connect({ broker }), /refused the login/);
});

Deno.test("A login that may only watch sees the fleet, and is told that it cannot send", async () => {
  await using d = await deploy();
  const milk = await d.client("milk");
  await milk.connection.publish("placard/sign/milk/online", "online", { retain: true });
  const fleet = await d.fleet("viewer");
  assert.equal(fleet.signs.get("milk").online, true);
  await assert.rejects(fleet.send(MILK, "0.01"), /Cannot publish to .*Not authorized/);
});

Deno.test("Only a controller pairs a sign with a product", async () => {
  await using d = await deploy();
  const fleet = await d.fleet();
  await pair(fleet, [{ sign: "milk", sku: "M-1" }]);
  for (const name of ["milk", "eggs", "viewer", "homeassistant"]) {
    const { connection } = await d.client(name);
    const published = connection.publish("placard/fleet/milk", '{"sku":"X"}', { retain: true });
    await assert.rejects(published, /Not authorized/);
  }
  assert.deepEqual(await getPairs(await d.fleet("viewer")), [{ sign: "milk", sku: "M-1" }]);
});

Deno.test("A controller forgets a sign, with its discovery and the session under its username", async () => {
  await using d = await deploy();
  const [fleet, home] = [await d.fleet(), await d.fleet("homeassistant")];
  const sign = await d.sign("milk");
  await until(() => fleet.signs.get("milk")?.status);
  assert.equal((await home.retained(["homeassistant/#"])).size, 1);
  await sign.stop();
  await until(() => !fleet.signs.get("milk").online);
  const { sessions, warnings } = await forget(fleet, "milk");
  assert.deepEqual([sessions, warnings], [["milk"], []]);
  assert.equal((await home.retained(["homeassistant/#", "placard/#"])).size, 0);
});

Deno.test("A wrong password or an untrusted certificate is named, and no password is", async () => {
  await using d = await deploy();
  using stranger = await createAuthority();
  const { url } = d.login("controller");
  const status = async (broker, password, ca) => {
    const flags = ["--broker", broker, "--username", "controller", "--ca-file", ca];
    const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", join(ROOT, "agent/main.ts"), "status", ...flags],
      env: { PLACARD_MQTT_PASSWORD: password, PLACARD_LOG_LEVEL: "debug" },
    }).output();
    const output = text(stdout) + text(stderr);
    assert.doesNotMatch(output, /secret-of/);
    return `${code} ${output}`;
  };
  const [right, wrong] = [passwordOf("controller"), passwordOf("nobody")];
  assert.match(await status(url, right, d.authority.ca), /^0 /);
  assert.match(await status(url, wrong, d.authority.ca), /^1 .*check the username and password/);
  assert.match(await status(url, right, stranger.ca), /^1 .*certificate is not trusted/);
  const withLogin = url.replace("//", `//controller:${wrong}@`);
  assert.match(await status(withLogin, wrong, d.authority.ca), /^1 .*refused the login/);

  const lines = [];
  await d.sign("milk", { password: wrong, lines });
  await until(() => lines.some((line) => line.includes("check the username and password")));
  await d.sign("eggs", { ca: Deno.readTextFileSync(stranger.ca), lines });
  await until(() => lines.some((line) => line.includes("certificate is not trusted")));
  assert.doesNotMatch(String(lines), /secret-of/);
});
