/**
 * Drivers for e-paper panels: a frame in, ink out.
 *
 * ```ts
 * import { BLACK, createFrame, Display, findPanel, Simulator } from "@placard/placard/drivers";
 *
 * const panel = findPanel("waveshare-1in54-v2")!;
 * const display = new Display(panel, new Simulator(panel, { refreshMs: 0 }));
 * const frame = createFrame(panel);
 * frame.pixels.fill(BLACK, 0, panel.width);
 * await display.refresh(frame, { kind: "full" });
 * await display.close();
 * ```
 *
 * @module
 */
export type { Board } from "./board.ts";
export type { Family } from "./family.ts";
export { Display, type DisplayOptions, type RefreshOptions } from "./display.ts";
export {
  BLACK,
  BLUE,
  type Color,
  COLORS,
  createFrame,
  type Frame,
  GREEN,
  ORANGE,
  RED,
  WHITE,
  YELLOW,
} from "./frame.ts";
export { openLinuxPort, type Wiring } from "./linux/mod.ts";
export type { Panel, RefreshKind } from "./panel.ts";
export { PanelError, PanelInUseError } from "./panel_error.ts";
export { findPanel, PANELS } from "./panels/mod.ts";
export type { Port } from "./port.ts";
export { Simulator, type SimulatorOptions } from "./sim/mod.ts";
export type { Timer } from "./timer.ts";
