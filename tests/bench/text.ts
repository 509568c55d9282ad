// Text from its words to a packed frame, beside Pillow and Chromium, and how the time grows.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { render } from "../../agent/render/render.ts";
import { Surface } from "../../agent/render/surface.ts";
import { Face } from "../../agent/render/text/face.ts";
import { packageFile } from "../../agent/render/text/freetype.ts";
import { createTypesetter } from "../../agent/render/text/text.ts";
import { BLACK, createFrame } from "../../drivers/frame.ts";
import { findPanel } from "../../drivers/panels/mod.ts";
import { packPlane } from "../../drivers/planes.ts";
import type { Content } from "../../schemas/content.ts";
import { scratchFolder } from "../../tools/package/files.ts";
import { formatTime, race, startPillow, type Trial } from "./race.ts";
import { growthRow, type Row } from "./row.ts";

export const CHROMIUM_FLAGS = [
  ...["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
  ...["--disable-background-networking", "--disable-component-update"],
  // Chromium will not start as root with its sandbox on.
  ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
];

const PANEL = findPanel("gooddisplay-gdeh075t90")!;
const LABEL_PANEL = findPanel("waveshare-2in9b-v4")!;
const FONT = packageFile("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");
const LINES = 16;
const SIZE = 24;
const ROUNDS = { text: 200, growth: 20, chromium: 3 };
const PATIENCE_MS = 60_000;
const MOST_OF_PILLOW = 0.5;
const MOST_LABEL_MS = 5;
const WORDS = "the quick brown fox jumps over a lazy dog while seven wizards box daily".split(" ");

/** Returns words that differ from one seed to the next. */
function phrase(seed: number, length: number): string {
  const word = (index: number) => WORDS[(seed * 5 + index * (1 + seed % 11)) % WORDS.length];
  return `${seed} ${Array.from({ length }, (_, index) => word(index)).join(" ")}`;
}

function linesOf(round: number): string[] {
  return Array.from({ length: LINES }, (_, line) => phrase(round * LINES + line, 8));
}

function placard(contentOf: (round: number) => Content, panel = PANEL): Trial {
  return async (round) => {
    const content = contentOf(round);
    const start = performance.now();
    const { frame, warnings } = await render(content, panel);
    packPlane(panel, frame, "picture");
    const time = performance.now() - start;
    assert.deepEqual(warnings, []);
    return time;
  };
}

async function besidePillow(ours: Trial): Promise<number[]> {
  await using pillow = startPillow("text.py", FONT, SIZE, PANEL.width, PANEL.height);
  return await race(ROUNDS.text, ours, (round) => pillow.time(JSON.stringify(linesOf(round))));
}

/** Starts Chromium for one screenshot of the same lines. */
async function chromium(round: number): Promise<number> {
  const folder = await Deno.makeTempDir();
  try {
    const [page, picture] = [join(folder, "sign.html"), join(folder, "sign.png")];
    const style = `@font-face { font-family: sign; src: url("${pathToFileURL(FONT)}") }
      pre { font: ${SIZE}px/1.2 sign }`;
    await Deno.writeTextFile(
      page,
      `<style>${style}</style><pre>${linesOf(round).join("\n")}</pre>`,
    );
    const args = [
      ...CHROMIUM_FLAGS,
      `--user-data-dir=${join(folder, "profile")}`,
      `--window-size=${PANEL.width},${PANEL.height}`,
      `--screenshot=${picture}`,
      pathToFileURL(page).href,
    ];
    const start = performance.now();
    await new Deno.Command("chromium", { args, signal: AbortSignal.timeout(PATIENCE_MS) }).output();
    const time = performance.now() - start;
    assert((await Deno.stat(picture)).size > 0, "Chromium made no screenshot");
    return time;
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function textRow(): Promise<Row> {
  const [ours = NaN, pillow = NaN] = await besidePillow(placard((round) => (
    { type: "text", text: linesOf(round).join("\n"), size: SIZE, align: "left" }
  )));
  const [browser = NaN] = await race(ROUNDS.chromium, chromium);
  return {
    work: `Draw and pack ${LINES} lines of ${SIZE} px text on 880x528, the text changing each time`,
    measured: `${formatTime(ours)}, ${(ours / pillow).toFixed(2)} of Pillow's time`,
    baseline: `Pillow, ${formatTime(pillow)}; a headless Chromium screenshot, ${
      formatTime(browser)
    }`,
    target: "at most half of Pillow's time",
    met: ours <= MOST_OF_PILLOW * pillow,
  };
}

/** Pillow keeps no glyphs. A new name for the font each round leaves us none either. */
async function uncachedRow(): Promise<Row> {
  using folder = scratchFolder();
  const [ours = NaN, pillow = NaN] = await besidePillow((round) => {
    const file = join(folder.path, `${crypto.randomUUID()}.ttf`);
    Deno.symlinkSync(FONT, file);
    const face = Face.open({ file, index: 0 });
    const start = performance.now();
    const frame = createFrame(PANEL);
    createTypesetter({})(linesOf(round).join("\n"), { face }, assert.fail).layout({ size: SIZE })
      .draw(new Surface(frame, PANEL.colors), SIZE, SIZE, BLACK);
    packPlane(PANEL, frame, "picture");
    return Promise.resolve(performance.now() - start);
  });
  return {
    work: `The same ${LINES} lines, with no glyph cached`,
    measured: `${formatTime(ours)}, ${(ours / pillow).toFixed(2)} of Pillow's time`,
    baseline: `Pillow, ${formatTime(pillow)}`,
    target: "at most Pillow's time",
    met: ours <= pillow,
  };
}

async function labelRow(): Promise<Row> {
  const [time = NaN] = await race(
    ROUNDS.text,
    placard((round) => ({
      type: "shelf-label",
      name: phrase(round, 3),
      price: `${round % 30},${10 + round % 90}`,
      was: "32,99",
      currency: "€",
      unit_price: `${round},50 € per kg`,
      barcode: "2001234500012",
    }), LABEL_PANEL),
  );
  return {
    work: "Draw and pack a shelf label with an offer and a barcode",
    measured: formatTime(time),
    baseline: "",
    target: `at most ${MOST_LABEL_MS} ms`,
    met: time <= MOST_LABEL_MS,
  };
}

async function scalingRow(
  what: string,
  few: string,
  make: (scale: number, round: number) => Content,
) {
  const scaled = (scale: number) => placard((round) => make(scale, round));
  // Ten small draws are timed together, so that other work on the machine interrupts both alike.
  const averaged: Trial = async (round) => {
    let total = 0;
    for (let turn = 0; turn < 10; turn++) total += await scaled(1)(10 * round + turn);
    return total / 10;
  };
  const [small = NaN, large = NaN] = await race(ROUNDS.growth, averaged, scaled(10));
  return growthRow(what, few, small, large);
}

/** Returns rows of numbers: 100 nodes at a scale of 1. */
function grid(scale: number, round: number): Content {
  const [rows, columns] = scale === 1 ? [10, 9] : [33, 30];
  const row = (down: number): Content => ({
    type: "row",
    children: Array.from({ length: columns }, (_, at) => String((round + down * at) % 100)),
  });
  return { type: "column", children: Array.from({ length: rows }, (_, down) => row(down)) };
}

function list(scale: number, round: number): Content {
  const item = (at: number) => `- **${phrase(round + at, 1)}** ${phrase(at, 4)}`;
  return {
    type: "markdown",
    text: Array.from({ length: 3 * scale }, (_, at) => item(at)).join("\n"),
  };
}

function stats(scale: number, round: number): Content {
  const stat = (at: number): Content => ({
    type: "stat",
    value: String(round + at),
    label: WORDS[at]!,
  });
  const row: Content = { type: "row", children: [0, 1, 2].map(stat) };
  return { type: "column", children: Array(scale).fill(row) };
}

/** Measures the rows on text and layout. */
export async function measure(): Promise<Row[]> {
  return [
    await textRow(),
    await uncachedRow(),
    await labelRow(),
    await scalingRow("nodes", "100 nodes", grid),
    await scalingRow("text", "100 words, fitted", (scale, round) => phrase(round, 100 * scale)),
    await scalingRow("markdown", "3 items of a list", list),
    await scalingRow("stats", "3 stats", stats),
  ];
}
