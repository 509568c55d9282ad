import assert from "node:assert/strict";
import { join } from "node:path";
import { startBroker } from "../../../agent/demo/broker.ts";
import { scratchFolder } from "../../../tools/package/files.ts";
import { OWN, placard, SignProcess, Watcher } from "../../sign_process.ts";

async function network() {
  const broker = await startBroker();
  const watcher = await Watcher.connect(broker.url);
  const close = () => watcher[Symbol.asyncDispose]().then(broker.close);
  return { url: broker.url, watcher, [Symbol.asyncDispose]: close };
}

Deno.test("run serves a sign, alone, and store then keeps it white until resume", async (test) => {
  await using net = await network();
  const { watcher } = net;
  await using sign = new SignProcess(net.url).start();
  await watcher.ready();

  await test.step("a message reaches the screen", async () => {
    assert.equal((await watcher.send({ id: "a", content: "Open" })).outcome, "shown");
    await sign.assertShows("Open");
  });

  await test.step("a second agent on its state or its panel is refused by name", async () => {
    const owner = `in use by the sign "door" (process ${sign.child.pid})`;
    const otherState = ["--state-dir", join(sign.folder.path, "other")];
    for (const [command, ...more] of [["run"], ["store"], ["run", ...otherState]]) {
      const { code, err } = await placard(command, ...sign.flags, "--id", "twin", ...more);
      assert.equal(code, 2);
      assert(err.includes(owner), err);
    }
  });

  await test.step("SIGTERM ends it cleanly", async () => {
    assert.equal((await sign.stop()).code, 0);
    await watcher.until(() => watcher.online === "offline");
  });

  await test.step("store makes the screen white, and the agent leaves it so", async () => {
    assert.equal((await placard("store", ...sign.flags)).code, 0);
    sign.start();
    assert.equal((await watcher.outcome("a", "waiting")).reason, "stored");
    assert(sign.glass.pixels.every((ink) => ink === 0));
    watcher.results.length = 0;
    await watcher.publish("resume", { topic: `${OWN}/command`, retain: false });
    await watcher.outcome("a", "shown");
    await sign.assertShows("Open");
  });
});

Deno.test({
  name: "run goes by a sensor's file",
  ignore: Deno.build.os !== "linux",
  async fn() {
    using folder = scratchFolder();
    const path = join(folder.path, "temp1_input");
    Deno.writeTextFileSync(path, "-5250\n");
    await using net = await network();
    const temperature = { source: "file", path, max_age: "2s" };
    await using _sign = new SignProcess(net.url, { temperature }).start();
    await net.watcher.until(() => net.watcher.status?.temperature === -5.2);
    assert.equal((await net.watcher.send({ id: "a", content: "A" })).reason, "temperature");
    Deno.writeTextFileSync(path, "18000\n");
    await net.watcher.outcome("a", "shown");
  },
});

Deno.test("run exits with 2 on a wrong configuration, in one line", async () => {
  await using sign = new SignProcess("mqtt://127.0.0.1:9", { panel: "waveshare-2in9-v4" }).start();
  await sign.until(() => !sign.child);
  assert.equal((await sign.stop()).code, 2);
  assert.match(sign.log, /^placard: .*panel: .*did you mean "waveshare-2in9b-v4"\?\n$/);
});
