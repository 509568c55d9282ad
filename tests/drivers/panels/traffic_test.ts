// The simulator cannot judge voltages, waveform tables or pauses, so a digest of each panel's
// traffic holds them. Change one only after tools/compare_traffic.ts has passed.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { PANELS } from "../../../drivers/mod.ts";
import { replayTraffic } from "../../../drivers/sim/mod.ts";
import { recordRefresh } from "../../../tools/panels/record.ts";
import { assertSameFrame, noiseFrame, ONE_OF_EACH_FAMILY } from "../support.ts";
import DIGESTS from "./digests.json" with { type: "json" };

Deno.test("every panel's board and traffic are as they were when compared with its maker's", async () => {
  const digests = {};
  for (const panel of PANELS) {
    const frame = noiseFrame(panel, 1);
    const hash = createHash("sha256").update(JSON.stringify(panel.board));
    for (const kind of panel.refreshes) {
      const previous = kind === "partial" ? noiseFrame(panel, 2) : undefined;
      hash.update((await recordRefresh(panel, kind, frame, previous)).traffic);
    }
    digests[panel.id] = hash.digest("hex").slice(0, 12);
  }
  assert.deepEqual(digests, DIGESTS);
});

Deno.test("recorded traffic replays to its picture, and ends asleep", async () => {
  for (const panel of ONE_OF_EACH_FAMILY) {
    const frame = noiseFrame(panel, 1);
    const { traffic } = await recordRefresh(panel, "full", frame);
    const { glass, asleep, violations } = replayTraffic(panel, traffic);
    assertSameFrame(glass, frame);
    assert.deepEqual([asleep, violations], [true, []]);
  }
});
