import { BLACK } from "../../frame.ts";
import type { Panel, RefreshKind } from "../../panel.ts";
import { type Controller, hex, type Host } from "../controller.ts";
import { fillWithNoise } from "../noise.ts";
import { type Model, modelOf, Op } from "./models.ts";

const SLEEP_KEY = 0xa5;
const IDLE_STATUS = 0b0000_0011;
const USES_HOST_LUT = 0x20;
const USES_FORCED_TEMPERATURE = 0x02;
/** Above any panel's operating range, where the OTP keeps its short waveforms. */
const FAST_FROM_CELSIUS = 80;
const ONE_IS_WHITE = 0b01;
const ZERO_IS_ACCENT = 0b10;

/**
 * A controller with UltraChip's commands: RAM is written from its start, and the voltages are
 * switched by commands of their own. The scan directions are taken to be the maker's.
 */
export class UltraChipController implements Controller {
  readonly busyLevel = 0;
  readonly isBusyAsleep = false;
  readonly maxWriteHz = 20_000_000;
  readonly maxReadHz = 2_500_000;
  driveVoltagesOn = false;
  readonly #host: Host;
  readonly #model: Model;
  readonly #hasAccent: boolean;
  readonly #ram: [Uint8Array, Uint8Array];
  #registers = new Map<number, number[]>();
  #command: number | undefined;
  #written = 0;
  #isPartial = false;
  #work: number | undefined;

  constructor(panel: Panel, host: Host) {
    this.#host = host;
    this.#model = modelOf(panel);
    this.#hasAccent = panel.colors.length === 3;
    const size = host.screen.sources * host.screen.gates * this.#model.bits / 8;
    this.#ram = [new Uint8Array(size), new Uint8Array(this.#model.bits === 1 ? size : 0)];
    this.loseRam();
  }

  objectionTo(command: number): string | undefined {
    return this.#model.forbidden.includes(command) ? "would burn the OTP" : undefined;
  }

  hearsWhileBusy(command: number): boolean {
    return command === Op.GET_STATUS;
  }

  command(command: number): void {
    this.#command = command;
    this.#written = 0;
    this.#registers.set(command, []);
    if (command === Op.PARTIAL_IN || command === Op.PARTIAL_OUT) {
      this.#isPartial = command === Op.PARTIAL_IN;
    } else if (command === Op.POWER_ON) {
      this.driveVoltagesOn = true;
      this.#startWork(command);
    } else if (command === Op.GET_TEMPERATURE || command === Op.POWER_OFF) {
      // Neither the sensor nor a power-off has anything to do while the voltages are off.
      if (this.driveVoltagesOn) this.#startWork(command);
    } else if (command === Op.REFRESH) {
      this.#checkRefresh();
      this.#startWork(command, this.#kind());
    }
  }

