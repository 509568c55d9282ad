import assert from "node:assert/strict";
import {
  BLACK,
  createFrame,
  Display,
  findPanel,
  PANELS,
  RED,
  Simulator,
} from "../../drivers/mod.ts";
import {
  assertSameFrame,
  countDifferences,
  noiseFrame,
  ONE_OF_EACH_FAMILY,
  simulate,
  SOME_PANELS,
} from "./support.ts";

const V1 = findPanel("waveshare-1in54-v1")!;
const V2 = findPanel("waveshare-1in54-v2")!;
const FULL = { kind: "full" } as const;

/** A short waveform that the host sends looks like any other to the simulator. */
const FAST_BY_TABLE = ["waveshare-2in9-v2", "waveshare-7in5-v2-old"];

for (const panel of PANELS) {
  Deno.test(`${panel.id} shows a frame exactly with each kind of refresh`, async () => {
    const { display, simulator } = simulate(panel, { keepRam: true });
    let previous;
    const { refreshes } = panel;
    const kinds = refreshes.length > 1 ? [...refreshes, ...refreshes.toReversed()] : refreshes;
    for (const [seed, kind] of kinds.entries()) {
      const frame = noiseFrame(panel, seed);
      assert.equal(await display.refresh(frame, { kind, previous }), kind);
      assertSameFrame(simulator.glass, frame);
      const seemsFull = kind === "fast" && FAST_BY_TABLE.includes(panel.id);
      assert.equal(simulator.refreshes[seed]?.kind, seemsFull ? "full" : kind);
      assert.equal(simulator.driveVoltagesOn, false);
      assert.equal(simulator.asleep, !panel.partialNeedsRest);
      previous = frame;
    }
    await display.close();
    assert.ok(simulator.asleep);
    assert.deepEqual(simulator.violations, []);
  });

  Deno.test(`${panel.id} is probed and put to sleep without a refresh`, async () => {
    const { display, simulator } = simulate(panel, { onGlass: () => assert.fail("ink moved") });
    await display.probe();
    assert.ok(simulator.asleep);
    assert.deepEqual([simulator.refreshes, simulator.violations], [[], []]);
  });
}

const INKYS = ["inky-phat-red", "inky-phat-4colour"].map((id) => findPanel(id)!);

for (const panel of [...SOME_PANELS, ...ONE_OF_EACH_FAMILY, ...INKYS]) {
  const picture = noiseFrame(panel, 1);
  const { busyLevel } = panel.family;
  const stuck = busyLevel ? /BUSY stayed high/ : /BUSY stayed low/;
  // Where BUSY is pulled to its active level, a missing panel looks like a stuck one.
  const missing = !busyLevel && panel.board.busyBias === "pull-down" ? stuck : /BUSY never/;

  for (
    const [fault, message] of [["stuck", stuck], ["unplugged", missing]] as const
  ) {
    Deno.test(`${panel.id}, ${fault}, fails before it is driven and then recovers`, async () => {
      const { display, simulator } = simulate(panel);
      simulator.fault = fault;
      await assert.rejects(display.probe(), { name: "PanelError", message });
      await assert.rejects(display.refresh(picture, FULL), { message, driven: false });
      assert.deepEqual(simulator.refreshes, []);
      assert.ok(simulator.asleep);

      simulator.fault = undefined;
      await display.refresh(picture, FULL);
      assertSameFrame(simulator.glass, picture);
      assert.deepEqual(simulator.violations, []);
    });
  }

  for (const mishap of ["stuck", "unplugged", "power cut"] as const) {
    Deno.test(`${panel.id} never claims a wrong picture, whenever ${mishap} strikes`, async () => {
      const outcomes = new Set<string>();
      const trial = simulate(panel, { refreshMs: 60 });
      await trial.display.refresh(picture, FULL);
      const end = trial.timer.elapsed();
      const { startedAt } = trial.simulator.refreshes[0]!;
      const times = [
        ...Array.from({ length: 20 }, (_, index) => Math.round(index * end / 19)),
        ...Array.from({ length: 20 }, (_, index) => startedAt - 15 + 5 * index),
      ];
      for (const time of [...times, end + 1]) {
        const { display, simulator, timer } = simulate(panel, { refreshMs: 60 });
        timer.at(time, () => {
          if (mishap === "power cut") simulator.powerCut();
          else simulator.fault = mishap;
        });
        const error = await display.refresh(picture, FULL).then(() => undefined, (error) => error);
        const [refresh] = simulator.refreshes;
        if (!error) assert.notEqual(refresh?.finishedAt, undefined);
        else if (refresh) assert.ok(error.driven);
        assert.ok(simulator.asleep && !simulator.driveVoltagesOn);
        assert.deepEqual(simulator.violations, []);
        outcomes.add(error ? `driven ${error.driven}` : "shown");
      }
      assert.ok(outcomes.has("driven true") && outcomes.has("shown"));
    });
  }
}

