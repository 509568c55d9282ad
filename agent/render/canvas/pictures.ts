import { COLORS, inkOf, type Size, WHITE } from "../../../drivers/frame.ts";
import type { ElementOf } from "../../../schemas/canvas.ts";
import { joinPath, Rejection } from "../../../schemas/problem.ts";
import { eachModule } from "../codes/matrix.ts";
import { encodeQr, fitsQr } from "../codes/qr.ts";
import { loadPicture } from "../image/load.ts";
import { BLANK_PICTURE, paste } from "../image/paste.ts";
import type { SourceImage } from "../image/picture.ts";
import type { Fit, Raster } from "../image/raster.ts";
import { contrastTo } from "../inks.ts";
import { centerIn, Surface } from "../surface.ts";
import { mainInk, solidBrush } from "./brush.ts";
import type { Stage } from "./stage.ts";

const FITS = { stretch: "stretch", crop: "none", cover: "cover", contain: "contain" } as const;
const MOST_PICTURE_PIXELS = 4_000_000;
/** What encoding costs for each character, in pixels painted. */
const WORK_PER_QR_CHARACTER = 2_000;

async function rasterize(
  picture: SourceImage,
  { box, fit, degrees }: { box: Size; fit: Fit; degrees: number },
  { allowance }: Stage,
): Promise<Raster> {
  if (degrees % 360 === 0) return await picture.rasterize(box, fit, allowance);
  const { rasterizeTurned } = await import("../image/turn.ts");
  return await rasterizeTurned(picture, { box, fit, degrees }, allowance);
}

/** Paints a `dlimg`. */
export async function dlimg(element: ElementOf<"dlimg">, stage: Stage): Promise<number> {
  const { sheet, context, path } = stage;
  const box = {
    x: sheet.across(element.x),
    y: sheet.down(element.y),
    width: sheet.across(element.xsize),
    height: sheet.down(element.ysize),
  };
  const area = box.width * box.height;
  if (area === 0 || area > MOST_PICTURE_PIXELS) {
    const range = `1 pixel to ${MOST_PICTURE_PIXELS / 1e6} megapixels`;
    throw Rejection.at(path, `A picture's box takes ${range}, not ${box.width}x${box.height}`);
  }
  sheet.charge(2 * area);
  const picture = await loadPicture({ url: element.url }, context, joinPath(path, "url"));
  const fit = FITS[element.resize_method];
  const raster = await rasterize(picture, { box, fit, degrees: element.rotate }, stage);
  const covered = centerIn(box, raster);
  if (!paste(new Surface(sheet.frame, sheet.colors), raster, covered, stage.dither)) {
    stage.report.warn(BLANK_PICTURE, path);
  }
  if (raster.channels === 3) sheet.cover(covered);
  return box.y + box.height;
}

/** Paints a `qrcode`. */
export function qrcode(element: ElementOf<"qrcode">, { sheet, path }: Stage): number {
  const { data, boxsize: module, border } = element;
  sheet.charge(data.length * WORK_PER_QR_CHARACTER);
  // The level decides the size, which a layout relies on.
  const matrix = encodeQr(data, fitsQr(data, "H") ? "H" : "L", joinPath(path, "data"));
  const [x, y] = [sheet.across(element.x), sheet.down(element.y)];
  const corner = { x: x + border * module, y: y + border * module, module };
  const side = matrix.length * module;
  const isInside = Math.min(corner.x, corner.y) >= 0 && corner.x + side <= sheet.width &&
    corner.y + side <= sheet.height;
  if (!isInside) {
    throw Rejection.at(
      path,
      `The QR code, ${side}x${side} pixels at ${corner.x},${corner.y}, does not fit the canvas ` +
        `of ${sheet.width}x${sheet.height}`,
    );
  }
  const outer = side + 2 * border * module;
  const whole = { x, y, width: outer, height: outer };
  if (element.color === element.bgcolor) {
    throw Rejection.at(path, "The QR code's color and bgcolor are the same");
  }
  // A halftone would break up the modules.
  const paper = sheet.brush(element.bgcolor, whole, "area");
  // A dark stand-in would turn the code into a negative, which many readers cannot read.
  const groundInk = paper.standsFor ? WHITE : mainInk(paper);
  const ground = COLORS[groundInk]!;
  const wanted = mainInk(sheet.brushOn(element.color, { name: ground, color: ground }));
  const dark = solidBrush(wanted === groundInk ? inkOf(contrastTo(ground)) : wanted);
  sheet.fill(whole, solidBrush(groundInk));
  eachModule(matrix, corner, (box) => sheet.fill(box, dark));
  return y + outer;
}
