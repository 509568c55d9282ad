import { inkyBoard } from "../board.ts";
import { SOLOMON } from "../families.ts";
import type { PanelDescription } from "../panel.ts";
import type { Sequence } from "../sequence.ts";
import { BLACK_INK, RED_INK, YELLOW_INK } from "./inks.ts";
import * as tables from "./solomon_tables.ts";

/** The first generation sends a table for each ink, and some their own source voltages (04). */
function wakeFirst(gates: string, lastByte: string, ink: Sequence): Sequence {
  return [
    `12! 74:54 7e:3b 01:${gates}00 03:17 04:41ac32 3a:07 3b:04 11:03 2c:3c 3c:00 3c:31`,
    ink,
    `44:00${lastByte} 45:0000${gates} 4e:00 4f:0000`,
  ];
}

const wakePhat = (ink: Sequence): Sequence => wakeFirst("d400", "0c", ink);
const wakeWhat = (ink: Sequence): Sequence => wakeFirst("2c01", "31", ink);

const FIRST_BLACK = { full: { steps: "24<picture 4e:00 4f:0000 26<blank 22:c7 refresh 50ms" } };
const FIRST_THREE_INKS = {
  full: { steps: "24<picture 4e:00 4f:0000 26<accent 22:c7 refresh 50ms" },
};
const LATER_BLACK = { full: { steps: "24<picture 26<blank wait refresh" } };
const LATER_THREE_INKS = { full: { steps: "24<picture 26<accent wait refresh" } };

const PHAT = {
  family: SOLOMON,
  inches: 2.13,
  width: 212,
  height: 104,
  ramOrder: "columns-from-left",
  reset: { beforeMs: 20, lowMs: 100, afterMs: 100 },
} as const;

const PHAT_SSD1608 = {
  family: SOLOMON,
  inches: 2.13,
  controller: "SSD1608",
  width: 250,
  height: 122,
  ramOrder: "columns-from-left",
  ramRow: { pixels: 136, offset: 8, padding: "white" },
  reset: { beforeMs: 20, lowMs: 500, afterMs: 500 },
  wake: `12! 1000ms 01:f90000 3a:1b 3b:0b 11:03 44:0010 45:0000f900 2c:70
      ${tables.INKY_PHAT_SSD1608_BLACK_FULL} 3c:01 4e:00 4f:0000`,
} as const;

const WHAT = {
  family: SOLOMON,
  inches: 4.2,
  width: 400,
  height: 300,
  reset: { beforeMs: 20, lowMs: 100, afterMs: 100 },
} as const;

const WHAT_SSD1683 = {
  family: SOLOMON,
  inches: 4.2,
  controller: "SSD1683",
  width: 400,
  height: 300,
  reset: { beforeMs: 20, lowMs: 500, afterMs: 500 },
  wake: "12! 1000ms 01:2b0100 3a:1b 3b:0b 11:03 44:0031 45:00002b01 2c:70 3c:01 4e:00 4f:0000",
} as const;

/** Pimoroni's pHATs and wHATs with two or three inks. */
export const INKY_SOLOMON_PANELS: readonly PanelDescription[] = [
  {
    ...PHAT,
    ...BLACK_INK,
    id: "inky-phat-black",
    name: "Pimoroni Inky pHAT black",
    board: inkyBoard(488_000, { variants: [4], color: 1 }),
    wake: wakePhat(tables.INKY_PHAT_BLACK_FULL),
    waveforms: FIRST_BLACK,
  },
  {
    ...PHAT,
    ...RED_INK,
    id: "inky-phat-red",
    name: "Pimoroni Inky pHAT red",
    board: inkyBoard(488_000, { variants: [1], color: 2 }),
    wake: wakePhat(tables.INKY_PHAT_RED_FULL),
    waveforms: FIRST_THREE_INKS,
  },
  {
    ...PHAT,
    ...YELLOW_INK,
    id: "inky-phat-yellow",
    name: "Pimoroni Inky pHAT yellow",
    board: inkyBoard(488_000, { variants: [5], color: 3 }),
    wake: wakePhat(["04:07ac32", tables.INKY_PHAT_YELLOW_FULL]),
    waveforms: FIRST_THREE_INKS,
  },
  {
    ...PHAT_SSD1608,
    ...BLACK_INK,
    id: "inky-phat-ssd1608-black",
    name: "Pimoroni Inky pHAT SSD1608 black",
    board: inkyBoard(488_000, { variants: [10], color: 1 }),
    waveforms: LATER_BLACK,
  },
  {
    ...PHAT_SSD1608,
    ...RED_INK,
    id: "inky-phat-ssd1608-red",
    name: "Pimoroni Inky pHAT SSD1608 red",
    board: inkyBoard(488_000, { variants: [11], color: 2 }),
    waveforms: LATER_THREE_INKS,
  },
  {
    ...PHAT_SSD1608,
    ...YELLOW_INK,
    id: "inky-phat-ssd1608-yellow",
    name: "Pimoroni Inky pHAT SSD1608 yellow",
    board: inkyBoard(488_000, { variants: [12], color: 3 }),
    waveforms: LATER_THREE_INKS,
  },
  {
    ...WHAT,
    ...BLACK_INK,
    id: "inky-what-black",
    name: "Pimoroni Inky wHAT black",
    board: inkyBoard(488_000, { variants: [3], color: 1 }),
    wake: wakeWhat(tables.INKY_PHAT_BLACK_FULL),
    waveforms: FIRST_BLACK,
  },
  {
    ...WHAT,
    ...RED_INK,
    id: "inky-what-red",
    name: "Pimoroni Inky wHAT red",
    board: inkyBoard(488_000, { variants: [7, 8], color: 2 }),
    wake: wakeWhat(["04:30ac22", tables.INKY_WHAT_RED_FULL]),
    waveforms: FIRST_THREE_INKS,
  },
  {
    ...WHAT,
    ...RED_INK,
    id: "inky-what-red-ht",
    name: "Pimoroni Inky wHAT red, high temperature",
    board: inkyBoard(488_000, { variants: [6], color: 2 }),
    wake: wakeWhat(["04:30ac22", tables.INKY_PHAT_RED_FULL]),
    waveforms: FIRST_THREE_INKS,
  },
  {
    ...WHAT,
    ...YELLOW_INK,
    id: "inky-what-yellow",
    name: "Pimoroni Inky wHAT yellow",
    board: inkyBoard(488_000, { variants: [2], color: 3 }),
    wake: wakeWhat(["04:07ac32", tables.INKY_PHAT_YELLOW_FULL]),
    waveforms: FIRST_THREE_INKS,
  },
  {
    ...WHAT_SSD1683,
    ...BLACK_INK,
    id: "inky-what-ssd1683-black",
    name: "Pimoroni Inky wHAT SSD1683 black",
    board: inkyBoard(10_000_000, { variants: [17], color: 1 }),
    waveforms: LATER_BLACK,
  },
  {
    ...WHAT_SSD1683,
    ...RED_INK,
    id: "inky-what-ssd1683-red",
    name: "Pimoroni Inky wHAT SSD1683 red",
    board: inkyBoard(10_000_000, { variants: [18], color: 2 }),
    waveforms: LATER_THREE_INKS,
  },
  {
    ...WHAT_SSD1683,
    ...YELLOW_INK,
    id: "inky-what-ssd1683-yellow",
    name: "Pimoroni Inky wHAT SSD1683 yellow",
    board: inkyBoard(10_000_000, { variants: [19], color: 3 }),
    waveforms: LATER_THREE_INKS,
  },
];
