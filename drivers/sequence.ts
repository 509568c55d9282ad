import { Command } from "./commands.ts";

/** A 1-bit plane of a picture, as RAM holds it. */
export type PlaneName = "picture" | "red" | "previous";

/** One thing to do to a controller. */
export type Step =
  | { readonly do: "send" | "run"; readonly command: number; readonly data: Uint8Array }
  | { readonly do: "load"; readonly command: number; readonly plane: PlaneName }
  | { readonly do: "pause"; readonly ms: number }
  | { readonly do: "drive" };

/** Steps in order. Lists may nest, so that they compose without spreading. */
export type Sequence = readonly (Step | Sequence)[];

/** Sends a command and its data. */
export function send(command: number, ...data: number[]): Step {
  return { do: "send", command, data: Uint8Array.from(data) };
}

/** Sends a command that sets the controller to work, and waits for BUSY to rise and fall. */
export function run(command: number, ...data: number[]): Step {
  return { do: "run", command, data: Uint8Array.from(data) };
}

/** Sends a RAM command with a whole plane as its data. */
export function load(command: number, plane: PlaneName): Step {
  return { do: "load", command, plane };
}

/** Waits for a fixed time. */
export function pause(ms: number): Step {
  return { do: "pause", ms };
}

/** Runs update stages that leave the screen alone. */
export function activate(stages: number): Sequence {
  return [send(Command.UPDATE_STAGES, stages), run(Command.ACTIVATE)];
}

/** Runs update stages that drive the screen. */
export function drive(stages: number): Sequence {
  return [send(Command.UPDATE_STAGES, stages), { do: "drive" }];
}

/** A two-byte field, low byte first. */
export function word(value: number): [number, number] {
  return [value & 0xff, value >> 8];
}
