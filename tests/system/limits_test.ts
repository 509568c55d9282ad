import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { LIMITS } from "../../schemas/limits.ts";
import { blackPng, pngChunk } from "../agent/render/image/files.ts";
import { OWN, SignProcess, Watcher } from "../sign_process.ts";
import { startMosquitto } from "./mosquitto.ts";

const MOST_BYTES = 400_000_000;

function pngOfLength(length) {
  const padded = (bytes) =>
    blackPng({ width: 8000, height: 8000 }, pngChunk("paDd", Buffer.alloc(bytes)));
  return padded(length - padded(0).length);
}

const nested = (depth) => depth === 1 ? "x" : { type: "row", children: [nested(depth - 1)] };
const base64 = pngOfLength(LIMITS.payloadBytes * 0.74 | 0).toString("base64");

/** Each makes a message that is `extra` past its limit. */
const AT_LIMIT = [
  [/16 MiB/, (extra) => pngOfLength(LIMITS.payloadBytes + extra)],
  [/16 MiB/, (extra) =>
    JSON.stringify({ content: { type: "image", data: base64 } })
      .padEnd(LIMITS.payloadBytes + extra)],
  [/64 megapixels/, (extra) => blackPng({ width: 8000, height: 8000 + extra })],
  [/2,?000 nodes/, (extra) => (
    { content: { type: "row", children: Array(LIMITS.nodes - 1 + extra).fill("x") } }
  )],
  [/\b32\b/, (extra) => ({ content: nested(LIMITS.depth + extra) })],
  [
    /20,?000 characters/,
    (extra) => "word ".repeat(LIMITS.textCharacters / 5 - 1) + "x".repeat(5 + extra),
  ],
  [/100 pages/, (extra) => ({
    pages: Array.from(
      { length: LIMITS.pages + extra },
      (_, page) => ({ content: `Page ${page}`, for: "1h" }),
    ),
  })],
];

Deno.test("One agent takes each limit, refuses one more by name, and stays under 400 MB", async () => {
  await using broker = await startMosquitto();
  await using watcher = await Watcher.connect(broker.url);
  const settings = { panel: "gooddisplay-gdeh075t90", care: { min_interval: "0s" } };
  await using sign = new SignProcess(broker.url, settings).start();
  await watcher.ready();

  for (const [name, make] of AT_LIMIT) {
    const under = await watcher.send(make(0));
    assert.equal(under.outcome, "shown", JSON.stringify(under));
    const over = await watcher.send(make(1));
    assert.match(over.errors[0].message, name);
    assert(sign.peakBytes < MOST_BYTES, `${sign.peakBytes} bytes at ${name}`);
  }
  for (let slot = 2; slot <= LIMITS.slots + 1; slot++) {
    const message = { priority: -1, content: "x" };
    const { outcome } = await watcher.send(message, { topic: `${OWN}/show/${slot}` });
    assert.equal(outcome, slot <= LIMITS.slots ? "waiting" : "rejected");
  }
  for (const costly of [`{"content":${"[".repeat(8e6)}`, `{"content":[${"{},".repeat(5e6)}0]}`]) {
    assert.equal((await watcher.send(costly)).outcome, "rejected");
  }
  assert.match(
    (await watcher.send(new Uint8Array(3 * LIMITS.payloadBytes))).errors[0].message,
    /16 MiB/,
  );
  assert(sign.peakBytes < MOST_BYTES, `${sign.peakBytes} bytes`);
  assert.equal(sign.log.match(/Connected|Lost/g).length, 1);
});
