import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { BLACK, RED, WHITE } from "../../../../drivers/frame.ts";
import { scratchFolder } from "../../../../tools/package/files.ts";
import { blackPng, svgOf } from "./files.ts";
import { serve } from "./server.ts";
import { assertRejected, boundsOf, draw, shareOf } from "./support.ts";

const BLACK_PNG = blackPng({ width: 8, height: 8 });
const FILL = '<rect width="100%" height="100%"/>';

Deno.test("an SVG is drawn sharp at the size of its box, in any units", async () => {
  for (const unit of [1, 30_000]) {
    const half = `<rect width="${unit}" height="${unit}" fill="red"/>`;
    const { frame } = await draw(svgOf(half, `viewBox="0 0 ${2 * unit} ${unit}"`));
    assert.deepEqual(boundsOf(frame, RED), { left: 20, top: 0, right: 147, bottom: 127 });
    assert.equal(shareOf(frame, BLACK), 0);
  }
});

Deno.test("an SVG saved as UTF-16, with text and an embedded picture, is drawn", async () => {
  const picture = `data:image/png;base64,${BLACK_PNG.toString("base64")}`;
  const body = `<image href="${picture}" width="40" height="40"/>` +
    '<text x="60" y="100" font-size="60" fill="red">HÉ</text>';
  const text = `\ufeff<?xml version="1.0" encoding="UTF-16"?>\r\n${svgOf(body)}`;
  const { frame, warnings } = await draw(Buffer.from(text, "utf16le"));
  assert.deepEqual(boundsOf(frame, BLACK), { left: 0, top: 0, right: 39, bottom: 39 });
  assert.equal(boundsOf(frame, RED).bottom, 99);
  assert.deepEqual(warnings, []);
});

Deno.test("an SVG that names a local file or a URL loads nothing", async () => {
  const files: Record<string, Uint8Array> = {
    "/black.png": BLACK_PNG,
    "/black.svg": svgOf(`<g id="all">${FILL}</g>`),
    "/black.css": Buffer.from("rect { fill: black !important }"),
    "/black.xml": Buffer.from(FILL),
  };
  await using server = serve((path) => new Response(Uint8Array.from(files[path] ?? [])));
  using temporary = scratchFolder();
  const folder = temporary.path;
  for (const [name, file] of Object.entries(files)) await Deno.writeFile(folder + name, file);
  const places = [folder, `file://${folder}`, `${"../".repeat(12)}${folder}`, server.origin];
  const references = places.map((place) => `
      <style>@import url("${place}/black.css");</style>
      <image href="${place}/black.png" width="99" height="99"/>
      <use xlink:href="${place}/black.svg#all"/>
      <include xmlns="http://www.w3.org/2001/XInclude" href="${place}/black.svg"><fallback/></include>
    `);
  const { frame, warnings } = await draw(
    svgOf(`<rect width="9" height="9" fill="white"/>${references.join("")}`),
  );
  assert.equal(shareOf(frame, WHITE), 1);
  assert.match(warnings[0]!.message, /refers to another file, which is not loaded/);

  const entities = places.map((place, at) => `<!ENTITY e${at} SYSTEM "${place}/black.xml">`);
  const uses = places.map((_, at) => `&e${at};`).join("");
  const withEntities = Buffer.from(`<!DOCTYPE svg [${entities.join("")}]>${svgOf(uses)}`);
  await assertRejected(draw(withEntities), "content.data", /Entity 'e\d' not defined/);
  assert.deepEqual(server.requests, []);
});

Deno.test("an SVG that is cut short, or too large, is rejected with the reason", async () => {
  await assertRejected(draw(svgOf(FILL).subarray(0, -9)), "content.data", /SVG image: .*XML/);
  const huge = svgOf(FILL, 'width="9000" height="9000"');
  await assertRejected(draw(huge), "content.data", /limit of 64 megapixels/);
});

Deno.test("an SVG's Arial is as wide as Arial, and text that is not drawn warns", async () => {
  // Arial's digits are 0.556 of the size, so these end 222 pixels after they start.
  const digits = '<text y="70" font-family="Arial" font-size="40">0000000000</text>';
  const { right } = boundsOf((await draw(svgOf(digits))).frame);
  assert.ok(right >= 218 && right <= 222, `${right}`);
  const { warnings } = await draw(svgOf(`${digits}<foreignObject><p>Exit</p></foreignObject>`));
  assert.match(warnings[0]!.message, /foreignObject, which is not drawn/);
});
