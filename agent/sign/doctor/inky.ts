import { checkForInky, detectInky, type LocatedLine } from "../../../drivers/linux/mod.ts";
import type { Config } from "../../../schemas/config.ts";
import { ANY_INKY, requirePanel, withPanel } from "../../config/hardware.ts";
import { failedOn, type Finding, ok, skipped } from "./finding.ts";

/**
 * Checks the configuration against an Inky's EEPROM, if one answers. Unless that fails, it also
 * returns the configuration with the panel's own id.
 */
export function checkInky(
  given: Config,
  lines: readonly LocatedLine[],
): { finding: Finding; config?: Config } {
  try {
    const config = given.panel === ANY_INKY ? withPanel(given, detectInky(given.wiring)) : given;
    const { isChecked, detail } = checkForInky(requirePanel(config.panel), config.wiring, lines);
    return { finding: (isChecked ? ok : skipped)("inky", detail), config };
  } catch (error) {
    return { finding: failedOn("inky", error, "correct the configuration") };
  }
}
