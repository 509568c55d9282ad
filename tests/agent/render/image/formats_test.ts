import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { encode } from "fast-png";
import sharp from "sharp";
import { DECODE_MS } from "../../../../agent/render/image/limits.ts";
import { openPicture } from "../../../../agent/render/image/picture.ts";
import { BLACK, type Frame, WHITE } from "../../../../drivers/frame.ts";
import { Rejection } from "../../../../schemas/problem.ts";
import { assertSameFrame, noiseFrame, SOME_PANELS } from "../../../drivers/support.ts";
import { blackPng, bmpOf, flat, frameOf, imageNode, imageOf } from "./files.ts";
import { assertRejected, draw, inkAt, screenOf, shareOf, sketchOf } from "./support.ts";

const SKETCH = ["#.r", "..#"];
const BLOCK = 16;
const BLOCKS = frameOf(SKETCH, BLOCK);
const NOISE = noiseFrame({ ...SOME_PANELS[3]!, width: 37, height: 21 }, 1);
const MONO_NOISE = noiseFrame({ ...SOME_PANELS[0]!, width: 37, height: 21 }, 2);

async function drawnAs(file: Uint8Array, { width, height }: Frame, fields = {}) {
  return (await draw(imageNode(file, fields), { width, height })).frame;
}

/** The ink in the middle of each block, which lossy formats keep too. */
async function blocksOf(file: Uint8Array, fields = {}) {
  const frame = await drawnAs(file, BLOCKS, { dither: "none", ...fields });
  const middle = (index: number) => (index + 0.5) * BLOCK;
  return [0, 1].map((y) =>
    [0, 1, 2].map((x) => ".#r"[inkAt(frame, middle(x), middle(y))!]).join("")
  );
}

async function everyFormat(frame: Frame) {
  return {
    PNG: await imageOf(frame).png().toBuffer(),
    JPEG: await imageOf(frame).jpeg().toBuffer(),
    GIF: await imageOf(frame).gif().toBuffer(),
    WebP: await imageOf(frame).webp().toBuffer(),
    BMP: bmpOf(frame, 24),
  };
}

Deno.test("a picture in the panel's size and inks reaches each screen bit for bit", async () => {
  for (const panel of SOME_PANELS) {
    const frame = noiseFrame(panel, 7);
    assertSameFrame(await screenOf(await imageOf(frame).png().toBuffer(), panel), frame);
  }
});

Deno.test("no fit or dither changes such a picture", async () => {
  const file = await imageOf(NOISE).png().toBuffer();
  for (const fit of ["contain", "cover", "stretch", "none"]) {
    for (const dither of ["floyd-steinberg", "atkinson", "ordered", "none"]) {
      assertSameFrame(await drawnAs(file, NOISE, { fit, dither }), NOISE);
    }
  }
});

const LOSSLESS: Record<string, [Frame, (frame: Frame) => Uint8Array | Promise<Uint8Array>]> = {
  "a palette PNG": [NOISE, (frame) => imageOf(frame).png({ palette: true }).toBuffer()],
  "a 1-bit PNG": [MONO_NOISE, (frame) => imageOf(frame).png({ colours: 2 }).toBuffer()],
  "a 16-bit PNG": [NOISE, (frame) => imageOf(frame).toColourspace("rgb16").png().toBuffer()],
  "an interlaced PNG": [NOISE, (frame) => imageOf(frame).png({ progressive: true }).toBuffer()],
  "a Display P3 PNG": [NOISE, (frame) => imageOf(frame).withIccProfile("p3").png().toBuffer()],
  "a GIF": [NOISE, (frame) => imageOf(frame).gif().toBuffer()],
  "a lossless WebP": [NOISE, (frame) => imageOf(frame).webp({ lossless: true }).toBuffer()],
  "an LZW TIFF": [NOISE, (frame) => imageOf(frame).tiff({ compression: "lzw" }).toBuffer()],
  "a fax TIFF": [
    MONO_NOISE,
    (frame) =>
      imageOf(frame).toColourspace("b-w").tiff({ compression: "ccittfax4", bitdepth: 1 })
        .toBuffer(),
  ],
  "a 1-bit BMP": [MONO_NOISE, (frame) => bmpOf(frame, 1)],
  "a top-down BMP": [NOISE, (frame) => bmpOf(frame, 24, { topDown: true })],
};
for (const depth of [4, 8, 16, 24, 32]) {
  for (const header of [40, 108, 124]) {
    const name = `a ${depth}-bit BMP with a ${header}-byte header`;
    LOSSLESS[name] = [NOISE, (frame) => bmpOf(frame, depth, { header })];
  }
}
for (const [name, [frame, save]] of Object.entries(LOSSLESS)) {
  Deno.test(`${name} is read exactly`, async () => {
    assertSameFrame(await drawnAs(await save(frame), frame), frame);
  });
}

