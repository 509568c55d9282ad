import assert from "node:assert/strict";
import { chooseKind } from "../../../../agent/sign/schedule/kind.ts";
import { COLORS, createFrame } from "../../../../drivers/frame.ts";

Deno.test("One pixel of any coloured ink, coming or going, needs a full refresh", () => {
  const white = createFrame({ width: 10, height: 10 });
  for (const [ink, color] of COLORS.entries()) {
    const dotted = { ...white, pixels: white.pixels.with(0, ink) };
    for (const frames of [[white, dotted], [dotted, white]]) {
      const kind = chooseKind("auto", ["full", "fast", "partial"], ...frames);
      assert.equal(kind, color === "white" || color === "black" ? "partial" : "full");
    }
  }
});
