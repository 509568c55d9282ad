import { PanelError } from "../panel_error.ts";
import { explain } from "./explain.ts";
import type { GpioChip, Gpiod } from "./gpio.ts";
import { listDirectory } from "./libc.ts";

/** The chips behind the 40-pin header: Pi 5, Pi 4, and all before. Their numbers vary by kernel. */
const HEADER_LABELS: readonly string[] = ["pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835"];
const CHIP_NAME = /^gpiochip\d+$/;
const ADVICE = {
  group: "gpio",
  missing: "check wiring.gpio_chip",
  otherwise: "check that it is a GPIO chip",
};

/** Opens the chip with this label, name or path; by default, that of a Raspberry Pi's header. */
export function findChip(gpiod: Gpiod, wanted?: string): GpioChip {
  if (wanted?.startsWith("/")) return openChip(gpiod, wanted);
  if (wanted && CHIP_NAME.test(wanted)) return openChip(gpiod, `/dev/${wanted}`);

  const labels = wanted ? [wanted] : HEADER_LABELS;
  const others: string[] = [];
  let failure: unknown;
  for (const name of listDirectory("/dev").filter((name) => CHIP_NAME.test(name)).sort()) {
    try {
      const chip = openChip(gpiod, `/dev/${name}`);
      if (labels.includes(chip.label)) return chip;
      others.push(`${name} "${chip.label}"`);
      chip.close();
    } catch (error) {
      // A chip that cannot be opened matters only if no other is the right one.
      failure ??= error;
    }
  }
  if (failure) throw failure;
  const sought = wanted ? `a GPIO chip labelled "${wanted}"` : "a Raspberry Pi's GPIO chip";
  const fix = others.length > 0
    ? `set wiring.gpio_chip to one of: ${others.join(", ")}`
    : "there is no /dev/gpiochip* at all; without a panel, use --simulate";
  throw new PanelError(`Cannot find ${sought}; ${fix}`);
}

function openChip(gpiod: Gpiod, path: string): GpioChip {
  try {
    return gpiod.openChip(path);
  } catch (error) {
    throw explain(error, ADVICE);
  }
}
