import assert from "node:assert/strict";
import { findPanel, PANELS } from "../../drivers/mod.ts";
import { replayTrace } from "../../drivers/sim/mod.ts";
import { assertSameFrame, noiseFrame, SOME_PANELS } from "../drivers/support.ts";
import { BOARD_CASES } from "./rig_drivers_cases.ts";
import { type RigOptions, runInRig } from "./rig/mod.ts";

const GUEST = "deno run --no-config --allow-ffi --allow-run=bash --allow-write=/mnt " +
  "tests/system/rig_drivers_guest.ts";
const V2 = findPanel("waveshare-1in54-v2")!;

const BOARDS = [
  { name: "a Pi Zero 2", libgpiod: 1, parameters: { label: "pinctrl-bcm2835" } },
  {
    name: "a Pi 5 with a small bufsiz and a write-only bus",
    libgpiod: 2,
    bufsiz: 1000,
    parameters: { label: "pinctrl-rp1", decoys: 4, write_only: true },
  },
] satisfies (RigOptions & { name: string })[];

const REFUSALS = {
  "missing library": /install the package libgpiod3 .* or libgpiod2/,
  "missing device": /"\/dev\/spidev9.9": No such file.*enable SPI/,
  "not spidev": /"\/dev\/null".*names a spidev device/,
  "missing chip": /"\/dev\/gpiochip99": No such file.*wiring.gpio_chip/,
  "unknown label": /"no-such-label"; set wiring.gpio_chip to one of: .*"pinctrl-/,
  "no such line": /GPIO 54 for wiring.reset: .* has lines 0 to 53/,
  "denied gpio": /gpiochip0": Permission denied.*group "gpio"/,
  "denied spi": /spidev0.0": Permission denied.*group "spi"/,
  "unknown chip of a pin": /"gpio9"; set the chip in wiring.dc to one of: .*"gpio1"/,
  "denied i2c": /i2c-1": Permission denied.*group "i2c"/,
  "missing bus": /i2c-9": No such file.*enable I2C/,
  "no EEPROM": /No Inky's EEPROM answers on \/dev\/i2c-1/,
  "blank EEPROM": /No Inky's EEPROM answers/,
  "OTP": /Command 0x2a is not allowed/,
  "closed port": /is closed/,
  "stuck": /BUSY stayed high for 2 s after a reset.*; check/,
  "unplugged": /BUSY never rose.*check/,
};

