import { SECOND } from "../../../schemas/time.ts";
import type { Clock } from "../../system/clock.ts";

/** A backlog that makes no progress for this long no longer holds the panel. */
const STALL_MS = 3 * SECOND;
/** However fast messages come, the panel gets a turn this often. */
const LONGEST_HOLD_MS = 20 * SECOND;

/** Keeps the panel waiting while a backlog comes in, so that it ends in one refresh. */
export class PanelHold {
  readonly #clock: Clock;
  #since: number | undefined;
  #until = -Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Holds the panel for `ms` from now. */
  extend(ms: number = STALL_MS): void {
    const now = this.#clock.elapsed();
    this.#since ??= now;
    this.#until = Math.min(now + ms, this.#since + LONGEST_HOLD_MS);
  }

  release(): void {
    this.#since = undefined;
    this.#until = -Infinity;
  }

  /** Returns how long the panel has yet to wait. A hold that has run out ends here. */
  remainingMs(): number {
    const remaining = this.#until - this.#clock.elapsed();
    if (remaining <= 0) this.release();
    return Math.max(0, remaining);
  }
}
