import type { Frame } from "../frame.ts";
import type { Panel } from "../panel.ts";
import { Chip, type SimulatedRefresh } from "./chip.ts";

/** Where recorded bus traffic leaves a simulated panel. */
export interface Replay {
  readonly glass: Frame;
  /** The screen after each change. */
  readonly pictures: readonly Frame[];
  /** Times are the trace's, in milliseconds. */
  readonly refreshes: readonly SimulatedRefresh[];
  /** Whether it ends in deep sleep, or was in deep sleep when its supply was switched off. */
  readonly asleep: boolean;
  readonly driveVoltagesOn: boolean;
  /** The rules that the traffic breaks. A replay goes on past them. */
  readonly violations: readonly string[];
}

const EVENT = /^(\d+) (?:([CD]) ((?:[0-9a-f]{2})+)|(READ|HZ|RST|PWR|BUSY) (\d+))$/;

/** Plays a trace from the test rig to the simulated controller. Work ends when the trace says. */
export function replayTrace(panel: Panel, trace: string, glass?: Frame): Replay {
  const violations: string[] = [];
  const pictures: Frame[] = [];
  let now = 0;
  let hertz = 0;
  let resetFellAt = 0;
  let wasAsleep = false;
  const chip: Chip = new Chip(panel, {
    now: () => now,
    violate: (rule) => void violations.push(rule),
    onWork: () => {},
    onGlass: () => pictures.push(chip.glass),
  }, glass);
  // Unless the trace switches the supply on first, it was on already.
  if (/ PWR (\d)/.exec(trace)?.[1] !== "1") chip.setPower(true, -Infinity);

  const checkClock = (limit: number): void => {
    if (hertz > limit) violations.push(`The clock ran at ${hertz} Hz, above ${limit} Hz`);
  };

  for (const line of trace.split(/\r?\n/).filter(Boolean)) {
    const [, microseconds, level, hex, event, value] = EVENT.exec(line) ?? [];
    if (!microseconds) throw new SyntaxError(`Cannot replay the line "${line.slice(0, 60)}"`);
    now = Number(microseconds) / 1000;
    if (hex) {
      checkClock(chip.controller.maxWriteHz);
      const bytes = Uint8Array.fromHex(hex);
      if (level === "D") chip.data(bytes);
      else bytes.forEach((byte) => chip.command(byte));
    } else if (event === "READ") {
      checkClock(chip.controller.maxReadHz);
      chip.answer();
    } else if (event === "HZ") {
      hertz = Number(value);
    } else if (event === "PWR") {
      chip.setPower(value === "1");
    } else if (event === "RST") {
      if (value === "0") resetFellAt = now;
      else chip.reset(now - resetFellAt);
    } else if (Number(value) !== chip.controller.busyLevel) {
      chip.finishWork(now);
    }
    if (chip.state !== "off") wasAsleep = chip.state === "asleep";
  }
  const { refreshes, driveVoltagesOn } = chip;
  return { glass: chip.glass, pictures, refreshes, asleep: wasAsleep, driveVoltagesOn, violations };
}