Deno.test("lossy files are read: JPEG, progressive, CMYK, WebP and AVIF", async () => {
  const saves = [
    imageOf(BLOCKS).jpeg(),
    imageOf(BLOCKS).jpeg({ progressive: true }),
    imageOf(BLOCKS).toColourspace("cmyk").jpeg(),
    imageOf(BLOCKS).withIccProfile("cmyk").jpeg(),
    imageOf(BLOCKS).webp(),
    imageOf(BLOCKS).avif({ effort: 0 }),
  ];
  for (const save of saves) assert.deepEqual(await blocksOf(await save.toBuffer()), SKETCH);
});

Deno.test("16-bit greys keep their tone, with and without alpha", async () => {
  const size = { width: 64, height: 64 };
  const quarter = { channels: 1, data: new Uint16Array(64 * 64).fill(0x4000) };
  const veil = { channels: 2, data: new Uint16Array(64 * 64 * 2).map((_, at) => at % 2 * 0xc000) };
  for (const pixels of [quarter, veil]) {
    const { frame } = await draw(encode({ ...size, ...pixels, depth: 16 }), size);
    assert.ok(Math.abs(shareOf(frame, BLACK) - 0.75) < 0.03, `${shareOf(frame, BLACK)} is black`);
  }
});

Deno.test("transparency lies on white", async () => {
  const clear = () => flat("#00000000", { width: 40, height: 40 }, 4);
  for (
    const save of [clear().png(), clear().png({ palette: true }), clear().gif(), clear().webp()]
  ) {
    assert.equal(shareOf((await draw(await save.toBuffer())).frame, WHITE), 1);
  }
});

Deno.test("each EXIF orientation is turned upright, whatever the fit", async () => {
  const stored = [
    ["#.r", "..#"],
    ["r.#", "#.."],
    ["#..", "r.#"],
    ["..#", "#.r"],
    ["#.", "..", "r#"],
    ["r#", "..", "#."],
    ["#r", "..", ".#"],
    [".#", "..", "#r"],
  ];
  for (const [index, rows] of stored.entries()) {
    const file = await imageOf(frameOf(rows, BLOCK)).withMetadata({ orientation: index + 1 })
      .jpeg().toBuffer();
    for (const fit of ["contain", "cover", "stretch", "none"]) {
      assert.deepEqual(await blocksOf(file, { fit }), SKETCH, `${index + 1}, ${fit}`);
    }
  }
});

Deno.test("an animation shows its first frame", async () => {
  const frames = await Promise.all([NOISE, MONO_NOISE].map((one) => imageOf(one).png().toBuffer()));
  const file = await sharp(frames, { join: { animated: true } }).gif().toBuffer();
  assertSameFrame(await drawnAs(file, NOISE), NOISE);
});

Deno.test("each fit meets the box in its own way", async () => {
  const file = await imageOf(frameOf(["#rr#"], 16)).png().toBuffer();
  const expected = {
    contain: ["....", "#rr#", "....", "...."],
    cover: ["rrrr", "rrrr", "rrrr", "rrrr"],
    stretch: ["#rr#", "#rr#", "#rr#", "#rr#"],
    none: ["....", "rrrr", "rrrr", "...."],
  };
  for (const [fit, rows] of Object.entries(expected)) {
    const { frame } = await draw(imageNode(file, { fit }), { width: 32, height: 32 });
    const sampled = sketchOf(frame).filter((_, y) => y % 8 === 5)
      .map((row) => [4, 12, 20, 28].map((x) => row[x]).join(""));
    assert.deepEqual(sampled, rows, fit);
  }
});

