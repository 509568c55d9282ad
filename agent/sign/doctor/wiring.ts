import { Buffer } from "node:buffer";
import { userInfo } from "node:os";
import { libc, listDirectory, openFile, SystemError } from "../../../drivers/linux/libc.ts";
import {
  assertLineFree,
  Chips,
  formatPin,
  loadGpiod,
  type LocatedLine,
  locateLines,
} from "../../../drivers/linux/mod.ts";
import { PanelInUseError } from "../../../drivers/panel_error.ts";
import type { Config } from "../../../schemas/config.ts";
import { quote } from "../../../schemas/nearest.ts";
import { boardOf } from "../../config/hardware.ts";
import { checkInky } from "./inky.ts";
import { failed, failedOn, type Finding, ok, skipped, warning } from "./finding.ts";

/** The checks of {@linkcode checkWiring}, in their order. */
export const WIRING_CHECKS = [
  "spi",
  "permissions",
  "libgpiod",
  "gpio-chip",
  "lines",
  "inky",
] as const;

/** The kernel cuts a line's label to this. */
const LABEL_BYTES = 31;
const ENABLE_SPI = 'Enable SPI. On a Raspberry Pi: "sudo raspi-config nonint do_spi 0", and reboot';
const RESTART = "Restart the sign, if its id has changed";

/** What is known of the way to the panel. */
export interface WiringReport {
  readonly findings: readonly Finding[];
  /** Whether the sign itself holds the lines. */
  readonly isHeld: boolean;
  /** The configuration, with the panel's id in place of "inky" if that was found. */
  readonly config?: Config | undefined;
}

/** Checks each step on the way to the panel, and changes nothing: the sign may be running. */
export function checkWiring(config: Config, isStateInUse: boolean): WiringReport {
  const { spi } = config.wiring;
  const spiError = tryToOpen(spi);
  const denied = spiError?.isDenial ? [{ device: spi, group: "spi" }] : [];
  const gpio: Finding[] = [];
  let report: WiringReport | undefined;
  let step = "libgpiod";
  try {
    const gpiod = loadGpiod();
    gpio.push(ok(step, `Version ${gpiod.version}`));
    step = "gpio-chip";
    using chips = new Chips(gpiod);
    const lines = locateLines(chips, config.wiring, boardOf(config.panel));
    const described = chips.all
      .map(({ path, label, lineCount }) => `${path}, ${quote(label)}, with ${lineCount} lines`);
    gpio.push(ok(step, described.join("\n")));
    step = "lines";
    const inky = checkInky(config, lines);
    report = { ...checkLines(lines, config.id, isStateInUse), config: inky.config };
    gpio.push(...report.findings, inky.finding);
  } catch (error) {
    const { cause } = error as Error;
    if (cause instanceof SystemError && cause.isDenial) {
      denied.push({ device: "the GPIO chips", group: "gpio" });
    } else {
      gpio.push(failedOn(step, error, "check [wiring]"));
    }
  }

  const isAllOpen = !spiError && report !== undefined;
  const permissions = denied.length > 0 || isAllOpen ? [checkPermissions(denied)] : [];
  const found = [checkSpi(spi, spiError), ...permissions, ...gpio];
  const findings = WIRING_CHECKS.flatMap((name) => {
    const own = found.filter(({ check }) => check === name);
    return own.length > 0 ? own : [skipped(name, "It depends on a check that failed")];
  });
  return { isHeld: false, ...report, findings };
}

/** Only opens the device. Setting its mode would disturb a running sign. */
function tryToOpen(path: string): SystemError | undefined {
  try {
    libc().close(openFile(path, "read-write"));
    return undefined;
  } catch (error) {
    if (error instanceof SystemError) return error;
    throw error;
  }
}

function checkSpi(path: string, error: SystemError | undefined): Finding {
  if (!error || error.isDenial) return ok("spi", `${path} is there`);
  const others = listDirectory("/dev").filter((name) => name.startsWith("spidev")).sort()
    .map((name) => `/dev/${name}`);
  const fix = others.length > 0 ? `Set wiring.spi to one of: ${others.join(", ")}` : ENABLE_SPI;
  return failed("spi", error.message, fix);
}

function checkPermissions(denied: readonly { device: string; group: string }[]): Finding {
  const user = userName();
  if (denied.length === 0) return ok("permissions", `The user ${user} may use SPI and GPIO`);
  const groups = denied.map(({ group }) => group).join(",");
  return failed(
    "permissions",
    `The user ${user} may not open ${denied.map(({ device }) => device).join(" or ")}`,
    `Run "sudo usermod -aG ${groups} ${user}" and log in again. If the devices do not belong to ` +
      "those groups, install the package's udev rules and reboot",
  );
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return String(Deno.uid()); // A container's user may have no name.
  }
}

/** Checks that each line is free, or held by this sign. */
export function checkLines(
  lines: readonly LocatedLine[],
  id: string,
  isStateInUse: boolean,
): WiringReport {
  const ownLabel = Buffer.from(`placard:${id}`).toString("utf8", 0, LABEL_BYTES);
  const failures: Finding[] = [];
  let holder: string | undefined;
  for (const line of lines) {
    try {
      assertLineFree(line);
    } catch (error) {
      const label = error instanceof PanelInUseError ? error.holder : "";
      if (label === ownLabel || (isStateInUse && label.startsWith("placard:"))) holder = label;
      else failures.push(failedOn("lines", error, `use GPIO numbers under [wiring]`));
    }
  }
  const isHeld = holder !== undefined;
  if (failures.length > 0) return { findings: failures, isHeld };
  const names = lines.map((line) => `${line.role} ${formatPin(line)}`).join(", ");
  const finding = holder === undefined || holder === ownLabel
    ? ok("lines", `${isHeld ? "Held by this sign" : "Free"}: ${names}`)
    : warning("lines", `Held by ${quote(holder)}: ${names}`, RESTART);
  return { findings: [finding], isHeld };
}
