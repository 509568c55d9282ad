import type { Panel } from "../../drivers/panel.ts";
import { searchPanels } from "../../drivers/panels/search.ts";
import { quote } from "../../schemas/nearest.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { JSON_FLAG } from "./flags.ts";
import { formatTable, print, printJson, tell } from "./terminal.ts";

export const command: CliCommand = defineCommand({
  usage: "[WORD...] [--json]",
  flags: JSON_FLAG,
  operands: Infinity,
  examples: [
    "placard panels",
    "placard panels 7.5 v2",
    "placard panels 800x480 red",
    "placard panels inky impression",
  ],
  run({ json }, words): number {
    const query = words.join(" ");
    const panels = searchPanels(query);
    if (json) printJson(panels.map(describe));
    else if (panels.length > 0) printTable(panels);
    if (panels.length > 0) return 0;
    tell(`No panel matches ${quote(query)}; try its size alone, such as 7.5 or 800x480`);
    return 1;
  },
});

function describe(panel: Panel): object {
  const { id, name, width, height, colors, refreshes, inches } = panel;
  return {
    id,
    name,
    width,
    height,
    colors,
    refreshes,
    operating_celsius: panel.operatingCelsius,
    operating_celsius_assumed: panel.isRangeAssumed,
    inches,
    family: panel.family.name,
    controller: panel.controller ?? null,
    board: panel.board.name,
  };
}

function printTable(panels: readonly Panel[]): void {
  const bySize = panels.toSorted((a, b) => a.inches - b.inches || (a.id < b.id ? -1 : 1));
  print(formatTable([
    ["ID", "SIZE", "INK", "REFRESHES", "RANGE", "NAME"],
    ...bySize.map(({ operatingCelsius: { min, max }, ...panel }) => [
      panel.id,
      `${panel.width}x${panel.height}`,
      panel.colors.filter((color) => color !== "white").join(", "),
      panel.refreshes.join(", "),
      `${min} to ${max} °C${panel.isRangeAssumed ? " *" : ""}`,
      panel.name,
    ]),
  ]));
  if (panels.some(({ isRangeAssumed }) => isRangeAssumed)) {
    tell("\n* Assumed, as no published range was found");
  }
}
