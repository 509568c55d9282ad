// For Deno scripts that run inside the rig.
import { readKernelFile } from "../../../drivers/linux/kernel_file.ts";
import type { Wiring } from "../../../drivers/mod.ts";

/** A HAT on its board's own pins. */
export const HAT: Wiring = { spi: "/dev/spidev0.0", spi_mode: "4-wire", read_back: false };

/** Reads one of the rig's parameters. Throws anywhere but in the rig. */
export function readRig(name: string): string {
  return readKernelFile(`/sys/module/epdrig/parameters/${name}`).trim();
}

/** Runs a Bash script that may use the functions of guest.sh. Throws if it fails. */
export function shell(script: string): void {
  const { success } = new Deno.Command("bash", {
    args: ["-ec", `. tests/system/rig/guest.sh; ${script}`],
    stderr: "inherit",
  }).outputSync();
  if (!success) throw new Error(`Failed: ${script}`);
}
