// Gives `placard render` the costliest pictures, with no more permissions than a service has.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import sharp from "sharp";
import { isConvertible } from "../../agent/fleet/convert/convert.ts";
import { decodePng } from "../../agent/render/png.ts";
import { BLACK } from "../../drivers/frame.ts";
import { LIMITS } from "../../schemas/limits.ts";
import { blackPng, flat, imageNode, pngChunk, svgOf } from "../agent/render/image/files.ts";
import { childrenOf, peakOf } from "../process_memory.ts";
import { shareOf } from "../agent/render/image/support.ts";

const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const MOST_BYTES = 400_000_000;
const DEADLINE_MS = 60_000;
const LARGEST = { width: 8000, height: 8000 };
const FILL = '<rect width="100%" height="100%"/>';

async function renderCapped(payload: Uint8Array) {
  const folder = await Deno.makeTempDir();
  try {
    const [file, out] = [join(folder, "payload"), join(folder, "out.png")];
    await Deno.writeFile(file, payload);
    const cap = new AbortController();
    const child = new Deno.Command(Deno.execPath(), {
      args: [
        ...["run", "--no-prompt"],
        `--allow-read=${PROJECT},${folder},/usr/bin/ldd,/etc/alpine-release`,
        `--allow-write=${folder}`,
        `--allow-run=${Deno.execPath()}`,
        ...["--allow-ffi", "--allow-env", "--allow-sys", join(PROJECT, "agent/main.ts")],
        ...["render", file, "--panel", "gooddisplay-gdeh075t90", "--out", out],
      ],
      env: { NO_COLOR: "1" },
      stderr: "piped",
      signal: AbortSignal.any([cap.signal, AbortSignal.timeout(DEADLINE_MS)]),
    }).spawn();
    let peak = 0;
    const watch = setInterval(() => {
      peak = Math.max(peak, peakOf(child.pid, childrenOf(child.pid)));
      if (peak > MOST_BYTES) cap.abort();
    }, 5);
    const { code, signal, stderr } = await child.output().finally(() => clearInterval(watch));
    const complaint = new TextDecoder().decode(stderr);
    assert.ok(peak > 0 && peak <= MOST_BYTES, `it took ${peak} bytes`);
    assert.equal(signal, null, `it crashed or passed the deadline: ${complaint}`);
    return { code, complaint, peak, frame: code === 0 && decodePng(await Deno.readFile(out)) };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** `render` would shrink a bare picture, where these tests are about the sign's own decoder. */
function unshrunk(file: Uint8Array) {
  return isConvertible(file) && file.length < 12_000_000 ? message(imageNode(file)) : file;
}

function message(content: object) {
  return Buffer.from(JSON.stringify({ content }));
}

/** The largest PNG, padded to a length. */
function pngOfLength(length: number) {
  const padding = (bytes: number) => pngChunk("paDd", Buffer.alloc(bytes));
  return blackPng(LARGEST, padding(length - blackPng(LARGEST, padding(0)).length));
}

/** Dark noise, which does not compress. */
function noisyJpeg(width: number, height: number) {
  const pixels = randomBytes(width * height * 3).map((byte) => byte >> 3);
  return sharp(pixels, { raw: { width, height, channels: 3 } }).jpeg({ quality: 100 }).toBuffer();
}

function nestedEntities(depth: number) {
  const levels = Array.from(
    { length: depth },
    (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`,
  );
  const svg = svgOf(`<text>&e${depth};</text>`);
  return Buffer.from(`<!DOCTYPE svg [<!ENTITY e0 "ha">${levels.join("")}]>${svg}`);
}

function filtered(primitives: string, times: number) {
  const layers = '<rect width="296" height="128" filter="url(#f)"/>'.repeat(times);
  return svgOf(`<filter id="f">${primitives}</filter>${layers}`);
}

const black = (width: number, height = width, channels: 3 | 4 = 3) =>
  flat("#000000fe", { width, height }, channels);
const largestGif = () => black(5620).gif({ effort: 1, dither: 0 }).toBuffer();

/** Each payload, and why it is refused. One without a reason is drawn, and is dark. */
const CASES: [string, () => Uint8Array | Promise<Uint8Array>, RegExp?][] = [
  ["a PNG of 64 megapixels", () => black(8000, 8000, 4).png().toBuffer()],
  [
    "a JPEG of 64 megapixels on its side",
    () => black(8000).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
  ],
  ["a WebP of 64 megapixels", () => black(8000).webp({ effort: 0 }).toBuffer()],
  ["a PNG of one more column", () => blackPng({ ...LARGEST, width: 8001 }), /64 megapixels/],
  ["a JPEG of one more row", () => black(8000, 8001).jpeg().toBuffer(), /64 megapixels/],
  [
    "110 kB that inflate to 900 megapixels",
    () => blackPng({ width: 30_000, height: 30_000 }),
    /64 megapixels/,
  ],
  ["the widest PNG", () => black(20_000, 3200).png().toBuffer()],
  [
    "a thread of a PNG, blown up",
    () => message(imageNode(blackPng({ width: 1, height: 20_000 }), { fit: "cover" })),
  ],
  ["the largest progressive JPEG", () => black(6500).jpeg({ progressive: true }).toBuffer()],
  ["a larger one", () => black(6600).jpeg({ progressive: true }).toBuffer(), /limit of 130 MB/],
  ["the largest interlaced PNG", () => black(5620, 5620, 4).png({ progressive: true }).toBuffer()],
  [
    "the largest lossless WebP",
    () => black(5620, 5620, 4).webp({ lossless: true, effort: 0 }).toBuffer(),
  ],
  ["the largest GIF", largestGif],
  ["the largest AVIF", () => black(2540).avif({ effort: 0 }).toBuffer()],
  ["a larger AVIF", () => black(2560).avif({ effort: 0 }).toBuffer(), /limit of 130 MB/],
  [
    "the largest TIFF",
    () => black(6500).tiff({ compression: "deflate" }).toBuffer(),
  ],
  ["a payload of 16 MiB", () => pngOfLength(LIMITS.payloadBytes)],
  // As JSON, since `render` would shrink a bare picture of this length.
  [
    "a payload of one more byte",
    () => Buffer.from('{"content":"x"}'.padEnd(LIMITS.payloadBytes + 1)),
    /16 MiB/,
  ],
  ["16 MiB of JSON", () => message(imageNode(pngOfLength(LIMITS.payloadBytes * 3 / 4 - 99)))],
  [
    "ten JPEGs of noise",
    async () =>
      message({
        type: "row",
        children: Array(10).fill(imageNode(await noisyJpeg(1100, 1000), { fit: "cover" })),
      }),
  ],
  [
    "the largest GIF beside 16 MiB of JSON",
    async () =>
      message({
        type: "row",
        children: [imageNode(await largestGif()), imageNode(pngOfLength(12_400_000))],
      }),
  ],
  ["an SVG with text", () => svgOf(`${FILL}<text y="20" fill="white">Open</text>`)],
  [
    "an SVG of 16 MiB",
    () => svgOf(FILL + '<path d="M0 0"/>'.repeat(2 ** 20 - 20)),
    /limit of 300 MB/,
  ],
  [
    "an SVG that holds a huge PNG",
    () =>
      svgOf(
        `<image width="296" height="128" href="data:image/png;base64,${
          blackPng({ width: 16_000, height: 16_000 }).toString("base64")
        }"/>`,
      ),
    /limit of 300 MB/,
  ],
  [
    "an SVG of deep layers",
    () =>
      filtered(Array.from({ length: 900 }, (_, at) => `<feFlood result="r${at}"/>`).join(""), 1),
    /limit of 300 MB/,
  ],
  [
    "an SVG of slow filters",
    () => filtered('<feTurbulence baseFrequency=".1" numOctaves="9"/>', 9000),
    /limit of 45s/,
  ],
  ["an SVG of a billion words", () => nestedEntities(9), /Cannot draw the SVG/],
];

for (const [name, make, reason] of CASES) {
  Deno.test(`${name}: ${reason ? "refused" : "drawn"} within 400 MB`, async (test) => {
    const { code, complaint, peak, frame } = await renderCapped(unshrunk(await make()));
    await test.step(`at a peak of ${Math.round(peak / 1e6)} MB`, () => {
      assert.equal(code, reason ? 1 : 0, complaint);
      if (frame) assert.ok(shareOf(frame, BLACK) > 0.2);
      else assert.match(complaint, reason!);
    });
  });
}
