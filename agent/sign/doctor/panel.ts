import { Display } from "../../../drivers/display.ts";
import type { Panel } from "../../../drivers/panel.ts";
import type { Port } from "../../../drivers/port.ts";
import type { Config } from "../../../schemas/config.ts";
import { NO_READ_BACK, requirePanel } from "../../config/hardware.ts";
import { STATUS_WORDS } from "../systemd.ts";
import { failedOn, type Finding, ok, skipped, warning } from "./finding.ts";
import type { Service } from "./service.ts";

const CHECK_WIRES = "check the ribbon cable, and the wires against [wiring]";
const OR_INKY = 'For a Pimoroni Inky, set panel = "inky"';
const WITHOUT_READ_BACK = 'Remove read_back, and take the temperature from a "file" or a "topic"';

/** Wakes the panel, sees that BUSY answers, and puts it to sleep. The screen is left alone. */
export async function probePanel(
  config: Config,
  open: (panel: Panel) => Port & { readonly canRead?: boolean },
): Promise<Finding> {
  const panel = requirePanel(config.panel);
  let display: Display | undefined;
  try {
    const port = open(panel);
    const readBack = config.wiring.read_back && port.canRead !== false;
    display = new Display(panel, port, { readBack });
    await display.probe();
    const reading = readBack ? `, and it reads ${await display.readTemperature()} °C` : "";
    await display.close();
    if (readBack === config.wiring.read_back) return ok("panel", `BUSY answers${reading}`);
    return warning("panel", `BUSY answers. ${NO_READ_BACK}`, WITHOUT_READ_BACK);
  } catch (error) {
    // The first error is the one that says what is wrong.
    await display?.close().catch(() => {});
    const finding = failedOn("panel", error, CHECK_WIRES);
    // With I2C off, an Inky looks like any panel that does not answer.
    return panel.board.name === "inky"
      ? finding
      : { ...finding, mend: `${finding.mend}. ${OR_INKY}` };
  }
}

/** A running sign owns the panel, so its own word is taken. */
export function askAboutPanel(service: Service | undefined): Finding {
  const knowsPanel = service?.isActive &&
    [STATUS_WORDS.connected, STATUS_WORDS.disconnected].some((w) => service.status.startsWith(w));
  if (!knowsPanel) return skipped("panel", "The running sign has it; stop that to check it");
  const screen = service.status.slice(service.status.indexOf(". ") + ". ".length);
  if (!screen.startsWith(STATUS_WORDS.fault)) return ok("panel", "The running sign has no fault");
  return failedOn("panel", screen.slice(STATUS_WORDS.fault.length), CHECK_WIRES);
}
