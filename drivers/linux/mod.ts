export { detectInky } from "./inky.ts";
export { openLinuxPort } from "./open_port.ts";
export type { Wiring } from "./wiring.ts";

// The steps of opening a port, for checking a board one step at a time.
export { Chips, findChip } from "./chips.ts";
export { loadGpiod } from "./gpiod.ts";
export { checkForInky } from "./inky.ts";
export { assertLineFree, type LocatedLine, locateLines } from "./lines.ts";
export { formatPin } from "./wiring.ts";
