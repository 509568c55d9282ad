/** The sets of inks that panels have. */
export const PALETTES = {
  bw: ["white", "black"],
  bwr: ["white", "black", "red"],
  bwy: ["white", "black", "yellow"],
  bwry: ["white", "black", "red", "yellow"],
  six: ["white", "black", "red", "yellow", "green", "blue"],
  seven: ["white", "black", "red", "yellow", "green", "blue", "orange"],
};
