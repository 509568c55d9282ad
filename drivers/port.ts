/** The level of a pin. */
export type Level = 0 | 1;

/**
 * The pins and bytes between a board and a panel. BUSY is active at `busyLevel`, which is the
 * `family.busyLevel` of the panel that the driver expects: by default, the port's own panel.
 */
export interface Port {
  /** Set by a simulator that is told how long a refresh takes, and so is not held to the panel's. */
  readonly hasOwnRefreshTime?: boolean | undefined;
  /** Switches the panel's supply, where the wiring can. */
  setPower(on: boolean): void;
  /**
   * Holds RST low for `ms`. A pulse of a few milliseconds must be synchronous, as one that
   * overshoots powers some HATs down. An Inky's takes up to 500 ms, and must not block.
   */
  pulseReset(ms: number): void | Promise<void>;
  /** Sends a command and its data. */
  write(command: number, data: Uint8Array): Promise<void>;
  /** Sends a command, awaits `ready` if given, and reads the first byte of the answer from SDA. */
  read(command: number, ready?: () => Promise<void>): Promise<number>;
  /**
   * Whether BUSY has been active, however briefly, since the last write began. Waits for that. A
   * port that polls may say yes to work that `mayBeBrief`, if it could have missed the pulse.
   */
  busyRose(timeoutMs: number, busyLevel?: Level, mayBeBrief?: boolean): Promise<boolean>;
  /** Whether BUSY is idle. Waits for that. */
  busyFell(timeoutMs: number, busyLevel?: Level): Promise<boolean>;
  /** Releases the pins and the bus. */
  close(): void;
}
