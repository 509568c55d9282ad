// The simulator takes no opcode, bit or length from the driver, so that a mistake there cannot
// cancel out here. Of a panel it knows the family, the controller, the inks and how it is wired.
import type { RefreshKind } from "../panel.ts";
import type { Level } from "../port.ts";
import type { SimulatedScreen } from "./screen.ts";

/** What a controller can do to the chip that it is part of. */
export interface Host {
  readonly screen: SimulatedScreen;
  celsius(): number;
  /** Told of each broken rule. If it returns, the controller goes on as best it can. */
  violate(rule: string): void;
  /** Makes BUSY active, for a refresh if its kind is given. */
  startWork(refresh?: RefreshKind): void;
  /** Drops all work and every register. */
  stop(): void;
  sleep(): void;
}

/** The registers, RAM and commands of one family of controllers. */
export interface Controller {
  readonly busyLevel: Level;
  readonly isBusyAsleep: boolean;
  readonly maxWriteHz: number;
  readonly maxReadHz: number;
  /** Whether the high voltages that move the ink are on. */
  readonly driveVoltagesOn: boolean;
  /** Why a command must never be sent, if it must not. */
  objectionTo(command: number): string | undefined;
  /** Whether a command may be sent while BUSY is active. */
  hearsWhileBusy(command: number): boolean;
  command(command: number): void;
  data(bytes: Uint8Array): void;
  /** The first byte that the last command answers on SDA, if it has an answer. */
  answer(): number | undefined;
  /** Completes the work that it started, and moves the ink if that was a refresh. */
  finishWork(refresh: RefreshKind | undefined): void;
  resetRegisters(): void;
  loseRam(): void;
}

export function hex(byte: number): string {
  return `0x${byte.toString(16).padStart(2, "0")}`;
}
