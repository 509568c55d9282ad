import type { Frame } from "../frame.ts";
import type { Panel, RefreshKind } from "../panel.ts";
import { SimulatedScreen } from "./screen.ts";
import { BURNS_OTP, type Model, MODELS, Op } from "./models.ts";
import { type Axis, Ram } from "./ram.ts";
import { Updater } from "./updater.ts";

const POWER_UP_MS = 10;
const SHORTEST_RESET_MS = 0.2;
const INTERNAL_SENSOR = 0x80;
const IDLE_STATUS = 0x01;
const SCAN_REVERSED = 0b001;
const SLEEP_MODES = 0b11;
const FILL_VALUE = 0x80;
const FILL_WHOLE_RAM = 0x77;

/** One refresh, as the panel saw it. Times are the timer's. */
export interface SimulatedRefresh {
  readonly kind: RefreshKind;
  readonly startedAt: number;
  /** Missing while it runs, and for ever if it was cut short. */
  finishedAt?: number;
  readonly celsius: number;
}

/** What a chip needs from its surroundings. */
export interface Surroundings {
  now(): number;
  /** Told of each broken rule. If it returns, the chip goes on as best it can. */
  violate(rule: string): void;
  /** Told when work begins that holds BUSY high until {@linkcode Chip.finishWork}. */
  onWork(refresh: RefreshKind | undefined): void;
  onGlass(): void;
}

function hex(byte: number): string {
  return `0x${byte.toString(16).padStart(2, "0")}`;
}

/** A controller and its screen. It knows only the pins and bytes that it is given. */
export class Chip {
  readonly model: Model;
  readonly refreshes: SimulatedRefresh[] = [];
  celsius = 23;
  /** After power comes on it is `unready`, and hears nothing until it is reset. */
  state: "off" | "unready" | "idle" | "working" | "asleep" = "off";
  readonly #world: Surroundings;
  readonly #screen: SimulatedScreen;
  readonly #ram: Ram;
  #updater: Updater;
  #poweredAt = 0;
  #lastGate: number;
  #isScanReversed = false;
  #command: number | undefined;
  #data: number[] = [];
  #isDeaf = false;
  #running: SimulatedRefresh | undefined;
  #isUpdating = false;

  constructor(panel: Panel, world: Surroundings, ink?: Frame) {
    this.model = MODELS[panel.controller!]!;
    this.#world = world;
    this.#screen = new SimulatedScreen(panel, ink);
    this.#ram = new Ram(this.model);
    this.#updater = new Updater(this.model, world.violate);
    this.#lastGate = this.model.ramRows - 1;
  }

  /** The ink, at rotation 0. */
  get glass(): Frame {
    return this.#screen.frame;
  }

  /** Whether the high voltages that move the ink are on. */
  get driveVoltagesOn(): boolean {
    return this.#updater.isAnalogOn;
  }

  /** Switches the supply, as of the given time. */
  setPower(on: boolean, at = this.#world.now()): void {
    if (on === (this.state !== "off")) return;
    this.state = on ? "unready" : "off";
    this.#poweredAt = at;
    this.#ram.lose();
    this.#stop();
  }

  /** Takes a pulse on RST, which ends now. */
  reset(pulseMs: number): void {
    if (this.state === "off") return;
    if (pulseMs < SHORTEST_RESET_MS) this.#world.violate(`RST was low for only ${pulseMs} ms`);
    if (this.#world.now() - this.#poweredAt < POWER_UP_MS) {
      this.#world.violate(`RST was pulsed less than ${POWER_UP_MS} ms after power came on`);
    }
    this.#stop();
    this.#startWork();
  }

  /** Takes a byte with D/C low. */
  command(command: number): void {
    this.#isDeaf = true;
    if (this.state === "off" || this.state === "unready") return;
    const { violate } = this.#world;
    const name = `Command ${hex(command)}`;
    if (BURNS_OTP.includes(command)) return violate(`${name} would burn the OTP`);
    if (this.state === "asleep") return violate(`${name} was sent in deep sleep`);
    if (!(command in this.model.dataLengths)) return violate(`${name} is unknown`);
    if (this.state === "working") violate(`${name} was sent while BUSY was high`);
    this.#endCommand();
    this.#isDeaf = false;
    this.#command = command;
    if (this.model.dataLengths[command] === 0) this.#execute(command, []);
  }

