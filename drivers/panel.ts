import type { Board } from "./board.ts";
import type { Family } from "./family.ts";
import type { Color, Size } from "./frame.ts";
import { commandsOf, type Sequence } from "./sequence.ts";

/** How the screen is redrawn: `full` flashes and clears ghosts, `partial` drives only what changed. */
export type RefreshKind = "full" | "fast" | "partial";

/** One way to refresh a panel. */
export interface Waveform {
  /** Sets the controller up for it, in place of the panel's `wake`. */
  readonly wake?: Sequence;
  /** Loads the picture into an awake controller and drives the screen. */
  readonly steps: Sequence;
  /** About how long the screen is driven at room temperature, if a source says. */
  readonly typicalMs?: number;
}

/** The pulses on RST that wake a panel. */
export interface Reset {
  /** How long the supply must have been on. */
  readonly beforeMs: number;
  readonly lowMs: number;
  /** The pause after each pulse. */
  readonly afterMs: number;
  readonly pulses?: number;
}

/** A RAM row that is not simply the picture's pixels. */
export interface RamRow {
  readonly pixels: number;
  /** How many pixels come before the picture. */
  readonly offset?: number;
  readonly isMirrored?: boolean;
  /** Whether spare pixels are sent as white, or as 0 in every plane. */
  readonly padding: "white" | "zero";
}

export interface TemperatureRange {
  readonly min: number;
  readonly max: number;
}

/** What an entry in `panels/` says of its panel. The size is that at rotation 0. */
export interface PanelDescription extends Size {
  readonly id: string;
  readonly name: string;
  /** The diagonal that it is sold by. */
  readonly inches: number;
  readonly family: Family;
  readonly board: Board;
  /** The chip on the panel, if it is known. */
  readonly controller?: string;
  /** The panel's inks, white included. */
  readonly colors: readonly Color[];
  /** What the `inks` plane holds: its bits a pixel, and the code of each of `colors`. */
  readonly inkCodes?: { readonly bits: 2 | 4; readonly codes: readonly number[] };
  /**
   * What RAM rows hold: the picture's rows from the top (the default), its columns from the right,
   * each read downwards, or its columns from the left, each read upwards.
   */
  readonly ramOrder?: "rows" | "columns" | "columns-from-left";
  readonly ramRow?: RamRow;
  /** The range that its maker publishes. */
  readonly operatingCelsius?: TemperatureRange;
  /** By default the board's clock. */
  readonly maxSpiHz?: number;
  /** Whether status and temperature can be read over SDA. */
  readonly readable?: boolean;
  /** The longest that a refresh may take. By default at least three typical ones. */
  readonly busyTimeoutMs?: number;
  /** The command that pads 3-wire transfers, if not the family's. */
  readonly noOperation?: number | undefined;
  readonly reset: Reset;
  /** Sets the controller up after a reset. */
  readonly wake: Sequence;
  readonly waveforms: { readonly full: Waveform } & Partial<Record<RefreshKind, Waveform>>;
  /** In place of the family's `powerOff`. */
  readonly settle?: Sequence;
  /** In place of the family's `sleep`. */
  readonly sleep?: Sequence;
  /** For a controller that cannot be given the old picture: keeps the new one in RAM instead. */
  readonly remember?: Sequence;
  /** What its sequences rest on. By default, the traffic of its maker's driver. */
  readonly evidence?: "datasheet" | "traffic" | "both";
  /** Where it departs from its maker's driver, beyond what docs/panels.md says of all. */
  readonly departures?: readonly string[];
}

type Completed = "ramOrder" | "operatingCelsius" | "maxSpiHz" | "readable" | "busyTimeoutMs";

/** A supported panel: its figures and its byte sequences. */
export interface Panel
  extends
    Omit<PanelDescription, Completed | "settle" | "sleep" | "waveforms">,
    Required<Pick<PanelDescription, Completed | "settle" | "sleep">> {
  readonly waveforms:
    & { readonly full: Waveform & { readonly typicalMs: number } }
    & Partial<Record<RefreshKind, Waveform>>;
  readonly refreshes: readonly RefreshKind[];
  /** Whether no range is published, so that `operatingCelsius` is a cautious guess. */
  readonly isRangeAssumed: boolean;
  /** Whether no time is published, so that the full refresh's is that of similar panels. */
  readonly isTimeAssumed: boolean;
  /** The only commands that may ever be sent. */
  readonly commands: readonly number[];
  /** Whether a partial refresh works only while the panel rests with its RAM kept. */
  readonly partialNeedsRest: boolean;
  /** Whether a partial refresh is used unasked: only with a Solomon controller's own waveform. */
  readonly partialByDefault: boolean;
}

const REFRESH_KINDS: readonly RefreshKind[] = ["full", "fast", "partial"];
const SOLOMON_WRITE_LUT = 0x32;

/** The narrowest range and about the longest time that are published for so many inks. */
function cautiousFigures(inks: number): { range: TemperatureRange; typicalMs: number } {
  if (inks === 7) return { range: { min: 15, max: 35 }, typicalMs: 35_000 };
  return { range: { min: 0, max: 40 }, typicalMs: inks === 2 ? 5000 : 30_000 };
}

/** Completes a description with what follows from it. */
export function definePanel(description: PanelDescription): Panel {
  const { family, board, waveforms, colors } = description;
  const cautious = cautiousFigures(colors.length);
  const typicalMs = waveforms.full.typicalMs ?? cautious.typicalMs;
  let commands: number[] | undefined;
  return {
    ramOrder: "rows",
    operatingCelsius: cautious.range,
    maxSpiHz: board.spiHz,
    readable: false,
    busyTimeoutMs: Math.max(colors.length === 2 ? 30_000 : 60_000, 3 * typicalMs),
    noOperation: family.noOperation,
    settle: family.powerOff,
    sleep: family.sleep,
    ...description,
    waveforms: { ...waveforms, full: { ...waveforms.full, typicalMs } },
    refreshes: REFRESH_KINDS.filter((kind) => kind in waveforms),
    isRangeAssumed: description.operatingCelsius === undefined,
    isTimeAssumed: waveforms.full.typicalMs === undefined,
    partialNeedsRest: description.remember !== undefined,
    // These two read the sequences, which only the panel in use should pay for.
    get commands(): number[] {
      return commands ??= listCommands(this);
    },
    get partialByDefault(): boolean {
      return family.name === "solomon" && waveforms.partial !== undefined &&
        !commandsOf(waveforms.partial.steps).includes(SOLOMON_WRITE_LUT);
    },
  };
}

function listCommands(panel: Panel): number[] {
  const { family: { refresh, sensor }, wake, waveforms, settle, sleep, remember = [] } = panel;
  const refreshes = Object.values(waveforms).map(({ wake = [], steps }) => [wake, steps]);
  const commands = [refresh, ...commandsOf([wake, refreshes, settle, sleep, remember])];
  if (panel.readable && sensor) {
    commands.push(sensor.status.command, sensor.command, ...commandsOf(sensor.prepare));
  }
  return [...new Set(commands)];
}
