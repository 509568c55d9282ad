import type { ImageNode } from "../../../schemas/content.ts";
import { joinPath } from "../../../schemas/problem.ts";
import { adjust } from "../image/adjust.ts";
import { loadPicture } from "../image/load.ts";
import { BLANK_PICTURE, paste } from "../image/paste.ts";
import { allowanceFor } from "../image/picture.ts";
import { fittedSize } from "../image/raster.ts";
import { centerIn } from "../surface.ts";
import type { Context, Widget } from "../widget.ts";

/** The room that a picture claims beside other nodes, before it grows. */
const LEAST_EMS = 4;

/** Gets a picture and checks its header; it is decoded once its box is known. */
export async function prepare(node: ImageNode, context: Context): Promise<Widget> {
  const { data, url = "", focus, dither = "floyd-steinberg" } = node;
  const fit = node.fit ?? (focus === undefined ? "contain" : "cover");
  if (focus !== undefined && fit !== "cover") {
    context.warn('It is ignored unless fit is "cover"', joinPath(context.path, "focus"));
  }
  const path = joinPath(context.path, data === undefined ? "url" : "data");
  const picture = await loadPicture(data === undefined ? { url } : { data }, context, path);
  return {
    ...(fit !== "none" && { grows: "both" }),
    ...(fit === "contain" && { aspect: picture.width / picture.height }),
    measure(em) {
      const side = LEAST_EMS * em;
      return fit === "none"
        ? fittedSize(picture, context.sign, fit)
        : fittedSize(picture, { width: side, height: side }, "contain");
    },
    async paint(surface, box) {
      if (box.width === 0 || box.height === 0) return context.warn("No room for the image");
      const fitting = fit === "cover" && focus !== undefined ? { focus } : fit;
      const raster = await picture.rasterize(box, fitting, allowanceFor(surface.frame));
      adjust(raster, node);
      if (!paste(surface, raster, centerIn(box, raster), dither)) context.warn(BLANK_PICTURE);
    },
  };
}
