import type { ProgressNode } from "../../../schemas/content.ts";
import { centerIn, inset } from "../surface.ts";
import { type Context, hairline, type Widget } from "../widget.ts";

/** The bar's size in ems. */
const BAR = { width: 3, height: 0.8 };
const THINNEST_BAR = 7;
const FULL = 100;

function usualHeight(em: number): number {
  return Math.max(THINNEST_BAR, Math.round(BAR.height * em));
}

/** Makes a progress bar ready to draw. */
export function prepare(
  { value, color, height: setHeight }: ProgressNode,
  context: Context,
): Widget {
  if (value === null) context.warn("The progress bar has no value");
  return {
    grows: "width",
    measure: (em) => ({ width: BAR.width * em, height: usualHeight(em) }),
    paint(surface, box, style) {
      const height = Math.min(
        box.height,
        setHeight === undefined ? usualHeight(style.em) : Infinity,
      );
      const bar = centerIn(box, { width: box.width, height });
      const line = hairline(Math.min(height / BAR.height, style.em));
      const isFramed = height >= THINNEST_BAR;
      if (isFramed) surface.outline(bar, line, surface.inkOn(style.color, style.background));

      const track = isFramed ? inset(bar, 2 * line) : bar;
      if (value === null) {
        const y = track.y + Math.floor((track.height - line) / 2);
        return surface.dots(
          track.x,
          y,
          track.width,
          3,
          surface.inkOn(style.color, style.background),
          line,
        );
      }
      // Only 0 looks empty and only 100 looks full.
      const least = value > 0 ? 1 : 0;
      const most = value < FULL ? track.width - 1 : track.width;
      const width = Math.min(most, Math.max(least, Math.round(track.width * value / FULL)));
      surface.fill({ ...track, width }, surface.inkOn(color ?? style.color, style.background));
    },
  };
}
