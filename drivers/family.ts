import type { Level } from "./port.ts";
import type { Sequence } from "./sequence.ts";

export type FamilyName = "solomon" | "ultrachip" | "four-colour" | "colour";

/** How a controller's own sensor is read over SDA. */
export interface Sensor {
  /** A register whose bits under `mask` are known, which shows that SDA is alive. */
  readonly status: { readonly command: number; readonly mask: number; readonly idle: number };
  readonly prepare: Sequence;
  /** Answers with signed degrees Celsius. */
  readonly command: number;
  /** Whether that command does the measuring, so that its answer must be waited for. */
  readonly measures: boolean;
}

/** What the controllers of one command set share. One opcode means different things in each. */
export interface Family {
  readonly name: FamilyName;
  /** BUSY's level while the controller works. */
  readonly busyLevel: Level;
  /** The command that drives the screen. */
  readonly refresh: number;
  /** The command that switches the drive voltages on, where a refresh does not. */
  readonly powerOn?: number;
  /** Leaves the drive voltages off. It makes BUSY answer, to find a panel lost in a refresh. */
  readonly powerOff: Sequence;
  /** Enters deep sleep. After an error, a reset and this alone are the rescue. */
  readonly sleep: Sequence;
  /** The longest that any work but a refresh may take. */
  readonly workTimeoutMs: number;
  readonly sensor?: Sensor;
  /** The command that does nothing, if there is one. */
  readonly noOperation?: number;
  /** What changes a panel for ever, or prepares to: a command, or one with its first data byte. */
  readonly forbidden: readonly (readonly [command: number, firstByte?: number])[];
}
