import assert from "node:assert/strict";
import { encode } from "fast-png";
import { stringify } from "smol-toml";
import { findPanel, type Frame, type Wiring } from "../../drivers/mod.ts";
import { replayTrace } from "../../drivers/sim/mod.ts";
import { assertSameFrame, noiseFrame } from "../drivers/support.ts";
import { type RigOptions, type RigRun, runInRig } from "./rig/mod.ts";
import { refreshMsFor, type RigParameters, setUpRig } from "./rig/parameters.ts";
import { AMLOGIC, ROCKCHIP } from "./rig_drivers_cases.ts";

interface RigSign {
  id: string;
  panel: string;
  /** Its `panel` setting, if that is not the panel's id. */
  named?: string;
  rig?: RigParameters;
  wiring?: Partial<Wiring>;
  fault?: RegExp;
  /** Whether a second agent tries to take its panel. */
  hasRival?: boolean;
  /** What it must warn of, in its log and its status. */
  warning?: RegExp;
}

const THREE_WIRE = { rig: { nine_bit: true }, wiring: { spi_mode: "3-wire" } } as const;
const SPECTRA = {
  wiring: "inky",
  gpio_cs: true,
  active_low: true,
  variant: 22,
  colour: 6,
} as const;

const BOOTS: (RigOptions & { signs: RigSign[] })[] = [
  {
    libgpiod: 1,
    parameters: { label: "pinctrl-bcm2711" },
    signs: [
      { id: "v1", panel: "waveshare-1in54-v1", hasRival: true },
      { id: "winstar", panel: "winstar-waa0154a2", ...THREE_WIRE },
      {
        id: "ultrachip",
        panel: "waveshare-7in5-v2",
        rig: { wiring: "amlogic", active_low: true },
        wiring: AMLOGIC,
      },
      { id: "colour", panel: "waveshare-7in3f", rig: { active_low: true } },
      { id: "stuck", panel: "waveshare-1in54-v2", rig: { stuck: true }, fault: /BUSY stayed high/ },
      {
        id: "wrong-family",
        panel: "waveshare-2in7-v1",
        fault: /BUSY stayed low.*likely "waveshare-2in7-v2"/,
      },
    ],
  },
  {
    libgpiod: 2,
    parameters: { label: "pinctrl-rp1", write_only: true },
    signs: [
      {
        id: "v2",
        panel: "waveshare-1in54-v2",
        wiring: { read_back: true },
        warning: /SPI cannot read from SDA/,
      },
      { id: "red", panel: "waveshare-2in9b-v4", ...THREE_WIRE },
      { id: "large", panel: "gooddisplay-gdeh075t90" },
      {
        id: "four-colour",
        panel: "waveshare-2in13g-v2",
        rig: { wiring: "rockchip", active_low: true },
        wiring: ROCKCHIP,
      },
      { id: "inky", panel: "inky-impression-spectra-7in3", named: "inky", rig: SPECTRA },
      {
        id: "unplugged",
        panel: "waveshare-1in54-v1",
        rig: { unplugged: true },
        fault: /BUSY never rose/,
      },
    ],
  },
];

const RGB_OF_INK = [
  [255, 255, 255],
  [0, 0, 0],
  [255, 0, 0],
  [255, 255, 0],
  [0, 255, 0],
  [0, 0, 255],
  [255, 128, 0],
];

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
  // Without these two flags, looking through node_modules doubles the time of an emulated start.
  return "deno run -A --no-lock --node-modules-dir=manual agent/main.ts run " +
    `--config $OUT/${sign.id}.toml --id ${id} ` +
    `--panel ${sign.named ?? sign.panel} --broker mqtt://127.0.0.1:1883 ` +
    `--state-dir /tmp/rig-state/${id} --trace $OUT/${id}.sent`;
}

function scriptFor(sign: RigSign): string {
  const { id, rig = {}, fault, hasRival } = sign;
  const rival = `timeout 240 ${agentCommand("rival", sign)} 2>$OUT/rival.log`;
  return `
${setUpRig({ ...rig, refresh_ms: refreshMsFor(findPanel(sign.panel)!) })}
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
  for (const trace of [untilShown, traceOf(run, sign)]) {
    const { glass, asleep, violations } = replayTrace(findPanel(sign.panel)!, trace);
    assert.deepEqual(violations, []);
    assertSameFrame(glass, pictureFor(sign));
    assert.ok(asleep);
  }
  assert.equal(payloads(run, sign, "status").at(-1).panel, sign.panel);
}

/** Returns the commands and data of a trace in either format, less the padding of 3-wire SPI. */
function bytesOf(trace: string, sign: RigSign): string {
  const padding = findPanel(sign.panel)!.noOperation?.toString(16);
  return Array.from(trace.matchAll(/\b([CD]) (\w+)$/gm))
    .map(([, kind, hex]) => kind === "D" ? hex : hex === padding ? "" : `\n${hex}:`).join("");
}

function traceOf(run: RigRun, { id }: RigSign): string {
  return run.read(`${id}.trace`) + run.read(`${id}-stop.trace`);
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
  // A panel whose BUSY was never right may be of any family, so it gets no byte at all.
  if (!sign.rig?.unplugged) return assert.equal(bytesOf(traceOf(run, sign), sign), "");
  const { refreshes, asleep } = replayTrace(findPanel(sign.panel)!, traceOf(run, sign));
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
      [`${sign.id}.toml`, stringify({ wiring: sign.wiring ?? {} })],
    ]));
    const run = await runInRig(PRELUDE + signs.map(scriptFor).join(""), {
      ...options,
      files,
      seconds: 1800,
    });

    for (const sign of signs) {
      const { id, panel, wiring = {}, fault, hasRival, warning } = sign;
      if (fault) {
        await t.step(`the ${id} panel gives a fault, and is never shown`, () => {
          assertFault(run, sign, fault);
        });
        continue;
      }
      await t.step(`${panel} shows exactly that picture, wired ${JSON.stringify(wiring)}`, () => {
        assertShown(run, sign);
      });
      await t.step("its --trace has the very bytes that the kernel sent", () => {
        const recorded = bytesOf(run.read(`${id}.sent`), sign);
        assert.ok(recorded.length > 1000 && recorded === bytesOf(traceOf(run, sign), sign));
      });
      if (warning) {
        await t.step("it runs on without what the board lacks, and warns of that", () => {
          assert.match(run.read(`${id}.log`), warning);
          assert.match(payloads(run, sign, "status").at(-1).warnings.join(), warning);
        });
      }
      if (!hasRival) continue;
      await t.step("a second agent on the same panel is refused, with the first one's name", () => {
        assert.equal(run.read("rival.status"), "1\n");
        assert.match(run.read("rival.log"), new RegExp(`placard:${id}`));
      });
    }
  });
}
