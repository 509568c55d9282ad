import { z } from "zod";

const LONGEST_URL = 4096;
const MOST_CONTRAST = 10;

const PLACES = {
  "top-left": [0, 0],
  "top": [0.5, 0],
  "top-right": [1, 0],
  "left": [0, 0.5],
  "center": [0.5, 0.5],
  "right": [1, 0.5],
  "bottom-left": [0, 1],
  "bottom": [0.5, 1],
  "bottom-right": [1, 1],
  "auto": "auto",
} as const;

const share = z.number().min(0).max(1);
const focus = z.union([
  z.enum(Object.keys(PLACES) as (keyof typeof PLACES)[]),
  z.tuple([share, share]),
]).transform((place) => typeof place === "string" ? PLACES[place] : place);

// A bare image payload is drawn from its bytes, with no detour through base64.
const imageData: z.ZodType<string | Uint8Array, string> = z.string().min(1);

/** The fields of an `image` node, apart from `type` and those that every node has. */
export const imageFields = {
  data: imageData.optional().describe("The file, as base64 or a data URI"),
  url: z.string().min(1).max(LONGEST_URL).optional().describe(
    "Where to fetch the file; the sign's images.allow must list the origin",
  ),
  fit: z.enum(["contain", "cover", "stretch", "none"]).optional().describe(
    'How the picture fills its box; "contain" by default, or "cover" if there is a focus',
  ),
  focus: focus.optional().describe(
    'What "cover" keeps in view: a side or corner, "auto" for what stands out most, or a point as [x, y], each from 0 to 1',
  ),
  contrast: z.union([z.number().positive().max(MOST_CONTRAST), z.literal("auto")]).optional()
    .describe(
      'A factor, where 1 changes nothing; or "auto" to spread the tones from black to white',
    ),
  invert: z.boolean().optional().describe("Whether to swap light and dark. Hues stay as they are"),
  dither: z.enum(["floyd-steinberg", "atkinson", "ordered", "none"]).optional().describe(
    'How shades become ink; "floyd-steinberg" by default',
  ),
};
