import type { Panel } from "../../../drivers/panel.ts";
import { shortestRefreshMs } from "../../../drivers/refresh_time.ts";

/** The board, the panel and its faults. The last three can be set only at boot. */
export interface RigParameters {
  wiring?: "waveshare" | "inky" | "amlogic" | "rockchip";
  active_low?: boolean;
  gpio_cs?: boolean;
  variant?: number;
  colour?: number;
  refuse_bias?: boolean;
  stuck?: boolean;
  unplugged?: boolean;
  nine_bit?: boolean;
  refresh_ms?: number;
  celsius?: number;
  label?: string;
  decoys?: number;
  write_only?: boolean;
}

const SOUND_HAT: RigParameters = {
  wiring: "waveshare",
  active_low: false,
  gpio_cs: false,
  variant: 0,
  refuse_bias: false,
  stuck: false,
  unplugged: false,
  nine_bit: false,
};

/** Returns a short `refresh_ms` that the driver still accepts from this panel. */
export function refreshMsFor(panel: Panel): number {
  return shortestRefreshMs(panel, "full") + 250;
}

export function formatParameter(value: string | number | boolean): string {
  return String(typeof value === "boolean" ? Number(value) : value);
}

/** Returns the guest's commands for a sound Solomon panel on a Waveshare HAT, but for `changes`. */
export function setUpRig(changes: RigParameters): string {
  return Object.entries({ ...SOUND_HAT, ...changes })
    .map(([name, value]) => `set_rig ${name} ${formatParameter(value)}`).join("; ");
}
