// What the Solomon SSD16xx controllers share. All their waveforms are in the panel's OTP.
import { Command, Stage } from "../commands.ts";
import { activate, drive, pause, run, send, type Sequence } from "../sequence.ts";
import { BASIC_COMMANDS, loadPlainly } from "./addressing.ts";

const INTERNAL_SENSOR = 0x80;
const BORDER_WHITE = 0x05;
const BORDER_UNCHANGED = 0x80;
const AFTER_SOFTWARE_RESET_MS = 10;

const CLOCKED = Stage.CLOCK_ON | Stage.CLOCK_OFF;
const MEASURED_WAVEFORM = Stage.SAMPLE_TEMPERATURE | Stage.LOAD_WAVEFORM;
const DISPLAY = CLOCKED | Stage.ANALOG_ON | Stage.DISPLAY | Stage.ANALOG_OFF;

/** The command that does nothing. */
export const NO_OPERATION = 0x7f;

/** The commands that the sequences here use. */
export const SOLOMON_COMMANDS: readonly number[] = [
  ...BASIC_COMMANDS,
  Command.SOFTWARE_RESET,
  Command.SELECT_SENSOR,
  Command.READ_TEMPERATURE,
  Command.READ_STATUS,
  Command.BORDER_WAVEFORM,
];

const SOFTWARE_RESET: Sequence = [run(Command.SOFTWARE_RESET), pause(AFTER_SOFTWARE_RESET_MS)];

/** Resets the registers, then chooses a white border and the sensor that the panel has. */
export const START: Sequence = [
  SOFTWARE_RESET,
  send(Command.BORDER_WAVEFORM, BORDER_WHITE),
  send(Command.SELECT_SENSOR, INTERNAL_SENSOR),
];

/** Every refresh here ends with the voltages off, so this only has to make BUSY answer. */
export const SETTLE: Sequence = SOFTWARE_RESET;

/** Measures the temperature, and loads the waveform for it. */
export const SAMPLE_TEMPERATURE: Sequence = activate(CLOCKED | MEASURED_WAVEFORM);

/** Drives every pixel, with the waveform for the measured temperature. */
export const DRIVE_FULL: Sequence = drive(DISPLAY | MEASURED_WAVEFORM);

/** Drives every pixel with the short waveform that the OTP files under a high temperature. */
export function driveFast(filedUnderCelsius: number): Sequence {
  return [
    SAMPLE_TEMPERATURE,
    send(Command.WRITE_TEMPERATURE, filedUnderCelsius, 0),
    activate(CLOCKED | Stage.LOAD_WAVEFORM),
    drive(DISPLAY),
  ];
}

/** Loads a black and white picture into both RAMs. */
export const LOAD_MONOCHROME: Sequence = [
  loadPlainly(Command.WRITE_SECOND_RAM, "picture"),
  loadPlainly(Command.WRITE_RAM, "picture"),
];

/** Drives only the pixels that differ. Sleep loses RAM, so the old picture is loaded too. */
export const REFRESH_PARTIAL: Sequence = [
  send(Command.BORDER_WAVEFORM, BORDER_UNCHANGED),
  loadPlainly(Command.WRITE_SECOND_RAM, "previous"),
  loadPlainly(Command.WRITE_RAM, "picture"),
  drive(DISPLAY | MEASURED_WAVEFORM | Stage.DIFFERENTIAL),
];
