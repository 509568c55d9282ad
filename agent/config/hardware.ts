import type { Board } from "../../drivers/board.ts";
import { formatPin, wiredLines } from "../../drivers/linux/wiring.ts";
import type { Panel } from "../../drivers/panel.ts";
import { findPanel, PANELS } from "../../drivers/panels/mod.ts";
import type { Config } from "../../schemas/config.ts";
import { didYouMean, quote } from "../../schemas/nearest.ts";
import { type Problem, Rejection } from "../../schemas/problem.ts";
import { asUsage } from "../system/usage_error.ts";

/** The value of `panel` that leaves the id to an Inky's EEPROM. */
export const ANY_INKY = "inky";
export const NO_SIMULATED_EEPROM =
  `The simulator has no EEPROM for panel = "${ANY_INKY}"; give --panel an id from "placard panels"`;
export const NO_READ_BACK = "This board's SPI cannot read from SDA, so wiring.read_back is off";

/**
 * Returns the panel with this id.
 *
 * @throws {Rejection} that names the nearest id.
 */
export function requirePanel(id: string): Panel {
  const panel = findPanel(id);
  if (panel) return panel;
  const list = '"placard panels" lists the ids';
  if (id === ANY_INKY) {
    throw Rejection.at("panel", `Only the board itself can tell which Inky it is; ${list}`);
  }
  const ids = PANELS.map((known) => known.id);
  const hint = didYouMean(id, [...ids, ANY_INKY]) || `; ${list}, such as ${ids[0]}`;
  const fault = id === "" ? "Missing: no panel is named" : `Unknown panel ${quote(id)}`;
  throw Rejection.at("panel", fault + hint);
}

/** Returns the board whose pins a value of `panel` has by default. All Inkys have the same. */
export function boardOf(id: string): Board {
  if (id !== ANY_INKY) return requirePanel(id).board;
  return PANELS.find(({ board }) => board.name === "inky")!.board;
}

/** Throws a {@linkcode Rejection} if the configuration asks what its panel cannot do. */
export function checkHardware(config: Config): void {
  const problems = [
    ...config.panel === ANY_INKY ? [] : findPanelProblems(config),
    ...findSharedLines(config),
  ];
  if (problems.length > 0) throw new Rejection(problems);
}

/** Returns the configuration for the panel that an Inky's EEPROM has named, checked against it. */
export function withPanel(config: Config, { id }: Panel): Config {
  const named = { ...config, panel: id };
  asUsage(() => checkHardware(named));
  return named;
}

function findPanelProblems({ panel: id, wiring, care, temperature }: Config): Problem[] {
  const panel = requirePanel(id);
  const problems: Problem[] = [];
  const refuse = (path: string, message: string): void => void problems.push({ path, message });

  if (wiring.spi_mode === "3-wire" && panel.noOperation === undefined) {
    refuse("wiring.spi_mode", `The ${id} needs "4-wire", here and on its board's switch`);
  }
  if (wiring.spi_hz !== undefined && wiring.spi_hz > panel.maxSpiHz) {
    refuse("wiring.spi_hz", `The ${id} takes at most ${panel.maxSpiHz} Hz, not ${wiring.spi_hz}`);
  }
  if (wiring.read_back && !panel.readable) refuse("wiring.read_back", `The ${id} cannot be read`);
  if (temperature.source === "panel" && !panel.readable) {
    refuse("temperature.source", `The ${id} cannot be read; use "file" or "topic"`);
  } else if (temperature.source === "panel" && !wiring.read_back) {
    refuse("temperature.source", "Reading the panel needs read_back = true under [wiring]");
  }
  if (care.partial && !panel.refreshes.includes("partial")) {
    refuse("care.partial", `The ${id} has no partial refresh`);
  }
  return problems;
}

function findSharedLines({ panel, wiring }: Config): Problem[] {
  const lines = wiredLines(wiring, boardOf(panel))
    .filter(({ role }) => role !== "dc" || wiring.spi_mode !== "3-wire");
  return lines.flatMap((line) => {
    const owner = lines.find((other) => formatPin(other) === formatPin(line))!;
    if (owner === line) return [];
    const message = `Line ${formatPin(line)} is already wiring.${owner.role}`;
    return [{ path: `wiring.${line.role}`, message }];
  });
}
