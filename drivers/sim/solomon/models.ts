// The controllers as their datasheets give them, or else as their makers' drivers use them.

/** The opcodes that the simulator acts on. */
export const Op = {
  GATES: 0x01,
  SLEEP: 0x10,
  ENTRY_MODE: 0x11,
  RESET: 0x12,
  SENSOR: 0x18,
  SET_TEMPERATURE: 0x1a,
  GET_TEMPERATURE: 0x1b,
  ACTIVATE: 0x20,
  OPTIONS: 0x21,
  STAGES: 0x22,
  RAM: 0x24,
  SECOND_RAM: 0x26,
  GET_STATUS: 0x2f,
  LUT: 0x32,
  X_WINDOW: 0x44,
  Y_WINDOW: 0x45,
  FILL_SECOND_RAM: 0x46,
  FILL_RAM: 0x47,
  X_COUNTER: 0x4e,
  Y_COUNTER: 0x4f,
  END_WRITE: 0xff,
} as const;

/** Commands that burn the OTP, or enable the voltage for that. */
export const BURNS_OTP: readonly number[] = [0x08, 0x2a, 0x30, 0x36, 0x39];

/** Panels whose makers fill RAM from its last row, and scan it from its first. */
export const FIRST_ROW_ON_LAST_GATE: readonly string[] = [
  "waveshare-2in13-v2",
  "waveshare-3in97",
  "waveshare-4in26",
  "waveshare-5in0",
];

/** What the simulator knows of one controller. */
export interface Model {
  readonly ramRowBytes: number;
  readonly ramRows: number;
  /** Whether X addresses are two-byte pixel numbers, not one-byte byte numbers. */
  readonly countsPixels: boolean;
  /** Whether one RAM command leads to two banks in turn, and the LUT alone decides the kind. */
  readonly swapsBanks: boolean;
  /** Whether a waveform is known for the display mode that compares the two RAMs. */
  readonly hasDifferentialMode: boolean;
  /** Whether it is known to start with the external sensor, which no panel has. */
  readonly needsSensorChosen: boolean;
  readonly maxWriteHz: number;
  readonly maxReadHz: number;
  /** The commands that it takes, and how many data bytes each has: `Infinity` for any number. */
  readonly dataLengths: Readonly<Record<number, number>>;
}

const COMMON_LENGTHS = {
  [Op.GATES]: 3,
  [Op.SLEEP]: 1,
  [Op.ENTRY_MODE]: 1,
  [Op.RESET]: 0,
  [Op.SET_TEMPERATURE]: 2,
  [Op.ACTIVATE]: 0,
  [Op.STAGES]: 1,
  [Op.RAM]: Infinity,
  [Op.X_WINDOW]: 2,
  [Op.Y_WINDOW]: 4,
  [Op.X_COUNTER]: 1,
  [Op.Y_COUNTER]: 2,
  0x2c: 1, // VCOM
  0x3c: 1, // border
};

const SOLOMON_LENGTHS = {
  ...COMMON_LENGTHS,
  [Op.SENSOR]: 1,
  [Op.GET_TEMPERATURE]: 0,
  [Op.SECOND_RAM]: Infinity,
  [Op.GET_STATUS]: 0,
  [Op.FILL_SECOND_RAM]: 1,
  [Op.FILL_RAM]: 1,
  0x03: 1, // gate voltage
  0x04: 3, // source voltages
  0x0c: 4, // soft start
  [Op.OPTIONS]: 2,
  0x37: 10, // display options
  0x3f: 1, // end of the LUT
  0x7f: 0, // no operation
};

const SOLOMON = {
  countsPixels: false,
  swapsBanks: false,
  hasDifferentialMode: true,
  needsSensorChosen: true,
  maxWriteHz: 20_000_000,
  maxReadHz: 2_500_000,
};

const IL3829: Model = {
  ramRowBytes: 25,
  ramRows: 300,
  countsPixels: false,
  swapsBanks: true,
  hasDifferentialMode: false,
  needsSensorChosen: true,
  maxWriteHz: 4_000_000,
  maxReadHz: 0,
  dataLengths: {
    ...COMMON_LENGTHS,
    [Op.LUT]: 30,
    [Op.END_WRITE]: 0,
    0x0c: 3, // soft start
    0x3a: 1, // dummy lines
    0x3b: 1, // gate line width
  },
};

const WITHOUT_DATASHEET = {
  ...SOLOMON,
  needsSensorChosen: false,
  dataLengths: {
    ...SOLOMON_LENGTHS,
    [Op.LUT]: Infinity,
    0x37: Infinity, // display options
    0x3a: 1, // dummy lines
    0x3b: 1, // gate line width
    0x74: 1, // analog block
    0x7e: 1, // digital block
  },
};

const MODELS: Readonly<Record<string, Model>> = {
  IL3829,
  IL3820: IL3829,
  IL3895: IL3829,
  SSD1680: {
    ...SOLOMON,
    ramRowBytes: 22,
    ramRows: 296,
    needsSensorChosen: false,
    dataLengths: { ...SOLOMON_LENGTHS, [Op.LUT]: 153 },
  },
  SSD1683: {
    ...WITHOUT_DATASHEET,
    ramRowBytes: 50,
    ramRows: 300,
    dataLengths: { ...WITHOUT_DATASHEET.dataLengths, [Op.SET_TEMPERATURE]: 1 },
  },
  SSD1681: {
    ...SOLOMON,
    ramRowBytes: 25,
    ramRows: 200,
    dataLengths: { ...SOLOMON_LENGTHS, [Op.LUT]: 153 },
  },
  SSD1680A: {
    ...SOLOMON,
    ramRowBytes: 22,
    ramRows: 296,
    dataLengths: { ...SOLOMON_LENGTHS, [Op.LUT]: 227 },
  },
  SSD1677: {
    ...SOLOMON,
    ramRowBytes: 120,
    // Assumed: the datasheet has 680 rows, but every driver in the field addresses 688.
    ramRows: 688,
    countsPixels: true,
    hasDifferentialMode: false,
    dataLengths: {
      ...SOLOMON_LENGTHS,
      [Op.X_WINDOW]: 4,
      [Op.X_COUNTER]: 2,
      [Op.LUT]: 105,
      0x0c: 5,
    },
  },
};

/** The most sources of any controller that counts X in bytes. */
const MOST_BYTE_SOURCES = 400;

/** The model of a controller. An unknown one is taken to be just large enough for its screen. */
export function modelOf(
  controller: string | undefined,
  { sources, gates }: { sources: number; gates: number },
): Model {
  const known = MODELS[controller ?? ""];
  if (known) return known;
  if (sources > MOST_BYTE_SOURCES) return MODELS.SSD1677!;
  // One spare row, as Pimoroni's first drivers address one too many.
  return { ...WITHOUT_DATASHEET, ramRowBytes: sources / 8, ramRows: gates + 1 };
}