  /** Takes bytes with D/C high. */
  data(bytes: Uint8Array): void {
    const command = this.#command;
    if (this.#isDeaf || bytes.length === 0) return;
    if (command === undefined) return this.#world.violate("Data was sent before any command");
    if (command === Op.RAM || command === Op.SECOND_RAM) {
      if (this.#ram.write(command === Op.RAM ? 0 : 1, bytes)) return;
      return this.#world.violate("Data was written outside the RAM");
    }
    const length = this.model.dataLengths[command]!;
    for (const byte of bytes) {
      if (this.#data.push(byte) === length) this.#execute(command, this.#data);
    }
    if (this.#data.length > length) this.#violateLength(command, this.#data.length);
  }

  /** The first byte that the last command answers on SDA. */
  answer(): number {
    if (this.#isDeaf) return 0;
    if (this.#command === Op.GET_STATUS) return IDLE_STATUS;
    if (this.#command === Op.GET_TEMPERATURE) return this.#updater.celsius & 0xff;
    this.#world.violate("SDA was read after a command that has no answer");
    return 0;
  }

  /** Completes the work that holds BUSY high. */
  finishWork(at: number): void {
    if (this.state !== "working") return;
    const refresh = this.#running;
    this.state = "idle";
    if (this.#isUpdating) this.#updater.end();
    this.#isUpdating = false;
    this.#running = undefined;
    if (!refresh) return;
    refresh.finishedAt = at;
    if (refresh.kind === "partial") this.#screen.driveChanges(this.#scan(0), this.#scan(1));
    else this.#screen.driveAll(this.#scan(0), () => this.#scan(1));
    if (this.model.swapsBanks) this.#ram.banks.reverse();
    this.#world.onGlass();
  }

  #scan(bank: 0 | 1): Uint8Array {
    const rowOf = (gate: number): number => this.#isScanReversed ? this.#lastGate - gate : gate;
    return this.#ram.scan(bank, this.#screen.rowBytes, this.#screen.gates, rowOf);
  }

  #startWork(refresh?: RefreshKind): void {
    this.state = "working";
    this.#world.onWork(refresh);
  }

  /** Drops all work and every register. */
  #stop(): void {
    const wasDriving = this.#running !== undefined;
    this.#running = undefined;
    this.#isUpdating = false;
    this.#command = undefined;
    this.#data = [];
    this.#updater = new Updater(this.model, this.#world.violate);
    this.#lastGate = this.model.ramRows - 1;
    this.#isScanReversed = false;
    this.#ram.resetAddressing();
    if (!wasDriving) return;
    this.#screen.garble();
    this.#world.onGlass();
  }

  #endCommand(): void {
    const command = this.#command;
    const received = this.#data.length;
    this.#command = undefined;
    this.#data = [];
    if (command === undefined) return;
    const length = this.model.dataLengths[command]!;
    if (length !== Infinity && received < length) this.#violateLength(command, received);
  }

  #violateLength(command: number, received: number): void {
    const length = this.model.dataLengths[command];
    this.#world.violate(`Command ${hex(command)} takes ${length} data bytes, not ${received}`);
  }

  #execute(command: number, data: readonly number[]): void {
    const [first = 0, , third = 0] = data;
    const wordAt = (index: number): number => data[index]! | data[index + 1]! << 8;
    const xAt = (field: number): number =>
      this.model.countsPixels ? wordAt(field * 2) >> 3 : data[field]!;
    const { x, y } = this.#ram;
    switch (command) {
      case Op.GATES:
        this.#lastGate = wordAt(0);
        this.#isScanReversed = (third & SCAN_REVERSED) !== 0;
        break;
      case Op.ENTRY_MODE:
        this.#ram.entryMode = first;
        break;
      case Op.X_WINDOW:
        return this.#setWindow(x, xAt(0), xAt(1), this.model.ramRowBytes);
      case Op.Y_WINDOW:
        return this.#setWindow(y, wordAt(0), wordAt(2), this.model.ramRows);
      case Op.X_COUNTER:
        x.at = xAt(0);
        break;
      case Op.Y_COUNTER:
        y.at = wordAt(0);
        break;
      case Op.FILL_RAM:
      case Op.FILL_SECOND_RAM:
        return this.#fill(command === Op.FILL_RAM ? 0 : 1, first);
      case Op.SENSOR:
        this.#updater.usesInternalSensor = first === INTERNAL_SENSOR;
        break;
      case Op.SET_TEMPERATURE:
        return this.#updater.writeTemperature(Int8Array.of(first)[0]!);
      case Op.LUT:
        return this.#updater.writeLut(data);
      case Op.STAGES:
        this.#updater.stages = first;
        break;
      case Op.ACTIVATE:
        return this.#activate();
      case Op.RESET:
        this.#stop();
        return this.#startWork();
      case Op.SLEEP:
        if (first & SLEEP_MODES) this.#sleep();
    }
  }

  #setWindow(axis: Axis, start: number, end: number, size: number): void {
    axis.start = start;
    axis.end = end;
    if (Math.max(start, end) >= size) this.#world.violate("The window reaches outside the RAM");
  }

  #fill(bank: 0 | 1, pattern: number): void {
    if ((pattern & FILL_WHOLE_RAM) !== FILL_WHOLE_RAM) {
      this.#world.violate("Only a plain fill is simulated");
    }
    this.#ram.banks[bank].fill(pattern & FILL_VALUE ? 0xff : 0);
    this.#startWork();
  }

  #activate(): void {
    const kind = this.#updater.begin(this.celsius);
    if (kind) {
      if (this.#lastGate < this.#screen.gates - 1 || this.#lastGate >= this.model.ramRows) {
        this.#world.violate(`${this.#lastGate + 1} gates do not suit this panel`);
      }
      this.#running = { kind, startedAt: this.#world.now(), celsius: this.celsius };
      this.refreshes.push(this.#running);
    }
    this.#isUpdating = true;
    this.#startWork(kind);
  }

  #sleep(): void {
    if (this.driveVoltagesOn) this.#world.violate("Deep sleep began with the drive voltages on");
    this.state = "asleep";
    this.#ram.lose();
    this.#stop();
  }
}
