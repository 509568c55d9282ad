import { PanelError } from "../panel_error.ts";
import { explain } from "./explain.ts";
import type { GpioChip, Gpiod } from "./gpio.ts";
import { listDirectory } from "./libc.ts";

/** The chips behind the 40-pin header: Pi 5, Pi 4, and all before. Their numbers vary by kernel. */
const HEADER_LABELS: readonly string[] = ["pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835"];
const CHIP_NAME = /^gpiochip\d+$/;

/** The GPIO chips that a wiring names, each opened once however it is named. */
export class Chips implements Disposable {
  readonly #gpiod: Gpiod;
  readonly #byName = new Map<string | undefined, GpioChip>();

  constructor(gpiod: Gpiod) {
    this.#gpiod = gpiod;
  }

  /** Those opened so far. */
  get all(): GpioChip[] {
    return [...new Set(this.#byName.values())];
  }

  /** Returns the chip that {@linkcode findChip} finds. */
  get(name: string | undefined, key?: string): GpioChip {
    const known = this.#byName.get(name);
    if (known) return known;
    const chip = findChip(this.#gpiod, name, key);
    const twin = this.all.find(({ path }) => path === chip.path);
    if (twin) chip.close();
    this.#byName.set(name, twin ?? chip);
    return twin ?? chip;
  }

  [Symbol.dispose](): void {
    for (const chip of this.all) chip.close();
    this.#byName.clear();
  }
}

/** Tells whether a chip is the one behind a Raspberry Pi's header. */
export function isHeaderChip({ label }: GpioChip): boolean {
  return HEADER_LABELS.includes(label);
}

/**
 * Opens the chip with this label, name, number or path; by default, that of a Raspberry Pi's header.
 * An error asks for the name to be changed in `key`.
 */
export function findChip(gpiod: Gpiod, wanted?: string, key = "wiring.gpio_chip"): GpioChip {
  if (wanted?.startsWith("/")) return openChip(gpiod, wanted, key);
  if (wanted && CHIP_NAME.test(wanted)) return openChip(gpiod, `/dev/${wanted}`, key);
  if (wanted && /^\d+$/.test(wanted)) return openChip(gpiod, `/dev/gpiochip${wanted}`, key);

  const labels = wanted ? [wanted] : HEADER_LABELS;
  const others: string[] = [];
  let failure: unknown;
  for (const name of listDirectory("/dev").filter((name) => CHIP_NAME.test(name)).sort()) {
    try {
      const chip = openChip(gpiod, `/dev/${name}`, key);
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
    ? `set ${key} to one of: ${others.join(", ")}`
    : "there is no /dev/gpiochip* at all; without a panel, use --simulate";
  throw new PanelError(`Cannot find ${sought}; ${fix}`);
}

function openChip(gpiod: Gpiod, path: string, key: string): GpioChip {
  try {
    return gpiod.openChip(path);
  } catch (error) {
    throw explain(error, {
      group: "gpio",
      missing: `check ${key}`,
      otherwise: "check that it is a GPIO chip",
    });
  }
}
