// Turns the files that people have into payloads that signs take. The decoders load on first use.
import type { Size } from "../../../drivers/frame.ts";
import { sniffFormat } from "../../../schemas/image_format.ts";
import { messageOf, type Problem, Rejection } from "../../../schemas/problem.ts";

/** The longest file that is read, to be converted or shrunk. */
export const LARGEST_FILE_BYTES = 128 * 2 ** 20;
/** A picture up to this long travels as it is. */
const SMALL_PICTURE_BYTES = 256 * 2 ** 10;
const SHRINKABLE: readonly unknown[] = ["jpeg", "png", "webp", "tiff"];
const NAMES = { pdf: "PDF", heic: "HEIC picture" };

/** What is published for a file, and what the sender should know about it. */
export interface Conversion {
  readonly payload: Uint8Array;
  readonly warnings: readonly Problem[];
}

/** Tells whether what is published for a file depends on the screens that will show it. */
export function isConvertible(file: Uint8Array): boolean {
  const format = sniffFormat(file);
  return format === "pdf" || format === "heic" || format === "avif" ||
    (SHRINKABLE.includes(format) && file.length > SMALL_PICTURE_BYTES);
}

/**
 * Turns a HEIC file or a PDF's page into a picture, and shrinks a large picture to what `screens`
 * need. Any other file comes back as it is.
 *
 * @throws {Rejection} if a HEIC file or a PDF cannot be read.
 */
export async function convertFile(
  file: Uint8Array,
  screens: readonly Size[],
  page?: number,
): Promise<Conversion> {
  if (!isConvertible(file)) return { payload: file, warnings: [] };
  if (file.length > LARGEST_FILE_BYTES) {
    throw Rejection.at(
      "",
      `The file is larger than the limit of ${LARGEST_FILE_BYTES / 2 ** 20} MiB`,
    );
  }
  const { shrinkFile, shrinkRaster, toPng } = await import("./shrink.ts");
  const format = sniffFormat(file);
  if (format !== "pdf" && format !== "heic") {
    // What is wrong with a file is told when it is drawn, in the same words as for a small one.
    return { payload: await shrinkFile(file, screens).catch(() => file), warnings: [] };
  }
  const { decode } = await import("./decode.ts");
  const sizes = screens.map(({ width, height }) => ({ width, height }));
  const { raster, pages } = await decode({ format, file, page: page ?? 1, screens: sizes })
    .catch((error) => {
      throw Rejection.at("", `Cannot read the ${NAMES[format]}: ${messageOf(error)}`);
    });
  return {
    payload: await (format === "pdf" ? toPng(raster) : shrinkRaster(raster, screens)),
    warnings: pages > 1 && page === undefined
      ? [{ path: "", message: `The PDF has ${pages} pages, and only the first is shown` }]
      : [],
  };
}
