import type { Family } from "./family.ts";

/** Solomon Systech's SSD16xx and their copies. */
export const SOLOMON: Family = {
  name: "solomon",
  busyLevel: 1,
  refresh: 0x20,
  // A refresh's own stages switch the voltages off, so a software reset only has to answer.
  powerOff: "12! 10ms",
  sleep: "10:01",
  workTimeoutMs: 2000,
  sensor: {
    // An idle controller's status has these bits clear but for its chip ID, 01.
    status: { command: 0x2f, mask: 0b1100_1111, idle: 0b0000_0001 },
    prepare: "18:80 22:b1 20!",
    command: 0x1b,
    measures: false,
  },
  noOperation: 0x7f,
  forbidden: [[0x08], [0x09], [0x28], [0x29], [0x2a], [0x30], [0x36], [0x38], [0x39]],
};

const ACTIVE_LOW = {
  busyLevel: 0,
  refresh: 0x12,
  powerOn: 0x04,
  sleep: "07:a5",
  workTimeoutMs: 5000,
} as const;

const PROGRAMS_OTP = [[0xa0], [0xa1], [0xa2]] as const;
/** On a UC8159 this joins the bus to the flash that holds the waveforms. */
const OPENS_FLASH = [0x65, 0x01] as const;
/** Most colour controllers have no datasheet, and these program related ones. */
const MAY_PROGRAM = [[0x90], [0x91], [0x92], ...PROGRAMS_OTP] as const;

/** UltraChip's UC81xx and their copies, with up to three inks. */
export const ULTRACHIP: Family = {
  ...ACTIVE_LOW,
  name: "ultrachip",
  powerOff: "02!",
  sensor: {
    // The highest bit is unused, and the lowest is set while the controller is idle.
    status: { command: 0x71, mask: 0b1000_0001, idle: 0b0000_0001 },
    prepare: "41:00",
    command: 0x40,
    measures: true,
  },
  forbidden: [...PROGRAMS_OTP, OPENS_FLASH],
};

/** Black, white, yellow and red, at two bits a pixel. */
export const FOUR_COLOUR: Family = {
  ...ACTIVE_LOW,
  name: "four-colour",
  powerOff: "02:00!",
  // The last switches on the programming voltage of the related JD79653A.
  forbidden: [...MAY_PROGRAM, [0x97], [0x68, 0xa7]],
};

/** Six or seven inks, at four bits a pixel. */
export const COLOUR: Family = {
  ...ACTIVE_LOW,
  name: "colour",
  powerOff: "02:00!",
  forbidden: [...MAY_PROGRAM, OPENS_FLASH],
};