Deno.test("base64 is read as people paste it", async () => {
  const file = await imageOf(NOISE).png().toBuffer();
  const plain = file.toString("base64");
  const spellings = [
    plain.replace(/.{76}/g, "$&\r\n"),
    file.toString("base64url"),
    ` data:image/png;base64,${plain}\n`,
    `data:image/jpeg;base64,${encodeURIComponent(plain)}`,
  ];
  for (const data of spellings) {
    assertSameFrame((await draw({ type: "image", data }, NOISE)).frame, NOISE);
  }
  const wrong = (data: string) => draw({ type: "image", data });
  await assertRejected(wrong("https://example.org/a.png"), "content.data", /goes in "url"/);
  await assertRejected(wrong("abc$"), "content.data", /"\$" at character 4/);
  await assertRejected(wrong(btoa("%PDF-1.7")), "content.data", /This is a PDF/);
  await assertRejected(wrong(btoa("Hello")), "content.data", /Not a PNG, JPEG/);
});

Deno.test("a file that is cut short is rejected as such, even where a crop would hide it", async () => {
  for (const [name, file] of Object.entries(await everyFormat(noiseFrame(SOME_PANELS[3]!, 3)))) {
    for (const share of [0.1, 0.5, 0.98]) {
      const node = imageNode(file.subarray(0, Math.floor(file.length * share)), { fit: "none" });
      const reason = new RegExp(`^Cannot draw the ${name} image: the file is cut short$`);
      await assertRejected(draw(node, { width: 8, height: 8 }), "content.data", reason);
    }
  }
});

Deno.test("a TIFF or an AVIF that is cut short is rejected", async () => {
  for (
    const save of [imageOf(NOISE).tiff({ compression: "none" }), imageOf(NOISE).avif({ effort: 0 })]
  ) {
    const file = await save.toBuffer();
    for (const share of [0.1, 0.5, 0.9]) {
      const node = imageNode(file.subarray(0, Math.floor(file.length * share)));
      await assertRejected(draw(node), "content.data", /image: the file is (damaged|cut short)/);
    }
  }
});

Deno.test("damage is told in plain words while other pictures are being read", async () => {
  const file = await imageOf(NOISE).avif({ effort: 0 }).toBuffer();
  const node = imageNode(file.subarray(0, Math.floor(file.length * 0.9)));
  let isDone = false;
  const others = [0, 1].map(async () => {
    while (!isDone) await sharp(file).metadata();
  });
  try {
    for (let round = 0; round < 200; round++) {
      await assertRejected(draw(node), "content.data", /image: the file is damaged/);
    }
  } finally {
    isDone = true;
    await Promise.all(others);
  }
});

Deno.test("a JPEG with a harmless flaw is drawn while other pictures are being opened", async () => {
  const create = { width: 64, height: 64, channels: 3, background: "red" };
  const clean = await sharp({ create }).jpeg().toBuffer();
  const scan = clean.indexOf(Buffer.of(0xff, 0xda));
  const flawed = Buffer.concat([clean.subarray(0, scan), Buffer.of(1, 2, 3), clean.subarray(scan)]);
  const pixelsOf = async (file) => {
    const picture = await openPicture(file, "");
    return (await picture.rasterize(picture, "contain", { remainingMs: DECODE_MS })).data;
  };
  const expected = await pixelsOf(clean);
  const others = Array.from({ length: 2 }, async () => {
    for (let round = 0; round < 200; round++) await openPicture(clean, "");
  });
  for (let round = 0; round < 50; round++) assert.deepEqual(await pixelsOf(flawed), expected);
  await Promise.all(others);
});

Deno.test("bytes after a file's end do no harm", async () => {
  for (const file of Object.values(await everyFormat(BLOCKS))) {
    assert.deepEqual(await blocksOf(Buffer.concat([file, Buffer.from("\r\n")])), SKETCH);
  }
});

Deno.test("a file with damaged bytes is drawn or rejected in plain words", async () => {
  const files = [...Object.values(await everyFormat(NOISE)), bmpOf(NOISE, 4), bmpOf(NOISE, 32)];
  const damage = fc.array(fc.tuple(fc.nat(90), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(fc.constantFrom(...files), damage, async (file, changes) => {
    const copy = Uint8Array.from(file);
    for (const [at, byte] of changes) copy[at] = byte;
    await draw(imageNode(copy), NOISE).catch((error) => {
      assert.ok(error instanceof Rejection, String(error));
      assert.doesNotMatch(error.message, /undefined|out of range|bounds|vips|\n/i);
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

Deno.test("a picture past a limit is refused by the limit's name", async () => {
  const refused = (width: number, height: number, reason: RegExp) =>
    assertRejected(draw(blackPng({ width, height })), "content.data", reason);
  await refused(8001, 8000, /8001x8000 is more than the limit of 64 megapixels/);
  await refused(20_001, 1, /limit of 20000 pixels a side/);
});
