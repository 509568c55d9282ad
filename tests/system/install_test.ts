// Needs git, and Node with npx.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { decodePng } from "../../agent/render/png.ts";
import { VERSION } from "../../agent/system/version.ts";
import { PROJECT, run, scratchFolder, writeFile } from "../../tools/package/files.ts";
import { assertSameFrame } from "../drivers/support.ts";
import { everyKindOfContent, expectedPicture, PANEL } from "./package_support.ts";

/** The command for a laptop, as the manual has it. */
function documentedCommand(): string {
  const manual = Deno.readTextFileSync(join(PROJECT, "docs/install.md"));
  return /^git clone .*tools\/install\.ts$/m.exec(manual)![0];
}

Deno.test("one command installs from a git URL, and the clone may then go", async (t) => {
  using scratch = scratchFolder();
  const prefix = join(scratch.path, "Ann's tools");
  const placard = join(prefix, "bin/placard");
  const caches = `DENO_DIR="$PWD/cache"`;
  const install = `export PLACARD_GIT_URL="$1"; ${documentedCommand()} --prefix "$2"`;
  const shell = (script: string) =>
    run("sh", ["-ec", script, "sh", pathToFileURL(PROJECT).href, prefix], scratch.path);

  assert.match(await shell(`export ${caches}; ${install}`), /^Installed placard /);

  await t.step("installing again replaces it whole", async () => {
    const stale = join(prefix, "lib/placard/agent/stale.ts");
    writeFile(stale, "");
    await shell(`${caches} "$2/lib/placard/deno" run -A placard/tools/install.ts --prefix "$2"`);
    assert.ok(!existsSync(stale));
    assert.deepEqual(Array.from(Deno.readDirSync(join(prefix, "lib")), ({ name }) => name), [
      "placard",
    ]);
  });

  await t.step("it works from another project's folder, with no clone and no cache", async () => {
    await shell("rm -rf placard cache");
    const elsewhere = join(scratch.path, "elsewhere");
    const message = await everyKindOfContent();
    writeFile(join(elsewhere, "message.json"), message);
    writeFile(join(elsewhere, "deno.json"), '{ "imports": { "zod": "./missing.ts" } }');
    writeFile(join(elsewhere, "package.json"), '{ "dependencies": { "sharp": "0.0.0" } }');
    const call = (...args: string[]) =>
      run("env", ["-i", `HOME=${scratch.path}`, placard, ...args], elsewhere);

    assert.equal(await call("--version"), `placard ${VERSION}\n`);
    await call("render", "message.json", "--panel", PANEL.id, "--out", "picture.png");
    const picture = decodePng(Deno.readFileSync(join(elsewhere, "picture.png")));
    assertSameFrame(picture, await expectedPicture(message));
  });

  await t.step("it runs a colour panel, a live sign and the console", async () => {
    const page = await shell(`
      env -i HOME="$PWD" "$2/bin/placard" demo >shown 2>log &
      trap 'kill $! && wait $!' EXIT
      timeout 300 sh -c 'until grep -q "console is at" log; do sleep 1; done' || cat log >&2
      "$2/lib/placard/deno" eval 'console.log(await (await fetch(Deno.args[0])).text())' \\
        "$(grep -o 'http://.*' log)"`);
    assert.match(page, /<title>.*Placard/);
    const read = (name: string) => Deno.readTextFileSync(join(scratch.path, name));
    assert.match(read("shown"), /^waveshare-7in3e +market +shown/m);
    assert.match(read("shown"), /^gooddisplay-gdeh075t90 +live-room +shown/m);
    assert.match(read("log"), /^ {2}placard send /m);
  });
});