Deno.test("a refresh that ends far too soon is a fault, and the next one works", async () => {
  for (const panel of [V2, ...ONE_OF_EACH_FAMILY, ...INKYS]) {
    const { display, simulator } = simulate(panel);
    const frame = noiseFrame(panel, 1);
    simulator.fault = "brown-out";
    await assert.rejects(display.refresh(frame, FULL), { message: /too soon/, driven: true });
    assert.ok(simulator.asleep && countDifferences(simulator.glass, frame) > 0);
    simulator.fault = undefined;
    await display.refresh(frame, FULL);
    assertSameFrame(simulator.glass, frame);
  }
});

Deno.test("a dip in the supply a second into a slow refresh is a fault", async () => {
  const panel = findPanel("waveshare-2in9b-v4")!;
  const { display, simulator, timer } = simulate(panel);
  const frame = noiseFrame(panel, 1);
  timer.at(1000, () => simulator.pulseReset(2));
  await assert.rejects(display.refresh(frame, FULL), { message: /too soon/, driven: true });
  assert.ok(simulator.asleep && countDifferences(simulator.glass, frame) > 0);
});

Deno.test("how soon is too soon follows the panel and the kind of refresh", async () => {
  const isShown = (id, kind, refreshMs) => {
    const panel = findPanel(id)!;
    const { display, simulator } = simulate(panel, { refreshMs });
    Object.assign(simulator, { hasOwnRefreshTime: false });
    const frame = createFrame(panel);
    return display.refresh(frame, { kind, previous: frame }).then(() => true, ({ message }) => {
      assert.match(message, /too soon/);
      return false;
    });
  };
  for (
    const [id, kind, refreshMs, expected] of [
      ["waveshare-7in3e", "full", 1000, false],
      ["waveshare-1in54g", "full", 1000, false], // No time is published, but it has four inks.
      ["waveshare-5in65f", "full", 11_000, true], // Measured, where its maker says 33 s.
      ["waveshare-7in5-v2", "full", 300, false],
      ["waveshare-7in5-v2", "partial", 300, true],
      ["waveshare-2in9b-v4", "fast", 300, true], // Only its full refresh has a published time.
      ["inky-phat-ssd1608-red", "full", 700, true], // Its 30 s are only assumed.
    ]
  ) assert.equal(await isShown(id, kind, refreshMs), expected, `${id} ${kind}`);
});

Deno.test("a simulator that is told to take no time still shows its picture", async () => {
  const simulator = new Simulator(V2, { refreshMs: 0 });
  await new Display(V2, simulator).refresh(noiseFrame(V2, 1), FULL);
  assertSameFrame(simulator.glass, noiseFrame(V2, 1));
});

Deno.test("BUSY may flicker as a refresh begins", async () => {
  const { display, simulator, timer } = simulate(V2);
  const busyFell = simulator.busyFell.bind(simulator);
  simulator.busyFell = (ms) =>
    timer.elapsed() - simulator.refreshes[0]?.startedAt < 5 ? Promise.resolve(true) : busyFell(ms);
  await display.refresh(noiseFrame(V2, 1), FULL);
  assertSameFrame(simulator.glass, noiseFrame(V2, 1));
});

Deno.test("deep sleep comes 10 ms or more after the closing software reset", async () => {
  const { display, simulator, timer } = simulate(V2);
  const sentAt = {};
  const write = simulator.write.bind(simulator);
  simulator.write = (command, data) => {
    sentAt[command] = timer.elapsed();
    return write(command, data);
  };
  await display.refresh(noiseFrame(V2, 1), FULL);
  assert.ok(sentAt[0x10] - sentAt[0x12] >= 10);
});

Deno.test("a refresh that cannot run as asked runs as a full one", async () => {
  const { display, simulator } = simulate(V2);
  const frame = noiseFrame(V2, 1);
  assert.equal(await display.refresh(frame, { kind: "fast" }), "full");
  assert.equal(await display.refresh(frame, { kind: "partial" }), "full");
  assert.deepEqual(simulator.refreshes.map(({ kind }) => kind), ["full", "full"]);
});

Deno.test("the V1 refreshes partially only while it rests with its RAM", async () => {
  const frame = noiseFrame(V1, 1);
  const partial = { kind: "partial", previous: frame } as const;
  const sleeper = simulate(V1);
  await sleeper.display.refresh(frame, FULL);
  assert.ok(sleeper.simulator.asleep);
  assert.equal(await sleeper.display.refresh(frame, partial), "full");

  const { display, simulator } = simulate(V1, { keepRam: true });
  assert.equal(display.canPartial, false);
  assert.equal(await display.refresh(frame, partial), "full");
  assert.equal(display.canPartial, true);
  await display.sleep();
  assert.ok(simulator.asleep);
  assert.equal(display.canPartial, false);
});

