import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { startBroker } from "../../agent/demo/broker.ts";
import { PATIENCE_MS } from "../agent/fleet/console/fixture.ts";
import { button, field, openConsole, previewed, see } from "./console_browser.ts";

const CHECKOUT = fileURLToPath(new URL("../../", import.meta.url));

Deno.test("a copy serves the page from any folder, with no cache and nothing to fetch or write", async () => {
  await using cleanup = new AsyncDisposableStack();
  const elsewhere = Deno.makeTempDirSync();
  cleanup.defer(() => Deno.removeSync(elsewhere, { recursive: true }));
  const copy = join(elsewhere, "Zoë's apps", "placard 100%");
  for (const name of ["agent", "drivers", "schemas", "examples", "deno.json"]) {
    cpSync(join(CHECKOUT, name), join(copy, name), { recursive: true });
  }
  Deno.symlinkSync(join(CHECKOUT, "node_modules"), join(copy, "node_modules"));
  const broker = cleanup.adopt(await startBroker(), (broker) => broker.close());
  const child = cleanup.use(new Deno.Command(Deno.execPath(), {
    args: [
      ...["run", "--cached-only", "--node-modules-dir=manual", "--allow-net=127.0.0.1"],
      ...["--allow-read", "--allow-env", "--allow-ffi", "--allow-sys", "--allow-run"],
      ...[join(copy, "agent", "main.ts"), "console", "--broker", broker.url, "--port", "0"],
    ],
    cwd: elsewhere,
    env: { DENO_DIR: join(elsewhere, "cache") },
    stdout: "piped",
    signal: AbortSignal.timeout(4 * PATIENCE_MS),
  }).spawn());
  const { value: greeting = "" } = await child.stdout.pipeThrough(new TextDecoderStream())
    .getReader().read();
  assert.match(greeting, /^The console is at /);

  const { page } = cleanup.use(await openConsole(greeting.trim().split(" ").at(-1)));
  await see(page, ".empty", "No signs yet");
  await button(page, "New message").click();
  for (const label of ["Offer", "Photograph"]) {
    await field(page, "Or start from an example").selectOption({ label });
    await previewed(page);
    assert.deepEqual(await page.locator("#findings li").allTextContents(), [], label);
    await button(page, "Start over").click();
  }
});
