import type { Size } from "../../../drivers/frame.ts";
import { clamp } from "../numbers.ts";
import type { Box } from "../surface.ts";

/** The label that all measures are written for, in pixels. */
const MODEL = { width: 296, height: 128 };
export const MARGIN = 6;
export const GAP = 3;

/** Turns a measure of the model label into whole pixels of the label at hand. */
export type Scale = (length: number) => number;

/** Returns how many times as large as the model a label is: by its area, unless it is low. */
export function scaleOf({ width, height }: Size): number {
  const byArea = Math.sqrt(width * height / (MODEL.width * MODEL.height));
  return Math.min(byArea, height / MODEL.height);
}

/** A box from whose sides strips are cut, each with a gap between it and the rest. */
export class Space {
  rest: Box;

  constructor(box: Box) {
    this.rest = box;
  }

  takeTop(wanted: number, gap: number): Box {
    const { rest } = this;
    const used = clamp(wanted + gap, 0, rest.height);
    this.rest = { ...rest, y: rest.y + used, height: rest.height - used };
    return { ...rest, height: Math.min(wanted, used) };
  }

  takeBottom(wanted: number, gap: number): Box {
    const { rest } = this;
    const height = Math.min(wanted, rest.height);
    this.rest = { ...rest, height: Math.max(0, rest.height - height - gap) };
    return { ...rest, y: rest.y + rest.height - height, height };
  }

  takeLeft(wanted: number, gap: number): Box {
    const { rest } = this;
    const used = clamp(wanted + gap, 0, rest.width);
    this.rest = { ...rest, x: rest.x + used, width: rest.width - used };
    return { ...rest, width: Math.min(wanted, used) };
  }
}
