import assert from "node:assert/strict";
import { BLACK, createFrame, findPanel } from "../../../drivers/mod.ts";
import { assertSameFrame, countDifferences, noiseFrame, simulate } from "../support.ts";

const V2 = findPanel("waveshare-1in54-v2")!;
const SQUARE = "01:c70000 11:03 44:0018 45:0000c700 18:80";
const WHITE_RAM = `24:${"ff".repeat(5000)}`;

/** A panel just reset, and a way to send it `command:data` words; `W` waits and `RST` resets. */
async function awake(id = V2.id, options = {}) {
  const { simulator, timer } = simulate(findPanel(id)!, options);
  async function play(script: string) {
    for (const word of script.split(" ")) {
      const [command = "", data = ""] = word.split(":");
      if (word === "W") assert.ok(await simulator.busyFell(60_000));
      else if (word === "RST") simulator.pulseReset(2);
      else await simulator.write(parseInt(command, 16), Uint8Array.fromHex(data));
    }
  }
  simulator.setPower(true);
  await timer.sleep(10);
  await play("RST W");
  return { simulator, timer, play };
}

const FORBIDDEN: [script: string, rule: RegExp, panel?: string][] = [
  ["2a", /0x2a would burn the OTP/],
  ["39:03", /0x39 would burn the OTP/],
  ["71", /0x71 is unknown/],
  ["12 11:03", /0x11 was sent while BUSY was high/],
  ["10:01 12", /0x12 was sent in deep sleep/],
  ["11:0303", /0x11 takes 1 data bytes, not 2/],
  ["45:0000 7f", /0x45 takes 4 data bytes, not 2/],
  ["44:0019", /window reaches outside the RAM/],
  ["4f:c800 24:00", /written outside the RAM/],
  ["22:c7 20", /no waveform loaded/],
  ["18:80 22:b1 20 W RST W 22:c7 20", /no waveform loaded/],
  ["22:f7 20", /external sensor/],
  ["22:91 20", /loaded for no temperature/],
  ["18:80 22:b5 20", /drive voltages off/],
  ["22:04 20", /clock off/],
  ["22:c0 20 W 10:01", /Deep sleep began with the drive voltages on/],
  ["01:630000 18:80 22:f7 20", /100 gates do not suit/],
  ["26:00", /0x26 is unknown/, "waveshare-1in54-v1"],
  ["44:006d 7f", /0x44 takes 4 data bytes/, "gooddisplay-gdeh075t90"],
  ["18:80 22:ff 20", /mode 2 has no waveform/, "gooddisplay-gdeh075t90"],
];

for (const [script, rule, panel] of FORBIDDEN) {
  Deno.test(`the simulator throws on "${script}", and keeps the reason`, async () => {
    const { simulator, play } = await awake(panel);
    await assert.rejects(play(script), rule);
    assert.match(simulator.violations.join(), rule);
  });
}

Deno.test("the simulator throws on a reset that is too early or too short", async () => {
  const { simulator } = simulate(V2);
  simulator.setPower(true);
  assert.throws(() => simulator.pulseReset(2), /less than 10 ms after power/);
  const ready = await awake();
  assert.throws(() => ready.simulator.pulseReset(0.1), /low for only 0.1 ms/);
});

const ADDRESSING: [what: string, script: string, blackPixels: [number, number][]][] = [
  ["rows run on", "4e:18 24:fe7f", [[199, 0], [0, 1]]],
  ["a window wraps", "44:0101 45:02000300 4e:01 4f:0300 24:7fbf", [[8, 3], [9, 2]]],
  ["X can fall", "11:02 44:1800 4e:01 24:7f7f7f", [[8, 0], [0, 0], [192, 1]]],
  ["Y can go first", "11:07 24:7f7f", [[0, 0], [0, 1]]],
  ["a reversed scan mirrors", "01:c70001 24:7f", [[0, 199]]],
  ["two reversals cancel", "01:c70001 11:01 45:c7000000 4e:18 4f:c700 24:fe7f", [[199, 0], [0, 1]]],
];

for (const [what, script, blackPixels] of ADDRESSING) {
  Deno.test(`in the simulator's RAM, ${what}`, async () => {
    const { simulator, play } = await awake();
    await play(`${SQUARE} ${WHITE_RAM} ${script} 22:f7 20 W`);
    const expected = createFrame(V2);
    for (const [x, y] of blackPixels) expected.pixels[y * 200 + x] = BLACK;
    assertSameFrame(simulator.glass, expected);
  });
}

Deno.test("RAM outlives a reset, but not deep sleep", async () => {
  const { simulator, play } = await awake();
  await play(`${SQUARE} ${WHITE_RAM} RST W ${SQUARE} 22:f7 20 W`);
  assertSameFrame(simulator.glass, createFrame(V2));
  await play("10:01");
  assert.equal(await simulator.busyFell(1000), false);
  await play(`RST W ${SQUARE} 22:f7 20 W`);
  assert.ok(countDifferences(simulator.glass, createFrame(V2)) > 10_000);
});

for (const cut of ["reset", "power cut"]) {
  Deno.test(`a ${cut} in a refresh garbles the screen`, async () => {
    const glass = noiseFrame(V2, 1);
    const { simulator, timer, play } = await awake(V2.id, { glass });
    await play(`${SQUARE} ${WHITE_RAM} 22:f7 20`);
    assert.ok(simulator.driveVoltagesOn);
    if (cut === "reset") simulator.pulseReset(2);
    else simulator.powerCut();
    await timer.sleep(60_000);
    assert.ok(countDifferences(simulator.glass, glass) > 10_000);
    assert.ok(countDifferences(simulator.glass, createFrame(V2)) > 10_000);
    assert.equal(simulator.refreshes[0]?.finishedAt, undefined);
    assert.equal(simulator.driveVoltagesOn, false);
  });
}

Deno.test("a refresh that nobody waits for still ends on time, and is recorded", async () => {
  const pictures: unknown[] = [];
  const { simulator, timer, play } = await awake(V2.id, {
    refreshMs: 700,
    onGlass: (glass: unknown) => pictures.push(glass),
  });
  simulator.celsius = 8;
  const startedAt = timer.elapsed();
  await play(`${SQUARE} ${WHITE_RAM} 22:f7 20`);
  await timer.sleep(5000);
  assert.deepEqual(simulator.refreshes, [
    { kind: "full", startedAt, finishedAt: startedAt + 700, celsius: 8 },
  ]);
  assert.equal(pictures.length, 1);
});

Deno.test("ink left from before is kept exactly, red and landscape too", () => {
  const panel = findPanel("waveshare-2in9b-v4")!;
  const glass = noiseFrame(panel, 1);
  assertSameFrame(simulate(panel, { glass }).simulator.glass, glass);
});
