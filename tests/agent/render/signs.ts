// Draws signs with the bundled fonts only, and finds words in their pixels.
import assert from "node:assert/strict";
import { Surface } from "../../../agent/render/surface.ts";
import { createTypesetter } from "../../../agent/render/text/text.ts";
import { BLACK, COLORS, createFrame } from "../../../drivers/frame.ts";
import { boundsOf, draw, NO_RED } from "./image/support.ts";

export const SQUARE = { width: 200, height: 200, colors: NO_RED };
export const WIDE = { width: 296, height: 128, colors: COLORS.slice(0, 3) };
export const TALL = { width: 128, height: 296, colors: COLORS.slice(0, 3) };
export const LARGE = { width: 880, height: 528, colors: NO_RED };
export const SIGNS = [SQUARE, WIDE, TALL, LARGE];

export const text = (text, fields = {}) => ({ type: "text", text, ...fields });
export const row = (children, fields = {}) => ({ type: "row", children, ...fields });
export const column = (children, fields = {}) => ({ type: "column", children, ...fields });

export function drawOn(sign, content) {
  return draw(content, { systemFonts: false, ...sign });
}

/** Draws content, and asserts that there is no warning. */
export async function frameOn(sign, content) {
  const { frame, warnings } = await drawOn(sign, content);
  assert.deepEqual(warnings, []);
  return frame;
}

/** Shapes words. A warning fails the test, unless `warn` takes it. */
export function shaped(words, style = {}, fonts = {}, warn = assert.fail) {
  return createTypesetter({ systemFonts: false, ...fonts })(words, style, warn);
}

/** Returns one line of words as a picture, and the bounds of its ink. */
export function specimen(text, size) {
  const block = text.layout({ size });
  const picture = createFrame({ width: block.width + 2 * size, height: block.height + 2 * size });
  block.draw(new Surface(picture, COLORS), size, size, BLACK);
  return { picture, ...boundsOf(picture) };
}

function search(frame, { picture, left, top, right, bottom }, ink) {
  const [width, height] = [right - left + 1, bottom - top + 1];
  const isInked = (x, y) => picture.pixels[(top + y) * picture.width + left + x] === BLACK;
  const matchesAt = (atX, atY) => {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const isInk = frame.pixels[(atY + y) * frame.width + atX + x] === ink;
        if (isInk !== isInked(x, y)) return false;
      }
    }
    return true;
  };
  let first = 0;
  while (!isInked(first, 0)) first++;
  for (let y = 0; y + height <= frame.height; y++) {
    for (let x = 0; x + width <= frame.width; x++) {
      if (frame.pixels[y * frame.width + x + first] !== ink || !matchesAt(x, y)) continue;
      return { left: x, top: y, right: x + width - 1, bottom: y + height - 1 };
    }
  }
}

/** Looks for words, pixel for pixel on one line, and returns their size and the bounds of their ink. */
export function lookFor(frame, words, { ink = BLACK, sizes = [9, 70], ...style } = {}) {
  const text = shaped(words, style);
  for (let size = sizes[0]; size <= sizes[1]; size++) {
    const bounds = search(frame, specimen(text, size), ink);
    if (bounds) return { size, ...bounds };
  }
}

/** Like {@linkcode lookFor}, but the words must be there. */
export function find(frame, words, options = {}) {
  return lookFor(frame, words, options) ?? assert.fail(`The sign does not show "${words}"`);
}

export function assertNear(actual, expected, tolerance = 1) {
  assert(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not within ${tolerance} of ${expected}`,
  );
}
