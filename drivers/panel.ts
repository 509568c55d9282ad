import type { Color, Size } from "./frame.ts";
import type { Sequence } from "./sequence.ts";

/** How the screen is redrawn: `full` flashes and clears ghosts, `partial` drives only what changed. */
export type RefreshKind = "full" | "fast" | "partial";

/** The chip on a panel. */
export type ControllerName = "IL3829" | "SSD1677" | "SSD1680A" | "SSD1681";

/** One way to refresh a panel. */
export interface Waveform {
  /** Loads the picture into an awake controller and drives the screen. */
  readonly steps: Sequence;
  /** About how long the screen is driven at room temperature. */
  readonly typicalMs: number;
}

/** What a file in `panels/` says of its panel. The size is that at rotation 0. */
export interface PanelDescription extends Size {
  readonly id: string;
  readonly name: string;
  readonly controller: ControllerName;
  /** The panel's inks, white included. */
  readonly colors: readonly Color[];
  /** Whether RAM rows are the picture's rows from the top, or its columns from the right. */
  readonly ramOrder: "rows" | "columns";
  readonly operatingCelsius: { readonly min: number; readonly max: number };
  readonly maxSpiHz: number;
  /** Whether status and temperature can be read over SDA. */
  readonly readable: boolean;
  /** The longest that a refresh may take. */
  readonly busyTimeoutMs: number;
  /** The only commands that may ever be sent. */
  readonly commands: readonly number[];
  /** The command that does nothing, which pads 3-wire transfers. */
  readonly noOperation: number;
  /** Sets the controller up after a reset. It must make BUSY answer, to find a missing panel. */
  readonly wake: Sequence;
  readonly waveforms: { readonly full: Waveform } & Partial<Record<RefreshKind, Waveform>>;
  /** Leaves the drive voltages off. It must make BUSY answer, to find a panel lost in a refresh. */
  readonly settle: Sequence;
  /** For a controller that cannot be given the old picture: keeps the new one in RAM instead. */
  readonly remember?: Sequence;
}

/** A supported panel: its figures and its byte sequences. */
export interface Panel extends PanelDescription {
  readonly refreshes: readonly RefreshKind[];
  /** Whether a partial refresh works only while the panel rests with its RAM kept. */
  readonly partialNeedsRest: boolean;
}

const REFRESH_KINDS: readonly RefreshKind[] = ["full", "fast", "partial"];

/** Completes a description with what follows from it. */
export function definePanel(description: PanelDescription): Panel {
  return {
    ...description,
    refreshes: REFRESH_KINDS.filter((kind) => kind in description.waveforms),
    partialNeedsRest: description.remember !== undefined,
  };
}
