/**
 * Draws every example, and writes docs/gallery.md with its pictures.
 *
 * @module
 */
import { drawMessage } from "../agent/render/message.ts";
import { decodePng, encodePng } from "../agent/render/png.ts";
import { inset, Surface } from "../agent/render/surface.ts";
import { BLACK, COLORS, createFrame, type Frame } from "../drivers/frame.ts";
import { findPanel } from "../drivers/panels/mod.ts";
import { LIVE_EXAMPLES } from "../examples/live/mod.ts";
import { sampleOptions } from "../examples/live/samples.ts";
import { type Example, EXAMPLES } from "../examples/mod.ts";
import { parsePayload } from "../schemas/payload.ts";
import { describeProblem } from "../schemas/problem.ts";

/** The gallery's page, and its pictures by their paths under docs/. */
export interface Gallery {
  readonly page: string;
  readonly pictures: ReadonlyMap<string, Frame>;
}

/** Where the gallery is kept. */
export const DOCS = new URL("../docs/", import.meta.url);

/** The signs in the README's picture, column by column. */
const HERO = [["offer", "shelf-label", "stock-bin"], ["energy"], ["weather", "guest-wifi"]];
/** When the templates are filled in, with made-up data. */
const MOMENT = Date.parse("2027-05-04T10:52Z");
const HERO_GAP = 24;
/** The white rim round a panel's pixels, and the line round that. */
const BEZEL = { rim: 4, line: 2 };
/** A wider picture stands above its JSON, as a page would scale it down beside it. */
const WIDEST_BESIDE = 400;
const CELL_PADDING = 28;
const LONG_DATA = /("data": "[^"]{32})[^"]{100,}"/g;
const INTRODUCTION = `# Gallery

Each sign beside the message that draws it, pixel for pixel, with an outline added. The messages are
in [examples/](../examples), and [content.md](content.md) describes their fields. To draw one
yourself:

\`\`\`sh
placard render examples/offer.json --panel waveshare-2in9b-v4 --out offer.png
\`\`\`

\`deno task gallery\` makes this page and its pictures.
`;

function withBezel(picture: Frame): Frame {
  const edge = BEZEL.rim + BEZEL.line;
  const frame = createFrame({ width: picture.width + 2 * edge, height: picture.height + 2 * edge });
  const surface = new Surface(frame, COLORS);
  surface.outline(surface.clip, BEZEL.line, BLACK);
  const { x, y } = inset(surface.clip, edge);
  surface.drawFrame(picture, x, y);
  return frame;
}

function arrange(columns: readonly Frame[][]): Frame {
  const widthOf = (column: Frame[]) => Math.max(...column.map(({ width }) => width)) + HERO_GAP;
  const heightOf = (column: Frame[]) =>
    column.reduce((total, { height }) => total + height + HERO_GAP, -HERO_GAP);
  const frame = createFrame({
    width: columns.reduce((total, column) => total + widthOf(column), HERO_GAP),
    height: Math.max(...columns.map(heightOf)) + 2 * HERO_GAP,
  });
  const surface = new Surface(frame, COLORS);
  let x = HERO_GAP;
  for (const column of columns) {
    let y = Math.floor((frame.height - heightOf(column)) / 2);
    for (const picture of column) {
      surface.drawFrame(picture, x, y);
      y += picture.height + HERO_GAP;
    }
    x += widthOf(column);
  }
  return frame;
}

async function draw({ name, panel: id }: Example, json: string): Promise<Frame> {
  const panel = findPanel(id);
  if (panel === undefined) throw new Error(`Cannot draw "${name}": no panel "${id}"`);
  const { width, height, colors } = panel;
  const options = { width, height, colors, systemFonts: false, ...sampleOptions(MOMENT) };
  const { pages, warnings } = await drawMessage(
    parsePayload(new TextEncoder().encode(json)),
    options,
  );
  if (warnings.length > 0) {
    throw new Error(`Cannot draw "${name}" well: ${warnings.map(describeProblem).join("; ")}`);
  }
  return withBezel(decodePng(pages[0]!));
}

function section(
  { name, title, panel, file, credit }: Example,
  json: string,
  { width }: Frame,
): string {
  const picture = `![${title}](images/${name}.png)`;
  const code = `\`\`\`json\n${json.replace(LONG_DATA, '$1…"').trimEnd()}\n\`\`\``;
  const cell = `<td valign="top" width="${width + CELL_PADDING}">`;
  const pair = width > WIDEST_BESIDE
    ? [picture, code]
    : [`<table><tr>${cell}`, picture, "</td><td>", code, "</td></tr></table>"];
  const path = file.pathname.split("/examples/").at(-1);
  const source = `[${path}](../examples/${path}) on \`${panel}\`.`;
  return [`## ${title}`, source, ...credit ? [credit] : [], ...pair].join("\n\n") + "\n";
}

/** Makes the gallery from the examples. An example that draws with a warning is an error. */
export async function makeGallery(): Promise<Gallery> {
  const pictures = new Map<string, Frame>();
  const sections = [INTRODUCTION];
  for (const example of [...EXAMPLES, ...LIVE_EXAMPLES]) {
    const json = await Deno.readTextFile(example.file);
    const picture = await draw(example, json);
    pictures.set(`images/${example.name}.png`, picture);
    sections.push(section(example, json, picture));
  }
  const hero = HERO.map((names) => names.map((name) => pictures.get(`images/${name}.png`)!));
  pictures.set("images/signs.png", arrange(hero));
  return { page: sections.join("\n"), pictures };
}

if (import.meta.main) {
  const { page, pictures } = await makeGallery();
  await Deno.mkdir(new URL("images", DOCS), { recursive: true });
  await Deno.writeTextFile(new URL("gallery.md", DOCS), page);
  for (const [path, frame] of pictures) await Deno.writeFile(new URL(path, DOCS), encodePng(frame));
}
