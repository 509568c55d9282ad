import type { Panel } from "./panel.ts";
import { PanelError } from "./panel_error.ts";

// Each of these changes a panel for ever, or prepares to.
const OTP_COMMANDS: readonly number[] = [0x08, 0x09, 0x28, 0x29, 0x2a, 0x30, 0x36, 0x38, 0x39];

/** Throws unless the command is on the panel's list. No list can admit one that writes the OTP. */
export function assertAllowed(panel: Panel, command: number): void {
  const isListed = command === panel.noOperation || panel.commands.includes(command);
  if (isListed && !OTP_COMMANDS.includes(command)) return;
  const code = command.toString(16).padStart(2, "0");
  throw new PanelError(`Command 0x${code} is not allowed on panel "${panel.id}"`);
}
