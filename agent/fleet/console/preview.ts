import { BLACK, createFrame } from "../../../drivers/frame.ts";
import { type Problem, Rejection } from "../../../schemas/problem.ts";
import { decodeText } from "../../../schemas/text_encoding.ts";
import { createImageFetcher } from "../../render/image/fetch.ts";
import { encodePng } from "../../render/png.ts";
import { preview, type PreviewOptions } from "../../render/preview.ts";
import { convertFile } from "../convert/convert.ts";
import { colorsOf } from "./format.ts";
import { locate } from "./locate.ts";
import { dataUri } from "./pictures.ts";
import type { Format, Preview } from "./protocol.ts";
import { fetchSources } from "./sources.ts";

const HATCH_SIZE = { width: 160, height: 120 };
const HATCH_PITCH = 12;
const NOT_FETCHED: Problem = {
  path: "",
  message: "The preview fetches no url that the console's --allow does not list, so hatching " +
    "stands in for the image. A sign fetches it if its images.allow lists the origin",
};

/** Draws a payload as a sign of this format would, or says at which fields it cannot. */
export async function drawPreview(
  payload: Uint8Array,
  format: Format,
  { allow = [], ...template }: Pick<PreviewOptions, "allow" | "zone" | "signId" | "readTopic"> = {},
): Promise<Preview> {
  const { width, height } = format;
  const notes = new Set<Problem>();
  const fetchImage = (url: string): Promise<Uint8Array> => {
    if (allow.includes(URL.parse(url)?.origin ?? "")) return createImageFetcher(allow)(url);
    notes.add(NOT_FETCHED);
    return Promise.resolve(hatching());
  };
  const colors = colorsOf(format);
  try {
    const converted = await convertFile(payload, [format]);
    const { given, failures } = await fetchSources(converted.payload, allow);
    const options = { ...template, width, height, colors, fetchImage, given };
    const drawing = await preview(converted.payload, options);
    const others = drawing.warnings.filter(({ path }) =>
      !failures.some((one) => one.path === path)
    );
    const warnings = [...converted.warnings, ...notes, ...failures, ...others];
    return {
      pages: drawing.pages.map((png) => ({ url: dataUri("png", png), width, height })),
      errors: [],
      warnings: locate(decodeText(payload), warnings),
    };
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    return { pages: [], errors: locate(decodeText(payload), error.errors), warnings: [] };
  }
}

function hatching(): Uint8Array {
  const frame = createFrame(HATCH_SIZE);
  for (let y = 0; y < frame.height; y++) {
    for (let x = 0; x < frame.width; x++) {
      if ((x + y) % HATCH_PITCH < 2) frame.pixels[y * frame.width + x] = BLACK;
    }
  }
  return encodePng(frame);
}
