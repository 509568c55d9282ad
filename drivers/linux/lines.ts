import type { Board } from "../board.ts";
import { PanelError, PanelInUseError } from "../panel_error.ts";
import type { Chips } from "./chips.ts";
import type { GpioChip, InputLine, InputOptions } from "./gpio.ts";
import { Errno, SystemError } from "./libc.ts";
import { formatPin, type WiredLine, wiredLines, type Wiring } from "./wiring.ts";

/** A wired line, with the chip that it was found on. */
export interface LocatedLine extends WiredLine {
  readonly chip: GpioChip;
}

/**
 * Finds the lines that a port must hold. It leaves out a chip select that the SPI driver already
 * moves, and in 3-wire mode a DC whose line has another role. Throws if two others are the same.
 */
export function locateLines(chips: Chips, wiring: Wiring, board: Board): LocatedLine[] {
  const all = wiredLines(wiring, board).map((wired) => ({
    ...wired,
    chip: wired.chipName === undefined
      ? chips.get(wiring.gpio_chip)
      : chips.get(wired.chipName, `the chip in wiring.${wired.role}`),
  }));
  const lines = all.filter((line) =>
    !(line.role === "dc" && wiring.spi_mode === "3-wire" && findTwin(all, line)) &&
    !(line.role === "chip_select" && isMovedBySpiDriver(line, wiring.spi))
  );
  for (const line of lines) {
    const twin = findTwin(lines, line);
    if (!twin) continue;
    throw new PanelError(
      `wiring.${line.role} and wiring.${twin.role} are both GPIO ${formatPin(line)}`,
    );
  }
  return lines;
}

function findTwin(lines: readonly LocatedLine[], one: LocatedLine): LocatedLine | undefined {
  return lines.find((other) => other !== one && other.chip === one.chip && other.line === one.line);
}

/** The kernel labels the line "spi0 CS0" for /dev/spidev0.0; older ones, with the driver's name. */
function isMovedBySpiDriver({ chip, line }: LocatedLine, device: string): boolean {
  const holder = line < chip.lineCount && chip.holderOf(line) || "";
  const [, bus, select] = /^spi(\d+) CS(\d+)$/.exec(holder) ?? [];
  return bus ? device.endsWith(`spidev${bus}.${select}`) : holder.startsWith("spi-");
}

/** Throws unless the chip has the line and nothing holds it. */
export function assertLineFree(located: LocatedLine): void {
  const { chip, role, line } = located;
  const subject = `Cannot use GPIO ${formatPin(located)} for wiring.${role}`;
  if (!Number.isInteger(line) || line < 0 || line >= chip.lineCount) {
    throw new PanelError(`${subject}: "${chip.label}" has lines 0 to ${chip.lineCount - 1}`);
  }
  const consumer = chip.holderOf(line);
  if (consumer === undefined) return;
  const holder = consumer || "the kernel";
  throw new PanelInUseError(
    `${subject}: it is in use by "${holder}"; stop that, or wire the panel to another line`,
    holder,
  );
}

/**
 * Holds an input with as much as its chip and the kernel give: Amlogic's chips have no interrupts,
 * and so no edge events, and a bias needs Linux 5.5.
 */
export function requestInput(
  { chip, line }: LocatedLine,
  bias: InputOptions["bias"],
  consumer: string,
): InputLine {
  const wishes: InputOptions[] = [
    { bias, edges: true },
    { bias: undefined, edges: true },
    { bias, edges: false },
  ];
  for (const options of wishes) {
    try {
      return chip.requestInput(line, options, consumer);
    } catch (error) {
      // The errno for what is lacking varies with the kernel and the version of libgpiod.
      if (!(error instanceof SystemError) || error.errno === Errno.EBUSY) throw error;
    }
  }
  return chip.requestInput(line, { bias: undefined, edges: false }, consumer);
}
