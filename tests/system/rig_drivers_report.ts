// What the scripts of rig_drivers_test.ts share inside the rig.
import { Display, openLinuxPort } from "../../drivers/mod.ts";
import type { Panel, PanelError, PanelInUseError, Wiring } from "../../drivers/mod.ts";
import { HAT, readRig, shell } from "./rig/guest.ts";
import { refreshMsFor } from "./rig/parameters.ts";

/** What happened in each case, by its name. */
export const report: Record<string, unknown> = {};

export async function note(name: string, work: () => unknown) {
  try {
    report[name] = { value: await work() };
  } catch (error) {
    const { name: kind, message, driven, holder } = error as PanelError & PanelInUseError;
    report[name] = { error: kind, message, driven, holder };
  }
}

export async function withDisplay<T>(
  panel: Panel,
  wiring: Partial<Wiring>,
  work: (display: Display) => Promise<T>,
) {
  const refreshMs = String(refreshMsFor(panel));
  if (readRig("refresh_ms") !== refreshMs) shell(`set_rig refresh_ms ${refreshMs}`);
  const port = openLinuxPort(panel, { ...HAT, ...wiring }, "placard:first");
  const display = new Display(panel, port, { keepRam: true, readBack: port.canRead });
  try {
    return await work(display);
  } finally {
    await display.close();
  }
}
