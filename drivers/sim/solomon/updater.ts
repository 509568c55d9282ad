import type { RefreshKind } from "../../panel.ts";
import type { Model } from "./models.ts";

const CLOCK_ON = 1 << 7;
const ANALOG_ON = 1 << 6;
const SAMPLE = 1 << 5;
const LOAD_LUT = 1 << 4;
const MODE_2 = 1 << 3;
const DISPLAY = 1 << 2;
const ANALOG_OFF = 1 << 1;
const CLOCK_OFF = 1 << 0;

const ALL_STAGES = 0xff;

const RESET_CELSIUS = 127;
/** Above any panel's operating range, where the OTP keeps its short waveforms. */
const FAST_FROM_CELSIUS = 80;
const IL3829_PHASES = 20;
/** In each phase of an IL3829 LUT, the voltages for pixels that stay black or stay white. */
const UNCHANGED_PIXELS = 0b1100_0011;

/** The part of a controller that runs update stages: clock, voltages, sensor and waveform. */
export class Updater {
  /** Undefined until the host writes them. */
  stages: number | undefined;
  usesInternalSensor: boolean;
  isAnalogOn = false;
  #isClockOn = false;
  #celsius = RESET_CELSIUS;
  #celsiusIsFrom: "reset" | "sensor" | "host" = "reset";
  #waveform: RefreshKind | undefined;
  #isHostWaveform = false;
  readonly #model: Model;
  readonly #violate: (rule: string) => void;

  constructor(model: Model, violate: (rule: string) => void) {
    this.#model = model;
    this.#violate = violate;
    this.usesInternalSensor = !model.needsSensorChosen;
  }

  /** The temperature register, in whole degrees. */
  get celsius(): number {
    return this.#celsius;
  }

  /** Takes a temperature from the host. */
  writeTemperature(celsius: number): void {
    this.#celsius = celsius;
    this.#celsiusIsFrom = "host";
  }

  /** Takes a waveform from the host. */
  writeLut(lut: readonly number[]): void {
    const sparesUnchanged = this.#model.swapsBanks &&
      lut.slice(0, IL3829_PHASES).every((phase) => (phase & UNCHANGED_PIXELS) === 0);
    this.#waveform = sparesUnchanged ? "partial" : "full";
    this.#isHostWaveform = true;
  }

  /** Runs the stages up to the display. Returns the kind of refresh that starts, if one does. */
  begin(ambientCelsius: number): RefreshKind | undefined {
    const { stages = ALL_STAGES } = this;
    if (stages & CLOCK_ON) this.#isClockOn = true;
    if (!this.#isClockOn) this.#violate("An update was started with the clock off");
    if (stages & ANALOG_ON) this.isAnalogOn = true;
    if (stages & SAMPLE) this.#sample(ambientCelsius);
    if (stages & LOAD_LUT) this.#loadFromOtp();
    return stages & DISPLAY ? this.#display() : undefined;
  }

  /** Runs the stages after the display. */
  end(): void {
    const { stages = ALL_STAGES } = this;
    if (stages & ANALOG_OFF) this.isAnalogOn = false;
    if (stages & CLOCK_OFF) this.#isClockOn = false;
  }

  #sample(ambientCelsius: number): void {
    if (!this.usesInternalSensor) this.#violate("The external sensor was read, but there is none");
    this.#celsius = Math.floor(ambientCelsius);
    this.#celsiusIsFrom = "sensor";
  }

  #loadFromOtp(): void {
    if (this.#celsiusIsFrom === "reset") this.#violate("A waveform was loaded for no temperature");
    const isFast = this.#celsiusIsFrom === "host" && this.#celsius >= FAST_FROM_CELSIUS;
    this.#waveform = isFast ? "fast" : "full";
    this.#isHostWaveform = false;
  }

  #display(): RefreshKind {
    if (!this.isAnalogOn) this.#violate("The screen was driven with the drive voltages off");
    if (!this.#waveform) this.#violate("The screen was driven with no waveform loaded");
    // The makers that leave the stages alone get a full refresh from them, mode 2 or not.
    const { stages = 0 } = this;
    if (this.#model.swapsBanks || !(stages & MODE_2)) return this.#waveform ?? "full";
    if (!this.#model.hasDifferentialMode && !this.#isHostWaveform) {
      this.#violate("Display mode 2 has no waveform");
    }
    return "partial";
  }
}
