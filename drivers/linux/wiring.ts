import type { Board } from "../board.ts";
import type { Panel } from "../panel.ts";
import { PanelError } from "../panel_error.ts";

/** A line of the wiring's `gpio_chip`, or `"CHIP:LINE"`. */
export type Pin = number | string;

/** How a panel is connected. The pins and the clock that are left out are those of its board. */
export interface Wiring {
  /** The spidev device. */
  spi: string;
  spi_mode: "4-wire" | "3-wire";
  /** Whether to read from SDA, if the board's SPI controller can. */
  read_back: boolean;
  spi_hz?: number | undefined;
  /** A label, name, number or path. By default, the chip of a Raspberry Pi's header. */
  gpio_chip?: string | undefined;
  reset?: Pin | undefined;
  dc?: Pin | undefined;
  busy?: Pin | undefined;
  power?: Pin | false | undefined;
  /** The line to move as chip select, or `false` to leave that to the SPI driver. */
  chip_select?: Pin | false | undefined;
  /** The bus of an Inky's EEPROM, or `false` never to read one. */
  i2c?: string | false | undefined;
}

/** What a GPIO line is for, which is also its key in the wiring. */
export type Role = "reset" | "dc" | "busy" | "power" | "chip_select";

/** One of the wiring's GPIO lines. */
export interface WiredLine {
  readonly role: Role;
  /** The chip that the pin names, if it names one. */
  readonly chipName: string | undefined;
  readonly line: number;
}

const ROLES: readonly Role[] = ["reset", "dc", "busy", "power", "chip_select"];

/** The lines that the wiring names, or that the board has by default. */
export function wiredLines(wiring: Wiring, { pins, chipSelect }: Board): WiredLine[] {
  const defaults = { ...pins, chip_select: chipSelect.by === "gpio" && chipSelect.line };
  return ROLES.flatMap((role) => {
    const pin = wiring[role] ?? defaults[role];
    return pin === false ? [] : [{ role, ...parsePin(role, pin) }];
  });
}

function parsePin(role: Role, pin: Pin): Omit<WiredLine, "role"> {
  if (typeof pin === "number") return { chipName: undefined, line: pin };
  // A label may hold colons too, as "INT34C5:00" does.
  const [, chipName, line] = /^(.+):(\d+)$/.exec(pin) ?? [];
  if (chipName) return { chipName, line: Number(line) };
  throw new PanelError(`wiring.${role} is neither a number nor "CHIP:LINE": "${pin}"`);
}

/** Writes a line as the configuration does. */
export function formatPin({ chipName, line }: WiredLine): string {
  return chipName === undefined ? `${line}` : `${chipName}:${line}`;
}

/** The clock for writes. Throws if the wiring asks for more than the panel allows. */
export function chooseSpiHz(panel: Panel, wiring: Wiring): number {
  const hertz = wiring.spi_hz ?? Math.min(panel.board.spiHz, panel.maxSpiHz);
  if (hertz >= 1 && hertz <= panel.maxSpiHz) return hertz;
  throw new PanelError(
    `Cannot clock panel "${panel.id}" at ${hertz} Hz: wiring.spi_hz may be 1 to ${panel.maxSpiHz}`,
  );
}
