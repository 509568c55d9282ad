import type { Panel, RefreshKind } from "../../panel.ts";
import { type Controller, hex, type Host } from "../controller.ts";
import { BURNS_OTP, FIRST_ROW_ON_LAST_GATE, type Model, modelOf, Op } from "./models.ts";
import { type Axis, Ram } from "./ram.ts";
import { Updater } from "./updater.ts";

const INTERNAL_SENSOR = 0x80;
const IDLE_STATUS = 0x01;
const SCAN_REVERSED = 0b001;
const SLEEP_MODES = 0b11;
const FILL_VALUE = 0x80;
const FILL_WHOLE_RAM = 0x77;
const READ_AS_ZERO = 0b0100;
const READ_INVERTED = 0b1000;

/** A controller with Solomon's commands: RAM has an address counter, and a refresh has stages. */
export class SolomonController implements Controller {
  readonly busyLevel = 1;
  readonly isBusyAsleep = true;
  readonly maxWriteHz: number;
  readonly maxReadHz: number;
  readonly #host: Host;
  readonly #model: Model;
  readonly #ram: Ram;
  readonly #hasAccent: boolean;
  readonly #isWiredBackwards: boolean;
  #updater: Updater;
  #lastGate: number;
  #isScanReversed = false;
  /** How each RAM is read, four bits each. */
  #options = 0;
  #command: number | undefined;
  #data: number[] = [];
  #isUpdating = false;

  constructor(panel: Panel, host: Host) {
    this.#host = host;
    this.#model = modelOf(panel.controller, host.screen);
    this.maxWriteHz = this.#model.maxWriteHz;
    this.maxReadHz = this.#model.maxReadHz;
    this.#ram = new Ram(this.#model);
    this.#hasAccent = panel.colors.length === 3;
    this.#isWiredBackwards = FIRST_ROW_ON_LAST_GATE.includes(panel.id);
    this.#updater = new Updater(this.#model, host.violate);
    this.#lastGate = this.#model.ramRows - 1;
  }

  get driveVoltagesOn(): boolean {
    return this.#updater.isAnalogOn;
  }

  objectionTo(command: number): string | undefined {
    if (BURNS_OTP.includes(command)) return "would burn the OTP";
    return command in this.#model.dataLengths ? undefined : "is unknown";
  }

  hearsWhileBusy(command: number): boolean {
    return command === Op.END_WRITE;
  }

  command(command: number): void {
    this.#endCommand();
    this.#command = command;
    if (this.#model.dataLengths[command] === 0) this.#execute(command, []);
  }

  data(bytes: Uint8Array): void {
    const command = this.#command!;
    if (command === Op.RAM || command === Op.SECOND_RAM) {
      if (this.#ram.write(command === Op.RAM ? 0 : 1, bytes)) return;
      return this.#host.violate("Data was written outside the RAM");
    }
    const length = this.#model.dataLengths[command]!;
    if (length === Infinity) return this.#execute(command, [...bytes]);
    for (const byte of bytes) {
      if (this.#data.push(byte) === length) this.#execute(command, this.#data);
    }
    if (this.#data.length > length) this.#violateLength(command, this.#data.length);
  }

  answer(): number | undefined {
    if (this.#command === Op.GET_STATUS) return IDLE_STATUS;
    return this.#command === Op.GET_TEMPERATURE ? this.#updater.celsius & 0xff : undefined;
  }

  finishWork(refresh: RefreshKind | undefined): void {
    if (this.#isUpdating) this.#updater.end();
    this.#isUpdating = false;
    if (!refresh) return;
    const { screen } = this.#host;
    if (refresh === "partial") screen.driveChanges(this.#scan(0), this.#scan(1));
    else screen.driveAll(this.#scan(0), this.#hasAccent ? this.#scan(1) : undefined);
    if (this.#model.swapsBanks) this.#ram.banks.reverse();
  }

  resetRegisters(): void {
    this.#isUpdating = false;
    this.#command = undefined;
    this.#data = [];
    this.#updater = new Updater(this.#model, this.#host.violate);
    this.#lastGate = this.#model.ramRows - 1;
    this.#isScanReversed = false;
    this.#options = 0;
    this.#ram.resetAddressing();
  }

  loseRam(): void {
    this.#ram.lose();
  }

  #scan(bank: 0 | 1): Uint8Array {
    const { sources, gates } = this.#host.screen;
    const plane = this.#ram.scan(bank, sources / 8, gates, (row) => {
      const gate = this.#isWiredBackwards ? gates - 1 - row : row;
      return this.#isScanReversed ? this.#lastGate - gate : gate;
    });
    const option = this.#options >> 4 * bank;
    if (option & READ_AS_ZERO) return plane.fill(0);
    return option & READ_INVERTED ? plane.map((byte) => ~byte) : plane;
  }

  #endCommand(): void {
    const command = this.#command;
    const received = this.#data.length;
    this.#command = undefined;
    this.#data = [];
    if (command === undefined) return;
    const length = this.#model.dataLengths[command]!;
    if (length !== Infinity && received < length) this.#violateLength(command, received);
  }

  #violateLength(command: number, received: number): void {
    const length = this.#model.dataLengths[command];
    this.#host.violate(`Command ${hex(command)} takes ${length} data bytes, not ${received}`);
  }

  #execute(command: number, data: readonly number[]): void {
    const [first = 0, , third = 0] = data;
    const wordAt = (index: number): number => data[index]! | data[index + 1]! << 8;
    const xAt = (field: number): number =>
      this.#model.countsPixels ? wordAt(field * 2) >> 3 : data[field]!;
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
        return this.#setWindow(x, xAt(0), xAt(1), this.#model.ramRowBytes);
      case Op.Y_WINDOW:
        return this.#setWindow(y, wordAt(0), wordAt(2), this.#model.ramRows);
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
      case Op.OPTIONS:
        this.#options = first;
        break;
      case Op.STAGES:
        this.#updater.stages = first;
        break;
      case Op.ACTIVATE:
        return this.#activate();
      case Op.RESET:
        this.#host.stop();
        return this.#host.startWork();
      case Op.SLEEP:
        if (first & SLEEP_MODES) this.#host.sleep();
    }
  }

  #setWindow(axis: Axis, start: number, end: number, size: number): void {
    axis.start = start;
    axis.end = end;
    if (Math.max(start, end) >= size) this.#host.violate("The window reaches outside the RAM");
  }

  #fill(bank: 0 | 1, pattern: number): void {
    if ((pattern & FILL_WHOLE_RAM) !== FILL_WHOLE_RAM) {
      this.#host.violate("Only a plain fill is simulated");
    }
    this.#ram.banks[bank].fill(pattern & FILL_VALUE ? 0xff : 0);
    this.#host.startWork();
  }

  #activate(): void {
    const kind = this.#updater.begin(this.#host.celsius());
    const suits = this.#lastGate >= this.#host.screen.gates - 1 &&
      this.#lastGate < this.#model.ramRows;
    if (kind && !suits) this.#host.violate(`${this.#lastGate + 1} gates do not suit this panel`);
    this.#isUpdating = true;
    this.#host.startWork(kind);
  }
}
