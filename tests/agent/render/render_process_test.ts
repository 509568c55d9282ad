import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { drawMessage } from "../../../agent/render/message.ts";
import { RenderProcess } from "../../../agent/render/process/render_process.ts";
import { parsePayload } from "../../../schemas/payload.ts";
import { blackPng, svgOf } from "./image/files.ts";

const FORMAT = { width: 296, height: 128, colors: ["white", "black"] };
const json = (value) => Buffer.from(JSON.stringify(value));
const filtered = (primitives, times) =>
  svgOf(
    `<filter id="f">${primitives}</filter>` +
      '<rect width="296" height="128" filter="url(#f)"/>'.repeat(times),
  );

function start(options) {
  const process = new RenderProcess(options);
  return Object.assign(process, { [Symbol.asyncDispose]: () => process.restart() });
}

Deno.test("The drawing process draws as drawMessage does, and fetches through its parent", async () => {
  await using process = start();
  const pages = [{ content: "Öffnen", for: "5m" }, {
    content: { type: "image", url: "http://a/b" },
    for: "1h",
  }];
  const payload = json({ id: "a", priority: 3, until: "2027-01-04", pages });
  const options = {
    ...FORMAT,
    fetchImage: () => Promise.resolve(blackPng({ width: 9, height: 9 })),
  };
  assert.deepEqual(await process.draw(payload, options), {
    ...{
      id: "a",
      priority: 3,
      refresh: "auto",
      until: "2027-01-04",
      durations: [300_000, 3_600_000],
    },
    ...await drawMessage(parsePayload(payload), options),
  });
  const failing = { ...FORMAT, fetchImage: () => Promise.reject(new Error("No route")) };
  await assert.rejects(process.draw(payload, failing), {
    errors: [{ path: "pages[1].content.url", message: "No route" }],
  });
  assert.equal(await process.idOf(json({ id: "long", content: "x".repeat(99_000) })), "long");
});

Deno.test("A payload that is too slow is rejected by the limit's name", async () => {
  await using process = start({ deadlineMs: 2000 });
  const slow = filtered('<feTurbulence baseFrequency=".1" numOctaves="9"/>', 9000);
  await assert.rejects(process.draw(slow, FORMAT), /Drawing took over the limit of 2s/);
});

Deno.test("A payload that takes too much memory is rejected, and the next one is served", async () => {
  await using process = start();
  const floods = Array.from({ length: 3000 }, (_, at) => `<feFlood result="r${at}"/>`);
  const greedy = process.draw(filtered(floods.join(""), 1), { ...FORMAT, width: 880, height: 528 });
  const next = process.draw(Buffer.from("Open"), FORMAT);
  await assert.rejects(greedy, /more memory than the limit of 300 MB/);
  assert.equal((await next).pages.length, 1);
});
