/**
 * Writes docs/panel-list.md from the panels' descriptions.
 *
 * @module
 */
import type { Panel } from "../drivers/panel.ts";
import { PANELS } from "../drivers/panels/mod.ts";

/** Where the list is kept. */
export const PANEL_LIST = new URL("../docs/panel-list.md", import.meta.url);

const INTRODUCTION = `# The list of panels

<!-- Written by \`deno run -A tools/panel_list.ts\`. Do not edit. -->

Placard drives these ${PANELS.length} panels. **None has been tested on hardware.** The last column says what
each one's sequences rest on: its own datasheet, the traffic of its maker's driver, or both.
[Panels](panels.md) explains the checks, and names the panels that are left out.

The size is that at rotation 0. A figure marked * is assumed, as no published one was found. A
partial refresh in brackets is used only with \`care.partial = true\`. "Sensor" marks the panels whose
temperature can be read.`;

const SECTIONS = {
  "solomon": "Solomon controllers",
  "ultrachip": "UltraChip controllers",
  "four-colour": "Four inks",
  "colour": "Six and seven inks",
};

const EVIDENCE = { datasheet: "datasheet", traffic: "maker's traffic", both: "both" };
const HEADINGS = ["Id", "Sold as", "Size", "Inks", "Controller", "Refreshes"]
  .concat("Full refresh", "Time-out", "Range", "Clock", "Rests on");

function rowOf(panel: Panel): string[] {
  const { operatingCelsius: { min, max }, colors } = panel;
  const mark = (isAssumed: boolean): string => isAssumed ? " \\*" : "";
  return [
    `\`${panel.id}\``,
    panel.name,
    `${panel.width}x${panel.height}`,
    colors.length > 4 ? String(colors.length) : colors.slice(1).join(", "),
    (panel.controller ?? "unknown") + (panel.readable ? ", sensor" : ""),
    panel.refreshes.map((kind) =>
      kind === "partial" && !panel.partialByDefault ? `(${kind})` : kind
    )
      .join(", "),
    `${Number((panel.waveforms.full.typicalMs / 1000).toFixed(1))} s${mark(panel.isTimeAssumed)}`,
    `${panel.busyTimeoutMs / 1000} s`,
    `${min} to ${max} °C${mark(panel.isRangeAssumed)}`,
    `${panel.board.spiHz / 1e6} MHz`,
    EVIDENCE[panel.evidence ?? "traffic"],
  ];
}

function table(rows: readonly string[][]): string {
  const [head, ...body] = rows.map((row) => `| ${row.join(" | ")} |`);
  const rule = `|${" --- |".repeat(rows[0]!.length)}`;
  return ["<!-- deno-fmt-ignore -->", head, rule, ...body].join("\n");
}

/** The text of the page. */
export function panelList(): string {
  const panels = PANELS.toSorted((a, b) => a.inches - b.inches || (a.id < b.id ? -1 : 1));
  const sections = Object.entries(SECTIONS).flatMap(([name, title]) => [
    `## ${title}`,
    table([HEADINGS, ...panels.filter(({ family }) => family.name === name).map(rowOf)]),
  ]);
  const departures = Map.groupBy(
    panels.flatMap(({ id, departures = [] }) => departures.map((text) => ({ id, text }))),
    ({ text }) => text,
  );
  return [
    INTRODUCTION,
    ...sections,
    "## Departures from the makers' drivers",
    "These come on top of [the departures of all panels](panels.md#departures-from-the-makers-drivers).",
    table([
      ["Panels", "Departure"],
      ...Array.from(departures, ([text, of]) => [of.map(({ id }) => `\`${id}\``).join(", "), text]),
    ]),
  ].join("\n\n") + "\n";
}

if (import.meta.main) await Deno.writeTextFile(PANEL_LIST, panelList());