  data(bytes: Uint8Array): void {
    const command = this.#command!;
    const isFirst = this.#written === 0;
    const at = this.#written;
    this.#written += bytes.length;
    if (command === Op.RAM || (command === Op.SECOND_RAM && this.#model.bits === 1)) {
      const bank = this.#ram[command === Op.RAM ? 0 : 1];
      if (at < bank.length) bank.set(bytes.subarray(0, bank.length - at), at);
      if (this.#written > bank.length) this.#host.violate("Data was written outside the RAM");
      return;
    }
    if (isFirst && bytes[0] === this.#model.forbiddenData[command]) {
      return this.#host.violate(
        `Command ${hex(command)} ${hex(bytes[0]!)} would program the panel`,
      );
    }
    const register = this.#registers.get(command)!;
    for (const byte of bytes) register.push(byte);
    if (command === Op.SLEEP && isFirst && bytes[0] === SLEEP_KEY) this.#host.sleep();
  }

  answer(): number | undefined {
    if (this.#command === Op.GET_STATUS) return IDLE_STATUS;
    const isMeasured = this.#command === Op.GET_TEMPERATURE && this.driveVoltagesOn && !this.#work;
    return isMeasured ? Math.floor(this.#host.celsius()) & 0xff : undefined;
  }

  finishWork(refresh: RefreshKind | undefined): void {
    if (this.#work === Op.POWER_OFF) this.driveVoltagesOn = false;
    this.#work = undefined;
    if (!refresh) return;
    const { bits, inks, polarityShift, defaultPolarity } = this.#model;
    const { screen } = this.#host;
    const [first, second] = this.#ram;
    if (bits > 1) {
      return screen.driveCodes(first.slice(), bits, Array.from(inks, (ink) => ink ?? BLACK));
    }
    const setting = this.#registers.get(Op.POLARITY)?.[0];
    const polarity = setting === undefined ? defaultPolarity : setting >> polarityShift;
    const asWhite = (plane: Uint8Array): Uint8Array => copy(plane, !(polarity & ONE_IS_WHITE));
    if (this.#hasAccent) {
      screen.driveAll(asWhite(first), copy(second, !!(polarity & ZERO_IS_ACCENT)));
    } else if (refresh === "partial") screen.driveChanges(asWhite(second), asWhite(first));
    else screen.driveAll(asWhite(second));
  }

  resetRegisters(): void {
    this.#registers = new Map();
    this.#command = undefined;
    this.#work = undefined;
    this.#isPartial = false;
    this.driveVoltagesOn = false;
  }

  loseRam(): void {
    this.#ram.forEach(fillWithNoise);
  }

  #startWork(command: number, refresh?: RefreshKind): void {
    this.#work = command;
    this.#host.startWork(refresh);
  }

  #first(command: number): number {
    return this.#registers.get(command)?.[0] ?? 0;
  }

  #kind(): RefreshKind {
    if (this.#isPartial) return "partial";
    const isFast = this.#first(Op.CASCADE) & USES_FORCED_TEMPERATURE &&
      this.#first(Op.FORCE_TEMPERATURE) >= FAST_FROM_CELSIUS;
    return isFast ? "fast" : "full";
  }

  #checkRefresh(): void {
    const { violate, screen: { sources, gates } } = this.#host;
    const { bits } = this.#model;
    if (!this.driveVoltagesOn) violate("The screen was driven with the drive voltages off");
    const needsLut = bits === 1 && this.#first(Op.PANEL_SETTING) & USES_HOST_LUT;
    if (needsLut && !this.#registers.has(Op.LUT)) {
      violate("The screen was driven with no waveform loaded");
    }
    const size = this.#registers.get(Op.RESOLUTION);
    if (size) {
      // Each of the two takes a second byte only on the larger controllers.
      const split = size.length === 4 ? 2 : 1;
      const [width, height] = [numberOf(size.slice(0, split)), numberOf(size.slice(split))];
      if (width !== sources || height < gates) {
        violate(`${width}x${height} does not suit this panel`);
      }
    }
    if (this.#isPartial) {
      const window = this.#registers.get(Op.WINDOW) ?? [];
      const corners = [0, 2, 4, 6].map((at) => numberOf(window.slice(at, at + 2)));
      if (corners.join() !== [0, sources - 1, 0, gates - 1].join()) {
        violate("Only a window of the whole panel is simulated");
      }
    }
    if (bits === 4) this.#checkCodes();
  }

  #checkCodes(): void {
    const [plane] = this.#ram;
    let used = 0;
    for (let at = 0; at < plane.length; at++) {
      used |= 1 << (plane[at]! >> 4) | 1 << (plane[at]! & 15);
    }
    for (let code = 0; code < 16; code++) {
      if (used & 1 << code && this.#model.inks[code] === undefined) {
        return this.#host.violate(`Code ${code} is no ink of this panel`);
      }
    }
  }
}

function copy(plane: Uint8Array, isInverted: boolean): Uint8Array {
  const result = plane.slice();
  if (isInverted) { for (let at = 0; at < result.length; at++) result[at]! ^= 0xff; }
  return result;
}

/** The value of bytes that come highest first. */
function numberOf(bytes: readonly number[]): number {
  return bytes.reduce((value, byte) => value << 8 | byte, 0);
}
