// The part of rig_drivers_guest.ts that tries other boards than a Waveshare HAT on a Raspberry Pi.
import { detectInky, findChip, loadGpiod } from "../../drivers/linux/mod.ts";
import { findPanel, PANELS } from "../../drivers/mod.ts";
import { noiseFrame } from "../drivers/support.ts";
import { BOARD_CASES } from "./rig_drivers_cases.ts";
import { note, withDisplay } from "./rig_drivers_report.ts";
import { readRig, shell } from "./rig/guest.ts";
import { setUpRig } from "./rig/parameters.ts";

export async function tryBoards() {
  for (const [index, [name, board]] of Object.entries(BOARD_CASES).entries()) {
    const panel = findPanel(board.panel)!;
    shell(setUpRig(board.rig));
    const chip = findChip(loadGpiod());
    const held = board.chipSelectHolder && chip.requestOutput(8, true, board.chipSelectHolder);
    await note(name, () =>
      withDisplay(panel, board.wiring ?? {}, (display) => {
        return display.refresh(noiseFrame(panel, index), { kind: "full" });
      }));
    await note(`${name} levels`, () => readRig("levels"));
    if (held) held.release();
    chip.close();
    shell(`save_trace board-${index}`);
  }

  shell(setUpRig({ active_low: true, celsius: -7 }));
  await note(
    "UltraChip temperature",
    () =>
      withDisplay(findPanel("waveshare-7in5-v2")!, { read_back: true }, (display) => {
        return display.readTemperature();
      }),
  );

  for (const { board: { eeprom } } of PANELS) {
    for (const variant of eeprom?.variants ?? []) {
      shell(`set_rig variant ${variant}; set_rig colour ${eeprom!.color}`);
      await note(`variant ${variant}`, () => detectInky({}).id);
    }
  }
  await note("missing bus", () => detectInky({ i2c: "/dev/i2c-9" }));
  shell("set_rig variant 21");
  await note("unsupported Inky", () => detectInky({}));
  shell("set_rig variant 255; set_rig colour 255");
  await note("blank EEPROM", () => detectInky({}));
  shell(setUpRig({}));
  await note("no EEPROM", () => detectInky({}));
  await note("harms", () => readRig("harms"));
}
