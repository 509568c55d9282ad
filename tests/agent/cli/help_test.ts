import assert from "node:assert/strict";
import { join } from "node:path";
import { UsageError } from "../../../agent/system/usage_error.ts";
import { VERSION } from "../../../agent/system/version.ts";
import { scratchFolder } from "../../../tools/package/files.ts";
import { placard } from "../../sign_process.ts";

Deno.test("every command has help with an example that uses only its own flags", async () => {
  const { out } = await placard("--help");
  const names = Array.from(out.matchAll(/^ {2}(\w+) {2,}[A-Z]/gm), ([, name]) => name);
  assert.ok(names.includes("run") && names.includes("schema"));
  for (const name of names) {
    const { command } = await import(`../../../agent/cli/${name}.ts`);
    const [flags, examples] = command.help(name, "").split(/^Examples?:$/m);
    const calls = examples.match(new RegExp(`placard ${name}\\b.*`, "g")) ?? [];
    assert.ok(calls.length > 0, `${name} has no example`);
    for (const flag of calls.join(" ").match(/--[\w-]+/g) ?? []) {
      assert.ok(flags.includes(`\n  ${flag} `), `${name} has no ${flag}`);
    }
    await assert.rejects(async () => await command.run(["--no-such-flag"]), UsageError);
  }
});

Deno.test("--help and --version go to stdout, and exit 0", async () => {
  assert.deepEqual(await placard("--version"), { code: 0, out: `placard ${VERSION}\n`, err: "" });
  const { code, out } = await placard("doctor", "--help");
  assert.equal(code, 0);
  assert.match(out, /^Usage: placard doctor /m);
});

Deno.test("a slip gets the nearest name, in one line and with no stack trace", async () => {
  using folder = scratchFolder();
  const out = join(folder.path, "out.png");
  for (
    const [args, nearest] of [
      [["docter"], "doctor"],
      [["doctor", "--testcard"], "--test-card"],
      [["run", "--panel", "wavshare-2in9b-v4"], "waveshare-2in9b-v4"],
      [["store", "--panel", "winstar-waa0154"], "winstar-waa0154a2"],
      [["render", "-", "--out", out, "--panel", "waveshare-1in54v2"], "waveshare-1in54-v2"],
    ]
  ) {
    const { code, err } = await placard(...args);
    assert.equal(code, 2);
    assert.match(err, new RegExp(`^placard: [^\\n]*did you mean "${nearest}"[^\\n]*\\n$`));
  }
});
