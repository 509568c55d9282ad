import assert from "node:assert/strict";
import { findInkyPanel, parseInkyEeprom } from "../../drivers/inky_eeprom.ts";
import { PANELS } from "../../drivers/mod.ts";

const idOf = (...bytes) => findInkyPanel(parseInkyEeprom(Uint8Array.from(bytes)))?.id;

Deno.test("an Inky is known by its variant and colour, whatever size it reports", () => {
  assert.equal(idOf(0x20, 0x03, 0xe0, 0x01, 6, 12, 26), "inky-impression-spectra-7in3");
  assert.equal(idOf(212, 0, 104, 0, 2, 12, 11), "inky-phat-ssd1608-red");
  for (const panel of PANELS) {
    const { variants = [], color } = panel.board.eeprom ?? {};
    for (const variant of variants) assert.equal(findInkyPanel({ variant, color }), panel);
  }
});

Deno.test("an unknown variant, a blank EEPROM or a colour that disagrees names no panel", () => {
  assert.equal(idOf(0x40, 0x06, 0xb0, 0x04, 6, 12, 21), undefined);
  assert.equal(idOf(...Array(29).fill(0xff)), undefined);
  assert.equal(idOf(212, 0, 104, 0, 3, 12, 1), undefined);
});
