import { assertAllowed } from "./allowed.ts";
import type { Frame } from "./frame.ts";
import { lookalikesOf } from "./lookalikes.ts";
import type { Panel, RefreshKind } from "./panel.ts";
import { PanelError } from "./panel_error.ts";
import { packPlane, ramRows } from "./planes.ts";
import type { Port } from "./port.ts";
import { SHORTEST_REFRESH_MS, shortestRefreshMs } from "./refresh_time.ts";
import { type Load, type Sequence, type Step, stepsOf } from "./sequence.ts";
import type { Timer } from "./timer.ts";

const BUSY_RISE_MS = 500;
/** BUSY may flicker as work begins, so an idle level counts only after these times. */
const WORK_START_MS = 1;
const REFRESH_START_MS = 10;

/** The pictures that a sequence may load. */
export interface Pictures {
  frame?: Frame | undefined;
  previous?: Frame | undefined;
}

/** Runs the sequences of one job on a panel. */
export class Runner {
  /** Whether the screen may have been driven. */
  driven = false;
  /** Whether a command has been sent. */
  hasSent = false;
  readonly #panel: Panel;
  readonly #port: Port;
  readonly #timer: Timer;
  readonly #pictures: Pictures;
  readonly #planes: Record<string, Uint8Array> = {};

  constructor(panel: Panel, port: Port, timer: Timer, pictures: Pictures = {}) {
    this.#panel = panel;
    this.#port = port;
    this.#timer = timer;
    this.#pictures = pictures;
  }

  /** Runs the steps in order, and stops at the first that fails. `kind` is that of their refresh. */
  async run(sequence: Sequence, kind: RefreshKind = "full"): Promise<void> {
    for (const step of stepsOf(sequence)) {
      if (step.do === "pause") {
        await this.#timer.sleep(step.ms);
      } else if (step.do === "wait") {
        await this.#timer.sleep(WORK_START_MS);
        await this.#awaitIdle();
      } else {
        const { commandPauseMs } = this.#panel.board;
        if (commandPauseMs > 0) await this.#timer.sleep(commandPauseMs);
        await (step.do === "drive" ? this.#drive(step.data, kind) : this.#send(step));
      }
    }
  }

  /** Packs the planes that a sequence loads, so that an awake panel need not wait for them. */
  prepare(sequence: Sequence): void {
    for (const step of stepsOf(sequence)) if (step.do === "load") this.#bytesOf(step);
  }

  /** Reads the first byte of a register, after the work that its command starts if it `works`. */
  read(command: number, works = false): Promise<number> {
    assertAllowed(this.#panel, command);
    if (!works) return this.#port.read(command);
    return this.#port.read(command, async () => {
      await this.#timer.sleep(REFRESH_START_MS);
      await this.#awaitIdle();
    });
  }

  /**
   * Sees that BUSY idles at the family's level after a reset. No byte may be sent before that, as
   * one family's set-up holds another's commands for programming the OTP.
   */
  async checkIdleLevel(): Promise<void> {
    const { workTimeoutMs, busyLevel } = this.#panel.family;
    if (await this.#port.busyFell(workTimeoutMs, busyLevel)) return;
    const ids = lookalikesOf(this.#panel).map(({ id }) => `"${id}"`);
    const other = ids.length > 0 ? `it is likely ${ids.join(" or ")}` : 'see "placard panels"';
    const problem = this.#stayedActive(workTimeoutMs, " after a reset, so the work was not begun");
    throw new PanelError(
      `${problem}. If all is connected, it has another kind of controller: ${other}`,
    );
  }

  async #awaitIdle(timeoutMs = this.#panel.family.workTimeoutMs): Promise<void> {
    if (await this.#port.busyFell(timeoutMs, this.#panel.family.busyLevel)) return;
    throw new PanelError(this.#stayedActive(timeoutMs));
  }

  #stayedActive(ms: number, when = ""): string {
    const { family, name } = this.#panel;
    return `BUSY stayed ${family.busyLevel ? "high" : "low"} for ${
      ms / 1000
    } s${when}; check the ` +
      `ribbon cable, the BUSY and RST wires, the 3.3 V supply, and that the panel is a ${name}`;
  }

  async #send(step: Extract<Step, { command: number }>): Promise<void> {
    await this.#write(step.command, step.do === "load" ? this.#bytesOf(step) : step.data);
    if (step.do !== "run") return;
    await this.#awaitActive({ mayBeBrief: true });
    await this.#timer.sleep(WORK_START_MS);
    await this.#awaitIdle();
  }

  async #drive(data: Uint8Array, kind: RefreshKind): Promise<void> {
    const panel = this.#panel;
    this.driven = true;
    const startedAt = this.#timer.elapsed();
    await this.#write(panel.family.refresh, data);
    await this.#awaitActive({ mayBeBrief: false });
    await this.#timer.sleep(REFRESH_START_MS);
    await this.#awaitIdle(panel.busyTimeoutMs);
    const leastMs = this.#port.hasOwnRefreshTime
      ? SHORTEST_REFRESH_MS
      : shortestRefreshMs(panel, kind);
    if (this.#timer.elapsed() >= startedAt + leastMs) return;
    throw new PanelError(
      `the refresh ended within ${leastMs} ms, too soon to draw the picture; check that the ` +
        `3.3 V supply holds under load, the ribbon cable, and that the panel is a ${panel.name}`,
    );
  }

  #write(command: number, data: Uint8Array): Promise<void> {
    assertAllowed(this.#panel, command, data);
    this.hasSent = true;
    return this.#port.write(command, data);
  }

  // A missing panel may look idle: only a change of level shows that one is there.
  async #awaitActive({ mayBeBrief }: { mayBeBrief: boolean }): Promise<void> {
    const { busyLevel } = this.#panel.family;
    if (await this.#port.busyRose(BUSY_RISE_MS, busyLevel, mayBeBrief)) return;
    throw new PanelError(
      `BUSY never ${busyLevel ? "rose" : "fell"}, so no panel answers; check the ribbon cable, ` +
        "the BUSY and PWR wires, and that the board's interface switch matches wiring.spi_mode",
    );
  }

  #bytesOf({ plane, isInverted, row }: Load): Uint8Array {
    const frame = plane === "previous" ? this.#pictures.previous : this.#pictures.frame;
    if (!frame) throw new TypeError(`The sequence loads "${plane}", which this job does not have`);
    const key = `${plane} ${isInverted}`;
    const bytes = this.#planes[key] ??= packPlane(this.#panel, frame, plane, isInverted);
    if (row === undefined) return bytes;
    const rowBytes = bytes.length / ramRows(this.#panel);
    return bytes.subarray(row * rowBytes, (row + 1) * rowBytes);
  }
}
