// What the page needs done to photographs. The decoders load on first use.
import { Buffer } from "node:buffer";
import { sniffFormat } from "../../../schemas/image_format.ts";
import { messageOf, type Problem, Rejection } from "../../../schemas/problem.ts";
import { convertFile } from "../convert/convert.ts";

export const LARGEST_PHOTO_BYTES = 64 * 2 ** 20;
/** Leaves room to zoom in, and is small enough for a browser to keep in a draft. */
const CROPPING_SIZE = { width: 1400, height: 1400 };
const SCANNING_SIDE = 2000;
const SCAN_MS = 20_000;

/** Returns a picture of any kind, a PDF too, as a data URI that a browser shows. */
export async function preparePicture(
  file: Uint8Array,
): Promise<{ url: string; warnings: readonly Problem[] }> {
  const { payload, warnings } = await convertFile(file, [CROPPING_SIZE]);
  const format = sniffFormat(payload);
  if (format === undefined) throw Rejection.at("", "This file is not a picture");
  const isForBrowser = ["png", "jpeg", "gif", "webp", "bmp", "svg"].includes(format);
  const bytes = isForBrowser ? payload : await toPng(payload);
  const type = format === "svg" ? "svg+xml" : isForBrowser ? format : "png";
  return { url: dataUri(type, bytes), warnings };
}

/** Returns a picture's file as an address. `type` is such as `png`. */
export function dataUri(type: string, file: Uint8Array): string {
  return `data:image/${type};base64,${Buffer.from(file).toString("base64")}`;
}

async function toPng(file: Uint8Array): Promise<Uint8Array> {
  const { sharp } = await import("../../render/image/vips.ts");
  return await sharp(file).autoOrient().timeout({ seconds: SCAN_MS / 1000 }).png().toBuffer()
    .catch(unreadable);
}

function unreadable(error: unknown): never {
  throw Rejection.at("", `Cannot read the picture: ${messageOf(error)}`);
}

let reader: Promise<typeof import("zxing-wasm/reader")> | undefined;

async function loadReader(): NonNullable<typeof reader> {
  const zxing = await import("zxing-wasm/reader");
  // Left to itself, the package would download this.
  const wasm = new URL(import.meta.resolve("zxing-wasm/reader/zxing_reader.wasm"));
  zxing.prepareZXingModule({ overrides: { wasmBinary: (await Deno.readFile(wasm)).buffer } });
  return zxing;
}

/**
 * Returns the QR codes and barcodes in a photograph. A page on plain HTTP may not use a camera,
 * but it may ask for a photograph.
 */
export async function scanCode(file: Uint8Array): Promise<string[]> {
  const { sharp, toRaster } = await import("../../render/image/vips.ts");
  const size = { width: SCANNING_SIDE, height: SCANNING_SIDE };
  const { payload } = await convertFile(file, [size]);
  const image = sharp(payload).autoOrient().flatten({ background: "white" })
    .resize({ ...size, fit: "inside", withoutEnlargement: true });
  const { data, width, height, channels } = await toRaster(image, SCAN_MS).catch(unreadable);
  const pixels = new Uint8ClampedArray(width * height * 4).map((_, at) =>
    at % 4 === 3 ? 0xff : data[(at >> 2) * channels + Math.min(at % 4, channels - 1)]!
  );
  const { readBarcodes } = await (reader ??= loadReader());
  const codes = await readBarcodes({ data: pixels, width, height } as ImageData, {
    textMode: "Plain",
  });
  return [...new Set(codes.map(({ text }) => text))];
}
