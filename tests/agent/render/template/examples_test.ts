import assert from "node:assert/strict";
import { drawMessage } from "../../../../agent/render/message.ts";
import { LIVE_EXAMPLES } from "../../../../examples/live/mod.ts";
import { sampleOptions } from "../../../../examples/live/samples.ts";
import { parsePayload } from "../../../../schemas/payload.ts";

Deno.test("Each live example draws cleanly on small panels, and with no data", async () => {
  const data = sampleOptions(Date.parse("2027-01-04T09:10Z"));
  for (const { name, file } of LIVE_EXAMPLES) {
    for (const [width, height, options] of [[200, 200, data], [250, 122, data], [296, 128, {}]]) {
      const format = { width, height, colors: ["white", "black"], systemFonts: false };
      const { warnings, template } = await drawMessage(parsePayload(Deno.readFileSync(file)), {
        ...format,
        ...options,
      });
      assert.deepEqual([warnings, template.tickMs], [[], null], `${name} at ${width}x${height}`);
    }
  }
});

Deno.test("An answer that is no calendar or feed is drawn as no answer, and never as a free room", async () => {
  const format = {
    width: 296,
    height: 128,
    colors: ["white", "black"],
    systemFonts: false,
    now: 0,
  };
  const readSource = () =>
    Promise.resolve({ digest: "a", bytes: new TextEncoder().encode("Not found") });
  for (
    const { name, file } of LIVE_EXAMPLES.filter(({ name }) =>
      /room|agenda|weather|headlines/.test(name)
    )
  ) {
    const draw = async (options) =>
      (await drawMessage(parsePayload(Deno.readFileSync(file)), options)).pages;
    assert.deepEqual(await draw({ ...format, readSource }), await draw(format), name);
  }
});
