/**
 * Checks the simulator and every panel's traffic against records of the makers' drivers:
 * `deno run -A tools/compare_traffic.ts FOLDER`. docs/adding-a-panel.md describes the folder.
 * Fails if a panel differs from its maker's driver and lists no departure.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import sharp from "sharp";
import { print } from "../agent/cli/terminal.ts";
import { orient } from "../agent/render/orient.ts";
import { createFrame, type Frame } from "../drivers/frame.ts";
import type { Panel, RefreshKind } from "../drivers/panel.ts";
import { findPanel } from "../drivers/panels/mod.ts";
import { commandsOf } from "../drivers/sequence.ts";
import { replayTraffic } from "../drivers/sim/mod.ts";
import { commandWords, resetPulses, trafficDifferences } from "./panels/differences.ts";
import { recordRefresh } from "./panels/record.ts";

interface Mode {
  trace: string;
  second_part_line?: number;
}

/** One entry of panels.json. */
interface Evidence {
  id: string;
  family: string;
  busy_level: number;
  modes: Record<string, Mode>;
  board: Record<"reset" | "dc" | "busy" | "spi_hz", number> & {
    power: number | null;
    chip_select_by: string;
    eeprom?: { display_variants: number[]; colour: number };
  };
}

/** In the order of the inks' values. */
const PURE_COLORS = [0xffffff, 0x000000, 0xff0000, 0xffff00, 0x00ff00, 0x0000ff, 0xff8000];
const LONGEST_HAT_PULSE_MS = 2;

async function readPicture(file: string, panel: Panel): Promise<Frame> {
  const { data, info } = await sharp(file).removeAlpha().toColourspace("srgb").raw()
    .toBuffer({ resolveWithObject: true });
  const frame = createFrame(info);
  for (let at = 0; at < frame.pixels.length; at++) {
    frame.pixels[at] = PURE_COLORS.indexOf(data.readUIntBE(3 * at, 3));
  }
  // Waveshare's pictures stand upright where ours lie on their side.
  return orient(frame, { rotation: frame.width === panel.width ? 0 : 90, mirror: false });
}

function isSame(a: Frame, b: Frame): boolean {
  return Buffer.compare(a.pixels, b.pixels) === 0;
}

function boardDifferences(
  { family, board }: Panel,
  { board: theirs, ...rest }: Evidence,
): string[] {
  const { reset, dc, busy, power } = board.pins;
  return Object.entries({
    family: [[family.name, family.busyLevel], [rest.family, rest.busy_level]],
    pins: [[reset, dc, busy, power], [theirs.reset, theirs.dc, theirs.busy, theirs.power ?? false]],
    clock: [board.spiHz, theirs.spi_hz],
    "chip select": [board.chipSelect.by, theirs.chip_select_by],
    EEPROM: [
      [board.eeprom?.variants, board.eeprom?.color],
      [theirs.eeprom?.display_variants, theirs.eeprom?.colour],
    ],
  }).filter(([, [a, b]]) => String(a) !== String(b)).map(([name]) => `another ${name}`);
}

async function modeDifferences(
  panel: Panel,
  kind: RefreshKind,
  trace: string,
  { second_part_line: secondPart = 1 }: Mode,
  [frame, previous]: [Frame, Frame],
): Promise<string[]> {
  const { traffic, glass } = await recordRefresh(panel, kind, frame, previous);
  const lines = trace.split("\n");
  const [before, makers] = [lines.slice(0, secondPart - 1), lines.slice(secondPart - 1)];
  const isSolomon = panel.family.name === "solomon";
  const hex = (command: number): string => Uint8Array.of(command).toHex();
  const found = trafficDifferences(traffic, makers.join("\n"), {
    refresh: hex(panel.family.refresh),
    sleep: hex(commandsOf(panel.sleep)[0]!),
    // After sleep, a partial refresh needs the full one's set-up and the old picture again.
    mayAdd: kind !== "partial"
      ? []
      : [...commandWords(before.join("\n")), ...isSolomon ? ["26", "4e:00"] : ["10"]],
  });
  const [ours, theirs = 0] = [resetPulses(traffic)[0], resetPulses(trace)[0]];
  const expected = panel.board.name === "inky" ? theirs : Math.min(theirs, LONGEST_HAT_PULSE_MS);
  if (ours !== expected) found.push("another reset pulse");
  if (!isSame(glass, frame)) throw new Error(`${panel.id} shows a wrong picture (${kind})`);
  return found;
}

async function main(folder: string): Promise<number> {
  const all: Evidence[] = JSON.parse(await Deno.readTextFile(join(folder, "panels.json")));
  const count = { replayed: 0, pictures: 0, exact: 0, compared: 0, same: 0, unexplained: 0 };
  for (const evidence of all) {
    const { id } = evidence;
    const panel = findPanel(id);
    if (!panel) {
      print(`${id}\n  not supported`);
      continue;
    }
    const picture = (suffix: string): Promise<Frame> =>
      readPicture(join(folder, "pictures", `${id}${suffix}.png`), panel);
    const first = await picture("");
    const replays: string[] = [];
    const differences = boardDifferences(panel, evidence);
    for (const [name, mode] of Object.entries(evidence.modes)) {
      const trace = gunzipSync(await Deno.readFile(join(folder, mode.trace))).toString();
      const frame = name === "partial" ? await picture("-b") : first;
      const { glass, violations } = replayTraffic(panel, trace);
      const remarks = [...new Set(violations)];
      count.replayed++;
      // The simulator has no greys.
      if (name !== "grey4") {
        count.pictures++;
        if (isSame(glass, frame)) count.exact++;
        else remarks.push("another picture");
      }
      if (remarks.length > 0) replays.push(`${name}: ${remarks.join("; ")}`);

      const kind = panel.refreshes.find((kind) => kind === name);
      if (!kind) continue;
      const found = await modeDifferences(panel, kind, trace, mode, [frame, first]);
      count.compared++;
      if (found.length === 0) count.same++;
      else differences.push(`${name}: ${found.slice(0, 12).join(", ")}`);
    }
    const { departures = [] } = panel;
    if (differences.length > 0 && departures.length === 0) count.unexplained++;
    const lines = [
      ...replays.map((line) => `the maker's on the simulator, ${line}`),
      ...differences.map((line) => `ours, ${line}`),
      ...differences.length > 0 ? departures.map((line) => `listed: ${line}`) : [],
    ];
    if (lines.length > 0) print([id, ...lines].join("\n  "));
  }
  print(
    `\n${count.replayed} of the makers' records replayed; ${count.exact} of the ${count.pictures} ` +
      `without greys show their picture.\n${count.same} of our ${count.compared} refreshes are ` +
      `the maker's. ${count.unexplained} panels differ with no departure listed.`,
  );
  return count.unexplained === 0 ? 0 : 1;
}

if (import.meta.main) {
  const [folder] = Deno.args;
  if (!folder) throw new TypeError("Name the folder that holds panels.json");
  Deno.exit(await main(folder));
}
