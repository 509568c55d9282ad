import { readKernelFile } from "../../../drivers/linux/kernel_file.ts";
import { failed, type Finding, ok, warning } from "./finding.ts";

/** Placard is younger than this, so a clock that reads earlier has not been set. */
const EARLIEST_YEAR = 2026;
// The kernel's struct timex. Its error grows to 16 s when nothing corrects the clock.
const TIMEX = { size: 208, maxError: 24, unsynchronizedUs: 16_000_000n } as const;
const SET_CLOCK = 'Connect the board to a network, and run "sudo timedatectl set-ntp true"';

/** Checks that this kind of machine can drive a panel. */
export function checkArchitecture({ os, arch }: { os: string; arch: string }): Finding {
  const name = "architecture";
  if (os !== "linux") {
    const mend = "Run this on the board, which needs 64-bit Linux, or use --simulate";
    return failed(name, `${os} cannot drive a panel`, mend);
  }
  return ok(name, [`64-bit Linux on ${arch}`, boardModel()].filter(Boolean).join(", "));
}

function boardModel(): string | undefined {
  try {
    return readKernelFile("/proc/device-tree/model").replaceAll("\0", "");
  } catch {
    return undefined; // A PC has no device tree.
  }
}

/** Checks the time of day, on which schedules and certificates depend. */
export function checkClock(now: Temporal.ZonedDateTime, isSynchronized?: boolean): Finding {
  const time = now.toPlainDateTime().toString({ smallestUnit: "minute" }).replace("T", " ");
  const reading = `${time} in ${now.timeZoneId}`;
  if (now.year < EARLIEST_YEAR) return failed("clock", `It is not set: ${reading}`, SET_CLOCK);
  if (isSynchronized === false) {
    return warning("clock", `${reading}, but no time server keeps it right`, SET_CLOCK);
  }
  return ok("clock", reading);
}

/** Asks the kernel whether anything, such as NTP, keeps the clock right. */
export function isClockSynchronized(): boolean | undefined {
  if (Deno.build.os !== "linux") return undefined;
  const libc = Deno.dlopen("libc.so.6", { adjtimex: { parameters: ["buffer"], result: "i32" } });
  const timex = new DataView(new ArrayBuffer(TIMEX.size));
  const isKnown = libc.symbols.adjtimex(timex) !== -1;
  libc.close();
  return isKnown ? timex.getBigInt64(TIMEX.maxError, true) < TIMEX.unsynchronizedUs : undefined;
}
