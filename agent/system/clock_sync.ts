import { readKernelFile } from "../../drivers/linux/kernel_file.ts";

// The kernel's struct timex. Its error grows to 16 s when nothing corrects the clock.
const TIMEX = { size: 208, maxError: 24, unsynchronizedUs: 16_000_000n } as const;
const SYMBOLS = { adjtimex: { parameters: ["buffer"], result: "i32" } } as const;
const TIMESYNCD_MARK = "/run/systemd/timesync/synchronized";

let libc: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;

/** Tells whether anything, such as NTP, keeps the clock right. Undefined if that cannot be known. */
export function isClockSynchronized(): boolean | undefined {
  if (Deno.build.os !== "linux") return undefined;
  const timex = new DataView(new ArrayBuffer(TIMEX.size));
  if ((libc ??= Deno.dlopen("libc.so.6", SYMBOLS)).symbols.adjtimex(timex) !== -1) {
    return timex.getBigInt64(TIMEX.maxError, true) < TIMEX.unsynchronizedUs;
  }
  // A unit with ProtectClock may not even ask.
  try {
    readKernelFile(TIMESYNCD_MARK);
    return true;
  } catch {
    return false;
  }
}
