/** How chip select frames what is sent. */
export interface ChipSelect {
  readonly line: number;
  /** Whether the SPI driver moves it, or the host does so as a GPIO. */
  readonly by: "spi" | "gpio";
  /** Whether it stays low from a command to the end of its data. */
  readonly isHeld: boolean;
  /** Data of up to this many bytes goes a byte at a time, with chip select raised after each. */
  readonly bytewiseUpTo: number;
}

/** The figures in an Inky's EEPROM that tell its panel. */
export interface EepromIdentity {
  readonly variants: readonly number[];
  /** 1 black, 2 red, 3 yellow, 5 seven inks, 6 Spectra, 7 four inks. */
  readonly color: number;
}

/** The adapter that a panel is sold on. Lines are those of a Raspberry Pi's header. */
export interface Board {
  readonly name: "waveshare" | "inky";
  readonly pins: {
    readonly reset: number;
    readonly dc: number;
    readonly busy: number;
    readonly power: number | false;
  };
  /** The clock, unless the wiring names another. */
  readonly spiHz: number;
  readonly chipSelect: ChipSelect;
  /** Where BUSY rests while no panel drives it. */
  readonly busyBias: "pull-down" | "pull-up";
  /** The pause before every command. */
  readonly commandPauseMs: number;
  /** The pause between deep sleep and switching the supply off. */
  readonly powerOffPauseMs: number;
  readonly eeprom?: EepromIdentity;
}

/** Longer than any waveform table, and shorter than any picture. */
const LONGEST_SETUP_BYTES = 256;

/** Waveshare's HATs and modules, driven as Waveshare's own drivers do. */
export const WAVESHARE_HAT: Board = {
  name: "waveshare",
  pins: { reset: 17, dc: 25, busy: 24, power: 18 },
  spiHz: 4_000_000,
  chipSelect: { line: 8, by: "spi", isHeld: false, bytewiseUpTo: LONGEST_SETUP_BYTES },
  busyBias: "pull-down",
  commandPauseMs: 0,
  powerOffPauseMs: 2000,
};

/** The same pins, driven as fast as a panel's datasheet allows. */
export function waveshareHatAt(spiHz: number): Board {
  const chipSelect = { ...WAVESHARE_HAT.chipSelect, bytewiseUpTo: 0 };
  return { ...WAVESHARE_HAT, spiHz, chipSelect, powerOffPauseMs: 100 };
}

/** Pimoroni's Inky boards. Their BUSY is on the line of Waveshare's RST. */
export function inkyBoard(spiHz: number, eeprom: EepromIdentity): Board {
  return {
    name: "inky",
    pins: { reset: 27, dc: 22, busy: 17, power: false },
    spiHz,
    chipSelect: { line: 8, by: "gpio", isHeld: false, bytewiseUpTo: 0 },
    busyBias: "pull-down",
    commandPauseMs: 0,
    powerOffPauseMs: 0,
    eeprom,
  };
}

/** The Inky boards with Spectra 6 and four-colour panels. */
export function slowInkyBoard(eeprom: EepromIdentity): Board {
  const board = inkyBoard(1_000_000, eeprom);
  const chipSelect = { ...board.chipSelect, isHeld: true };
  return { ...board, chipSelect, busyBias: "pull-up", commandPauseMs: 300 };
}
