import { ULTRACHIP } from "../families.ts";
import type { PanelDescription } from "../panel.ts";
import { BLACK_INK } from "./inks.ts";
import * as tables from "./ultrachip_tables.ts";
import { BYTEWISE_HAT, WAVESHARE } from "./waveshare.ts";

const COMMON = { ...WAVESHARE, ...BLACK_INK, family: ULTRACHIP };

/** Waveshare's black and white panels with UltraChip controllers. */
export const ULTRACHIP_PANELS: readonly PanelDescription[] = [
  {
    ...COMMON,
    id: "waveshare-1in02",
    name: "Waveshare 1.02 inch",
    inches: 1.02,
    controller: "UC8175",
    width: 128,
    height: 80,
    ramOrder: "columns",
    wake: `d2:3f 00:6f 01:03002b2b 06:3f 2a:0000 30:17 50:57 60:22 61:5080 82:12 e3:33
      ${tables.EPD_1IN02_FULL} 04! 800ms`,
    waveforms: { full: { steps: "10<~blank 13<picture refresh 810ms" } },
    settle: "50:f7 02! 800ms",
  },
  {
    ...COMMON,
    id: "waveshare-2in13d",
    name: "Waveshare 2.13 inch (D)",
    inches: 2.13,
    controller: "UC8151",
    width: 212,
    height: 104,
    ramOrder: "columns",
    wake: "01:03002b2b03 06:171717 04! 00:bf0d 30:3a 61:6800d4 82:28",
    waveforms: {
      full: {
        steps: `10<blank 10ms 13<picture 10ms 82:00 50:97 ${tables.EPD_2IN13D_FULL} refresh 100ms`,
      },
    },
    settle: "50:f7 02!",
  },
  {
    ...COMMON,
    id: "waveshare-2in7-v1",
    name: "Waveshare 2.7 inch V1",
    inches: 2.7,
    controller: "IL91874",
    width: 264,
    height: 176,
    ramOrder: "columns",
    board: BYTEWISE_HAT,
    wake: `01:03002b2b09 06:070717 f8:60a5 f8:89a5 f8:9000 f8:932a f8:a0a5 f8:a100 f8:7341 16:00
      04! 00:af 30:3a 50:57 82:12 ${tables.EPD_2IN7_V1_FULL}`,
    waveforms: { full: { steps: "10<~blank 13<picture refresh" } },
    settle: "50:f7 02!",
  },
  {
    ...COMMON,
    id: "waveshare-2in9d",
    name: "Waveshare 2.9 inch (D)",
    inches: 2.9,
    controller: "UC8151D",
    width: 296,
    height: 128,
    ramOrder: "columns",
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20, pulses: 3 },
    wake: "04! 00:1f 61:800128 50:97",
    waveforms: { full: { steps: "10<blank 10ms 13<picture 10ms refresh 10ms", typicalMs: 3500 } },
    settle: "50:f7 02!",
  },
  {
    ...COMMON,
    id: "waveshare-4in2-v1",
    name: "Waveshare 4.2 inch V1",
    inches: 4.2,
    controller: "UC8176",
    width: 400,
    height: 300,
    reset: { beforeMs: 20, lowMs: 2, afterMs: 10, pulses: 3 },
    wake: `01:03002b2b 06:171717 04! 00:bf 30:3c 61:0190012c 82:12 50:97
      ${tables.EPD_4IN2_V1_FULL} 92 ${tables.EPD_4IN2_V1_FULL}`,
    waveforms: { full: { steps: "10<~blank 13<picture refresh" } },
    departures: ["`10` gets 15,000 bytes, the size of RAM, not 20,000."],
  },
  {
    ...COMMON,
    id: "waveshare-5in83-v1",
    name: "Waveshare 5.83 inch V1",
    inches: 5.83,
    controller: "UC8159",
    width: 600,
    height: 448,
    inkCodes: { bits: 4, codes: [3, 0] },
    wake: "01:3700 00:cf08 06:c7cc28 04! 30:3c 41:00 50:77 60:22 61:025801c0 82:1e e5:03",
    waveforms: { full: { steps: "10<inks refresh 100ms", typicalMs: 15_000 } },
  },
  {
    ...COMMON,
    id: "waveshare-5in83-v2",
    name: "Waveshare 5.83 inch V2",
    inches: 5.83,
    controller: "UC8179",
    width: 648,
    height: 480,
    readable: true,
    wake: "00:1f 04! 300ms 50:2107",
    waveforms: { full: { steps: "10<picture 13<picture refresh 100ms" } },
    settle: "50:f7 02!",
  },
  {
    ...COMMON,
    id: "waveshare-7in5-v1",
    name: "Waveshare 7.5 inch V1",
    inches: 7.5,
    controller: "UC8159",
    width: 640,
    height: 384,
    inkCodes: { bits: 4, codes: [3, 0] },
    wake: "01:3700 00:cf08 06:c7cc28 04! 30:3c 41:00 50:77 60:22 61:02800180 82:1e e5:03",
    waveforms: { full: { steps: "10<inks refresh 100ms", typicalMs: 4500 } },
  },
  {
    ...COMMON,
    id: "waveshare-7in5-v2",
    name: "Waveshare 7.5 inch V2",
    inches: 7.5,
    controller: "UC8179",
    width: 800,
    height: 480,
    readable: true,
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: "06:17172817 01:07073f3f 04! 120ms 00:1f 61:032001e0 15:00 50:1007 60:22",
    waveforms: {
      full: { steps: "10<picture 13<~picture refresh 120ms", typicalMs: 5000 },
      fast: {
        wake: "00:1f 50:1007 04! 120ms 06:27271817 e0:02 e5:5a",
        steps: "10<picture 13<~picture refresh 120ms",
        typicalMs: 1200,
      },
      partial: {
        wake: "00:1f 04! 120ms e0:02 e5:6e 50:a907 91 90:0000031f000001df01",
        steps: "10<previous 13<picture refresh 120ms",
        typicalMs: 450,
      },
    },
    settle: "50:f7 02! 20ms",
    departures: [
      "The sources get 15 V (`01:07073f3f`), as in the maker's C driver; its Python sends less.",
    ],
  },
  {
    ...COMMON,
    id: "waveshare-7in5-v2-old",
    name: "Waveshare 7.5 inch V2, older screen",
    inches: 7.5,
    controller: "UC8179",
    width: 800,
    height: 480,
    readable: true,
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: `01:17173f3f11 82:24 06:27272f17 30:06 04! 120ms 00:3f 61:032001e0 15:00 50:1007 60:22
      65:00000000 ${tables.EPD_7IN5_V2_OLD_FULL}`,
    waveforms: {
      full: { steps: "10<picture 13<~picture refresh 120ms", typicalMs: 5000 },
      fast: {
        wake: `00:3f 06:17172818 50:2207 60:22 61:032001e0 65:00000000 04! 120ms 52:02 30:06
          01:17073f3f0d 2a:0000 82:1c ${tables.EPD_7IN5_V2_OLD_FAST}`,
        steps: "10<picture 13<~picture refresh 120ms",
      },
      partial: {
        wake: `00:3f 06:17172818 50:2207 60:22 61:032001e0 65:00000000 04! 120ms 52:02 30:06
          01:17073f3f0d 2a:0000 82:1c ${tables.EPD_7IN5_V2_OLD_PARTIAL} 50:a907 91
          90:0000031f000001df01`,
        steps: "10<previous 13<picture refresh 120ms",
      },
    },
    settle: "02! 20ms",
  },
];
