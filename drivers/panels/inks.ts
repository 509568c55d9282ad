// The sets of inks that panels have, with their codes where RAM takes several bits a pixel.
import type { PanelDescription } from "../panel.ts";

type Inks = Pick<PanelDescription, "colors" | "inkCodes">;

export const BLACK_INK: Inks = { colors: ["white", "black"] };
export const RED_INK: Inks = { colors: ["white", "black", "red"] };
export const YELLOW_INK: Inks = { colors: ["white", "black", "yellow"] };

export const FOUR_INKS: Inks = {
  colors: ["white", "black", "red", "yellow"],
  inkCodes: { bits: 2, codes: [1, 0, 3, 2] },
};

/** Spectra 6. Its code 4 is no ink, and darkens some panels. */
export const SIX_INKS: Inks = {
  colors: ["white", "black", "red", "yellow", "green", "blue"],
  inkCodes: { bits: 4, codes: [1, 0, 3, 2, 6, 5] },
};

export const SEVEN_INKS: Inks = {
  colors: ["white", "black", "red", "yellow", "green", "blue", "orange"],
  inkCodes: { bits: 4, codes: [1, 0, 4, 5, 2, 3, 6] },
};
