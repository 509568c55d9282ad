import type { Frame } from "../frame.ts";
import type { Panel } from "../panel.ts";
import { Chip, SHORT_WORK_MS } from "./chip.ts";
import type { Replay } from "./replay.ts";

const EVENT = /^(?:([CD]) ((?:[0-9a-f]{2})+)|(PWR|RST|DELAY|WAIT) ([\d.]+)(?: poll \w+)?)$/;

/**
 * Plays what a driver sent, as `placard run --trace` records it, to the simulated controller. Such
 * a record has pauses but no times, so a refresh lasts until it is waited for, or the record ends.
 */
export function replayTraffic(panel: Panel, traffic: string): Replay {
  const violations: string[] = [];
  const pictures: Frame[] = [];
  let now = 0;
  let resetFellAt: number | undefined;
  let workEndsAt = 0;
  let asleep = false;
  const chip: Chip = new Chip(panel, {
    now: () => now,
    violate: (rule) => void violations.push(rule),
    onWork: (refresh) => workEndsAt = refresh ? Infinity : now + SHORT_WORK_MS,
    onGlass: () => pictures.push(chip.glass),
  });
  // Unless the record switches the supply on first, it was on already.
  if (/^PWR (\d)/m.exec(traffic)?.[1] !== "1") chip.setPower(true, -Infinity);

  for (const line of traffic.split(/\r?\n/).filter(Boolean)) {
    const [isEvent, level, hex, event, value] = EVENT.exec(line) ?? [];
    if (!isEvent) throw new SyntaxError(`Cannot replay the line "${line.slice(0, 60)}"`);
    if (hex) {
      const bytes = Uint8Array.fromHex(hex);
      if (level === "D") chip.data(bytes);
      else bytes.forEach((byte) => chip.command(byte));
    } else if (event === "PWR") {
      chip.setPower(value === "1");
    } else if (event === "RST" && value === "0") {
      resetFellAt ??= now;
    } else if (event === "RST") {
      if (resetFellAt !== undefined) chip.reset(now - resetFellAt);
      resetFellAt = undefined;
    } else if (event === "DELAY") {
      now += Number(value);
      if (now >= workEndsAt) chip.finishWork(workEndsAt);
    } else if (Number(value) !== chip.controller.busyLevel) {
      chip.finishWork(now);
    }
    if (chip.state !== "off") asleep = chip.state === "asleep";
  }
  chip.finishWork(now);
  const { refreshes, driveVoltagesOn } = chip;
  return { glass: chip.glass, pictures, refreshes, asleep, driveVoltagesOn, violations };
}
