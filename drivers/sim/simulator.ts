import type { Frame } from "../frame.ts";
import type { Panel, RefreshKind } from "../panel.ts";
import type { Level, Port } from "../port.ts";
import { SHORTEST_REFRESH_MS } from "../refresh_time.ts";
import { systemTimer, type Timer } from "../timer.ts";
import { Chip, SHORT_WORK_MS, type SimulatedRefresh } from "./chip.ts";

const BROWN_OUT_MS = 0.2;

/**
 * `stuck`: the BUSY wire stays active. `unplugged`: no pin is connected, the supply included.
 * `brown-out`: the supply dips as each refresh begins, which resets the controller.
 */
export type SimulatedFault = "stuck" | "unplugged" | "brown-out";

/** Options of a {@linkcode Simulator}. */
export interface SimulatorOptions {
  timer?: Timer;
  /** The ink left from before. White by default. */
  glass?: Frame | undefined;
  /**
   * How long every refresh takes, but never less than a driver accepts. By default, the panel's
   * typical time for its kind.
   */
  refreshMs?: number | undefined;
  /** Called whenever the ink has changed. */
  onGlass?: ((glass: Frame) => void) | undefined;
}

/**
 * A panel in software, which throws on what its datasheet forbids. Like a real panel it outlives
 * `close`, and can be given to another `Display`.
 */
export class Simulator implements Port {
  /** Every broken rule that it threw on. */
  readonly violations: string[] = [];
  readonly hasOwnRefreshTime: boolean;
  readonly #timer: Timer;
  readonly #chip: Chip;
  /** BUSY's level while the panel does not drive it. */
  readonly #restingLevel: Level;
  readonly #waits = new Set<AbortController>();
  #fault: SimulatedFault | undefined;
  #isSupplied = false;
  #workEndsAt = 0;
  #hasRisen = false;
  #willBrownOut = false;

  constructor(panel: Panel, options: SimulatorOptions = {}) {
    const { timer = systemTimer, glass, refreshMs, onGlass } = options;
    const durationOf = (kind: RefreshKind): number =>
      this.#fault === "brown-out" ? BROWN_OUT_MS : Math.max(
        SHORTEST_REFRESH_MS,
        refreshMs ?? panel.waveforms[kind]?.typicalMs ?? panel.waveforms.full.typicalMs,
      );
    this.hasOwnRefreshTime = refreshMs !== undefined;
    this.#timer = timer;
    this.#restingLevel = panel.board.busyBias === "pull-up" ? 1 : 0;
    this.#chip = new Chip(panel, {
      now: () => timer.elapsed(),
      violate: (rule) => {
        this.violations.push(rule);
        throw new Error(rule);
      },
      onWork: (kind) => {
        this.#hasRisen = true;
        this.#willBrownOut = kind !== undefined && this.#fault === "brown-out";
        this.#workEndsAt = timer.elapsed() + (kind ? durationOf(kind) : SHORT_WORK_MS);
      },
      onGlass: () => onGlass?.(this.#chip.glass),
    }, glass);
  }

  /** The ink, at rotation 0. */
  get glass(): Frame {
    return this.#present().glass;
  }

  /** Every refresh so far, its kind deduced from the bytes. */
  get refreshes(): SimulatedRefresh[] {
    return this.#present().refreshes;
  }

  /** Whether the panel is in deep sleep, or has not been woken since it lost power. */
  get asleep(): boolean {
    const { state } = this.#present();
    return state !== "idle" && state !== "working";
  }

  /** Whether the high voltages that move the ink are on. */
  get driveVoltagesOn(): boolean {
    return this.#present().driveVoltagesOn;
  }

  /** The temperature of the screen. */
  get celsius(): number {
    return this.#chip.celsius;
  }

  set celsius(celsius: number) {
    this.#chip.celsius = celsius;
  }

  /** What is wrong with the wiring. It may change at any time. */
  get fault(): SimulatedFault | undefined {
    return this.#fault;
  }

  set fault(fault: SimulatedFault | undefined) {
    this.#fault = fault;
    this.#applySupply();
  }

  /** Takes the supply away for a moment: RAM is lost, and a running refresh garbles the screen. */
  powerCut(): void {
    this.#present().setPower(false);
    this.#applySupply();
  }

  setPower(on: boolean): void {
    this.#isSupplied = on;
    this.#present().setPower(on && this.#fault !== "unplugged");
    this.#endWaits();
  }

  pulseReset(ms: number): void {
    this.#present().reset(ms);
    this.#endWaits();
  }

  // deno-lint-ignore require-await -- a broken rule must reject, not throw
  async write(command: number, data: Uint8Array): Promise<void> {
    const chip = this.#present();
    this.#hasRisen = false;
    chip.command(command);
    chip.data(data);
  }

  async read(command: number, ready?: () => Promise<void>): Promise<number> {
    await this.write(command, new Uint8Array());
    await ready?.();
    return this.#present().answer();
  }

  busyRose(
    timeoutMs: number,
    busyLevel: Level = this.#chip.controller.busyLevel,
  ): Promise<boolean> {
    return this.#waitFor(() => this.#hasRisen || this.#level() === busyLevel, timeoutMs);
  }

  busyFell(
    timeoutMs: number,
    busyLevel: Level = this.#chip.controller.busyLevel,
  ): Promise<boolean> {
    return this.#waitFor(() => this.#level() !== busyLevel, timeoutMs);
  }

  close(): void {}

  /** The chip, brought up to the present. No timer runs while nobody waits. */
  #present(): Chip {
    if (this.#timer.elapsed() < this.#workEndsAt) return this.#chip;
    if (this.#willBrownOut) this.#chip.reset(Infinity);
    this.#chip.finishWork(this.#workEndsAt);
    return this.#chip;
  }

  #level(): number {
    const { state, isBusy, controller: { busyLevel } } = this.#present();
    if (this.#fault === "stuck" || isBusy) return busyLevel;
    return state === "off" ? this.#restingLevel : 1 - busyLevel;
  }

  // A driver cannot know when a plug went in, so it is not held to the power-up time then.
  #applySupply(): void {
    this.#present().setPower(this.#isSupplied && this.#fault !== "unplugged", -Infinity);
    this.#endWaits();
  }

  #endWaits(): void {
    for (const wait of this.#waits) wait.abort();
  }

  async #waitFor(isMet: () => boolean, timeoutMs: number): Promise<boolean> {
    const deadline = this.#timer.elapsed() + timeoutMs;
    while (!isMet()) {
      const now = this.#timer.elapsed();
      if (now >= deadline) return false;
      const next = this.#chip.state === "working" ? Math.min(this.#workEndsAt, deadline) : deadline;
      const wait = new AbortController();
      this.#waits.add(wait);
      await this.#timer.sleep(Math.ceil(next - now), wait.signal);
      this.#waits.delete(wait);
    }
    return true;
  }
}
