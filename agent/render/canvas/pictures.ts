import { type Frame, type Ink, type Size, WHITE } from "../../../drivers/frame.ts";
import type { ElementOf } from "../../../schemas/canvas.ts";
import { joinPath, Rejection } from "../../../schemas/problem.ts";
import { eachModule } from "../codes/matrix.ts";
import { encodeQr, fitsQr } from "../codes/qr.ts";
import { dither } from "../image/dither.ts";
import { loadPicture } from "../image/load.ts";
import type { SourceImage } from "../image/picture.ts";
import type { Fit, Raster } from "../image/raster.ts";
import { centerIn, Surface } from "../surface.ts";
import type { Brush, Point, Sheet } from "./sheet.ts";
import type { Stage } from "./stage.ts";

const FITS = { stretch: "stretch", crop: "none", cover: "cover", contain: "contain" } as const;
const MOST_PICTURE_PIXELS = 4_000_000;
const HALF = 128;
const FULL = 255;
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

/** Copies a picture, except where it is transparent. */
function paste(sheet: Sheet, frame: Frame, { data, channels }: Raster, { x, y }: Point): void {
  const surface = new Surface(sheet.frame, ["white", "black"]);
  if (channels === 3) return surface.drawFrame(frame, x, y);
  for (const [index, ink] of frame.pixels.entries()) {
    if (ink === WHITE && data[index * channels + 3]! < HALF) continue;
    surface.set(x + index % frame.width, y + Math.floor(index / frame.width), ink as Ink);
  }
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
  paste(sheet, dither(raster, stage.dither, sheet.hasRed), raster, centerIn(box, raster));
  return box.y + box.height;
}

/** A halftone would break up the modules. */
function solid({ light, red }: Brush): Brush {
  return { light: light < HALF ? 0 : FULL, red: red > HALF ? FULL : 0 };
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
  const [dark, ground] = [solid(sheet.brush(element.color)), solid(sheet.brush(element.bgcolor))];
  if (dark.light === ground.light && dark.red === ground.red) {
    throw Rejection.at(path, "The QR code's color and bgcolor are the same ink on this panel");
  }
  const outer = side + 2 * border * module;
  sheet.fill({ x, y, width: outer, height: outer }, ground);
  eachModule(matrix, corner, (box) => sheet.fill(box, dark));
  return y + outer;
}
