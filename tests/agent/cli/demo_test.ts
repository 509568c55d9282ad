import assert from "node:assert/strict";
import { join } from "node:path";
import { startBroker } from "../../../agent/demo/broker.ts";
import { DEMO_SIGNS } from "../../../agent/demo/signs.ts";
import { decodePng } from "../../../agent/render/png.ts";
import { EXAMPLES } from "../../../examples/mod.ts";
import { scratchFolder } from "../../../tools/package/files.ts";
import { placard } from "../../sign_process.ts";
import { assertSameFrame } from "../../drivers/support.ts";

Deno.test("demo shows every example though its port is taken, as render draws it", async () => {
  using folder = scratchFolder();
  const picture = (name) => decodePng(Deno.readFileSync(join(folder.path, `${name}.png`)));
  const squatter = await startBroker(1883);
  const { code, out } = await placard("demo", "--once", "--out", folder.path);
  await squatter.close();

  assert.equal(code, 0);
  for (const { name } of [...EXAMPLES, { name: "live-room" }]) {
    assert.match(out, new RegExp(`^\\S+ +${name} +shown `, "m"));
  }
  for (const { id, examples, template } of DEMO_SIGNS) {
    if (template) assert.match(out, new RegExp(`^${id} +${template.name} +shown `, "m"));
    else assertSameFrame(picture(id), picture(`examples/${examples.at(-1).name}`));
  }
  const [{ file, panel }] = EXAMPLES;
  await placard("render", file.pathname, "--panel", panel, "--out", join(folder.path, "own.png"));
  assertSameFrame(picture("own"), picture(panel));
});
