import { assertAllowed } from "./allowed.ts";
import { Command } from "./commands.ts";
import type { Frame } from "./frame.ts";
import type { Panel } from "./panel.ts";
import { PanelError } from "./panel_error.ts";
import { packPicture, packRed } from "./planes.ts";
import { type Port, SHORTEST_REFRESH_MS } from "./port.ts";
import type { PlaneName, Sequence, Step } from "./sequence.ts";
import type { Timer } from "./timer.ts";

const BUSY_RISE_MS = 500;
/** For all but a refresh. The slowest such work, switching the drive voltages, takes 0.25 s. */
const SHORT_WORK_MS = 2000;
/** BUSY may flicker as work begins, so an idle level counts only after these times. */
const WORK_START_MS = 1;
const REFRESH_START_MS = 10;
const NO_DATA = new Uint8Array();

/** The pictures that a sequence may load. */
export interface Pictures {
  frame?: Frame | undefined;
  previous?: Frame | undefined;
}

/** Runs the sequences of one job on a panel. */
export class Runner {
  /** Whether the screen may have been driven. */
  driven = false;
  readonly #panel: Panel;
  readonly #port: Port;
  readonly #timer: Timer;
  readonly #pictures: Pictures;
  readonly #planes: Partial<Record<PlaneName, Uint8Array>> = {};

  constructor(panel: Panel, port: Port, timer: Timer, pictures: Pictures = {}) {
    this.#panel = panel;
    this.#port = port;
    this.#timer = timer;
    this.#pictures = pictures;
  }

  /** Runs the steps in order, and stops at the first that fails. */
  async run(sequence: Sequence): Promise<void> {
    for (const step of sequence) {
      await ("do" in step ? this.#runStep(step) : this.run(step));
    }
  }

  /** Reads the first byte of a register. */
  read(command: number): Promise<number> {
    assertAllowed(this.#panel, command);
    return this.#port.read(command);
  }

  /** Waits for BUSY to be low. */
  async awaitIdle(timeoutMs = SHORT_WORK_MS): Promise<void> {
    if (await this.#port.busyFell(timeoutMs)) return;
    throw new PanelError(
      `BUSY stayed high for ${timeoutMs / 1000} s; check the ribbon cable, the BUSY and RST ` +
        `wires, the 3.3 V supply, and that the panel is a ${this.#panel.name}`,
    );
  }

  async #runStep(step: Step): Promise<void> {
    switch (step.do) {
      case "send":
        return await this.#write(step.command, step.data);
      case "load":
        return await this.#write(step.command, this.#plane(step.plane));
      case "pause":
        return await this.#timer.sleep(step.ms);
      case "run":
        await this.#write(step.command, step.data);
        return await this.#awaitWork(WORK_START_MS, SHORT_WORK_MS);
      case "drive":
        return await this.#drive();
    }
  }

  async #drive(): Promise<void> {
    this.driven = true;
    const startedAt = this.#timer.elapsed();
    await this.#write(Command.ACTIVATE, NO_DATA);
    await this.#awaitWork(REFRESH_START_MS, this.#panel.busyTimeoutMs);
    if (this.#timer.elapsed() >= startedAt + SHORTEST_REFRESH_MS) return;
    throw new PanelError(
      `the refresh ended within ${SHORTEST_REFRESH_MS} ms, too soon to move any ink; check that ` +
        "the 3.3 V supply holds under load, and the ribbon cable",
    );
  }

  #write(command: number, data: Uint8Array): Promise<void> {
    assertAllowed(this.#panel, command);
    return this.#port.write(command, data);
  }

  // BUSY is pulled down, so a missing panel looks idle: only a rise shows that one is there.
  async #awaitWork(startMs: number, timeoutMs: number): Promise<void> {
    if (!await this.#port.busyRose(BUSY_RISE_MS)) {
      throw new PanelError(
        "BUSY never rose, so no panel answers; check the ribbon cable, the BUSY and PWR wires, " +
          "and that the board's interface switch matches wiring.spi_mode",
      );
    }
    await this.#timer.sleep(startMs);
    await this.awaitIdle(timeoutMs);
  }

  #plane(name: PlaneName): Uint8Array {
    const frame = name === "previous" ? this.#pictures.previous : this.#pictures.frame;
    if (!frame) throw new TypeError(`The sequence loads "${name}", which this job does not have`);
    const pack = name === "red" ? packRed : packPicture;
    return this.#planes[name] ??= pack(this.#panel, frame);
  }
}
