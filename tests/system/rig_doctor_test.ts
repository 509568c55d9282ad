import assert from "node:assert/strict";
import type { Finding } from "../../agent/sign/doctor/finding.ts";
import { drawTestCard } from "../../agent/sign/doctor/test_card.ts";
import { orient } from "../../agent/render/orient.ts";
import { findPanel } from "../../drivers/mod.ts";
import { replayTrace } from "../../drivers/sim/mod.ts";
import { assertSameFrame } from "../drivers/support.ts";
import { runInRig } from "./rig/mod.ts";
import { refreshMsFor, setUpRig } from "./rig/parameters.ts";

const PANEL = findPanel("waveshare-2in9b-v4")!;
const FILES = {
  "plain.toml": "",
  "turned.toml": "rotation = 90\nmirror = true\n[wiring]\nread_back = true\n",
  "elsewhere.toml": '[wiring]\nspi = "/dev/spidev1.0"\ngpio_chip = "pinctrl-other"\n',
};

const SCRIPT = `
. tests/system/rig/guest.sh
start_mosquitto
sign="--panel ${PANEL.id} --state-dir /tmp/state"
# doctor NAME CONFIGURATION [FLAGS]
doctor() {
  status=0
  \${as-} deno run -A --no-lock --node-modules-dir=manual agent/main.ts doctor --json --id door \
    $sign --config $OUT/$2.toml \${@:3} >$OUT/$1 || status=$?
  echo $status >$OUT/$1.status
  save_trace $1
}

doctor card turned --test-card
set_rig unplugged 1; doctor unplugged plain --test-card; set_rig unplugged 0
set_rig stuck 1; doctor stuck plain; set_rig stuck 0
doctor elsewhere elsewhere

${setUpRig({ wiring: "inky", gpio_cs: true, variant: 11, colour: 2 })}
doctor mistaken plain
sign="--panel inky --state-dir /tmp/inky" doctor inky plain --test-card
${setUpRig({})}

deno run -A --no-lock --node-modules-dir=manual agent/main.ts run \
  --id rival --panel ${PANEL.id} --state-dir /tmp/rival 2>$OUT/log &
wait_until 300 grep -q Showing $OUT/log
save_trace rival
doctor held plain
kill $! && wait $!

# Root without its capabilities is held to the files' modes, as any user is.
chown nobody /dev/spidev0.0 /dev/gpiochip*
as="setpriv --bounding-set -all" doctor denied plain

rm /dev/spidev0.0 /usr/lib/*/libgpiod.so*
date -s 2001-01-01
doctor bare plain
`;

Deno.test("the doctor finds what is wrong with a board", async (t) => {
  const run = await runInRig(SCRIPT, {
    libgpiod: 2,
    parameters: { label: "pinctrl-rp1", decoys: 2, celsius: 19, refresh_ms: refreshMsFor(PANEL) },
    files: FILES,
    seconds: 1800,
  });
  const findingsOf = (name: string): Finding[] => JSON.parse(run.read(name)).findings;

  /** Asserts that just these checks failed, each in these words. */
  function assertFailures(name: string, expected: Record<string, RegExp>) {
    const failures = findingsOf(name).filter(({ state }) => state === "failed");
    assert.deepEqual([...new Set(failures.map(({ check }) => check))], Object.keys(expected));
    for (const { check, detail, mend } of failures) {
      assert.match(`${detail} -> ${mend}`, expected[check]!);
    }
    assert.equal(run.read(`${name}.status`), failures.length > 0 ? "1\n" : "0\n");
  }

  await t.step("a sound board passes, and gets the card as it is mounted", async () => {
    assertFailures("card", {});
    const details = findingsOf("card").map(({ detail }) => detail).join("\n");
    assert.match(details, /Version 2\..*gpiochip2, "pinctrl-rp1".*reads 19 °C/s);
    const { glass, asleep, violations } = replayTrace(PANEL, run.read("card.trace"));
    const size = { width: PANEL.height, height: PANEL.width };
    const card = await drawTestCard(size, PANEL.colors, "128x296, mirror\nrotation 90");
    assert.deepEqual(violations, []);
    assertSameFrame(glass, orient(card, { rotation: 90, mirror: true }));
    assert.ok(asleep);
  });

  await t.step("a panel that is unplugged, or whose BUSY is stuck", () => {
    assertFailures("unplugged", { panel: /BUSY never rose.* -> Check the ribbon cable/ });
    assert.equal(findingsOf("unplugged").at(-1)!.state, "skipped");
    assertFailures("stuck", { panel: /BUSY stayed high.* -> Check the ribbon cable/ });
  });

  await t.step(
    "an Inky is named, gets its own card, and is never taken for a Waveshare HAT",
    async () => {
      assertFailures("mistaken", { inky: /is an inky-phat-ssd1608-red.* -> Set panel = "inky"/ });
      assert.equal(run.read("mistaken.trace"), "");
      assertFailures("inky", {});
      const details = findingsOf("inky").map(({ detail }) => detail).join("\n");
      assert.match(
        details,
        /reset 27, dc 22, busy 17, chip_select 8\n.* is an inky-phat-ssd1608-red/,
      );
      const panel = findPanel("inky-phat-ssd1608-red")!;
      const { glass, violations } = replayTrace(panel, run.read("inky.trace"));
      assert.deepEqual(violations, []);
      assertSameFrame(glass, await drawTestCard(panel, panel.colors, "250x122\nrotation 0"));
    },
  );

  await t.step("a wrong device or chip, with those that there are", () => {
    assertFailures("elsewhere", {
      "spi": /spidev1\.0.* -> Set wiring.spi to one of: \/dev\/spidev0\.0$/,
      "gpio-chip": /-> Set wiring.gpio_chip to one of: .*gpiochip2 "pinctrl-rp1"/,
    });
  });

  await t.step("lines that another holds, by name, with that one's panel left alone", () => {
    assertFailures("held", { lines: /GPIO \d+ .* in use by "placard:rival" -> Stop that/ });
    assert.equal(run.read("held.trace"), "");
  });

  await t.step("devices that this user may not open", () => {
    assertFailures("denied", { permissions: /spidev0\.0 or the GPIO.*usermod -aG spi,gpio/ });
  });

  await t.step("no SPI, no libgpiod, and a clock that is not set", () => {
    assertFailures("bare", {
      spi: /raspi-config nonint do_spi 0/,
      libgpiod: /-> Install the package libgpiod3/,
      clock: /not set: 2001-01-01.*set-ntp/,
    });
  });
});
