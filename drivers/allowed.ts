import type { Panel } from "./panel.ts";
import { PanelError } from "./panel_error.ts";

/** Throws unless the command is on the panel's list. No list can admit what its family forbids. */
export function assertAllowed(panel: Panel, command: number, data?: Uint8Array): void {
  const isListed = command === panel.noOperation || panel.commands.includes(command);
  const isForbidden = panel.family.forbidden.some(([forbidden, firstByte]) =>
    command === forbidden && (firstByte === undefined || firstByte === data?.[0])
  );
  if (isListed && !isForbidden) return;
  const code = command.toString(16).padStart(2, "0");
  throw new PanelError(`Command 0x${code} is not allowed on panel "${panel.id}"`);
}
