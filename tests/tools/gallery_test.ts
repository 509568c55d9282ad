import assert from "node:assert/strict";
import { decodePng } from "../../agent/render/png.ts";
import { findPanel } from "../../drivers/panels/mod.ts";
import { EXAMPLES } from "../../examples/mod.ts";
import { DOCS, makeGallery } from "../../tools/gallery.ts";
import { assertSameFrame } from "../drivers/support.ts";

const STALE = 'is out of date: run "deno task gallery"';

Deno.test("The gallery's page and pictures are what the examples draw today", async () => {
  const { page, pictures } = await makeGallery();
  assert(page === await Deno.readTextFile(new URL("gallery.md", DOCS)), `gallery.md ${STALE}`);
  for (const [path, frame] of pictures) {
    const kept = decodePng(await Deno.readFile(new URL(path, DOCS)));
    assert.doesNotThrow(() => assertSameFrame(kept, frame), `${path} ${STALE}`);
  }
});

Deno.test("The list of examples has every file in examples/, for a handful of panels", () => {
  const files = [...Deno.readDirSync(new URL(".", EXAMPLES[0].file))]
    .map(({ name }) => name).filter((name) => name.endsWith(".json"));
  assert.deepEqual(EXAMPLES.map(({ name }) => `${name}.json`).sort(), files.sort());
  const panels = new Set(EXAMPLES.map(({ panel }) => findPanel(panel)));
  assert.ok(panels.size <= 8 && !panels.has(undefined));
});
