import type { Panel } from "./panel.ts";
import { PANELS } from "./panels/mod.ts";

/** An Inky's EEPROM: its I2C address, and how many bytes to read from the two-byte offset 0. */
export const INKY_EEPROM = { address: 0x50, length: 29 } as const;

/** What an Inky's EEPROM says. */
export interface InkyEeprom {
  readonly width: number;
  readonly height: number;
  readonly color: number;
  readonly variant: number;
}

/** Takes the figures from the EEPROM's first bytes. */
export function parseInkyEeprom(bytes: Uint8Array): InkyEeprom {
  const at = (index: number): number => bytes[index] ?? 0;
  return { width: at(0) | at(1) << 8, height: at(2) | at(3) << 8, color: at(4), variant: at(6) };
}

/**
 * Returns the panel that an EEPROM names, if it is supported. The size is no guide, as some
 * 250x122 pHATs report 212x104.
 */
export function findInkyPanel(
  { variant, color }: Pick<InkyEeprom, "variant" | "color">,
): Panel | undefined {
  return PANELS.find(({ family, board: { eeprom } }) =>
    // Black, red and yellow panels take different voltages, so there the two figures must agree.
    eeprom?.variants.includes(variant) && (eeprom.color === color || family.name !== "solomon")
  );
}
