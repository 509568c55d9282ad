import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import sharp from "sharp";
import { convertFile } from "../../../../agent/fleet/convert/convert.ts";
import { decode } from "../../../../agent/fleet/convert/decode.ts";
import { BLACK, RED, WHITE } from "../../../../drivers/frame.ts";
import { flat, imageNode } from "../../render/image/files.ts";
import { boundsOf, draw, inkAt, shareOf } from "../../render/image/support.ts";
import { pdfOf } from "./pdf.ts";

const LABEL = { width: 296, height: 128 };
const POSTER = { width: 480, height: 800 };
const HEIC = Deno.readFileSync(new URL("files/photo.heic", import.meta.url));
const PAGES = pdfOf("1 0 0 rg 0 0 100 100 re f", "BT /F1 24 Tf 20 40 Td (Back at 3) Tj ET");

function grain(channels = 3) {
  const raw = { width: 900, height: 600, channels };
  return sharp(createHash("shake256", { outputLength: 900 * 600 * channels }).digest(), { raw });
}

async function describe(file) {
  const { format, width, height } = await sharp(file).metadata();
  return `${format} ${width}x${height}`;
}

Deno.test("a PDF's page becomes a picture at the size of the screen", async () => {
  const first = await convertFile(PAGES, [LABEL]);
  assert.equal(await describe(first.payload), "png 256x128");
  assert.match(first.warnings[0].message, /2 pages, and only the first/);
  const { frame } = await draw(first.payload);
  assert.deepEqual(boundsOf(frame, RED), { left: 20, top: 0, right: 147, bottom: 127 });

  const second = await convertFile(PAGES, [LABEL], 2);
  assert.deepEqual(second.warnings, []);
  assert.ok(shareOf((await draw(second.payload)).frame, BLACK) > 0.01);
});

Deno.test("a HEIC file becomes a picture", async () => {
  // It is dark in the middle and light in the corners.
  const { payload } = await convertFile(HEIC, [LABEL]);
  const { frame } = await draw(imageNode(payload, { dither: "none" }));
  assert.deepEqual([inkAt(frame, 148, 70), inkAt(frame, 50, 120)], [BLACK, WHITE]);
});

Deno.test("a PDF or a HEIC file that cannot be read is refused with the cause", async () => {
  await assert.rejects(convertFile(PAGES, [LABEL], 3), /PDF: it has no page 3; its last is 2/);
  await assert.rejects(convertFile(PAGES.subarray(0, 30), [LABEL]), /PDF: the file is damaged/);
  await assert.rejects(convertFile(HEIC.subarray(0, 900), [LABEL]), /HEIC picture: .* damaged/);
  const job = { format: "pdf", file: PAGES, page: 1, screens: [LABEL] };
  await assert.rejects(decode(job, 0), /more than the limit/);
});

Deno.test("a large photograph is shrunk, upright, to what its screens need", async () => {
  const photo = await grain().withMetadata({ orientation: 6 }).jpeg({ quality: 95 }).toBuffer();
  assert.equal(await describe((await convertFile(photo, [LABEL])).payload), "jpeg 85x128");
  assert.equal(await describe((await convertFile(photo, [LABEL, POSTER])).payload), "jpeg 480x720");
  const avif = await flat("#888", { width: 900, height: 600 }).avif({ effort: 0 }).toBuffer();
  assert.equal(await describe((await convertFile(avif, [LABEL])).payload), "png 192x128");
  const clear = await grain(4).png().toBuffer();
  assert.equal(await describe((await convertFile(clear, [LABEL])).payload), "png 192x128");
});

Deno.test("a file that is small, at a screen's size or cut short stays as it is", async () => {
  const exact = await grain().png().toBuffer();
  assert.equal((await convertFile(exact, [LABEL, { width: 900, height: 600 }])).payload, exact);
  const short = (await grain().jpeg({ quality: 100 }).toBuffer()).subarray(0, 300_000);
  for (const file of [short, await grain().jpeg({ quality: 5 }).toBuffer(), Buffer.from("Hi")]) {
    assert.equal((await convertFile(file, [LABEL])).payload, file);
  }
});
