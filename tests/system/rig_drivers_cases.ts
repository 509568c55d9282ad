// The cases that rig_drivers_test.ts has run inside the rig, and then judges.
import type { Wiring } from "../../drivers/mod.ts";
import type { RigParameters } from "./rig/parameters.ts";

/** One full refresh on a board. */
export interface BoardCase {
  panel: string;
  rig: RigParameters;
  wiring?: Partial<Wiring>;
  /** The label under which the kernel holds GPIO 8. */
  chipSelectHolder?: string;
  /** Without it, the picture must be shown. */
  error?: RegExp;
  /** Whether the error must come before any byte, or before any pin has moved. */
  silent?: "bytes" | "pins";
}

const SOLOMON = "waveshare-1in54-v2";
const ULTRACHIP = "waveshare-2in13b-v3";
const INKY = "inky-phat-ssd1608-red";
const ON_INKY = { wiring: "inky", gpio_cs: true, variant: 11, colour: 2 } as const;

export const AMLOGIC = { gpio_chip: "periphs-banks", reset: 3, dc: 2, busy: 1, power: 16 };
export const ROCKCHIP = { reset: "gpio3:10", dc: "gpio1:26", busy: "gpio1:10", power: "gpio4:3" };

export const BOARD_CASES: Record<string, BoardCase> = {
  "no interrupts": { panel: SOLOMON, rig: { wiring: "amlogic" }, wiring: AMLOGIC },
  "no interrupts, no bias and BUSY active low": {
    panel: ULTRACHIP,
    rig: { wiring: "amlogic", refuse_bias: true, active_low: true },
    wiring: AMLOGIC,
  },
  "no interrupts and no panel": {
    panel: SOLOMON,
    rig: { wiring: "amlogic", unplugged: true },
    wiring: AMLOGIC,
    error: /BUSY never rose/,
  },
  "no interrupts and BUSY stuck": {
    panel: SOLOMON,
    rig: { wiring: "amlogic", stuck: true },
    wiring: AMLOGIC,
    error: /BUSY stayed high/,
  },
  "no bias": { panel: SOLOMON, rig: { refuse_bias: true } },
  "pins on three chips": { panel: SOLOMON, rig: { wiring: "rockchip" }, wiring: ROCKCHIP },
  "an UltraChip panel under a Solomon id": {
    panel: SOLOMON,
    rig: { active_low: true },
    error: /BUSY stayed high .* after a reset/,
    silent: "bytes",
  },
  "a Waveshare HAT after spi0-0cs": {
    panel: SOLOMON,
    rig: { gpio_cs: true },
    wiring: { chip_select: 8 },
  },
  "an Inky": { panel: INKY, rig: ON_INKY },
  "an Inky with no EEPROM": { panel: INKY, rig: { ...ON_INKY, variant: 0 } },
  "an Inky without spi0-0cs": {
    panel: INKY,
    rig: { ...ON_INKY, gpio_cs: false },
    chipSelectHolder: "spi0 CS0",
  },
  "an unplugged Inky whose BUSY is pulled up": {
    panel: "inky-phat-4colour",
    rig: { ...ON_INKY, variant: 0, active_low: true, unplugged: true },
    error: /BUSY never fell/,
  },
  "an Inky under a Waveshare id": {
    panel: SOLOMON,
    rig: ON_INKY,
    error: /is an inky-phat-ssd1608-red, and wiring.reset would drive GPIO 17.*panel = "inky"/,
    silent: "pins",
  },
  "an unsupported Inky under a Waveshare id": {
    panel: SOLOMON,
    rig: { ...ON_INKY, variant: 21, colour: 6 },
    error: /display variant 21.*would drive GPIO 17/,
    silent: "pins",
  },
  "an Inky under another Inky's id": {
    panel: "inky-phat-ssd1608-yellow",
    rig: ON_INKY,
    error: /is an inky-phat-ssd1608-red, not an inky-phat-ssd1608-yellow/,
    silent: "pins",
  },
};
