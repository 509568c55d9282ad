import assert from "node:assert/strict";
import { BLACK, WHITE } from "../../../../drivers/frame.ts";
import { assertRejected, inkAt } from "../image/support.ts";
import { column, drawOn, find, frameOn, SIGNS, TALL, WIDE } from "../signs.ts";

const header = (fields) => ({ type: "header", title: "Hall", ...fields });
const WHITE_BOLD = { ink: WHITE, bold: true };

Deno.test("A header reaches three edges, whatever its column's padding", async () => {
  for (const sign of SIGNS) {
    for (const padding of [undefined, 0, 20]) {
      const frame = await frameOn(sign, column([header(), "Free"], { padding }));
      const corners = [[0, 0], [sign.width - 1, 0], [0, sign.height - 1]];
      assert.deepEqual(corners.map(([x, y]) => inkAt(frame, x, y)), [BLACK, BLACK, WHITE]);
    }
  }
});

Deno.test("A header's aside shares the title's baseline, or moves under it", async () => {
  const content = column([header({ icon: "bell", aside: "Until 12 March" }), "Free"]);
  const places = async (sign) => {
    const frame = await frameOn(sign, content);
    return [find(frame, "Hall", WHITE_BOLD), find(frame, "March", { ink: WHITE })];
  };
  const [title, aside] = await places(WIDE);
  assert(title.bottom === aside.bottom && title.left > 20 && aside.right > 280);
  const [above, below] = await places(TALL);
  assert(below.top > above.bottom);
});

Deno.test("A header takes an empty icon as none, and rejects an unknown one", async () => {
  assert.deepEqual(await frameOn(WIDE, header({ icon: "" })), await frameOn(WIDE, header()));
  await assertRejected(drawOn(WIDE, header({ icon: "wify" })), "content.icon", /wifi/);
});

Deno.test("A header that is cut short says so", async () => {
  const { warnings } = await drawOn(TALL, column([header({ title: "word ".repeat(50) }), "a"]));
  assert.match(warnings[0].message, /cut short/);
});
