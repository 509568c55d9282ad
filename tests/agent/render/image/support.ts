// Draws content as a message would bring it, and reads the frame. Codes and the canvas share it.
import assert from "node:assert/strict";
import { render, type RenderOptions } from "../../../../agent/render/render.ts";
import { COLORS, type Frame, type Ink, WHITE } from "../../../../drivers/frame.ts";
import type { Panel } from "../../../../drivers/panel.ts";
import { parsePayload } from "../../../../schemas/payload.ts";
import { Rejection } from "../../../../schemas/problem.ts";
import { simulate } from "../../../drivers/support.ts";

export const NO_RED = ["white", "black"] as const;

/** Draws a node, or a bare image file; by default on the panel that has red. */
export async function draw(content: object, options: Partial<RenderOptions> = {}) {
  const payload = content instanceof Uint8Array
    ? content
    : new TextEncoder().encode(JSON.stringify({ content }));
  const sign = { width: 296, height: 128, colors: COLORS.slice(0, 3), ...options };
  return await render(parsePayload(payload).content!, sign);
}

/** Asserts that content is rejected, with this path and reason. */
export async function assertRejected(drawing: Promise<unknown>, path: string, reason: RegExp) {
  await assert.rejects(drawing, (error) => {
    assert.ok(error instanceof Rejection, String(error));
    assert.equal(error.errors[0]!.path, path);
    assert.match(error.errors[0]!.message, reason);
    return true;
  });
}

/** Returns what the simulated screen shows once the real driver has sent it the content. */
export async function screenOf(content: object, panel: Panel): Promise<Frame> {
  const { width, height, colors } = panel;
  const { frame } = await draw(content, { width, height, colors });
  const { display, simulator } = simulate(panel);
  await display.refresh(frame, { kind: "full" });
  return simulator.glass;
}

export function inkAt({ pixels, width }: Frame, x: number, y: number) {
  return pixels[y * width + x];
}

/** The share of a frame's pixels that have an ink. */
export function shareOf({ pixels }: Frame, ink: Ink): number {
  return pixels.filter((pixel) => pixel === ink).length / pixels.length;
}

/** The first and last column and row that have an ink, or any but white. */
export function boundsOf({ pixels, width }: Frame, ink?: Ink) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [index, pixel] of pixels.entries()) {
    if (ink === undefined ? pixel === WHITE : pixel !== ink) continue;
    const [x, y] = [index % width, Math.floor(index / width)];
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
  }
  return { left, top, right, bottom };
}

/** A small frame as text: `.` is white, `#` black, and any other ink its first letter. */
export function sketchOf({ pixels, width }: Frame): string[] {
  return [...pixels].map((ink) => ".#rygbo"[ink]).join("").match(new RegExp(`.{${width}}`, "g"))!;
}
