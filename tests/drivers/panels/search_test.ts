import assert from "node:assert/strict";
import { PANELS } from "../../../drivers/mod.ts";
import { searchPanels } from "../../../drivers/panels/search.ts";

const V2 = ["7in5-v2", "7in5-v2-old", "7in5b-v2", "7in5b-v2-old"];

const QUERIES = {
  "7.5 v2": V2,
  '7,5" V2': V2,
  "Waveshare 7.5inch e-Paper HAT (B) V2": ["7in5b-v2", "7in5b-v2-old"],
  "2.13 inch V4": ["2in13-v4", "2in13b-v4"],
  "480 × 280": ["3in7"],
  "280x480": ["3in7"],
  "7.3 Spectra 6": ["7in3e", "inky-impression-spectra-7in3"],
  "inky 7-color 5.7": ["inky-impression-5in7"],
  "Waveshare 7.3 E6": ["7in3e"],
  "7.5 three-color V2": ["7in5b-v2", "7in5b-v2-old"],
  "2.9 tri colour v4": ["2in9b-v4"],
  "2.9 4-colour": ["2in9g"],
  "2.7 colour": ["2in7b-v2", "2in7b-v1"],
  "800x480 orange": ["7in3f", "inky-impression-7in3"],
  "2in9b": ["2in9b-v4", "2in9b-v3", "2in9bc"],
  "9.7": [],
};

Deno.test("panels are found by size, ink and name, as shops write them", () => {
  for (const [query, ids] of Object.entries(QUERIES)) {
    const found = searchPanels(query).map(({ id }) => id.replace("waveshare-", ""));
    assert.deepEqual(found, ids, query);
  }
  assert.equal(searchPanels("").length, PANELS.length);
});

Deno.test("every panel is found by its id, and by its name", () => {
  for (const panel of PANELS) {
    assert.ok(searchPanels(panel.id).includes(panel), panel.id);
    assert.ok(searchPanels(panel.name).includes(panel), panel.name);
  }
});
