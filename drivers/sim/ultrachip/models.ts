import { BLACK, BLUE, GREEN, ORANGE, RED, WHITE, YELLOW } from "../../frame.ts";
import type { Panel } from "../../panel.ts";

/** The opcodes that the simulator acts on. */
export const Op = {
  PANEL_SETTING: 0x00,
  POWER_OFF: 0x02,
  POWER_ON: 0x04,
  SLEEP: 0x07,
  RAM: 0x10,
  REFRESH: 0x12,
  SECOND_RAM: 0x13,
  LUT: 0x23,
  GET_TEMPERATURE: 0x40,
  POLARITY: 0x50,
  RESOLUTION: 0x61,
  FLASH: 0x65,
  PROGRAMMING_VOLTAGE: 0x68,
  GET_STATUS: 0x71,
  WINDOW: 0x90,
  PARTIAL_IN: 0x91,
  PARTIAL_OUT: 0x92,
  CASCADE: 0xe0,
  FORCE_TEMPERATURE: 0xe5,
} as const;

/** What the simulator knows of one controller. */
export interface Model {
  readonly bits: 1 | 2 | 4;
  /** With several bits a pixel: the ink of each code. A code without one must not be sent. */
  readonly inks: readonly (number | undefined)[];
  /** With one bit a pixel: where the two polarity bits are in the first byte of their register. */
  readonly polarityShift: number;
  /** The polarity while that register has not been written. */
  readonly defaultPolarity: number;
  readonly forbidden: readonly number[];
  /** First data bytes that must not follow a command. */
  readonly forbiddenData: Readonly<Record<number, number>>;
}

const _ = undefined;
const BURNS_OTP = [0xa0, 0xa1];
const MAY_BURN_OTP = [...BURNS_OTP, 0x90, 0x91, 0x92];

/** Where the makers' drivers show that a panel starts with another polarity than most. */
const DEFAULT_POLARITIES: Readonly<Record<string, number>> = {
  "waveshare-4in2b-v2-uc": 0b01,
  "waveshare-3in52b": 0b00,
};

/** The model of a panel's controller. */
export function modelOf({ id, family, controller, colors }: Panel): Model {
  const plain: Model = {
    bits: 1,
    inks: [],
    polarityShift: controller === "UC8179" ? 0 : 4,
    defaultPolarity: DEFAULT_POLARITIES[id] ?? 0b11,
    forbidden: BURNS_OTP,
    forbiddenData: {},
  };
  if (family.name === "four-colour") {
    return {
      ...plain,
      bits: 2,
      inks: [BLACK, WHITE, YELLOW, RED],
      forbidden: [...MAY_BURN_OTP, 0x97],
      forbiddenData: { [Op.PROGRAMMING_VOLTAGE]: 0xa7 },
    };
  }
  const fourBit = { ...plain, bits: 4, forbiddenData: { [Op.FLASH]: 0x01 } } as const;
  if (family.name === "colour") {
    const inks = colors.includes("orange")
      ? [BLACK, WHITE, GREEN, BLUE, RED, YELLOW, ORANGE]
      : [BLACK, WHITE, YELLOW, RED, _, BLUE, GREEN];
    return { ...fourBit, inks, forbidden: MAY_BURN_OTP };
  }
  if (controller !== "UC8159") return plain;
  return { ...fourBit, inks: [BLACK, _, _, WHITE, colors.includes("red") ? RED : _] };
}
