import assert from "node:assert/strict";
import { parsePayload } from "../../../../schemas/payload.ts";
import { boundsOf, NO_RED } from "../image/support.ts";
import { drawOn } from "../signs.ts";

// Signs as new users write them, from the manual alone.
const FOLDER = new URL("first_try/", import.meta.url);
const SIZES = [[250, 122], [200, 200], [296, 128], [128, 296], [400, 300], [800, 480], [480, 800]];

for (const { name } of Deno.readDirSync(FOLDER)) {
  Deno.test(`${name} shows whole, fills the sign and keeps off its edges`, async () => {
    const { content } = parsePayload(Deno.readFileSync(new URL(name, FOLDER)));
    for (const [width, height] of SIZES) {
      const { frame, warnings } = await drawOn({ width, height, colors: NO_RED }, content);
      const where = `${width}x${height}`;
      // Under 296 pixels a timetable's longest words are cut, and a square has no height to fold it.
      if (width !== height) assert.doesNotMatch(JSON.stringify(warnings), /left out/, where);
      assert.equal(warnings.length > 0, name === "timetable.json" && width < 296, where);
      const whole = boundsOf(frame);
      assert(whole.bottom - whole.top > 0.5 * height, where);

      let banner = 0;
      while (frame.pixels[banner * width] !== 0) banner++;
      const body = {
        width,
        height: height - banner,
        pixels: frame.pixels.subarray(banner * width),
      };
      const { left, top, right, bottom } = boundsOf(body);
      assert(Math.min(left, top, width - 1 - right, body.height - 1 - bottom) >= 4, where);
    }
  });
}
