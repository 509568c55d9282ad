import assert from "node:assert/strict";
import { createFrame, findPanel, PANELS, type RefreshKind } from "../../../drivers/mod.ts";
import { simulate } from "../support.ts";

/** The traffic of one refresh: `command:data`, `command*length` for a plane, `W` for a wait. */
async function transcribe(id: string, kind: RefreshKind) {
  const panel = findPanel(id)!;
  const { display, simulator } = simulate(panel, { keepRam: kind === "partial" });
  const frame = createFrame(panel);
  await display.refresh(frame, { kind: "full" });

  const events: string[] = [];
  const [write, pulseReset, busyFell] = [simulator.write, simulator.pulseReset, simulator.busyFell];
  simulator.write = (command, data) => {
    const text = data.length > 200 ? `*${data.length}` : data.length ? `:${data.toHex()}` : "";
    events.push(Uint8Array.of(command).toHex() + text);
    return write.call(simulator, command, data);
  };
  simulator.pulseReset = (ms) => {
    events.push(`RST${ms}`);
    pulseReset.call(simulator, ms);
  };
  simulator.busyFell = (ms) => {
    events.push("W");
    return busyFell.call(simulator, ms);
  };
  await display.refresh(frame, { kind, previous: frame });
  return events.join(" ");
}

const START = "RST2 W 12 W 3c:05 18:80";
const END = "20 W 12 W 10:01";
const HOME = "4e:00 4f:0000";
const SQUARE = "01:c70000 11:03 44:0018 45:0000c700";
const SQUARE_PLANES = `${HOME} 26*5000 ${HOME} 24*5000`;
const V1_START = `W ${SQUARE} 0c:d7d69d 2c:a8 3a:1a 3b:08 22:c0 20 W`;
const V1_DRAW = `${HOME} 24*5000 22:c4 20 W ff`;
const THREE_INKS = `${START} 01:270100 11:03 44:000f 45:00002701 21:0080 ` +
  `${HOME} 24*4736 ${HOME} 26*4736`;
const SQUARE_FULL = `${START} ${SQUARE} ${SQUARE_PLANES} 22:f7 ${END}`;
const SQUARE_PARTIAL = `${START} ${SQUARE} 3c:80 ${SQUARE_PLANES} 22:ff ${END}`;

// The simulator cannot judge voltages, borders or waveform tables, so the bytes are held here.
const TRANSCRIPTS = {
  "waveshare-1in54-v1": {
    full: `RST2 ${V1_START} 32:0202011112122222666969595899998800000000f8b41351355151190100 ` +
      `${V1_DRAW} 22:c3 20 W 10:01`,
    partial: `${V1_START} 32:101818081818080000000000000000000000000013144412000000000000 ` +
      `${V1_DRAW} ${HOME} 24*5000 22:c3 20 W`,
  },
  "waveshare-1in54-v2": { full: SQUARE_FULL, partial: SQUARE_PARTIAL },
  "winstar-waa0154a2": {
    full: SQUARE_FULL,
    fast: `${START} ${SQUARE} ${SQUARE_PLANES} 22:b1 20 W 1a:6400 22:91 20 W 22:c7 ${END}`,
    partial: SQUARE_PARTIAL,
  },
  "waveshare-2in9b-v4": {
    full: `${THREE_INKS} 22:f7 ${END}`,
    fast: `${THREE_INKS} 22:b1 20 W 1a:5a00 22:91 20 W 22:c7 ${END}`,
  },
  "gooddisplay-gdeh075t90": {
    full: `${START} 46:f7 W 47:f7 W 0c:aec7c3c040 01:af0201 11:01 44:00006f03 45:af020000 ` +
      `22:b1 20 W 4e:0000 4f:af02 24*58080 22:f7 ${END}`,
  },
};

for (const [id, transcripts] of Object.entries(TRANSCRIPTS)) {
  Deno.test(`${id} has just these refreshes, and sends just these bytes`, async () => {
    assert.deepEqual(findPanel(id)?.refreshes, Object.keys(transcripts));
    for (const [kind, expected] of Object.entries(transcripts)) {
      assert.equal(await transcribe(id, kind as RefreshKind), expected);
    }
  });
}

Deno.test("a partial refresh is on by default only with a Solomon controller's own waveform", () => {
  assert.deepEqual(PANELS.filter((panel) => panel.partialByDefault).map(({ id }) => id), [
    "waveshare-1in54-v2",
    "winstar-waa0154a2",
    "waveshare-2in13-v4",
    "waveshare-2in7-v2",
    "waveshare-4in2-v2",
  ]);
});

Deno.test("each id is one panel's, and no other id is found", () => {
  for (const panel of PANELS) assert.equal(findPanel(panel.id), panel);
  assert.equal(findPanel("waveshare"), undefined);
});
