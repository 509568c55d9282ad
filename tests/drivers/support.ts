import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Display, type DisplayOptions } from "../../drivers/display.ts";
import { createFrame, type Frame, inkOf } from "../../drivers/frame.ts";
import type { Panel } from "../../drivers/panel.ts";
import { findPanel } from "../../drivers/panels/mod.ts";
import { Simulator, type SimulatorOptions } from "../../drivers/sim/mod.ts";
import type { Timer } from "../../drivers/timer.ts";

/** The panels whose sequences come from their datasheets: a handful, for where any would do. */
export const SOME_PANELS = [
  "waveshare-1in54-v1",
  "waveshare-1in54-v2",
  "winstar-waa0154a2",
  "waveshare-2in9b-v4",
  "gooddisplay-gdeh075t90",
].map((id) => findPanel(id)!);

/** A small panel of each family. */
export const ONE_OF_EACH_FAMILY = [
  "waveshare-2in13-v4",
  "waveshare-2in13b-v3",
  "waveshare-1in54g",
  "waveshare-4in0e",
].map((id) => findPanel(id)!);

/** A timer whose waits take no real time. `at` runs an action when a wait passes that moment. */
class SkippingTimer implements Timer {
  #now = 0;
  #alarm: { time: number; action: () => void } | undefined;

  elapsed() {
    return this.#now;
  }

  at(time: number, action: () => void) {
    this.#alarm = { time, action };
  }

  sleep(ms: number, signal?: AbortSignal) {
    const end = this.#now + ms;
    const alarm = this.#alarm;
    if (alarm && alarm.time <= end) {
      this.#alarm = undefined;
      this.#now = alarm.time;
      alarm.action();
    }
    if (!signal?.aborted) this.#now = end;
    return Promise.resolve();
  }
}

/** A display on a simulated panel. */
export function simulate(panel: Panel, options: DisplayOptions & SimulatorOptions = {}) {
  const timer = new SkippingTimer();
  const simulator = new Simulator(panel, { ...options, timer });
  return { timer, simulator, display: new Display(panel, simulator, { ...options, timer }) };
}

/** Seeded noise in the panel's inks, which no shift, mirror or swap leaves the same. */
export function noiseFrame(panel: Panel, seed: number): Frame {
  const frame = createFrame(panel);
  const inks = panel.colors.map(inkOf);
  let state = seed;
  for (let index = 0; index < frame.pixels.length; index++) {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    frame.pixels[index] = inks[(state >>> 20) % inks.length];
  }
  return frame;
}

/** How many pixels differ. */
export function countDifferences(actual: Frame, expected: Frame): number {
  assert.deepEqual([actual.width, actual.height], [expected.width, expected.height]);
  if (Buffer.compare(actual.pixels, expected.pixels) === 0) return 0;
  return actual.pixels.reduce((sum, ink, index) => sum + Number(ink !== expected.pixels[index]), 0);
}

/** Asserts that two frames are the same, without printing them if they are not. */
export function assertSameFrame(actual: Frame, expected: Frame): void {
  const count = countDifferences(actual, expected);
  assert.equal(count, 0, `${count} pixels differ`);
}
