import assert from "node:assert/strict";
import { join } from "node:path";
import { startBroker } from "../../../agent/demo/broker.ts";
import { DEMO_PANELS, DEMO_TEMPLATES } from "../../../agent/demo/demo.ts";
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
  for (const { name, panel } of EXAMPLES) {
    assert.match(out, new RegExp(`^${panel} +${name} +shown `, "m"));
  }
  for (const { name } of DEMO_TEMPLATES) {
    assert.match(out, new RegExp(`^${name} +${name} +shown `, "m"));
  }
  for (const id of DEMO_PANELS) {
    const { name } = EXAMPLES.find(({ panel }) => panel === id);
    assertSameFrame(picture(id), picture(`examples/${name}`));
  }
  const [{ file, panel }] = EXAMPLES;
  await placard("render", file.pathname, "--panel", panel, "--out", join(folder.path, "own.png"));
  assertSameFrame(picture("own"), picture(panel));
});
