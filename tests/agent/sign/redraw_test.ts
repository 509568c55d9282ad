import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { crc32 } from "node:zlib";
import { encodePng } from "../../../agent/render/png.ts";
import { createFrame } from "../../../drivers/mod.ts";
import { MINUTE } from "../../../schemas/time.ts";
import { scratchFolder } from "../../../tools/package/files.ts";
import { serve } from "../render/image/server.ts";
import { OWN, World } from "./world.ts";

const BLACK_PNG = encodePng({ width: 8, height: 8, pixels: new Uint8Array(64).fill(1) });
const lastWarnings = (world) => world.results.at(-1).warnings ?? [];

Deno.test("A canvas whose image failed is drawn again when it is sent again", async () => {
  let isUp = false;
  await using server = serve(() =>
    isUp ? new Response(BLACK_PNG) : new Response("", { status: 503 })
  );
  await using world = await World.started({ images: { allow: [server.origin] } });
  const image = { type: "dlimg", url: `${server.origin}/a.png`, x: 0, y: 0, xsize: 50, ysize: 50 };
  for (const warnings of [1, 0]) {
    world.publish(`${OWN}/show`, { content: { type: "canvas", elements: [image] } });
    await world.pass();
    assert.equal(lastWarnings(world).length, warnings);
    isUp = true;
  }
  assert.equal(world.simulator.glass.pixels[0], 1);
});

Deno.test("A paged message with a url that is sent again stays on its page", async () => {
  await using server = serve(() => new Response(BLACK_PNG));
  await using world = await World.started({ images: { allow: [server.origin] } });
  const pages = [{ type: "image", url: `${server.origin}/a.png` }, "Two"].map((content) => ({
    content,
    for: "10m",
  }));
  await world.show({ pages });
  await world.pass(11 * MINUTE);
  await world.show({ pages });
  assert.deepEqual([server.requests.length, world.status.showing.page], [2, 2]);
});

Deno.test("A picture that lacked a font is drawn again once the font is installed", async () => {
  using folder = scratchFolder();
  await using world = await World.started({ fonts: [folder.path] });
  world.publish(`${OWN}/show`, {
    content: { type: "text", text: "\u{f0001}", font: "Material Design Icons" },
  });
  await world.pass();
  assert.match(lastWarnings(world)[0].message, /Material Design Icons/);
  const font = createRequire(import.meta.url).resolve(
    "@mdi/font/fonts/materialdesignicons-webfont.ttf",
  );
  Deno.copyFileSync(font, join(folder.path, "icons.ttf"));
  await world.pass(2 * MINUTE);
  assert.deepEqual([lastWarnings(world), world.kinds.length], [[], 3]);
});

/** Makes the state look as if an earlier version had drawn this payload as a white page. */
function backdate(world, payload) {
  using database = new DatabaseSync(join(world.folder, "state.db"));
  const put = (key, value) =>
    database.prepare("REPLACE INTO records VALUES (?, ?, ?)").run(key, crc32(value), value);
  const { value } = database.prepare("SELECT value FROM records WHERE key GLOB 'slot/*'").get();
  const slot = {
    ...JSON.parse(new TextDecoder().decode(value)),
    version: undefined,
    pages: [{ picture: "white", for: 0 }],
  };
  put(`slot/${OWN}/show`, new TextEncoder().encode(JSON.stringify(slot)));
  put(`part/${OWN}/show#page/0`, encodePng(createFrame(world.panel)));
  put(`part/${OWN}/show#payload`, new TextEncoder().encode(payload));
}

Deno.test("An upgrade draws every slot again, and keeps a picture that it cannot draw", async () => {
  await using world = await World.started();
  world.publish(`${OWN}/show`, "Old", false);
  await world.pass();
  await world.stop();
  backdate(world, "New");
  await world.start();
  await world.pass();
  await world.assertShows("New");

  await world.stop();
  backdate(world, "{");
  await world.start();
  await world.pass();
  assert.match(lastWarnings(world)[0].message, /an earlier picture is kept/);
  assert.equal(world.status.slots.length, 1);
});
