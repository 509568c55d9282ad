// A photograph from its file to a frame, beside Pillow, and how the time grows with its pixels.
import sharp from "sharp";
import { render, type RenderOptions } from "../../agent/render/render.ts";
import { COLORS, type Size } from "../../drivers/frame.ts";
import { formatTime, race, startPillow, timed, type Trial } from "./race.ts";
import { growthRow, type Row } from "./row.ts";

const SIGN = { width: 880, height: 528, colors: ["white", "black"] } as const;
const COLOR_SIGN = { width: 800, height: 480, colors: COLORS.slice(0, 6) };
const TWELVE_MEGAPIXELS: Size = { width: 4000, height: 3000 };
const A_TENTH: Size = { width: 1265, height: 949 };
const ROUNDS = 21;
const MOST_TIMES_DRAFT = 1.5;

/** Returns a colour JPEG with shapes, shades and seeded grain, as heavy as a phone's. */
export async function photograph({ width, height } = TWELVE_MEGAPIXELS): Promise<Uint8Array> {
  let state = 1;
  const random = (): number => (state = Math.imul(state, 1103515245) + 12345 >>> 0) >>> 24;
  const patches = { width: 24, height: 18, channels: 3 } as const;
  const colors = Uint8Array.from({ length: patches.width * patches.height * 3 }, random);
  const pixels = await sharp(colors, { raw: patches }).resize(width, height).raw().toBuffer();
  const grainy = new Uint8ClampedArray(pixels.buffer, pixels.byteOffset, pixels.length);
  for (let at = 0; at < grainy.length; at += 3) {
    const grain = (random() - 128) >> 4;
    for (let channel = at; channel < at + 3; channel++) grainy[channel]! += grain;
  }
  return await sharp(pixels, { raw: { width, height, channels: 3 } }).jpeg({ quality: 90 })
    .toBuffer();
}

function drawing(data: Uint8Array, sign: RenderOptions = SIGN): Trial {
  return timed(() => render({ type: "image", data, fit: "cover" }, sign));
}

async function racePillow(
  jpeg: Uint8Array,
  sign: RenderOptions,
  ...modes: string[]
): Promise<number[]> {
  const file = await Deno.makeTempFile({ suffix: ".jpg" });
  try {
    await Deno.writeFile(file, jpeg);
    await using pillow = startPillow("photo.py", file, sign.width, sign.height);
    return await race(
      ROUNDS,
      drawing(jpeg, sign),
      ...modes.map((mode) => () => pillow.time(mode)),
    );
  } finally {
    await Deno.remove(file);
  }
}

/** Measures the rows on pictures. */
export async function measure(): Promise<Row[]> {
  const jpeg = await photograph();
  const [ours = NaN, plain = NaN, draft = NaN] = await racePillow(jpeg, SIGN, "plain", "draft");
  const [inColor = NaN, quantized = NaN] = await racePillow(jpeg, COLOR_SIGN, "colour");
  const tenth = await photograph(A_TENTH);
  const [large = NaN, small = NaN] = await race(ROUNDS, drawing(jpeg), drawing(tenth));
  return [{
    work: "A 12-megapixel JPEG to a dithered 880x528 frame",
    measured: `${formatTime(ours)}, ${(ours / draft).toFixed(2)} times draft mode`,
    baseline: `Pillow, ${formatTime(plain)}, or ${formatTime(draft)} in its draft mode`,
    target: `at most ${MOST_TIMES_DRAFT} times draft mode`,
    met: ours <= MOST_TIMES_DRAFT * draft,
  }, {
    work: "A 12-megapixel JPEG to six inks at 800x480",
    measured: `${formatTime(inColor)}, ${(inColor / quantized).toFixed(2)} times Pillow`,
    baseline: `Pillow in its draft mode, with quantize, ${formatTime(quantized)}`,
    target: `at most ${MOST_TIMES_DRAFT} times Pillow`,
    met: inColor <= MOST_TIMES_DRAFT * quantized,
  }, growthRow("pixels", "a 1.2-megapixel JPEG", small, large)];
}
