import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { startSimulatedSign } from "../../agent/demo/simulated_sign.ts";
import { decodePng } from "../../agent/render/png.ts";
import { BLUE, GREEN, RED, WHITE, YELLOW } from "../../drivers/frame.ts";
import { EXAMPLES } from "../../examples/mod.ts";
import { listen, pictureOf, startFixture } from "../agent/fleet/console/fixture.ts";
import { pdfOf } from "../agent/fleet/convert/pdf.ts";
import { focused, openConsole, see } from "./console_browser.ts";

const DRAWN = "#preview[aria-busy=false]:not(.stale) img";

async function previewed(page) {
  const url = await page.getAttribute(DRAWN, "src");
  return decodePng(Buffer.from(url.split(",")[1], "base64"));
}

Deno.test("a real agent shows what the preview did, then is stored, resumed and cleared", async () => {
  await using fixture = await startFixture();
  const config = { id: "door", panel: "waveshare-2in9b-v4", care: { min_interval: "0s" } };
  const sign = await startSimulatedSign({ config, bus: fixture.bus, refreshMs: 0, inMemory: true });
  await using _sign = { [Symbol.asyncDispose]: () => sign.stop() };
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  const blank = await page.getAttribute(".card:has-text('Blank') img", "src");
  await page.click(".card");
  await page.click("#details [value=compose]");
  await page.keyboard.type("Back at 3");
  const preview = await previewed(page);
  await page.keyboard.press("Control+Enter");
  await see(page, "#composer-job", "Shown");
  await page.keyboard.press("Escape");
  await see(page, "#details-state", "Showing");
  assert.deepEqual(decodePng(fixture.bus.retained("placard/sign/door/screen")!), preview);
  assert.deepEqual(sign.simulator.glass.pixels, preview.pixels);
  await see(page, `.card img:not([src="${blank}"])`);
  const onWall = await fetch(new URL(await page.getAttribute(".card img", "src"), fixture.url));
  assert.deepEqual(decodePng(await onWall.bytes()), preview);

  for (
    const [action, state] of [["store", "Stored"], ["resume", "Showing"], ["refresh", "Showing"]]
  ) {
    await page.click(`#details [value=${action}]`);
    await see(page, "#details-job", new RegExp(`${action} door.*Done`, "i"));
    await see(page, "#details-state", state);
  }
  await page.click(".slot button");
  await page.click("#confirm-yes");
  await see(page, "#details-job", "Cleared");
  await see(page, "#details-state", "Blank");
  assert.equal(fixture.bus.retained("placard/sign/door/show"), undefined);
});

Deno.test("errors are marked at their field, and stop the message", async () => {
  await using fixture = await startFixture();
  fixture.standIn("door");
  const published = await listen(fixture.bus, "placard/group/#");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  const selection = () =>
    page.locator("#text").evaluate((area) =>
      area.value.slice(area.selectionStart, area.selectionEnd)
    );
  await page.click("#compose");
  await page.fill(
    "#text",
    '{\n"prioriti": 1,\n"content": {"type": "text", "text": "é", "bold": 3}}',
  );
  await page.click("#findings button:has-text('Line 3 · content.bold')");
  assert.deepEqual(await page.locator("mark").allTextContents(), ['"prioriti": 1', '"bold": 3']);
  assert.equal(await selection(), '"bold": 3');
  await page.click("#send");
  await see(page, "#text:focus");
  assert.equal(await selection(), '"prioriti": 1');

  await page.fill("#text", "Mended");
  await page.fill("#slot", "a/b");
  await page.click("#send");
  await see(page, "#address-problem", 'holds "/"');
  assert.equal(await focused(page), "slot");
  await page.fill("#slot", "note");
  await page.fill("#priority", "high");
  await page.click("#send");
  await see(page, "#priority[aria-invalid=true]:focus");
  await page.fill("#priority", "");
  await page.click("#send");
  assert.deepEqual(await published.at(0), { topic: "placard/group/all/show/note", text: "Mended" });
});

