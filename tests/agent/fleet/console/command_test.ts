import assert from "node:assert/strict";
import { join } from "node:path";
import { startBroker } from "../../../../agent/demo/broker.ts";
import { scratchFolder } from "../../../../tools/package/files.ts";
import { MAIN } from "../../../sign_process.ts";
import { PATIENCE_MS, UNVOUCHED_LOOPBACK } from "./fixture.ts";

async function setUp() {
  const broker = await startBroker();
  const folder = scratchFolder();
  return {
    tokenFile(text: string) {
      Deno.writeTextFileSync(join(folder.path, "token"), text);
      return join(folder.path, "token");
    },
    placard: (args: string[], token = "") =>
      new Deno.Command(Deno.execPath(), {
        args: ["run", "-A", MAIN, "console", "--broker", broker.url, ...args],
        env: { PLACARD_CONSOLE_TOKEN: token, XDG_STATE_HOME: folder.path },
        stdout: "piped",
        stderr: "piped",
        signal: AbortSignal.timeout(PATIENCE_MS),
      }),
    async [Symbol.asyncDispose]() {
      folder[Symbol.dispose]();
      await broker.close();
    },
  };
}

Deno.test("the command refuses to start, with the cause and the right exit code", async () => {
  await using scene = await setUp();
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const cases = [
    [["--host", UNVOUCHED_LOOPBACK], 2, /Cannot listen on "127.1" without a token/],
    [["--token-file", scene.tokenFile("\n")], 2, /is empty/],
    [[], 1, /the port is in use/],
  ] as const;
  for (const [args, code, message] of cases) {
    const output = await scene.placard([...args, "--port", String(taken.addr.port)]).output();
    assert.match(new TextDecoder().decode(output.stderr), message);
    assert.equal(output.code, code);
  }
});

Deno.test("the command takes its token from a file or the environment, and never prints it", async () => {
  await using scene = await setUp();
  const token = "correct-horse-battery";
  const commands = [
    scene.placard(["--port", "0", "--token-file", scene.tokenFile(`\ufeff${token}\r\n`)], "other"),
    scene.placard(["--port", "0"], token),
  ];
  for (const command of commands) {
    await using child = command.spawn();
    const stdout = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
    const { value: greeting } = await stdout.read();
    const [, url] = /^The console is at (\S+)\n$/.exec(greeting)!;
    const statusWith = async (given: string) => {
      const headers = { authorization: `Bearer ${given}` };
      const response = await fetch(`${url}api/catalog`, { headers });
      await response.bytes();
      return response.status;
    };
    assert.deepEqual([await statusWith("other"), await statusWith(token)], [401, 200]);
    child.kill("SIGTERM");
    assert.ok(!(greeting + await new Response(child.stderr).text()).includes(token));
    assert.equal((await child.status).code, 0);
    await stdout.cancel();
  }
});
