// The register values, pauses and waveform tables in this folder are the makers' own, as sent by
// Waveshare's e-Paper library and Pimoroni's Inky library. Both are published under MIT terms.
import { definePanel, type Panel } from "../panel.ts";
import { COLOUR_PANELS } from "./colour.ts";
import { FOUR_COLOUR_PANELS } from "./four_colour.ts";
import { INKY_COLOUR_PANELS } from "./inky_colour.ts";
import { INKY_SOLOMON_PANELS } from "./inky_solomon.ts";
import { SOLOMON_PANELS } from "./solomon.ts";
import { SOLOMON_DATASHEET_PANELS } from "./solomon_datasheet.ts";
import { SOLOMON_RED_PANELS } from "./solomon_red.ts";
import { ULTRACHIP_PANELS } from "./ultrachip.ts";
import { ULTRACHIP_RED_PANELS } from "./ultrachip_red.ts";

/** Every supported panel. */
export const PANELS: readonly Panel[] = [
  ...SOLOMON_DATASHEET_PANELS,
  ...SOLOMON_PANELS,
  ...SOLOMON_RED_PANELS,
  ...ULTRACHIP_PANELS,
  ...ULTRACHIP_RED_PANELS,
  ...FOUR_COLOUR_PANELS,
  ...COLOUR_PANELS,
  ...INKY_SOLOMON_PANELS,
  ...INKY_COLOUR_PANELS,
].map(definePanel);

/** Returns the panel with this id, if there is one. */
export function findPanel(id: string): Panel | undefined {
  return PANELS.find((panel) => panel.id === id);
}
