import assert from "node:assert/strict";
import { join } from "node:path";
import { loadConfig } from "../../../../agent/config/load.ts";
import { checkArchitecture, checkClock } from "../../../../agent/sign/doctor/machine.ts";
import { askAboutPanel, probePanel } from "../../../../agent/sign/doctor/panel.ts";
import { checkService, unitOf } from "../../../../agent/sign/doctor/service.ts";
import { checkState, findClash } from "../../../../agent/sign/doctor/setup.ts";
import { drawTestCard } from "../../../../agent/sign/doctor/test_card.ts";
import { checkLines } from "../../../../agent/sign/doctor/wiring.ts";
import { orient, turnedSize } from "../../../../agent/render/orient.ts";
import { statusLine } from "../../../../agent/sign/systemd.ts";
import { WAVESHARE_HAT } from "../../../../drivers/board.ts";
import { locateLines } from "../../../../drivers/linux/mod.ts";
import { PANELS } from "../../../../drivers/panels/mod.ts";
import { Simulator } from "../../../../drivers/sim/mod.ts";
import { PROJECT, scratchFolder, writeFile } from "../../../../tools/package/files.ts";
import { statusOf } from "../../fleet/stand_ins.ts";

const PANEL = "waveshare-1in54-v2";
const configOf = (id) => loadConfig({ id, panel: PANEL }, { env: {}, defaultFile: false });

Deno.test("lines that the sign holds are no failure, and those of any other are", () => {
  const states = (id, holders, isStateInUse = false) => {
    const chip = { label: "chip", lineCount: 54, holderOf: (line) => holders[line] };
    const lines = locateLines({ get: () => chip }, configOf(id).wiring, WAVESHARE_HAT);
    return checkLines(lines, id, isStateInUse).findings.map(({ state }) => state);
  };
  assert.deepEqual(states("door", {}), ["ok"]);
  assert.deepEqual(states("door", { 17: "placard:door" }), ["ok"]);
  assert.deepEqual(states("x".repeat(40), { 17: `placard:${"x".repeat(23)}` }), ["ok"]);
  assert.deepEqual(states("door", { 17: "placard:door-2" }), ["failed"]);
  assert.deepEqual(states("door", { 17: "placard:old-name" }, true), ["warning"]);
  assert.deepEqual(states("door", { 17: "lg", 18: "" }, true), ["failed", "failed"]);
});

Deno.test("a missing panel is a failure with a fix", async () => {
  const { state, detail, mend } = await probePanel(configOf("door"), (panel) => {
    const simulator = new Simulator(panel);
    simulator.fault = "unplugged";
    return simulator;
  });
  assert.equal(state, "failed");
  assert.match(`${detail} -> ${mend}`, /BUSY never rose.* -> Check the ribbon cable/);
});

Deno.test("a board that cannot read from SDA is a warning, and the panel is still tried", async () => {
  const config = configOf("door");
  config.wiring.read_back = true;
  const probe = (canRead) =>
    probePanel(config, (panel) => Object.assign(new Simulator(panel), { canRead }));
  assert.match((await probe(true)).detail, /reads \d+ °C/);
  const { state, detail } = await probe(false);
  assert.equal(state, "warning");
  assert.match(detail, /^BUSY answers.*cannot read from SDA/);
});

Deno.test("a running sign's word on its panel is read from its status line", () => {
  const ask = (status) =>
    askAboutPanel({ isActive: true, status: statusLine({ ...statusOf({}), ...status }, false) });
  assert.deepEqual(ask({ state: "fault", fault: "BUSY stayed high; check the cable" }), {
    check: "panel",
    state: "failed",
    detail: "BUSY stayed high",
    mend: "Check the cable",
  });
  assert.equal(ask({ state: "showing", showing: { id: ". Fault: none" } }).state, "ok");
  assert.equal(askAboutPanel({ isActive: true, status: "Starting" }).state, "skipped");
  assert.equal(askAboutPanel(undefined).state, "skipped");
});

