import assert from "node:assert/strict";
import { Surface } from "../../../agent/render/surface.ts";
import { COLORS, createFrame } from "../../../drivers/frame.ts";
import { PALETTES } from "./palettes.ts";

const NAMES = [...COLORS, "accent"];
const surfaceOf = (colors) => new Surface(createFrame({ width: 1, height: 1 }), colors);

Deno.test("A color that the panel lacks becomes the nearest that can be read", () => {
  for (
    const [palette, color, background, expected] of [
      ["bw", "red", "white", "black"],
      ["bw", "red", "black", "white"],
      ["bw", "black", "red", "white"],
      ["bw", "yellow", "white", "black"],
      ["bw", "accent", "white", "black"],
      ["bwr", "accent", "white", "red"],
      ["bwr", "yellow", "white", "red"],
      ["bwr", "blue", "black", "white"],
      ["bwy", "accent", "white", "yellow"],
      ["bwy", "red", "white", "black"],
      ["bwy", "red", "black", "yellow"],
      ["bwy", "white", "red", "black"],
      ["six", "orange", "white", "red"],
      ["six", "orange", "black", "yellow"],
      ["six", "orange", "red", "yellow"],
      ["six", "blue", "black", "blue"],
    ]
  ) {
    const ink = surfaceOf(PALETTES[palette]).on(background).inkOn(color, background);
    assert.equal(COLORS[ink], expected, `${color} on ${background}, ${palette}`);
  }
});

Deno.test("Two colors stay apart on every panel, however they are nested", () => {
  for (const colors of Object.values(PALETTES)) {
    for (const outer of NAMES) {
      for (const inner of NAMES) {
        const page = surfaceOf(colors).on(outer);
        const card = page.on(inner);
        assert.equal(card.ink(inner) === page.ink(outer), inner === outer);
        for (const text of NAMES) {
          const ink = card.inkOn(text, inner);
          assert(colors.includes(COLORS[ink]));
          assert.equal(ink === card.ink(inner), text === inner);
        }
      }
    }
  }
});
