/** BUSY is active for longer than this in any real refresh: the shortest known takes 260 ms. */
export const SHORTEST_REFRESH_MS = 40;

/** The pins and bytes between a board and a panel. */
export interface Port {
  /** Switches the panel's supply, where the wiring can. */
  setPower(on: boolean): void;
  /** Holds RST low for `ms`. Synchronous, as a pulse that overshoots powers some HATs down. */
  pulseReset(ms: number): void;
  /** Sends a command and its data. */
  write(command: number, data: Uint8Array): Promise<void>;
  /** Sends a command and reads the first byte of the answer from SDA. */
  read(command: number): Promise<number>;
  /** Whether BUSY has been high, however briefly, since the last write began. Waits for that. */
  busyRose(timeoutMs: number): Promise<boolean>;
  /** Whether BUSY is low. Waits for that. */
  busyFell(timeoutMs: number): Promise<boolean>;
  /** Releases the pins and the bus. */
  close(): void;
}