Deno.test("a unit that is stopped or not enabled gets the command that fixes it", () => {
  const unit = unitOf("/etc/placard/side.toml");
  const mend = (isActive, isEnabled) => checkService({ unit, isActive, isEnabled }).mend;
  assert.equal(mend(false, true), "sudo systemctl start placard@side");
  assert.equal(mend(true, false), "sudo systemctl enable --now placard@side");
  assert.equal(mend(true, true), undefined);
  assert.equal(unitOf("/etc/placard/placard.toml"), "placard");
});

Deno.test("the clock and the architecture", () => {
  const at = (year) => Temporal.ZonedDateTime.from(`${year}-03-04T05:06[Europe/Berlin]`);
  assert.equal(checkClock(at(2027), true).detail, "2027-03-04 05:06 in Europe/Berlin");
  assert.equal(checkClock(at(2027), false).state, "warning");
  assert.equal(checkClock(at(1970), true).state, "failed");
  assert.equal(checkArchitecture({ os: "darwin", arch: "aarch64" }).state, "failed");
});

Deno.test("two signs on a board share neither an id nor a chip select", () => {
  using folder = scratchFolder();
  const clash = (settings) => {
    const file = join(folder.path, "side.toml");
    writeFile(file, `panel = "${PANEL}"\n${settings}`);
    return findClash(loadConfig({ config: file }, { env: {} }), file)?.detail;
  };
  assert.equal(clash(""), undefined);
  writeFile(join(folder.path, "placard.toml"), `panel = "${PANEL}"`);
  assert.match(clash(""), /placard.toml has the same id/);
  assert.match(clash('id = "side"'), /placard.toml also uses \/dev\/spidev0.0/);
  assert.equal(clash('id = "side"\nwiring.spi = "/dev/spidev0.1"'), undefined);
});

Deno.test("a state folder need not exist, but cannot lie in a file", () => {
  using folder = scratchFolder();
  writeFile(join(folder.path, "file"), "");
  assert.equal(checkState(join(folder.path, "new/state")).state, "ok");
  assert.match(checkState(join(folder.path, "file/state")).detail, /file: Not a directory/);
});

Deno.test("each setting in the packaged configuration is valid once its # is gone", () => {
  using folder = scratchFolder();
  const config = join(folder.path, "placard.toml");
  const text = Deno.readTextFileSync(join(PROJECT, "deploy/placard.toml"));
  const offered = Array.from(text.matchAll(/^#panel = "(.*)"/gm), ([, id]) => id);
  assert.ok(offered.length > 5);
  for (const panel of offered) loadConfig({ panel }, { env: {}, defaultFile: false });
  writeFile(config, text.replace(/^#(?!panel)(?=\w)/gm, ""));
  assert.equal(loadConfig({ config, panel: PANEL }, { env: {} }).id, "shelf-12");
});

Deno.test("the card has whole edges and each ink, and no mounting looks like another", async () => {
  // The smallest panel with each set of inks has the least room for them.
  const bySize = PANELS.toSorted((a, b) => b.width * b.height - a.width * a.height);
  for (const panel of new Map(bySize.map((panel) => [panel.colors.join(), panel])).values()) {
    const seen = new Set();
    for (const rotation of [0, 90, 180, 270]) {
      const card = await drawTestCard(turnedSize(panel, rotation), panel.colors, "caption");
      const { width, height, pixels } = card;
      const isEdge = (x, y) => x === 0 || y === 0 || x === width - 1 || y === height - 1;
      assert.ok(
        pixels.every((ink, at) => ink === 1 || !isEdge(at % width, Math.floor(at / width))),
      );
      assert.equal(new Set(pixels).size, panel.colors.length);
      for (const mirror of [false, true]) {
        seen.add(orient(card, { rotation, mirror }).pixels.toHex());
      }
    }
    assert.equal(seen.size, 8);
  }
});
