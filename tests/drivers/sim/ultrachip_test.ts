import assert from "node:assert/strict";
import { findPanel } from "../../../drivers/mod.ts";
import { replayTraffic } from "../../../drivers/sim/mod.ts";

/** Replays `command:data` words after a reset; `W` waits. */
function play(id, script) {
  const events = script.split(" ").map((word) => {
    const [command, data] = word.split(":");
    return word === "W" ? "WAIT 1" : `C ${command}${data ? `\nD ${data}` : ""}`;
  });
  const traffic = ["RST 0", "DELAY 2", "RST 1", "WAIT 1", ...events].join("\n");
  return replayTraffic(findPanel(`waveshare-${id}`), traffic);
}

const FORBIDDEN = [
  ["7in5-v2", "a0", /0xa0 would burn the OTP/],
  ["7in5-v2", "12", /drive voltages off/],
  ["7in5-v2", "04 50:10", /0x50 was sent while BUSY was low/],
  ["7in5-v2", "04 W 12 02", /0x02 was sent while BUSY was low/],
  ["7in5-v2", "04 W 12 W 07:a5", /Deep sleep began with the drive voltages on/],
  ["7in5-v2", "07:a5 04", /0x04 was sent in deep sleep/],
  ["7in5-v2", "00:3f 04 W 12", /no waveform loaded/],
  ["7in5-v2", "61:02800180 04 W 12", /640x384 does not suit/],
  ["1in02", `13:${"00".repeat(1281)}`, /outside the RAM/],
  ["7in5-v1", "65:01", /would program the panel/],
  ["5in65f", "65:01", /would program the panel/],
  ["1in54g", "68:a7", /would program the panel/],
  ["1in54g", "97", /0x97 would burn the OTP/],
  ["4in0e", "91", /0x91 would burn the OTP/],
  ["4in0e", `10:14${"11".repeat(119_999)} 04 W 12:00`, /Code 4 is no ink/],
];

for (const [id, script, rule] of FORBIDDEN) {
  Deno.test(`the simulated ${id} objects to "${script.slice(0, 24)}"`, () => {
    assert.match(play(id, script).violations.join(), rule);
  });
}

const FIRST_PIXELS = [
  ["7in5-v2", "50:1007 13:80", [1, 0]],
  ["7in5-v2", "50:2107 13:80", [0, 1]],
  ["7in5b-v2", "50:1107 10:60 13:20", [1, 0, 2]],
  ["4in2bc", "10:60 13:c0", [1, 0, 2]],
  ["1in54g", "10:1b", [1, 0, 3, 2]],
  ["7in3e", `10:012356${"11".repeat(191_997)}`, [1, 0, 3, 2, 5, 4]],
  ["7in3f", `10:01234561${"11".repeat(191_996)}`, [1, 0, 4, 5, 2, 3, 6]],
];

Deno.test("the simulator reads each family's codes, and the polarity that is set", () => {
  for (const [id, script, inks] of FIRST_PIXELS) {
    const { glass, violations } = play(id, `${script} 04 W 12 W 02 W 07:a5`);
    assert.deepEqual([...glass.pixels.subarray(0, inks.length)], inks, id);
    assert.deepEqual(violations, []);
  }
});
