import { findInkyPanel, type InkyEeprom } from "../inky_eeprom.ts";
import type { Panel } from "../panel.ts";
import { PanelError, WrongPanelError } from "../panel_error.ts";
import { isHeaderChip } from "./chips.ts";
import { readInkyEeprom } from "./eeprom.ts";
import { explain } from "./explain.ts";
import { loadGpiod } from "./gpiod.ts";
import { SystemError } from "./libc.ts";
import type { LocatedLine } from "./lines.ts";
import type { Wiring } from "./wiring.ts";

/** The bus on pins 3 and 5 of a Raspberry Pi's header. */
const HEADER_BUS = "/dev/i2c-1";
const INKY_BUSY_LINE = 17;
const NAME_IT = 'set panel to its id from "placard panels"';

/** Returns the panel that an Inky's EEPROM names. Throws a `PanelError` that says what to check. */
export function detectInky({ i2c = HEADER_BUS }: Pick<Wiring, "i2c">): Panel {
  if (i2c === false) {
    throw new WrongPanelError(`wiring.i2c is off, so no Inky is found; ${NAME_IT}`);
  }
  // Its error is the clear one for a system that cannot drive any panel.
  loadGpiod();
  let eeprom: InkyEeprom | undefined;
  try {
    eeprom = readInkyEeprom(i2c);
  } catch (error) {
    const missing = `enable I2C ("sudo raspi-config nonint do_i2c 0" on a Pi), or ${NAME_IT}`;
    throw explain(error, { group: "i2c", missing });
  }
  if (!eeprom) {
    throw new PanelError(
      `No Inky's EEPROM answers on ${i2c}; check that the board is seated on all its pins. ` +
        `The first pHATs have no EEPROM: for those, ${NAME_IT}`,
    );
  }
  const panel = findInkyPanel(eeprom);
  if (panel) return panel;
  throw new WrongPanelError(
    `The board is ${describeUnknown(eeprom)}; if it is a revision of a supported one, ${NAME_IT}`,
  );
}

/**
 * Throws a `WrongPanelError` if an Inky answers, and driving `panel` on these lines could harm it.
 * Otherwise tells whether that could be checked, and what was found.
 */
export function checkForInky(
  panel: Panel,
  { i2c = HEADER_BUS }: Wiring,
  lines: readonly LocatedLine[],
): { isChecked: boolean; detail: string } {
  const unchecked = (detail: string) => ({ isChecked: false, detail });
  const clash = lines.find(({ role, chip, line }) =>
    role !== "busy" && line === INKY_BUSY_LINE && isHeaderChip(chip)
  );
  // On other boards, bus 1 may lead to anything, so it is left alone unless there is cause.
  if (!clash && panel.board.name !== "inky") return unchecked("These lines cannot harm an Inky");
  if (i2c === false) return unchecked("wiring.i2c is off");
  let eeprom: InkyEeprom | undefined;
  try {
    eeprom = readInkyEeprom(i2c);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    return unchecked(`An Inky would go unrecognised. ${error.message}`);
  }
  if (!eeprom) return { isChecked: true, detail: `No Inky answers on ${i2c}` };

  const found = findInkyPanel(eeprom);
  const board = `The board is ${found ? `an ${found.id}` : describeUnknown(eeprom)}`;
  if (clash) {
    throw new WrongPanelError(
      `${board}, and wiring.${clash.role} would drive GPIO ${clash.line} against its BUSY; ` +
        `set panel = "inky", and no pins under [wiring]`,
    );
  }
  if (found && found.id !== panel.id) {
    throw new WrongPanelError(
      `${board}, not an ${panel.id}; set panel = "inky", or wiring.i2c = false if its EEPROM is wrong`,
    );
  }
  return { isChecked: found !== undefined, detail: board };
}

function describeUnknown({ variant, color }: InkyEeprom): string {
  return `an Inky that is not supported (display variant ${variant}, colour ${color})`;
}
