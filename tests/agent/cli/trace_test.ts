import assert from "node:assert/strict";
import { join } from "node:path";
import { startBroker } from "../../../agent/demo/broker.ts";
import { placard, SignProcess } from "../../sign_process.ts";

async function ownBroker() {
  const broker = await startBroker();
  return { url: broker.url, [Symbol.asyncDispose]: () => broker.close() };
}

Deno.test("run --trace writes as it goes, and a refused second run leaves the file alone", async () => {
  await using broker = await ownBroker();
  await using sign = new SignProcess(broker.url);
  const file = join(sign.folder.path, "panel.trace");
  sign.flags.push("--trace", file);
  await sign.start().until(() => sign.log.includes("Showing"));
  const whileRunning = Deno.readTextFileSync(file);
  assert.match(whileRunning, /\nC 24\nD f{10000}\n.*\nC 10\nD 01\n$/s);
  assert.equal((await placard("run", ...sign.flags)).code, 2);
  await sign.stop();
  assert.equal(
    Deno.readTextFileSync(file).replace(/(DELAY \d+\n)?RST 0\nPWR 0\n$/, ""),
    whileRunning,
  );
});

Deno.test("a trace that cannot be begun is an error, and one that fails later only a warning", async () => {
  await using broker = await ownBroker();
  await using sign = new SignProcess(broker.url);
  const { code, err } = await placard("run", ...sign.flags, "--trace", sign.folder.path);
  assert.equal(code, 2);
  assert.match(err, /Cannot write /);
  sign.flags.push("--trace", "/dev/full");
  await sign.start().until(() => sign.log.includes("Showing"));
  assert.equal(sign.log.match(/The trace ends here/g).length, 1);
});
