// The Solomon panels whose sequences are written from their own datasheets. The family's commands:
//
//   01 gates and scan direction   0c booster     11 entry mode    12 software reset   18 sensor
//   1a forced temperature         21 RAM options 24, 26 RAM       2c VCOM             32 waveform
//   3a, 3b line timing            3c border      44, 45 window    46, 47 fill RAM     4e, 4f counter
//
// 22 sets the stages that 20 then runs, from the highest bit: clock on, voltages on, measure the
// temperature, load the waveform, drive changes only, drive, voltages off, clock off.
import { waveshareHatAt } from "../board.ts";
import { SOLOMON } from "../families.ts";
import type { PanelDescription } from "../panel.ts";
import type { Sequence } from "../sequence.ts";
import { BLACK_INK, RED_INK } from "./inks.ts";

const COMMON = {
  family: SOLOMON,
  board: waveshareHatAt(10_000_000),
  maxSpiHz: 20_000_000,
  readable: true,
  operatingCelsius: { min: 0, max: 50 },
  busyTimeoutMs: 10_000,
  // Longer than the datasheets' 0.2 ms, and too short to switch off a HAT whose RST cuts power.
  reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
  evidence: "both",
} as const;

const BY_DATASHEET = "Its pauses, its clock and the order of its set-up follow its datasheet.";

const SQUARE = { ...COMMON, ...BLACK_INK, inches: 1.54, width: 200, height: 200 };

/** Resets the registers, then chooses a white border and the sensor that the panel has. */
const START = "12! 10ms 3c:05 18:80";
const ADDRESS_SQUARE = "01:c70000 11:03 44:0018 45:0000c700";
const HOME = "4e:00 4f:0000";
const LOAD_PICTURE = `${HOME} 24<picture`;
const LOAD_BLACK = `${HOME} 26<picture ${LOAD_PICTURE}`;
const LOAD_BLACK_AND_RED = `${LOAD_PICTURE} ${HOME} 26<accent`;
const DRIVE_FULL = "22:f7 refresh";
/** Leaves the border alone. Sleep loses RAM, so the old picture is loaded too. */
const REFRESH_PARTIAL = `3c:80 ${HOME} 26<previous ${LOAD_PICTURE} 22:ff refresh`;

/** Drives every pixel with the short waveform that the OTP files under a high temperature. */
function driveFast(celsius: number): Sequence {
  return `22:b1 20! 1a:${celsius.toString(16)}00 22:91 20! 22:c7 refresh`;
}

// The V1's waveforms are Waveshare's: 20 bytes of voltages, one a phase, then 10 of phase lengths.
const V1_FULL = "32:0202011112122222666969595899998800000000f8b41351355151190100";
const V1_PARTIAL = "32:101818081818080000000000000000000000000013144412000000000000";
const V1_DRAW = `${LOAD_PICTURE} 22:c4 refresh ff`;

const GDEH075T90: PanelDescription = {
  ...COMMON,
  ...BLACK_INK,
  id: "gooddisplay-gdeh075t90",
  name: "Good Display GDEH075T90 (Waveshare 7.5 inch HD)",
  inches: 7.5,
  controller: "SSD1677",
  width: 880,
  height: 528,
  busyTimeoutMs: 30_000,
  wake: START,
  waveforms: {
    // Row 687 is beyond the datasheet's 680 gates, but it is where Waveshare's drivers put the top.
    full: {
      steps: `46:f7! 47:f7! 0c:aec7c3c040 01:af0201 11:01 44:00006f03 45:af020000 22:b1 20!
        4e:0000 4f:af02 24<picture ${DRIVE_FULL}`,
    },
  },
  departures: [
    BY_DATASHEET,
    "The picture starts at the top of the window, not one row outside it.",
  ],
};

export const SOLOMON_DATASHEET_PANELS: readonly PanelDescription[] = [
  {
    ...SQUARE,
    id: "waveshare-1in54-v1",
    name: "Waveshare 1.54 inch V1",
    controller: "IL3829",
    board: waveshareHatAt(4_000_000),
    maxSpiHz: 4_000_000,
    readable: false,
    noOperation: 0xff,
    // It has no software reset that BUSY answers, so switching the voltages stands in for one.
    wake: `${ADDRESS_SQUARE} 0c:d7d69d 2c:a8 3a:1a 3b:08 22:c0 20!`,
    waveforms: {
      full: { steps: [V1_FULL, V1_DRAW], typicalMs: 680 },
      partial: { steps: [V1_PARTIAL, V1_DRAW], typicalMs: 280 },
    },
    settle: "22:c3 20!",
    // Two RAM banks swap at each refresh, so this write reaches the other one.
    remember: LOAD_PICTURE,
    departures: [BY_DATASHEET, "The window is the picture's size, and is written in one piece."],
  },
  {
    ...SQUARE,
    id: "waveshare-1in54-v2",
    name: "Waveshare 1.54 inch V2",
    controller: "SSD1681",
    wake: [START, ADDRESS_SQUARE],
    waveforms: {
      full: { steps: [LOAD_BLACK, DRIVE_FULL], typicalMs: 2500 },
      partial: { steps: REFRESH_PARTIAL, typicalMs: 460 },
    },
    departures: [
      BY_DATASHEET,
      "It uses the panel's own waveforms and plain addressing, as the datasheet does.",
    ],
  },
  {
    ...SQUARE,
    id: "winstar-waa0154a2",
    name: "Winstar WAA0154A2",
    controller: "SSD1681",
    evidence: "datasheet",
    wake: [START, ADDRESS_SQUARE],
    waveforms: {
      full: { steps: [LOAD_BLACK, DRIVE_FULL], typicalMs: 2000 },
      fast: { steps: [LOAD_BLACK, driveFast(100)], typicalMs: 1500 },
      partial: { steps: REFRESH_PARTIAL, typicalMs: 260 },
    },
  },
  {
    ...COMMON,
    ...RED_INK,
    id: "waveshare-2in9b-v4",
    name: "Waveshare 2.9 inch (B) V4",
    inches: 2.9,
    controller: "SSD1680A",
    width: 296,
    height: 128,
    ramOrder: "columns",
    operatingCelsius: { min: 0, max: 40 },
    busyTimeoutMs: 40_000,
    wake: [START, "01:270100 11:03 44:000f 45:00002701 21:0080"],
    waveforms: {
      full: { steps: [LOAD_BLACK_AND_RED, DRIVE_FULL], typicalMs: 12_000 },
      fast: { steps: [LOAD_BLACK_AND_RED, driveFast(90)] },
    },
    departures: [
      BY_DATASHEET,
      "`71`, which is no Solomon command, is left out.",
      "A fast refresh keeps the full one's set-up, with its source range (`21:0080`).",
    ],
  },
  GDEH075T90,
  { ...GDEH075T90, id: "waveshare-7in5-hd", name: "Waveshare 7.5 inch HD" },
];
