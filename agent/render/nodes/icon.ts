import type { IconNode } from "../../../schemas/content.ts";
import { joinPath } from "../../../schemas/problem.ts";
import { drawIcon, findIcon } from "../icons/icons.ts";
import { type Context, placeIn, sizeInPixels, SMALLEST_EM, type Widget } from "../widget.ts";

/** An icon has a margin within its square, so it needs more than the size of text beside it. */
const SIZE_BESIDE_TEXT = 1.25;

/** Finds an icon by its name. */
export function prepare(node: IconNode, context: Context): Widget {
  const icon = findIcon(node.name, joinPath(context.path, "name"));
  const hasBox = context.isRoot || node.width !== undefined || node.height !== undefined ||
    Boolean(node.grow);
  const size = node.size ?? (hasBox ? "fit" : "normal");
  const sideAt = (em: number): number =>
    Math.round(sizeInPixels(size, em) * (typeof size === "number" ? 1 : SIZE_BESIDE_TEXT));
  return {
    ...(size === "fit" && { grows: "both", aspect: 1 }),
    measure: (em) => ({ width: sideAt(em), height: sideAt(em) }),
    paint(surface, box, style) {
      const side = Math.min(box.width, box.height, size === "fit" ? Infinity : sideAt(style.em));
      if (side < (typeof size === "number" ? sideAt(style.em) : SMALLEST_EM)) {
        context.warn(`The icon has room for only ${side} pixels`);
      }
      if (side === 0) return;
      const { x, y } = placeIn(box, { width: side, height: side }, style.align);
      const ink = surface.inkOn(node.color ?? style.color, style.background);
      drawIcon(icon, surface, x, y, side, ink);
    },
  };
}
