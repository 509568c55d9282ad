import type { Frame, Size } from "../../../drivers/frame.ts";
import {
  explainFormat,
  IMAGE_FORMAT_LIST,
  IMAGE_FORMATS,
  type ImageFormat,
  isImageFormat,
  sniffFormat,
} from "../../../schemas/image_format.ts";
import { messageOf, Rejection } from "../../../schemas/problem.ts";
import { DECODE_MS } from "./limits.ts";
import { releaseMemory } from "./memory.ts";
import { type Fit, fittedSize, type Raster, type Source } from "./raster.ts";

const LONGEST_REASON = 200;
/** How the decoder's messages begin, which means nothing to a user. */
const DECODER_PREFIX =
  /^(Input buffer (has corrupt header: *|contains unsupported image format)|\w{0,40}(load|Vips|glib|vips|heif|source)\w{0,40}: *)+/;
/** What the decoder says if it has no cause, as when another use of libvips has wiped it. */
const NO_CAUSE = /^(Warning treated as error|Unknown error)/;

/** A picture that has passed its checks. Its size is the upright one. */
export interface SourceImage extends Size {
  readonly warnings: readonly string[];
  /** Decodes it to the part of `box` that it covers. */
  rasterize(box: Size, fit: Fit, allowance: Allowance): Promise<Raster>;
}

/** The time that is left for decoding. All the pictures of a sign share one. */
export interface Allowance {
  remainingMs: number;
}

const allowances = new WeakMap<Frame, Allowance>();
let lastDecode: Promise<unknown> = Promise.resolve();

/** Returns the allowance of the sign that is being drawn on `frame`. */
export function allowanceFor(frame: Frame): Allowance {
  const allowance = allowances.get(frame) ?? { remainingMs: DECODE_MS };
  allowances.set(frame, allowance);
  return allowance;
}

/** Runs one decoder at a time: the limit on memory is for one, and libvips keeps only one error. */
function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const result = lastDecode.then(work);
  lastDecode = result.then(() => {}, () => {});
  return result;
}

/** Runs a decoder in its turn, and takes its time from the allowance. */
function withinAllowance<Result>(
  allowance: Allowance,
  work: (timeoutMs: number) => Promise<Result>,
): Promise<Result> {
  return inTurn(async () => {
    if (allowance.remainingMs <= 0) throw new Error("timeout");
    const start = performance.now();
    try {
      return await work(allowance.remainingMs);
    } finally {
      allowance.remainingMs -= performance.now() - start;
    }
  });
}

async function open(bytes: Uint8Array, format: ImageFormat): Promise<Source> {
  if (format === "svg") return (await import("./svg.ts")).openSvg(bytes);
  if (format === "bmp") return (await import("./bmp.ts")).openBmp(bytes);
  return (await import("./bitmap.ts")).openBitmap(bytes, format);
}

function explain(error: unknown): string {
  const [line = ""] = messageOf(error).trim().split("\n");
  if (line.startsWith("timeout")) {
    return `decoding takes more than the limit of ${DECODE_MS / 1000} s for a sign's pictures`;
  }
  if (NO_CAUSE.test(line)) return "the file is damaged";
  const detail = line.replace(DECODER_PREFIX, "").slice(0, LONGEST_REASON);
  if (detail === line.slice(0, LONGEST_REASON)) return detail;
  return detail === "" ? "the file is damaged" : `the file is damaged (${detail})`;
}

/** Checks an image file by its header. Every failure, now or later, is a rejection at `path`. */
export async function openPicture(
  bytes: Uint8Array,
  path: string,
): Promise<SourceImage> {
  const format = sniffFormat(bytes);
  if (format === undefined) throw Rejection.at(path, `Not a ${IMAGE_FORMAT_LIST} file`);
  if (!isImageFormat(format)) throw Rejection.at(path, explainFormat(format));
  const reject = (error: unknown): never => {
    throw Rejection.at(path, `Cannot draw the ${IMAGE_FORMATS[format]} image: ${explain(error)}`);
  };
  const source = await inTurn(() => open(bytes, format)).catch(reject);
  return {
    width: source.width,
    height: source.height,
    warnings: source.warnings ?? [],
    rasterize: (box, fit, allowance) =>
      withinAllowance(allowance, (timeoutMs) => {
        if (source.isHeavy) releaseMemory();
        return source.rasterize(fittedSize(source, box, fit), fit, timeoutMs);
      }).catch(reject),
  };
}
