import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { hostname } from "node:os";
import { join } from "node:path";
import { brokerOptions } from "../../../agent/config/broker.ts";
import { loadConfig } from "../../../agent/config/load.ts";
import { scratchFolder } from "../../../tools/package/files.ts";

const PANEL = 'panel = "waveshare-1in54-v2"\n';

function load(contents, { env = {}, flags = {}, warn, files = {}, then = (x) => x } = {}) {
  using folder = scratchFolder();
  const config = join(folder.path, "placard.toml");
  Deno.writeFileSync(config, Buffer.from(contents));
  for (const name in files) Deno.writeTextFileSync(join(folder.path, name), files[name]);
  return then(loadConfig({ config, ...flags }, { env, warn }));
}

Deno.test("loadConfig() needs only the panel", () => {
  const { id, care, mqtt, state_dir, wiring } = load(PANEL);
  assert.deepEqual([id, mqtt.url, mqtt.prefix, state_dir, wiring.spi], [
    hostname(),
    "mqtt://localhost:1883",
    "placard",
    "/var/lib/placard",
    "/dev/spidev0.0",
  ]);
  assert.deepEqual(
    care,
    { refresh_every: 86_400_000, min_interval: 180_000, burst: 5, full_after: 5, on_stop: "keep" },
  );
  assert.throws(() => load(""), /panel: Missing.*waveshare-1in54-v1/);
});

Deno.test("loadConfig() lets flags override the environment, and that the file", () => {
  const file = `id = "file"\n${PANEL}[care]\nburst = 2`;
  const env = { PLACARD_ID: "env", PLACARD_CARE_BURST: "3", PLACARD_GROUPS: "a, b" };
  assert.equal(load(file).id, "file");
  const { id, care, groups } = load(file, { env });
  assert.deepEqual([id, care.burst, groups], ["env", 3, ["a", "b"]]);
  assert.equal(load(file, { env, flags: { id: "flag" } }).id, "flag");
});

Deno.test("loadConfig() reads a file as editors save it", () => {
  const text = `id = "tür"\n${PANEL}[care]\nquiet_hours = { from = 22:00:00, to = "6:00" }\n`;
  const clean = load(text);
  assert.deepEqual(clean.care.quiet_hours, { from: 79_200_000, to: 21_600_000 });
  for (
    const saved of [
      `\ufeff${text}`,
      text.replaceAll("\n", "\r\n"),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
      Buffer.from(text, "latin1"),
    ]
  ) assert.deepEqual(load(saved), clean);
});

for (
  const [line, error] of [
    ["rotaton = 90", /placard\.toml: rotaton: .*did you mean "rotation"/],
    ["[care]\nmin_intervall = '1m'", /care\.min_intervall: .*did you mean "min_interval"/],
    ["[care]\nrefresh_every = '25h'", /at least every 24 hours/],
    ["[care]\nmin_interval = 180", /a duration such as "90s"/],
    ["id = 'a/b'", /holds "\/"/],
    ["time_zone = 'Berlin'", /a time zone such as/],
    ["[wiring]\nspi_hz = 99_000_000", /takes at most \d+ Hz/],
    ["[wiring]\nbusy = 17", /already wiring\.reset/],
    ["[wiring]\nbusy = 'gpio1:3'\npower = 'gpio1:03'", /gpio1:3 is already wiring\.busy/],
    ["[wiring]\nreset = 'GPIO17'", /wiring\.reset: Expected a GPIO number .* or "CHIP:LINE"/],
    ["[wiring]\nreset = false", /wiring\.reset: Expected a GPIO number/],
    ["[wiring]\npower = true", /wiring\.power: Expected a GPIO number.*, or false/],
    ["[temperature]\nsource = 'panel'", /read_back = true/],
    ["[temperature]\nsource = 'file'", /temperature\.path: Missing/],
    ["[images]\nallow = ['https://example.com/a']", /an origin/],
    ["rotation = ", /placard\.toml:2:\d+: /],
  ]
) {
  Deno.test(`loadConfig() says what is wrong with ${JSON.stringify(line)}`, () => {
    assert.throws(() => load(PANEL + line), { name: "UsageError", message: error });
  });
}

Deno.test("loadConfig() takes a pin on any chip, from the file or the environment", () => {
  const env = { PLACARD_WIRING_BUSY: "INT34C5:00:17", PLACARD_WIRING_POWER: "false" };
  const { wiring } = load(`${PANEL}[wiring]\ndc = "gpiochip3:17"`, { env });
  assert.deepEqual([wiring.dc, wiring.busy, wiring.power], [
    "gpiochip3:17",
    "INT34C5:00:17",
    false,
  ]);
});

Deno.test("loadConfig() judges the pins of an Inky by its own board", () => {
  assert.equal(load('panel = "inky"\n[wiring]\npower = 24').panel, "inky");
  assert.throws(() => load('panel = "inky"\n[wiring]\nreset = 17'), /already wiring\.reset/);
  assert.throws(() => load('panel = "Inky"'), /did you mean "inky"/);
});

Deno.test("loadConfig() names the variable that is wrong, and warns of one that is unknown", () => {
  assert.throws(() => load(PANEL, { env: { PLACARD_ROTATION: "45" } }), /PLACARD_ROTATION: /);
  const warnings = [];
  load(PANEL, { env: { PLACARD_MQTT_ULR: "x" }, warn: (line) => warnings.push(line) });
  assert.match(warnings.join(), /did you mean "PLACARD_MQTT_URL"/);
});

Deno.test("No error of the configuration repeats a password", () => {
  for (const line of ['password = "hunter2', "password = hunter2", 'url = "x://a:hunter2@b"']) {
    assert.throws(() => load(`${PANEL}[mqtt]\n${line}`), (error) => !/hunter2/.test(error.message));
  }
});

Deno.test("brokerOptions() reads a password file beside the configuration", () => {
  const file = `${PANEL}[mqtt]\nusername = "door"\npassword_file = "secret"`;
  const then = ({ mqtt }) => brokerOptions(mqtt).password;
  assert.equal(load(file, { files: { secret: "\ufeff two words \r\n" }, then }), " two words ");
  assert.equal(load(file, { env: { PLACARD_MQTT_PASSWORD: "123" }, then }), "123");
  assert.throws(() => load(file, { then }), /mqtt\.password_file: Cannot read/);
});