Deno.test("a partial refresh from the wrong old frame leaves wrong pixels", async () => {
  const { display, simulator } = simulate(V2, { glass: noiseFrame(V2, 1) });
  const frame = noiseFrame(V2, 2);
  await display.refresh(frame, { kind: "partial", previous: noiseFrame(V2, 3) });
  assert.ok(countDifferences(simulator.glass, frame) > 1000);
});

Deno.test("red is black on a panel without red", async () => {
  const { display, simulator } = simulate(V2);
  const frame = createFrame(V2);
  frame.pixels[3] = RED;
  await display.refresh(frame, FULL);
  assertSameFrame(simulator.glass, { ...frame, pixels: frame.pixels.with(3, BLACK) });
});

Deno.test("a frame of the wrong size is refused", async () => {
  const { display } = simulate(V2);
  const small = createFrame({ width: 200, height: 100 });
  await assert.rejects(display.refresh(small, FULL), /200x200: the frame is 200x100/);
  await assert.rejects(
    display.refresh(createFrame(V2), { kind: "partial", previous: small }),
    RangeError,
  );
});

Deno.test("the temperature is read, below zero too, and the panel sleeps again", async () => {
  for (const panel of PANELS.filter(({ readable }) => readable)) {
    const { display, simulator } = simulate(panel, { readBack: true });
    for (const celsius of [31, 0, -12]) {
      simulator.celsius = celsius;
      assert.equal(await display.readTemperature(), celsius);
      assert.ok(simulator.asleep);
    }
  }
});

Deno.test("a temperature that cannot be read is an error, never a number", async () => {
  await assert.rejects(
    simulate(V1, { readBack: true }).display.readTemperature(),
    /cannot be read/,
  );
  await assert.rejects(simulate(V2).display.readTemperature(), /read_back is off/);
  const UC8179 = findPanel("waveshare-7in5-v2")!;
  for (const [panel, deadLine] of [[V2, 0x00], [V2, 0xff], [UC8179, 0x00], [UC8179, 0xff]]) {
    const { display, simulator } = simulate(panel, { readBack: true });
    simulator.read = () => Promise.resolve(deadLine);
    await assert.rejects(display.readTemperature(), /its status reads as/);
    assert.ok(simulator.asleep);
  }
});

Deno.test("a bus error at any write ends in sleep, and the next try works", async () => {
  for (const panel of [V1, ...ONE_OF_EACH_FAMILY, ...INKYS]) {
    const frame = noiseFrame(panel, 1);
    for (let failAt = 1, hasFailed = true; hasFailed; failAt++) {
      const { display, simulator } = simulate(panel);
      const write = simulator.write.bind(simulator);
      let count = 0;
      simulator.write = (command, data) =>
        ++count === failAt ? Promise.reject(new Error("I/O error")) : write(command, data);
      const error = await display.refresh(frame, FULL).then(() => undefined, (error) => error);
      hasFailed = count >= failAt;
      assert.equal(
        error?.message,
        hasFailed ? `Cannot refresh panel "${panel.id}": I/O error` : undefined,
      );
      assert.ok(simulator.asleep && !simulator.driveVoltagesOn);
      simulator.write = write;
      await display.refresh(frame, FULL);
      assertSameFrame(simulator.glass, frame);
    }
  }
});

Deno.test("a probe puts to sleep a panel that a killed process left driven", async () => {
  const { display, simulator, timer } = simulate(V1);
  const killed = Promise.withResolvers<void>();
  const busyFell = simulator.busyFell.bind(simulator);
  simulator.busyFell = (ms) => {
    if (simulator.refreshes.length === 0) return busyFell(ms);
    killed.resolve();
    return new Promise(() => {});
  };
  display.refresh(noiseFrame(V1, 1), FULL);
  await killed.promise;
  await timer.sleep(60_000);
  assert.ok(simulator.driveVoltagesOn);

  simulator.busyFell = busyFell;
  await new Display(V1, simulator, { timer }).probe();
  assert.ok(simulator.asleep && !simulator.driveVoltagesOn);
});

Deno.test("calls that overlap run in order, and none after close", async () => {
  const { display, simulator, timer } = simulate(V2);
  const frames = [1, 2, 3].map((seed) => noiseFrame(V2, seed));
  await Promise.all([...frames.map((frame) => display.refresh(frame, FULL)), display.close()]);
  assertSameFrame(simulator.glass, frames[2]!);
  await assert.rejects(display.probe(), /has been closed/);
  await display.close();

  const next = new Display(V2, simulator, { timer });
  await next.refresh(frames[0]!, { kind: "partial", previous: frames[2] });
  assertSameFrame(simulator.glass, frames[0]!);
  assert.deepEqual(simulator.violations, []);
});
