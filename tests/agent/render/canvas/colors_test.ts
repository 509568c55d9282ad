import assert from "node:assert/strict";
import { BLACK, BLUE, COLORS, GREEN, RED, WHITE, YELLOW } from "../../../../drivers/frame.ts";
import { scan } from "../codes/reader.ts";
import { inkAt, shareOf } from "../image/support.ts";
import { PALETTES } from "../palettes.ts";
import { corners, paint } from "./support.ts";

const SIZE = { width: 64, height: 40 };
const area = (fill) => ({ type: "rectangle", ...corners(0, 0, 63, 39), fill, outline: null });
const letter = (color) => ({ type: "text", value: "I", x: 20, y: 5, size: 40, color });
const on = (palette, ...elements) => paint(elements, { ...SIZE, colors: PALETTES[palette] });

Deno.test("each ink has its name, and half of it is a halftone", async () => {
  for (const [ink, name] of COLORS.entries()) {
    assert.equal(shareOf(await on("seven", area(name)), ink), 1, name);
    if (ink < RED) continue;
    const half = await on("seven", area(`half_${name}`));
    assert.deepEqual([shareOf(half, ink), shareOf(half, WHITE)], [0.5, 0.5], name);
  }
  assert.equal(shareOf(await on("bwy", area("accent")), YELLOW), 1);
  assert.equal(shareOf(await on("bwy", area("ha")), YELLOW), 0.5);
  assert.equal(shareOf(await on("bwr", area("hy")), RED), 0.5);
});

Deno.test("text stays visible on any other colour, on every panel", async () => {
  for (const palette of Object.keys(PALETTES)) {
    for (const behind of COLORS) {
      for (const color of COLORS) {
        const frame = await on(palette, area(behind), letter(color));
        const isHidden = inkAt(frame, 25, 20) === inkAt(frame, 60, 20);
        assert.equal(isHidden, color === behind, `${color} on ${behind}, ${palette}`);
      }
    }
  }
});

Deno.test("an area in a missing ink hides what it covers", async () => {
  assert.equal(shareOf(await on("bw", letter("black"), area("red")), BLACK), 1);
});

Deno.test("text in any colour is one solid ink; an area may be a mix", async () => {
  assert.deepEqual(await on("six", letter("#336699")), await on("six", letter("blue")));
  assert.equal(shareOf(await on("six", area("#43a047")), GREEN), 1);
  const purple = await on("six", area("#800080"));
  assert.ok(shareOf(purple, RED) > 0.3 && shareOf(purple, BLUE) > 0.3);
});

Deno.test("a QR code in missing inks can still be read", async () => {
  const code = { type: "qrcode", data: "A1", x: 9, y: 9, boxsize: 4, border: 3 };
  for (const colors of [PALETTES.bw, PALETTES.bwr]) {
    for (const [color, bgcolor] of [["red", "white"], ["blue", "yellow"], ["black", "ltgray"]]) {
      const [{ text }] = await scan(await paint({ ...code, color, bgcolor }, { colors }));
      assert.equal(text, "A1");
    }
  }
});
