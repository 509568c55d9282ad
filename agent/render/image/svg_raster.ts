// A few lines of SVG can ask for minutes of filtering or gigabytes of layers, and the decoder cannot
// be stopped from within. Only the drawing process's limits end that.
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Size } from "../../../drivers/frame.ts";
import type { Fit } from "./raster.ts";
import { resize, sharp, toRaster } from "./vips.ts";

/** How to draw the file. */
export interface SvgJob {
  readonly size: Size;
  readonly fit: Fit;
  /** Whether the file states its size. If not, its shape is known only here. */
  readonly isSized: boolean;
  readonly timeoutMs: number;
}

/** The decoder's own default is a serif, whose fine strokes break up at one bit. */
const STYLE = ":root:not([font-family]) { font-family: sans-serif }";

const { resolve } = createRequire(import.meta.url);
Deno.env.set("FONTCONFIG_FILE", fileURLToPath(new URL("fonts.conf", import.meta.url)));
Deno.env.set("XDG_DATA_HOME", dirname(resolve("dejavu-fonts-ttf/package.json")));
Deno.env.set("XDG_DATA_DIRS", dirname(resolve("@expo-google-fonts/arimo/package.json")));
sharp.unblock({ operation: ["VipsForeignLoadSvgBuffer"] });

/** Returns the RGBA pixels of an SVG file. */
export async function drawSvg(file: Uint8Array, job: SvgJob): Promise<Uint8Array> {
  const { size, fit, isSized, timeoutMs } = job;
  // A file that comes as bytes has no folder, and the decoder then follows only data URIs.
  const image = sharp(file, { limitInputPixels: false, svg: { stylesheet: STYLE } });
  const stored = await image.metadata();
  const canCrop = stored.width >= size.width && stored.height >= size.height;
  const isWhole = fit === "none" ? !canCrop : fit === "contain" && !isSized;
  const fitted = isWhole
    ? image.resize({ ...size, fit: "contain", background: "transparent" })
    : resize(image, stored, size, fit);
  return (await toRaster(fitted.ensureAlpha(), timeoutMs)).data;
}