Deno.test("every example draws, and looking at them loses no draft", async () => {
  await using fixture = await startFixture();
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await page.click("#compose");
  await page.fill("#text", "My own words");
  for (const { title, file } of EXAMPLES) {
    await page.selectOption("#examples", { label: title });
    await see(page, "#preview[aria-busy=false]");
    assert.deepEqual(await page.locator("#findings li").allTextContents(), [], title);
    assert.equal(await page.inputValue("#text"), Deno.readTextFileSync(file).trimEnd());
    assert.ok((await previewed(page)).pixels.some(Boolean), title);
  }
  await page.selectOption("#examples", { label: "Your draft" });
  assert.equal(await page.inputValue("#text"), "My own words");
});

Deno.test("the composer warns of a group's other sizes, and only while they are addressed", async () => {
  await using fixture = await startFixture();
  for (const id of ["board-1", "board-2"]) {
    fixture.standIn(id, { status: { width: 880, height: 528, groups: ["boards"] } });
  }
  fixture.standIn("label");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await see(page, "#tally", "3 signs");
  await page.click("#compose");
  const content = { type: "text", text: "One\nTwo\nThree\nFour", size: 80 };
  await page.fill("#text", JSON.stringify({ content }));
  await see(page, "#findings", /On 296 × 128.*cut short/);
  assert.equal((await previewed(page)).width, 880);
  await page.fill("#name", "boards");
  await page.locator("#findings").waitFor({ state: "hidden" });
});

Deno.test("a text file opens for editing, its pages turn, and an image is sent as it is", async () => {
  await using fixture = await startFixture();
  fixture.standIn("door");
  const published = await listen(fixture.bus, "placard/group/#");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  const open = (name: string, buffer: Buffer) =>
    page.setInputFiles("#file", { name, mimeType: "application/octet-stream", buffer });
  await page.click("#compose");
  const text = JSON.stringify({
    pages: ["Käse", "Brot"].map((content) => ({ content, for: "1m" })),
  });
  await open("pages.json", Buffer.from(`\ufeff${text}`, "utf16le"));
  await see(page, "#pager", "Page 1 of 2");
  assert.equal(await page.inputValue("#text"), text);
  const first = await previewed(page);
  await page.click("#page-on");
  assert.notDeepEqual(await previewed(page), first);

  const png = pictureOf(5000);
  await open("logo.png", Buffer.from(png));
  await see(page, "#attachment", "logo.png");
  assert.deepEqual(await previewed(page), decodePng(png));
  await page.click("#send");
  await published.at(0);
  assert.deepEqual(fixture.bus.retained("placard/group/all/show"), png);
});

Deno.test("a PDF from the file picker is previewed and shown in a colour panel's inks", async () => {
  await using fixture = await startFixture();
  const config = { id: "door", panel: "waveshare-4in0e", care: { min_interval: "0s" } };
  const sign = await startSimulatedSign({ config, bus: fixture.bus, refreshMs: 0, inMemory: true });
  await using _sign = { [Symbol.asyncDispose]: () => sign.stop() };
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await page.click(".card:has-text('Blank')");
  await page.click("#details [value=compose]");
  const stripes = ["1 0 0", "1 1 0", "0 1 0", "0 0 1"]
    .map((color, index) => `${color} rg ${50 * index} 0 50 100 re f`).join(" ");
  const buffer = Buffer.from(pdfOf(stripes));
  await page.setInputFiles("#file", { name: "a.pdf", mimeType: "application/pdf", buffer });
  const preview = await previewed(page);
  assert.deepEqual([...new Set(preview.pixels)], [WHITE, RED, YELLOW, GREEN, BLUE]);
  await page.press("#detach", "Control+Enter");
  await see(page, "#composer-job", "Shown");
  assert.deepEqual(decodePng(fixture.bus.retained("placard/sign/door/screen")!), preview);
});
