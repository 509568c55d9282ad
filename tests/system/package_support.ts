import assert from "node:assert/strict";
import { join } from "node:path";
import sharp from "sharp";
import { drawMessage } from "../../agent/render/message.ts";
import { decodePng } from "../../agent/render/png.ts";
import { findPanel, type Frame } from "../../drivers/mod.ts";
import { parsePayload } from "../../schemas/payload.ts";
import { PROJECT, run } from "../../tools/package/files.ts";

export const PANEL = findPanel("waveshare-2in9b-v4")!;

const CANVAS = [
  { type: "icon", value: "thumbs-up", x: 0, y: 0, size: 20 },
  { type: "text", value: "P", x: 0, y: 24 },
  { type: "text", value: "R", x: 20, y: 24, font: "rbm.ttf" },
];

/** Runs `deno task package` for one architecture, and returns the package's path. */
export async function buildPackage(architecture: string, out: string): Promise<string> {
  const args = ["task", "package", "--arch", architecture, "--out", out];
  return (await run(Deno.execPath(), args)).trim();
}

/** A message that needs every native library, the SVG process and each bundled font. */
export async function everyKindOfContent(...more: unknown[]): Promise<string> {
  const jpeg = await sharp(Deno.readFileSync(join(PROJECT, "docs/images/photograph.png"))).resize(
    96,
  ).jpeg()
    .toBuffer();
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 48 48">' +
    '<circle cx="24" cy="16" r="14" fill="red"/><text y="46" font-size="18">S<tspan font-family="Arial">VG</tspan></text></svg>';
  const picture = (data: string) => ({ type: "image", data, width: 48, height: 48 });
  const children = [
    {
      type: "row",
      children: [
        picture(jpeg.toString("base64")),
        picture(btoa(svg)),
        { type: "icon", name: "coffee", width: 40, height: 40 },
        { type: "canvas", elements: CANVAS, width: 40, height: 48 },
        { type: "qr", data: "placard", width: 58, height: 58 },
      ],
    },
    {
      type: "row",
      children: [
        { type: "barcode", format: "code128", data: "42", height: 40 },
        { type: "text", text: "Text", size: 16, bold: true, color: "red", font: "inter" },
        ...more,
      ],
    },
  ];
  return JSON.stringify({ id: "everything", content: { type: "column", children } });
}

/** What the checkout draws for a message, which a package must draw too. */
export async function expectedPicture(message: string): Promise<Frame> {
  const { width, height, colors } = PANEL;
  const parsed = parsePayload(new TextEncoder().encode(message));
  const { pages, warnings } = await drawMessage(parsed, { width, height, colors });
  assert.deepEqual(warnings, []);
  return decodePng(pages[0]!);
}
