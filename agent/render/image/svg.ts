import type { Size } from "../../../drivers/frame.ts";
import { decodeText } from "../../../schemas/text_encoding.ts";
import { checkPixels } from "./limits.ts";
import type { Source } from "./raster.ts";
import { drawSvg } from "./svg_raster.ts";

const ROOT_SEARCH_CHARACTERS = 16_384;
const LENGTH = /^\s*([\d.]+)([a-z]*)\s*$/;
/** The decoder works at 72 pixels to the inch. */
const PIXELS_PER_UNIT: Readonly<Record<string, number>> = {
  "": 1,
  px: 1,
  pt: 1,
  pc: 12,
  in: 72,
  cm: 72 / 2.54,
  mm: 72 / 25.4,
};
/** The room that a file gets if it states no size, as in a browser. */
const UNSIZED: Size = { width: 300, height: 150 };
const LONGEST_PLAIN_VIEW = 4_000;
const OUTSIDE_REFERENCE = /<(image|feImage|use)\s[^<>]{0,2000}?href\s*=\s*["'](?!\s*(data:|#))/;
/** What the decoder leaves out without a word. */
const FLAWS: readonly (readonly [RegExp, string])[] = [
  [
    OUTSIDE_REFERENCE,
    "The SVG refers to another file, which is not loaded; embed it as a data URI",
  ],
  [
    /<(\w{1,16}:)?foreignObject[\s>]/,
    "The SVG has HTML in a foreignObject, which is not drawn, so text may be missing or cut short; export it as a PNG or a PDF",
  ],
  [
    /<(\w{1,16}:)?flowPara[^<>]{0,2000}>[^<]/,
    "The SVG has Inkscape's flowed text, which is not drawn; convert it to plain text or to paths",
  ],
];

function lengthOf(text = ""): number {
  const [, amount, unit = ""] = LENGTH.exec(text) ?? [];
  return Number(amount) * (PIXELS_PER_UNIT[unit] ?? NaN);
}

/** Reads the size from the root element, which is quicker than asking the decoder. */
function declaredSize(text: string): Size | undefined {
  const head = text.slice(0, ROOT_SEARCH_CHARACTERS).replace(/<!--.*?(?:-->|$)/gs, "");
  const root = /<svg\s[^<>]*>/.exec(head)?.[0] ?? "";
  const attribute = (name: string): string | undefined =>
    new RegExp(String.raw`\s${name}\s*=\s*["']([^"']*)`).exec(root)?.[1];
  const [, , across = NaN, down = NaN] = (attribute("viewBox") ?? "").trim().split(/[\s,]+/)
    .map(Number);
  const stated = { width: lengthOf(attribute("width")), height: lengthOf(attribute("height")) };
  const width = stated.width || stated.height * across / down || across;
  const height = stated.height || width * down / across;
  if (!(width > 0 && height > 0 && width * height < Infinity)) return undefined;
  // A viewBox alone gives only a shape, in units that may be far larger or smaller than pixels.
  const longest = Math.max(width, height);
  const isOffScale = !stated.width && !stated.height && longest > LONGEST_PLAIN_VIEW;
  const scale = isOffScale || Math.min(width, height) < 1 ? LONGEST_PLAIN_VIEW / longest : 1;
  const pixels = (length: number): number => Math.max(1, Math.ceil(length * scale - 0.5));
  return { width: pixels(width), height: pixels(height) };
}

/** Reads the size of an SVG file. Nothing that the file refers to is ever loaded. */
export function openSvg(bytes: Uint8Array): Source {
  // The decoder reads only UTF-8, and nothing may come before the declaration.
  const text = decodeText(bytes).trimStart().replace(/^<\?xml[^>]*>/, "");
  const file = new TextEncoder().encode(text);
  const declared = declaredSize(text);
  const natural = declared ?? UNSIZED;
  checkPixels(natural);
  return {
    ...natural,
    isHeavy: true,
    warnings: FLAWS.filter(([sign]) => sign.test(text)).map(([, warning]) => warning),
    async rasterize(size, fit, timeoutMs) {
      const data = await drawSvg(file, { size, fit, isSized: declared !== undefined, timeoutMs });
      return { ...size, channels: 4, data };
    },
  };
}
