import { COLOUR } from "../families.ts";
import type { PanelDescription } from "../panel.ts";
import { SEVEN_INKS, SIX_INKS } from "./inks.ts";
import { WAVESHARE } from "./waveshare.ts";

const COMMON = { ...WAVESHARE, family: COLOUR };

/** Waveshare's panels with six or seven inks. */
export const COLOUR_PANELS: readonly PanelDescription[] = [
  {
    ...COMMON,
    ...SIX_INKS,
    id: "waveshare-3in6e",
    name: "Waveshare 3.6 inch (E)",
    inches: 3.6,
    width: 600,
    height: 400,
    ramOrder: "columns",
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: `230ms aa:495520080918 01:3f 00:5f69 05:401f1f2c 08:6f1f1f22 06:6f1f1717 03:00540044
      60:0200 30:08 50:3f 61:01900258 e3:2f 84:01 wait 200ms`,
    waveforms: { full: { steps: "10<inks 04! 200ms 06:6f1f1727 200ms refresh:00 200ms" } },
    settle: "02:00! 200ms",
  },
  {
    ...COMMON,
    ...SIX_INKS,
    id: "waveshare-4in0e",
    name: "Waveshare 4.0 inch (E)",
    inches: 4,
    width: 600,
    height: 400,
    ramOrder: "columns",
    operatingCelsius: { min: 0, max: 50 },
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: `230ms aa:495520080918 01:3f 00:5f69 05:401f1f2c 08:6f1f1f22 06:6f1f1717 03:00540044
      60:0200 30:08 50:3f 61:01900258 e3:2f 84:01 wait 200ms`,
    waveforms: {
      full: { steps: "10<inks 04! 200ms 06:6f1f1727 200ms refresh:00 200ms", typicalMs: 19_000 },
    },
    settle: "02:00! 200ms",
  },
  {
    ...COMMON,
    ...SEVEN_INKS,
    id: "waveshare-4in01f",
    name: "Waveshare 4.01 inch (F)",
    inches: 4.01,
    controller: "UC8159",
    width: 640,
    height: 400,
    reset: { beforeMs: 200, lowMs: 1, afterMs: 200 },
    wake: "00:2f00 01:37000505 03:00 06:c7c71d 41:00 50:37 60:22 61:02800190 e3:aa 61:02800190",
    waveforms: { full: { steps: "10<inks 04! refresh" } },
    settle: "02!",
    departures: ["After the power-off it waits for BUSY to be idle, not active."],
  },
  {
    ...COMMON,
    ...SEVEN_INKS,
    id: "waveshare-5in65f",
    name: "Waveshare 5.65 inch (F)",
    inches: 5.65,
    controller: "UC8159",
    width: 600,
    height: 448,
    reset: { beforeMs: 600, lowMs: 2, afterMs: 200 },
    wake: `00:ef08 01:37002323 03:00 06:c7c71d 30:3c 41:00 50:37 60:22 61:025801c0 e3:aa 100ms
      50:37 61:025801c0`,
    waveforms: { full: { steps: "10<inks 04! refresh", typicalMs: 33_000 } },
    settle: "02! 1000ms",
    departures: ["After the power-off it waits for BUSY to be idle, not active."],
  },
  {
    ...COMMON,
    ...SIX_INKS,
    id: "waveshare-7in3e",
    name: "Waveshare 7.3 inch (E)",
    inches: 7.3,
    width: 800,
    height: 480,
    operatingCelsius: { min: 0, max: 50 },
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: `30ms aa:495520080918 01:3f 00:5f69 03:00540044 05:401f1f2c 06:6f1f1749 08:6f1f1f22
      30:03 50:3f 60:0200 61:032001e0 84:01 e3:2f 04!`,
    waveforms: { full: { steps: "10<inks 04 10ms wait refresh:00", typicalMs: 12_000 } },
  },
  {
    ...COMMON,
    ...SEVEN_INKS,
    id: "waveshare-7in3f",
    name: "Waveshare 7.3 inch (F)",
    inches: 7.3,
    width: 800,
    height: 480,
    operatingCelsius: { min: 15, max: 35 },
    reset: { beforeMs: 20, lowMs: 2, afterMs: 20 },
    wake: `30ms aa:495520080918 01:3f00322a0e2a 00:5f69 03:00540044 05:401f1f2c 06:6f1f1f22
      08:6f1f1f22 13:0004 30:3c 41:00 50:3f 60:0200 61:032001e0 82:1e 84:00 86:00 e3:2f
      e0:00 e6:00`,
    waveforms: { full: { steps: "10<inks 04! refresh:00", typicalMs: 35_000 } },
  },
];
