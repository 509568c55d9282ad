import { SOLOMON } from "../families.ts";
import type { PanelDescription } from "../panel.ts";
import type { Sequence } from "../sequence.ts";
import { BLACK_INK } from "./inks.ts";
import * as tables from "./solomon_tables.ts";
import { WAVESHARE } from "./waveshare.ts";

/** These early controllers are given each row's address, as in their maker's driver. */
function loadByRow(rows: number): Sequence {
  return Array.from(
    { length: rows },
    (_, row) => `4e:00 4f:${Uint8Array.of(row, row >> 8).toHex()} wait 24<picture[${row}]`,
  ).join(" ");
}

const COMMON = { ...WAVESHARE, ...BLACK_INK, family: SOLOMON };

/** Waveshare's black and white panels with Solomon controllers. */
export const SOLOMON_PANELS: readonly PanelDescription[] = [
  {
    ...COMMON,
    id: "waveshare-2in13-v1",
    name: "Waveshare 2.13 inch V1",
    inches: 2.13,
    controller: "IL3895",
    width: 250,
    height: 122,
    ramOrder: "columns",
    ramRow: { pixels: 128, padding: "white" },
    noOperation: 0xff,
    wake: `01:f90000 0c:d7d69d 2c:a8 3a:1a 3b:08 3c:03 11:03 ${tables.EPD_2IN13_V1_FULL} 44:000f
      45:0000fa00 22:c0 20!`,
    waveforms: { full: { steps: [loadByRow(250), "22:c4 refresh ff wait"] } },
    settle: "22:c3 20!",
    departures: [
      "The voltages are switched on (`22:c0`) before the picture, to see that BUSY answers.",
    ],
  },
  {
    ...COMMON,
    id: "waveshare-2in13-v2",
    name: "Waveshare 2.13 inch V2",
    inches: 2.13,
    controller: "IL3897",
    width: 250,
    height: 122,
    ramOrder: "columns",
    ramRow: { pixels: 128, offset: 1, isMirrored: true, padding: "white" },
    wake: `12! 74:54 7e:3b 01:f90000 11:01 44:000f 45:f9000000 3c:03 2c:55 03:15 04:41a832 3a:30
      3b:0a ${tables.EPD_2IN13_V2_FULL} 4e:00 4f:f900 wait`,
    waveforms: {
      full: { steps: "24<picture 22:c7 refresh", typicalMs: 2000 },
      partial: {
        steps: `2c:26 wait ${tables.EPD_2IN13_V2_PARTIAL} 37:00000000400000 22:c0 20! 3c:01
          24<picture 26<~picture 22:0c refresh 22:c3 20!`,
        typicalMs: 300,
      },
    },
    sleep: "10:03",
    departures: ["A partial refresh ends by switching the voltages off (`22:c3`)."],
  },
  {
    ...COMMON,
    id: "waveshare-2in13-v3",
    name: "Waveshare 2.13 inch V3",
    inches: 2.13,
    controller: "SSD1680",
    width: 250,
    height: 122,
    ramOrder: "columns",
    ramRow: { pixels: 128, padding: "zero" },
    readable: true,
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: `12! 01:f90000 11:03 44:000f 45:0000f900 4e:00 4f:0000 3c:05 21:0080 18:80 wait
      ${tables.EPD_2IN13_V3_FULL} wait 3f:22 03:17 04:410032 2c:36`,
    waveforms: {
      full: { steps: "24<picture 22:c7 refresh", typicalMs: 2000 },
      partial: {
        steps: `${tables.EPD_2IN13_V3_PARTIAL} wait 3f:22 03:17 04:410032 2c:36
          37:00000000004000000000 3c:80 22:c0 20! 44:000f 45:0000f900 4e:00 4f:0000
          26<previous 4e:00 4f:0000 24<picture 22:0f refresh`,
        typicalMs: 300,
      },
    },
  },
  {
    ...COMMON,
    id: "waveshare-2in13-v4",
    name: "Waveshare 2.13 inch V4",
    inches: 2.13,
    controller: "SSD1680",
    width: 250,
    height: 122,
    ramOrder: "columns",
    ramRow: { pixels: 128, padding: "zero" },
    readable: true,
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: "12! 01:f90000 11:03 44:000f 45:0000f900 4e:00 4f:0000 3c:05 21:0080 18:80 wait",
    waveforms: {
      full: { steps: "24<picture 22:f7 refresh", typicalMs: 2000 },
      fast: {
        wake: "12! 18:80 11:03 44:000f 45:0000f900 4e:00 4f:0000 22:b1 20! 1a:6400 22:91 20!",
        steps: "24<picture 22:c7 refresh",
        typicalMs: 1700,
      },
      partial: {
        steps: `3c:80 01:f90000 11:03 44:000f 45:0000f900 4e:00 4f:0000 26<previous 4e:00 4f:0000
          24<picture 22:ff refresh`,
        typicalMs: 300,
      },
    },
    departures: ["In a fast refresh, `80` goes as the data of `18`, not as a command."],
  },
  {
    ...COMMON,
    id: "waveshare-2in7-v2",
    name: "Waveshare 2.7 inch V2",
    inches: 2.7,
    controller: "SSD1680",
    width: 264,
    height: 176,
    ramOrder: "columns",
    readable: true,
    wake: "12! 45:00000701 4f:0000 11:03",
    waveforms: {
      full: { steps: "24<picture 22:f7 refresh" },
      fast: {
        wake: "12! 12! 18:80 22:b1 20! 1a:6400 45:00000701 4f:0000 11:03 22:91 20!",
        steps: "24<picture 22:c7 refresh",
        typicalMs: 1700,
      },
      partial: {
        steps: `3c:80 44:0015 45:00000701 4e:00 4f:0000 26<previous 4e:00 4f:0000 24<picture
          22:ff refresh`,
        typicalMs: 500,
      },
    },
  },
  {
    ...COMMON,
    id: "waveshare-2in9-v1",
    name: "Waveshare 2.9 inch V1",
    inches: 2.9,
    controller: "IL3820",
    width: 296,
    height: 128,
    ramOrder: "columns",
    noOperation: 0xff,
    wake: `01:270100 0c:d7d69d 2c:a8 3a:1a 3b:08 11:03 ${tables.EPD_2IN9_V1_FULL} 44:000f
      45:00002701 22:c0 20!`,
    waveforms: { full: { steps: [loadByRow(296), "22:c4 refresh ff wait"] } },
    settle: "22:c3 20!",
    departures: [
      "The voltages are switched on (`22:c0`) before the picture, to see that BUSY answers.",
    ],
  },
  {
    ...COMMON,
    id: "waveshare-2in9-v2",
    name: "Waveshare 2.9 inch V2",
    inches: 2.9,
    controller: "SSD1680",
    width: 296,
    height: 128,
    ramOrder: "columns",
    readable: true,
    reset: { beforeMs: 50, lowMs: 2, afterMs: 50 },
    wake: `12! 01:270100 11:03 44:000f 45:00002701 21:0080 4e:00 4f:0000 wait
      ${tables.EPD_2IN9_V2_FULL} wait 3f:22 03:17 04:410032 2c:36`,
    waveforms: {
      full: { steps: "24<picture 22:c7 refresh" },
      fast: {
        wake: `12! 01:270100 11:03 44:000f 45:00002701 3c:05 21:0080 4e:00 4f:0000 wait
          ${tables.EPD_2IN9_V2_FAST} wait 3f:22 03:17 04:41ae32 2c:38`,
        steps: "24<picture 22:c7 refresh",
      },
      partial: {
        steps: `${tables.EPD_2IN9_V2_PARTIAL} wait 3f:22 03:17 04:41b032 2c:36
          37:00000000004000000000 3c:80 22:c0 20! 44:000f 45:00002701 4e:00 4f:0000
          26<previous 4e:00 4f:0000 24<picture 22:0f refresh`,
      },
    },
  },
  {
    ...COMMON,
    id: "waveshare-3in7",
    name: "Waveshare 3.7 inch",
    inches: 3.7,
    controller: "SSD1677",
    width: 480,
    height: 280,
    ramOrder: "columns",
    readable: true,
    wake: `12! 300ms 46:f7! 47:f7! 01:df0100 03:00 04:41a832 11:03 3c:03 0c:aec7c3c0c0 18:80
      2c:44 37:00000000000000000000 44:00001701 45:0000df01 22:cf 4e:0000 4f:0000`,
    waveforms: {
      full: {
        steps: `24<picture 4e:0000 4f:0000 26<picture ${tables.EPD_3IN7_FULL} 22:c7 refresh`,
      },
      partial: {
        wake: `12! 300ms 46:f7! 47:f7! 01:df0100 03:00 04:41a832 11:03 3c:03 0c:aec7c3c0c0 18:80
          2c:44 37:00ffffffff4fffffffff 44:00001701 45:0000df01 22:cf 4e:0000 4f:0000`,
        steps: `26<previous 4e:0000 4f:0000 24<picture ${tables.EPD_3IN7_PARTIAL} refresh`,
      },
    },
    sleep: "10:03",
  },
  {
    ...COMMON,
    id: "waveshare-3in97",
    name: "Waveshare 3.97 inch",
    inches: 3.97,
    controller: "SSD1677",
    width: 800,
    height: 480,
    readable: true,
    reset: { beforeMs: 200, lowMs: 2, afterMs: 300 },
    wake: `12! 100ms 18:80 0c:aec7c3c080 01:df0102 3c:01 11:01 44:00001f03 45:df010000 4e:0000
      4f:df01 100ms wait`,
    waveforms: { full: { steps: "24<picture 22:f7 refresh 100ms" } },
    departures: ["The picture starts at the top of the window, not one row outside it."],
  },
  {
    ...COMMON,
    id: "waveshare-4in2-v2",
    name: "Waveshare 4.2 inch V2",
    inches: 4.2,
    controller: "SSD1683",
    width: 400,
    height: 300,
    readable: true,
    reset: { beforeMs: 100, lowMs: 2, afterMs: 100 },
    wake: "12! 21:4000 3c:05 11:03 44:0031 45:00002b01 4e:00 4f:0000 wait",
    waveforms: {
      full: { steps: "24<picture 26<picture 22:f7 refresh" },
      fast: {
        wake: "12! 21:4000 3c:05 1a:6e 22:91 20! 11:03 44:0031 45:00002b01 4e:00 4f:0000 wait",
        steps: "24<picture 26<picture 22:c7 refresh",
        typicalMs: 1200,
      },
      partial: {
        steps: `3c:80 21:0000 3c:80 44:0031 45:00002b01 4e:00 4f:0000 26<previous 4e:00 4f:0000
          24<picture 22:ff refresh`,
        typicalMs: 400,
      },
    },
  },
  {
    ...COMMON,
    id: "waveshare-4in26",
    name: "Waveshare 4.26 inch",
    inches: 4.26,
    controller: "SSD1677",
    width: 800,
    height: 480,
    readable: true,
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: `20ms 12! 20ms 18:80 0c:aec7c3c080 01:df0102 3c:01 11:01 44:00001f03 45:df010000
      4e:0000 4f:df01 wait 20ms`,
    waveforms: { full: { steps: "24<picture 22:f7 refresh 20ms" } },
    departures: ["The picture starts at the top of the window, not one row outside it."],
  },
  {
    ...COMMON,
    id: "waveshare-5in0",
    name: "Waveshare 5.0 inch",
    inches: 5,
    width: 960,
    height: 552,
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: `12! 18:80 0c:aec7c3c080 01:270202 11:01 44:0000bf03 45:27020000 4e:0000 4f:2702 wait
      3c:01`,
    waveforms: { full: { steps: "24<picture 22:f7 refresh" } },
    departures: ["The picture starts at the top of the window, not one row outside it."],
  },
  {
    ...COMMON,
    id: "waveshare-13in3k",
    name: "Waveshare 13.3 inch (K)",
    inches: 13.3,
    controller: "SSD1677",
    width: 960,
    height: 680,
    readable: true,
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: `20ms 12! 20ms 0c:aec7c3c080 01:a70200 11:03 44:0000bf03 45:0000a702 3c:05 18:80
      4e:0000 4f:0000`,
    waveforms: { full: { steps: "24<picture 22:f7 refresh 20ms", typicalMs: 4500 } },
    sleep: "10:03",
  },
];