for (const board of BOARDS) {
  Deno.test(`the drivers work on ${board.name}, with libgpiod ${board.libgpiod}`, async (t) => {
    const run = await runInRig(GUEST, board);
    const report = JSON.parse(run.read("report.json"));

    await t.step("the library is loaded, and the chip is found by its label", () => {
      assert.match(report.libgpiod.value, new RegExp(`^${board.libgpiod}\\.`));
      assert.equal(Number(report.bufsiz.value), board.bufsiz ?? 4096);
      const { label, decoys = 0 } = board.parameters;
      assert.deepEqual(report.chip, { value: { path: `/dev/gpiochip${decoys}`, label } });
    });

    for (const mode of ["4-wire", "3-wire"]) {
      for (const panel of SOME_PANELS) {
        await t.step(`${panel.id} shows each kind of refresh exactly, over ${mode} SPI`, () => {
          const trace = run.read(`${panel.id}-${mode}.trace`);
          const { violations, refreshes, pictures, asleep } = replayTrace(panel, trace);
          assert.deepEqual(violations, []);
          assert.deepEqual(refreshes.map(({ kind }) => kind), panel.refreshes);
          assert.equal(pictures.length, panel.refreshes.length);
          pictures.forEach((picture, seed) => assertSameFrame(picture, noiseFrame(panel, seed)));
          assert.ok(asleep);
          assert.match(trace, / PWR 0$/);
        });
      }

      await t.step(`the temperature is read over ${mode} SPI, if the bus can`, () => {
        for (const panel of SOME_PANELS.filter(({ readable }) => readable)) {
          const name = `temperature-${panel.id}-${mode}`;
          if (board.parameters.write_only) {
            assert.match(report[name].message, /read_back is off/);
            continue;
          }
          assert.deepEqual(report[name], { value: -7 });
          const { violations, asleep } = replayTrace(panel, run.read(`${name}.trace`));
          assert.deepEqual(violations, []);
          assert.ok(asleep);
        }
      });
    }

    await t.step("3-wire SPI needs no line for DC or PWR", () => {
      assert.deepEqual(report["no DC or PWR line"], { value: "full" });
      const { glass, asleep } = replayTrace(V2, run.read("bare.trace"));
      assertSameFrame(glass, noiseFrame(V2, 0));
      assert.ok(asleep);
    });

    for (const [name, message] of Object.entries(REFUSALS)) {
      await t.step(`${name} is an error that says what is wrong`, () => {
        assert.match(report[name].message ?? "no error", message);
        assert.equal(report[name].error, "PanelError");
        assert.equal(report[name].driven, false);
      });
    }

    await t.step("a refusal sends nothing to the panel", () => {
      assert.doesNotMatch(run.read("refusals.trace"), / [CD] /);
    });

    await t.step("a line in use is refused with its holder's name", () => {
      assert.equal(report["line in use"].error, "PanelInUseError");
      assert.equal(report["line in use"].holder, "placard:first");
    });

    await t.step("the same display works again after its faults", () => {
      assert.deepEqual(report["after faults"], { value: "full" });
      const { glass, refreshes, asleep } = replayTrace(V2, run.read("faults.trace"));
      assertSameFrame(glass, noiseFrame(V2, 0));
      assert.equal(refreshes.length, 1);
      assert.ok(asleep);
    });

    for (const [index, [name, board]] of Object.entries(BOARD_CASES).entries()) {
      await t.step(`${name}: ${board.error ? "an error" : "the exact picture"}`, () => {
        const panel = findPanel(board.panel)!;
        const trace = run.read(`board-${index}.trace`);
        if (board.error) {
          assert.match(report[name].message ?? "no error", board.error);
          if (board.silent) assert.doesNotMatch(trace, board.silent === "pins" ? /./ : / [CD] /);
          return;
        }
        assert.deepEqual(report[name], { value: "full" });
        const { violations, glass, asleep } = replayTrace(panel, trace);
        assert.deepEqual(violations, []);
        assertSameFrame(glass, noiseFrame(panel, index));
        assert.ok(asleep);
        assert.match(trace, new RegExp(` HZ ${panel.board.spiHz}\n`));
        // RST, DC and PWR. An Inky cannot be switched off, so its RST must not end its sleep.
        const levels = panel.board.name === "inky" ? /^Y,/ : /^N,N,N,/;
        assert.match(report[`${name} levels`].value, levels);
      });
    }

    await t.step("an UltraChip's temperature is read too, if the bus can", () => {
      const reading = report["UltraChip temperature"];
      if (board.parameters.write_only) assert.match(reading.message, /read_back is off/);
      else assert.deepEqual(reading, { value: -7 });
    });

    await t.step("each Inky is told by its EEPROM, and an unknown one is not guessed at", () => {
      const named = PANELS.flatMap(({ id, board: { eeprom } }) =>
        (eeprom?.variants ?? []).map((variant) => [report[`variant ${variant}`].value, id])
      );
      assert.ok(named.length >= 20);
      assert.deepEqual(named.filter(([found, id]) => found !== id), []);
      assert.match(report["unsupported Inky"].message, /not supported \(display variant 21/);
    });

    await t.step("nothing drove BUSY's line, or wrote to the EEPROM", () => {
      assert.deepEqual(report.harms, { value: "0" });
    });

    await t.step("no descriptor leaks, whether opening works or fails", () => {
      assert.deepEqual(report["leaked descriptors"], { value: 0 });
    });
  });
}
