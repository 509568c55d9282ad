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
