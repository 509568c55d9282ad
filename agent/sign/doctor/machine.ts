import { readKernelFile } from "../../../drivers/linux/kernel_file.ts";
import { failed, type Finding, ok, warning } from "./finding.ts";

/** Placard is younger than this, so a clock that reads earlier has not been set. */
const EARLIEST_YEAR = 2026;
const SET_CLOCK = 'Connect the board to a network, and run "sudo timedatectl set-ntp true"';

/** Checks that this kind of machine can drive a panel. */
export function checkArchitecture({ os, arch }: { os: string; arch: string }): Finding {
  const name = "architecture";
  if (os !== "linux") {
    const fix = "Run this on the board, which needs 64-bit Linux, or use --simulate";
    return failed(name, `${os} cannot drive a panel`, fix);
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
