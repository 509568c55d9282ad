// The thread that decode.ts starts: one job in, one answer out.
import type { Size } from "../../../drivers/frame.ts";
import { messageOf } from "../../../schemas/problem.ts";
import { checkPixels } from "../../render/image/limits.ts";
import { type Raster, sizeToServe } from "../../render/image/raster.ts";

/** A file that only the controller can read. */
export interface DecodeJob {
  readonly format: "heic" | "pdf";
  readonly file: Uint8Array;
  /** A PDF's page, from 1. */
  readonly page: number;
  /** A PDF is drawn just large enough for all of these. */
  readonly screens: readonly Size[];
}

/** A picture, and how many pages its file has. */
export interface Decoded {
  readonly raster: Raster;
  readonly pages: number;
}

interface HeicImage extends Size {
  decode(): Promise<{ data: Uint8ClampedArray }>;
}

async function decodeHeic({ file }: DecodeJob): Promise<Decoded> {
  const { default: heic } = await import("heic-decode");
  const [image]: [HeicImage] = await heic.all({ buffer: file });
  checkPixels(image);
  const data = new Uint8Array((await image.decode()).data.buffer);
  return { raster: { data, width: image.width, height: image.height, channels: 4 }, pages: 1 };
}

async function decodePdf({ file, page: number, screens }: DecodeJob): Promise<Decoded> {
  const { PDFiumLibrary } = await import("@hyzyla/pdfium");
  const document = await (await PDFiumLibrary.init()).loadDocument(file);
  const pages = document.getPageCount();
  if (number > pages) throw new RangeError(`it has no page ${number}; its last is ${pages}`);
  const page = document.getPage(number - 1);
  const { originalWidth, originalHeight } = page.getOriginalSize();
  const size = sizeToServe({ width: originalWidth, height: originalHeight }, screens);
  const { data, width, height } = await page.render({ ...size, renderFormFields: true });
  return { raster: { data, width, height, channels: 4 }, pages };
}

// The decoders print their complaints, and stdout may be carrying a picture or JSON.
// deno-lint-ignore no-console
console.log = console.warn = console.error = (): void => {};

const thread = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
thread.onmessage = async ({ data: job }: MessageEvent<DecodeJob>): Promise<void> => {
  try {
    const decoded = await (job.format === "pdf" ? decodePdf(job) : decodeHeic(job));
    thread.postMessage(decoded, [decoded.raster.data.buffer]);
  } catch (error) {
    const isOurs = error instanceof RangeError;
    const isLocked = /password/i.test(messageOf(error));
    thread.postMessage(
      isOurs ? messageOf(error) : isLocked ? "it needs a password" : "the file is damaged",
    );
  }
};
