import { setImmediate } from "node:timers/promises";
import { assertAllowed } from "../allowed.ts";
import type { Panel } from "../panel.ts";
import { PanelError } from "../panel_error.ts";
import type { Port } from "../port.ts";
import type { BusyLine } from "./busy_line.ts";
import type { OutputLine } from "./gpio.ts";
import { GROUP_BYTES, packRead, packWrite } from "./nine_bit.ts";
import type { Spidev } from "./spidev.ts";

/** The datasheets allow reads at up to 2.5 MHz. */
const READ_HZ = 2_000_000;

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

  setPower(on: boolean): void {
    this.#devices.power?.set(on);
  }

  pulseReset(ms: number): void {
    const { reset } = this.#devices;
    reset.set(false);
    const end = performance.now() + ms;
    // A sleep would give the core away, and might get it back too late.
    while (performance.now() < end);
    reset.set(true);
  }

  async write(command: number, data: Uint8Array): Promise<void> {
    assertAllowed(this.#panel, command);
    const { spi, hertz, busy, dc } = this.#devices;
    busy.forget();
    if (!dc) {
      return await this.#sendInPieces(
        packWrite(command, data, this.#padding()),
        GROUP_BYTES,
      );
    }
    dc.set(false);
    spi.send(Uint8Array.of(command), { hertz });
    if (data.length === 0) return;
    dc.set(true);
    await this.#sendInPieces(data, 1);
  }

  // deno-lint-ignore require-await -- a failure must reject, not throw
  async read(command: number): Promise<number> {
    assertAllowed(this.#panel, command);
    const { spi, dc } = this.#devices;
    const hertz = Math.min(this.#devices.hertz, READ_HZ);
    // The panel answers only if CS stays low from the command on.
    if (!dc) {
      spi.send(packRead(command, this.#padding()), { hertz, keepSelected: true });
    } else {
      dc.set(false);
      spi.send(Uint8Array.of(command), { hertz, keepSelected: true });
      dc.set(true);
    }
    return spi.receive(1, { hertz })[0]!;
  }

  async busyRose(timeoutMs: number): Promise<boolean> {
    return await this.#devices.busy.rose(timeoutMs);
  }

  async busyFell(timeoutMs: number): Promise<boolean> {
    return await this.#devices.busy.fell(timeoutMs);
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
    for (let start = 0; start < bytes.length; start += size) {
      // A transfer blocks, so the event loop gets a turn between them.
      if (start > 0) await setImmediate();
      const { spi, hertz } = this.#devices;
      spi.send(bytes.subarray(start, start + size), { hertz });
    }
  }
}
