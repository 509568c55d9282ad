import { readKernelFile } from "../../drivers/linux/kernel_file.ts";
import { systemTimer, type Timer } from "../../drivers/timer.ts";
import { SECOND } from "../../schemas/time.ts";
import { isClockSynchronized } from "./clock_sync.ts";

/**
 * Two kinds of time. The care rules count `elapsed()`, the time since the board booted, which no
 * one can set. Schedules follow the time of day, which may be wrong and may step.
 */
export interface Clock extends Timer {
  /** Names this boot: `elapsed()` compares across restarts only while it stays the same. */
  readonly bootId: string;
  /** What to add to `elapsed()` for the time of day, in milliseconds since 1970. */
  offset(): number;
  /** Whether a time server keeps the time of day right. Undefined if that cannot be known. */
  isSynchronized?(): boolean | undefined;
  /** Calls `listener` when the time of day steps, or gains or loses its server, until `signal` aborts. */
  onStep(listener: () => void, signal: AbortSignal): void;
}

/** Both times, read together. */
export interface Moment {
  readonly wall: number;
  readonly elapsed: number;
}

const SMALLEST_STEP_MS = 250;
const STEP_CHECK_MS = 10 * SECOND;

/** Returns the board's own clock. */
export function systemClock(): Clock {
  const { bootId, uptime } = readBoot();
  const origin = uptime - performance.now();
  const elapsed = (): number => Math.floor(origin + performance.now());
  // It moves only for a real step, or every reported time would jitter.
  let steady = Date.now() - elapsed();
  const offset = (): number => {
    const actual = Date.now() - elapsed();
    if (Math.abs(actual - steady) > SMALLEST_STEP_MS) steady = actual;
    return steady;
  };
  return {
    bootId,
    elapsed,
    offset,
    sleep: systemTimer.sleep,
    isSynchronized: isClockSynchronized,
    onStep(listener: () => void, signal: AbortSignal): void {
      const read = (): string => `${offset()} ${isClockSynchronized()}`;
      let known = read();
      const watch = setInterval(() => {
        const before = known;
        if ((known = read()) !== before) listener();
      }, STEP_CHECK_MS);
      signal.addEventListener("abort", () => clearInterval(watch));
    },
  };
}

function readBoot(): { bootId: string; uptime: number } {
  try {
    return {
      bootId: readKernelFile("/proc/sys/kernel/random/boot_id").trim(),
      uptime: parseFloat(readKernelFile("/proc/uptime")) * SECOND,
    };
  } catch {
    // Every start then counts as a boot, which is the careful reading.
    return { bootId: crypto.randomUUID(), uptime: 0 };
  }
}
