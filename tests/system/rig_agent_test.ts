import assert from "node:assert/strict";
import { encode } from "fast-png";
import { findPanel, type Frame } from "../../drivers/mod.ts";
import { replayTrace } from "../../drivers/sim/mod.ts";
import { assertSameFrame, noiseFrame } from "../drivers/support.ts";
import { type RigOptions, type RigRun, runInRig } from "./rig/mod.ts";

interface RigSign {
  id: string;
  panel: string;
  mode: "4-wire" | "3-wire";
  fault?: "stuck" | "unplugged";
  /** Whether a second agent tries to take its panel. */
  hasRival?: boolean;
}

const BOOTS: (RigOptions & { signs: RigSign[] })[] = [
  {
    libgpiod: 1,
    parameters: { label: "pinctrl-bcm2711" },
    signs: [
      { id: "v1", panel: "waveshare-1in54-v1", mode: "4-wire" },
      { id: "v2", panel: "waveshare-1in54-v2", mode: "4-wire", hasRival: true },
      { id: "winstar", panel: "winstar-waa0154a2", mode: "3-wire" },
      { id: "stuck", panel: "waveshare-1in54-v2", mode: "4-wire", fault: "stuck" },
    ],
  },
  {
    libgpiod: 2,
    parameters: { label: "pinctrl-rp1" },
    signs: [
      { id: "red", panel: "waveshare-2in9b-v4", mode: "3-wire" },
      { id: "large", panel: "gooddisplay-gdeh075t90", mode: "4-wire" },
      { id: "unplugged", panel: "waveshare-1in54-v1", mode: "4-wire", fault: "unplugged" },
    ],
  },
];

const FAULT_MESSAGES = { stuck: /BUSY stayed high/, unplugged: /BUSY never rose/ };
const RGB_OF_INK = [[255, 255, 255], [0, 0, 0], [255, 0, 0]];

const PRELUDE = `
. tests/system/rig/guest.sh
trap '(($? == 0)) || tail -n 20 $OUT/*.log $OUT/messages' EXIT
start_mosquitto
mosquitto_sub -v -t 'placard/sign/+/result' -t 'placard/sign/+/status' >$OUT/messages &
heard() { grep -q "^placard/sign/$1 .*$2" $OUT/messages; }
heard_or_dead() { heard "$@" || ! kill -0 $agent; }
hear() { wait_until 240 heard_or_dead "$@" && heard "$@"; }
`;

function agentCommand(id: string, sign: RigSign): string {
  return `deno run -A agent/main.ts run --config $OUT/${sign.id}.toml --id ${id} ` +
    `--panel ${sign.panel} --broker mqtt://127.0.0.1:1883 --state-dir /tmp/rig-state/${id}`;
}

function scriptFor(sign: RigSign): string {
  const { id, mode, fault, hasRival } = sign;
  const rival = `timeout 240 ${agentCommand("rival", sign)} 2>$OUT/rival.log`;
  return `
set_rig nine_bit ${Number(mode === "3-wire")}
set_rig stuck ${Number(fault === "stuck")}
set_rig unplugged ${Number(fault === "unplugged")}
${agentCommand(id, sign)} 2>$OUT/${id}.log &
agent=$!
hear ${id}/status state
${hasRival ? `status=0; ${rival} || status=$?; echo $status >$OUT/rival.status` : ""}
mosquitto_pub -q 1 -r -t placard/sign/${id}/show -f $OUT/${id}.png
hear ${id}/result '${fault ? '"reason":"fault"' : '"outcome":"shown"'}'
hear ${id}/status '"state":"${fault ? "fault" : "showing"}"'
save_trace ${id}
kill $agent
wait $agent
save_trace ${id}-stop
`;
}

function pictureFor(sign: RigSign): Frame {
  return noiseFrame(findPanel(sign.panel)!, 7);
}

function toPng({ width, height, pixels }: Frame): Uint8Array {
  const data = new Uint8Array(pixels.length * 3);
  pixels.forEach((ink, index) => data.set(RGB_OF_INK[ink]!, index * 3));
  return encode({ width, height, data, channels: 3 });
}

function payloads(run: RigRun, sign: RigSign, subtopic: string) {
  const start = `placard/sign/${sign.id}/${subtopic} `;
  return run.read("messages").split("\n")
    .filter((line) => line.startsWith(start))
    .map((line) => JSON.parse(line.slice(start.length)));
}

function assertShown(run: RigRun, sign: RigSign) {
  assert.equal(payloads(run, sign, "result").at(-1).outcome, "shown");
  const untilShown = run.read(`${sign.id}.trace`);
  for (const trace of [untilShown, untilShown + run.read(`${sign.id}-stop.trace`)]) {
    const { glass, asleep, violations } = replayTrace(findPanel(sign.panel)!, trace);
    assert.deepEqual(violations, []);
    assertSameFrame(glass, pictureFor(sign));
    assert.ok(asleep);
  }
}

function assertFault(run: RigRun, sign: RigSign, message: RegExp) {
  const results = payloads(run, sign, "result");
  assert.deepEqual([...new Set(results.map(({ outcome }) => outcome))], ["waiting"]);
  assert.equal(results.at(-1).reason, "fault");
  const statuses = payloads(run, sign, "status");
  assert.ok(statuses.every(({ state }) => state !== "showing"));
  const status = statuses.at(-1);
  assert.equal(status.state, "fault");
  assert.match(status.fault, message);
  const trace = run.read(`${sign.id}.trace`) + run.read(`${sign.id}-stop.trace`);
  const { refreshes, asleep } = replayTrace(findPanel(sign.panel)!, trace);
  assert.deepEqual(refreshes, []);
  assert.ok(asleep);
}

/** The guest has no network, and transpiles slowly. */
async function fillDenoCache() {
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["cache", "agent"],
    cwd: new URL("../..", import.meta.url),
  }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
}

for (const { signs, ...options } of BOOTS) {
  Deno.test(`a published picture becomes ink through libgpiod ${options.libgpiod}`, async (t) => {
    await fillDenoCache();
    const files = Object.fromEntries(signs.flatMap((sign) => [
      [`${sign.id}.png`, toPng(pictureFor(sign))],
      [`${sign.id}.toml`, `[wiring]\nspi_mode = "${sign.mode}"\n`],
    ]));
    const run = await runInRig(PRELUDE + signs.map(scriptFor).join(""), { ...options, files });

    for (const sign of signs) {
      const { id, panel, mode, fault, hasRival } = sign;
      if (fault) {
        await t.step(`a panel that is ${fault} gives a fault, and is never shown`, () => {
          assertFault(run, sign, FAULT_MESSAGES[fault]);
        });
        continue;
      }
      await t.step(`${panel} shows exactly that picture over ${mode} SPI, then sleeps`, () => {
        assertShown(run, sign);
      });
      if (!hasRival) continue;
      await t.step("a second agent on the same panel is refused, with the first one's name", () => {
        assert.equal(run.read("rival.status"), "1\n");
        assert.match(run.read("rival.log"), new RegExp(`placard:${id}`));
      });
    }
  });
}
