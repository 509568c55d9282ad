import { setImmediate } from "node:timers/promises";
import { assertAllowed } from "../allowed.ts";
import type { Panel } from "../panel.ts";
import { PanelError } from "../panel_error.ts";
import type { Level, Port } from "../port.ts";
import { systemTimer } from "../timer.ts";
import type { BusyLine } from "./busy_line.ts";
import type { OutputLine } from "./gpio.ts";
import { GROUP_BYTES, packRead, packWrite } from "./nine_bit.ts";
import type { Spidev } from "./spidev.ts";

/** The datasheets allow reads at up to 2.5 MHz. */
const READ_HZ = 2_000_000;
/** A longer pulse on RST is for a board that an overshoot does not switch off. */
const LONGEST_EXACT_PULSE_MS = 10;

/** The open devices that a {@linkcode LinuxPort} works with. */
export interface Devices {
  spi: Spidev;
  hertz: number;
  busy: BusyLine;
  reset: OutputLine;
  /** Missing in 3-wire mode, where each word carries its own D/C bit. */
  dc: OutputLine | undefined;
  power: OutputLine | undefined;
  release(): void;
}

/** A panel behind spidev and libgpiod. */
export class LinuxPort implements Port {
  readonly #panel: Panel;
  #openDevices: Devices | undefined;

  constructor(panel: Panel, devices: Devices) {
    this.#panel = panel;
    this.#openDevices = devices;
  }

  // Every use goes through here, as the C library has freed the lines of a closed port.
  get #devices(): Devices {
    if (!this.#openDevices) throw new PanelError(`The port of panel "${this.#panel.id}" is closed`);
    return this.#openDevices;
  }

  /** Whether {@linkcode read} can hear the panel: it was asked for, and the board can do it. */
  get canRead(): boolean {
    return this.#devices.spi.canRead;
  }

  // A pin left high would feed the board through its input, and before revision 2.3 of Waveshare's
  // HAT it is RST that switches the supply. An Inky is never off, and RST low would end its sleep.
  setPower(on: boolean): void {
    const { reset, dc, power } = this.#devices;
    if (!power && this.#panel.board.pins.power === false) return;
    dc?.set(false);
    reset.set(on);
    power?.set(on);
  }

  pulseReset(ms: number): void | Promise<void> {
    this.#devices.reset.set(false);
    const finish = (): void => this.#devices.reset.set(true);
    if (ms > LONGEST_EXACT_PULSE_MS) return systemTimer.sleep(ms).then(finish);
    const end = performance.now() + ms;
    // A sleep would give the core away, and might get it back too late.
    while (performance.now() < end);
    finish();
  }

  async write(command: number, data: Uint8Array): Promise<void> {
    assertAllowed(this.#panel, command, data);
    const { spi, hertz, busy, dc } = this.#devices;
    const { isHeld, bytewiseUpTo } = this.#panel.board.chipSelect;
    busy.forget();
    if (!dc) {
      return await this.#sendInPieces(packWrite(command, data, this.#padding()), GROUP_BYTES);
    }
    dc.set(false);
    spi.send(Uint8Array.of(command), { hertz, keepSelected: isHeld && data.length > 0 });
    if (data.length === 0) return;
    dc.set(true);
    if (data.length > bytewiseUpTo) return await this.#sendInPieces(data, 1);
    for (const byte of data) spi.send(Uint8Array.of(byte), { hertz });
  }

  async read(command: number, ready?: () => Promise<void>): Promise<number> {
    assertAllowed(this.#panel, command);
    const { spi, dc } = this.#devices;
    if (!spi.canRead) throw new PanelError("this port cannot read from SDA");
    const hertz = Math.min(this.#devices.hertz, READ_HZ);
    // The panel answers only if CS stays low from the command on.
    if (!dc) {
      spi.send(packRead(command, this.#padding()), { hertz, keepSelected: true });
    } else {
      dc.set(false);
      spi.send(Uint8Array.of(command), { hertz, keepSelected: true });
      dc.set(true);
    }
    if (ready) await ready();
    return this.#devices.spi.receive(1, { hertz })[0]!;
  }

  async busyRose(
    timeoutMs: number,
    busyLevel: Level = this.#panel.family.busyLevel,
    mayBeBrief = false,
  ): Promise<boolean> {
    return await this.#devices.busy.wasAt(busyLevel === 1, timeoutMs, mayBeBrief);
  }

  async busyFell(
    timeoutMs: number,
    busyLevel: Level = this.#panel.family.busyLevel,
  ): Promise<boolean> {
    return await this.#devices.busy.isAt(busyLevel === 0, timeoutMs);
  }

  close(): void {
    this.#openDevices?.busy.stop();
    this.#openDevices?.release();
    this.#openDevices = undefined;
  }

  #padding(): number {
    const { id, noOperation } = this.#panel;
    if (noOperation === undefined) throw new PanelError(`Panel "${id}" needs 4-wire SPI`);
    return noOperation;
  }

  /** Sends bytes in transfers that the kernel accepts, each a multiple of `unit` but the last. */
  async #sendInPieces(bytes: Uint8Array, unit: number): Promise<void> {
    const { maxTransfer } = this.#devices.spi;
    const size = Math.max(unit, maxTransfer - maxTransfer % unit);
    // An Inky's own driver keeps chip select low through all of a command's data.
    const isOneFrame = this.#panel.board.chipSelect.by === "gpio";
    for (let start = 0; start < bytes.length; start += size) {
      // A transfer blocks, so the event loop gets a turn between them.
      if (start > 0) await setImmediate();
      const { spi, hertz } = this.#devices;
      const keepSelected = isOneFrame && start + size < bytes.length;
      spi.send(bytes.subarray(start, start + size), { hertz, keepSelected });
    }
  }
}
