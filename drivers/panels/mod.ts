import { definePanel, type Panel } from "../panel.ts";
import { SOLOMON_DATASHEET } from "./solomon_datasheet.ts";

/** Every supported panel. */
export const PANELS: readonly Panel[] = [
  ...SOLOMON_DATASHEET,
].map(definePanel);

/** Returns the panel with this id, if there is one. */
export function findPanel(id: string): Panel | undefined {
  return PANELS.find((panel) => panel.id === id);
}
