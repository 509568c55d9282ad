import { Command } from "../commands.ts";
import { definePanel, type Panel } from "../panel.ts";
import { load, run, send, word } from "../sequence.ts";
import * as solomon from "./solomon.ts";

const WIDTH = 880;
// Beyond the datasheet's 680 gates, but it is what the vendor's drivers send to this panel.
const TOP_ROW = 687;
const SCAN_BACKWARD = 0x01;
const X_UP_THEN_Y_DOWN = 0x01;
const ALL_ONES = 0xf7;
const SOFT_START = [0xae, 0xc7, 0xc3, 0xc0, 0x40];

/** Good Display's 7.5" black and white panel, also sold as the Waveshare 7.5" HD. */
export const GOODDISPLAY_GDEH075T90: Panel = definePanel({
  id: "gooddisplay-gdeh075t90",
  name: "Good Display GDEH075T90 (Waveshare 7.5 inch HD)",
  controller: "SSD1677",
  width: WIDTH,
  height: 528,
  colors: ["white", "black"],
  ramOrder: "rows",
  operatingCelsius: { min: 0, max: 50 },
  maxSpiHz: 20_000_000,
  readable: true,
  busyTimeoutMs: 30_000,
  commands: [
    ...solomon.SOLOMON_COMMANDS,
    Command.BOOSTER_SOFT_START,
    Command.FILL_RAM,
    Command.FILL_SECOND_RAM,
  ],
  noOperation: solomon.NO_OPERATION,
  wake: solomon.START,
  waveforms: {
    full: {
      steps: [
        run(Command.FILL_SECOND_RAM, ALL_ONES),
        run(Command.FILL_RAM, ALL_ONES),
        send(Command.BOOSTER_SOFT_START, ...SOFT_START),
        send(Command.DRIVER_OUTPUT, ...word(TOP_ROW), SCAN_BACKWARD),
        send(Command.DATA_ENTRY_MODE, X_UP_THEN_Y_DOWN),
        // This controller counts X in pixels.
        send(Command.X_WINDOW, ...word(0), ...word(WIDTH - 1)),
        send(Command.Y_WINDOW, ...word(TOP_ROW), ...word(0)),
        solomon.SAMPLE_TEMPERATURE,
        send(Command.X_COUNTER, ...word(0)),
        send(Command.Y_COUNTER, ...word(TOP_ROW)),
        load(Command.WRITE_RAM, "picture"),
        solomon.DRIVE_FULL,
      ],
      // An estimate: no time is published.
      typicalMs: 5000,
    },
  },
  settle: solomon.SETTLE,
});
