import assert from "node:assert/strict";
import { trafficDifferences } from "../../tools/panels/differences.ts";

const MAKERS =
  "RST 0|DELAY 2|RST 1|DELAY 20|C 00|D 1f|C 04|DELAY 100|WAIT 1|C 13|D ff00|C 12|WAIT 1";

const CHANGES = [
  ["C 12|WAIT 1", "C 12|WAIT 1|C 02|WAIT 1|C 07|D a5", []],
  ["D 1f", "D 0f", ["leaves out 00:1f", "adds 00:0f"]],
  ["D ff00", "D ff01", ["leaves out 13:ff00", "adds 13:ff01"]],
  ["C 13", "C 30|D 3c|C 13", ["adds 30:3c"]],
  ["DELAY 100", "DELAY 99", ["a shorter pause after 04"]],
  ["DELAY 100|WAIT 1", "DELAY 100", ["no wait after 04"]],
  ["DELAY 20", "DELAY 10", ["a shorter pause after the reset"]],
];

Deno.test("The comparison finds another register, plane, pause or wait, but allows a sleep", () => {
  const lines = (events) => events.replaceAll("|", "\n");
  const rules = { refresh: "12", sleep: "07", mayAdd: [] };
  for (const [from, to, expected] of CHANGES) {
    const ours = lines(MAKERS.replace(from, to));
    assert.deepEqual(trafficDifferences(ours, lines(MAKERS), rules), expected);
  }
});
