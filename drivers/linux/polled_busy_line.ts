import { systemTimer, type Timer } from "../timer.ts";
import type { BusyLine } from "./busy_line.ts";

/** Work begins within this time of its command, so the line is watched that long with no pause. */
const WATCH_MS = 10;
/** The shortest work, such as a software reset, may begin and end within this time. */
const BRIEF_WORK_MS = 1;
const POLL_MS = 10;

/** A BUSY line on a chip without interrupts, such as Amlogic's, which only has a level to read. */
export class PolledBusyLine implements BusyLine {
  readonly #isHigh: () => boolean;
  readonly #timer: Timer;
  #forgottenAt = 0;
  #isStopped = false;

  constructor(isHigh: () => boolean, timer: Timer = systemTimer) {
    this.#isHigh = isHigh;
    this.#timer = timer;
  }

  forget(): void {
    this.#forgottenAt = this.#timer.elapsed();
  }

  // If the process was held up, brief work may have passed unseen, and counts as seen. A refresh
  // is never brief, so a missing panel is still found there.
  async wasAt(high: boolean, timeoutMs: number, mayBeBrief = false): Promise<boolean> {
    const startedAt = this.#timer.elapsed();
    const watchUntil = startedAt + Math.min(WATCH_MS, timeoutMs);
    let lookedAt = this.#forgottenAt;
    let wasHeldUp = false;
    while (!this.#isStopped && lookedAt < watchUntil) {
      if (this.#isHigh() === high) return true;
      const now = this.#timer.elapsed();
      wasHeldUp ||= now - lookedAt > BRIEF_WORK_MS;
      lookedAt = now;
    }
    return (mayBeBrief && wasHeldUp) || await this.isAt(high, startedAt + timeoutMs - lookedAt);
  }

  stop(): void {
    this.#isStopped = true;
  }

  async isAt(high: boolean, timeoutMs: number): Promise<boolean> {
    const deadline = this.#timer.elapsed() + timeoutMs;
    while (!this.#isStopped) {
      // The time is taken first, so that a process that was held up looks once more.
      const remainingMs = deadline - this.#timer.elapsed();
      if (this.#isHigh() === high) return true;
      if (remainingMs <= 0) return false;
      await this.#timer.sleep(Math.min(remainingMs, POLL_MS));
    }
    throw new Error("The port was closed during a wait for BUSY");
  }
}
