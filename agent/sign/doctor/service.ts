import { basename } from "node:path";
import { SECOND } from "../../../schemas/time.ts";
import { type Finding, ok, skipped, warning } from "./finding.ts";

const ANSWER_MS = 20 * SECOND;

/** What systemd knows of a sign's unit. */
export interface Service {
  readonly unit: string;
  readonly isActive: boolean;
  readonly isEnabled: boolean;
  /** The sign's status line, or the reason for its last exit. */
  readonly status: string;
}

/** Returns the unit that reads a file in /etc/placard. */
export function unitOf(file: string): string {
  const name = basename(file, ".toml");
  return name === "placard" ? name : `placard@${name}`;
}

/** Asks systemd about a unit. Resolves to nothing if there is no systemd, or no such unit. */
export async function findService(unit: string): Promise<Service | undefined> {
  try {
    const { stdout } = await new Deno.Command("systemctl", {
      args: ["show", "--property=LoadState,ActiveState,UnitFileState,StatusText", "--", unit],
      signal: AbortSignal.timeout(ANSWER_MS),
    }).output();
    const text = new TextDecoder().decode(stdout);
    const field = (name: string): string => new RegExp(`^${name}=(.*)`, "m").exec(text)?.[1] ?? "";
    if (field("LoadState") !== "loaded") return undefined;
    return {
      unit,
      isActive: field("ActiveState") === "active",
      isEnabled: field("UnitFileState") === "enabled",
      status: field("StatusText"),
    };
  } catch {
    return undefined;
  }
}

/** Checks that the sign runs, and will after the next boot. */
export function checkService(service: Service | undefined): Finding {
  if (!service) return skipped("service", "No systemd unit reads this configuration");
  const { unit, isActive, isEnabled, status } = service;
  const fix = `sudo systemctl ${isEnabled ? "start" : "enable --now"} ${unit}`;
  if (!isActive) return warning("service", `${unit} is not running`, fix);
  if (!isEnabled) return warning("service", `${unit} will not start at the next boot`, fix);
  return ok("service", `${unit} is running. ${status}`);
}
