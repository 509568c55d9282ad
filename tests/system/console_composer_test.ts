import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { startSimulatedSign } from "../../agent/demo/simulated_sign.ts";
import { decodePng } from "../../agent/render/png.ts";
import { BLUE, GREEN, RED, WHITE, YELLOW } from "../../drivers/frame.ts";
import { EXAMPLES } from "../../examples/mod.ts";
import { listen, pictureOf, startFixture } from "../agent/fleet/console/fixture.ts";
import { pdfOf } from "../agent/fleet/convert/pdf.ts";
import {
  button,
  checkUsable,
  field,
  openConsole,
  openSign,
  previewed,
  see,
  upload,
} from "./console_browser.ts";

const DOOR = "placard/sign/door/show";
const jsonOf = (payload) => JSON.parse(new TextDecoder().decode(payload));

async function startSign({ bus }, panel: string) {
  const config = { id: "door", panel, care: { min_interval: "0s" } };
  const sign = await startSimulatedSign({ config, bus, refreshMs: 0, inMemory: true });
  return { ...sign, [Symbol.asyncDispose]: () => sign.stop() };
}

async function compose(page, recipient: string) {
  await button(page, "New message").click();
  await field(page, "Show on").selectOption({ label: recipient });
}

Deno.test("a real agent shows what the preview did, then is stored, resumed and cleared", async () => {
  await using fixture = await startFixture();
  await using sign = await startSign(fixture, "waveshare-2in9b-v4");
  await using tab = await openConsole(fixture.url, { colorScheme: "dark" });
  const { page } = tab;
  const blank = await page.getAttribute(".card:has-text('Blank') img", "src");
  await openSign(page, /door/);
  await button(page, "New message").click();
  await button(page, "Write text or JSON").click();
  await field(page, "Message").fill("Back at 3");
  const preview = await previewed(page);
  await checkUsable(page, "JSON in the dark");
  await page.keyboard.press("Control+Enter");
  await see(page, ".outcome", "Shown");
  await page.keyboard.press("Escape");
  await see(page, ".drawer > header", "Showing");
  assert.equal(new TextDecoder().decode(fixture.bus.retained(DOOR)), "Back at 3");
  assert.deepEqual(sign.simulator.glass.pixels, preview.pixels);
  await see(page, `.card img:not([src="${blank}"])`);
  const onWall = await fetch(new URL(await page.getAttribute(".card img", "src"), fixture.url));
  assert.deepEqual(decodePng(await onWall.bytes()), preview);

  await button(page, "Blank for storage…").click();
  await button(page, "Blank 1 sign for storage").click();
  await see(page, ".drawer > header", "In storage");
  for (const action of ["Resume", "Refresh"]) {
    await button(page, action).click();
    await see(page, ".job", `${action} doorDone`);
    await see(page, ".drawer > header", "Showing");
  }
  await button(page, "Remove Back at 3").click();
  await see(page, ".confirm", "so it goes blank");
  await button(page, "Remove").click();
  await see(page, ".job", "Cleared");
  await see(page, ".drawer > header", "Blank");
  assert.equal(fixture.bus.retained(DOOR), undefined);
});

Deno.test("errors are marked at their field and stop the message, and every sign asks first", async () => {
  await using fixture = await startFixture();
  fixture.standIn("door");
  const published = await listen(fixture.bus, "placard/group/#");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  const selection = () =>
    page.locator("#text").evaluate((area) =>
      area.value.slice(area.selectionStart, area.selectionEnd)
    );
  await compose(page, "Every sign");
  await button(page, "Write text or JSON").click();
  await page.fill(
    "#text",
    '{\n"prioriti": 1,\n"content": {"type": "text", "text": "é", "bold": 3}}',
  );
  await page.click("#findings button:has-text('Line 3 · content.bold')");
  assert.deepEqual(await page.locator("mark").allTextContents(), ['"prioriti": 1', '"bold": 3']);
  assert.equal(await selection(), '"bold": 3');
  await button(page, "Send").click();
  await see(page, "#text:focus");
  assert.equal(await selection(), '"prioriti": 1');

  await page.fill("#text", "Fixed");
  await page.getByText("More options").click();
  await field(page, "Slot").fill("a/b");
  await button(page, "Send").click();
  await see(page, "footer [role=alert]", 'holds "/"');
  await field(page, "Slot").fill("note");
  await button(page, "Send").click();
  await see(page, ".confirm", "It reaches every sign");
  assert.deepEqual(published.heard, []);
  await button(page, "Send to 1 sign").click();
  assert.deepEqual(await published.at(0), { topic: "placard/group/all/show/note", text: "Fixed" });
});

Deno.test("an edit keeps what the form does not know, and warns when it is overtaken", async () => {
  await using fixture = await startFixture();
  const price = (text) => ({ type: "row", gap: 3, children: ["Soup", { type: "text", text }] });
  const message = (text) => ({ refresh: "full", content: price(text), priority: 4 });
  fixture.standIn("door", { online: false });
  fixture.retain(DOOR, JSON.stringify(message("4.50")));
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await openSign(page, /door/);
  await button(page, "Edit Soup").click();
  await field(page, "Price of Soup").fill("4.90");
  fixture.retain(DOOR, JSON.stringify(message("5.00")));
  await button(page, "Send").click();
  await see(page, ".confirm", "Someone else has changed this message");
  await button(page, "Cancel").click();
  assert.deepEqual(jsonOf(fixture.bus.retained(DOOR)), message("5.00"));

  await page.reload();
  await see(page, ".writing .notice", "Someone else has changed this message");
  await button(page, "Send").click();
  await button(page, "Overwrite their change").click();
  await see(page, ".outcome", "Offline");
  assert.deepEqual(jsonOf(fixture.bus.retained(DOOR)), message("4.90"));
});

Deno.test("every example opens as a form and draws, and a closed draft comes back", async () => {
  await using fixture = await startFixture();
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await button(page, "New message").click();
  for (const { title, file } of EXAMPLES) {
    await field(page, "Or start from an example").selectOption({ label: title });
    assert.ok((await previewed(page)).pixels.some(Boolean), title);
    const findings = await page.locator("#findings li").allTextContents();
    assert.deepEqual(findings, [], title);
    await field(page, "JSON").check();
    assert.equal(await page.inputValue("#text"), Deno.readTextFileSync(file).trimEnd());
    await button(page, "Start over").click();
  }
  await button(page, "Door sign").click();
  await field(page, "Name").fill("My own words");
  await page.keyboard.press("Escape");
  await button(page, "New message").click();
  assert.equal(await field(page, "Name").inputValue(), "My own words");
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
  await compose(page, "Every sign");
  await button(page, "Write text or JSON").click();
  const content = { type: "text", text: "One\nTwo\nThree\nFour", size: 80 };
  await page.fill("#text", JSON.stringify({ content }));
  await see(page, "#findings", /On 296 × 128.*cut short/);
  assert.equal((await previewed(page)).width, 880);
  await field(page, "Show on").selectOption({ label: "Group boards" });
  await page.locator("#findings").waitFor({ state: "hidden" });
});

Deno.test("a text file opens for editing, its pages turn, and an image is sent bit for bit", async () => {
  await using fixture = await startFixture();
  fixture.standIn("door");
  const published = await listen(fixture.bus, DOOR);
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await compose(page, "door");
  const text = JSON.stringify({
    pages: ["Käse", "Brot"].map((content) => ({ content, for: "1m" })),
  });
  await upload(page, "Open a file…", "pages.json", Buffer.from(`\ufeff${text}`, "utf16le"));
  await see(page, ".pager", "Page 1 of 2");
  assert.equal(await field(page, "Page 1: Text").inputValue(), "Käse");
  const first = await previewed(page);
  await button(page, "Next").click();
  assert.notDeepEqual(await previewed(page), first);

  const png = pictureOf(5000);
  await button(page, "Start over").click();
  await upload(page, "Open a file…", "logo.png", png);
  await field(page, "Crop to fill").check();
  assert.deepEqual(await previewed(page), decodePng(png));
  await button(page, "Send").click();
  const { content } = JSON.parse((await published.at(0)).text);
  assert.equal(content.data, `data:image/png;base64,${png.toBase64()}`);
});

Deno.test("a PDF from the file picker is previewed and shown in a colour panel's inks", async () => {
  await using fixture = await startFixture();
  await using _sign = await startSign(fixture, "waveshare-4in0e");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await openSign(page, /^door Blank/);
  await button(page, "New message").click();
  const stripes = ["1 0 0", "1 1 0", "0 1 0", "0 0 1"]
    .map((color, index) => `${color} rg ${50 * index} 0 50 100 re f`).join(" ");
  await upload(page, "Open a file…", "a.pdf", pdfOf(stripes));
  const preview = await previewed(page);
  assert.deepEqual([...new Set(preview.pixels)], [WHITE, RED, YELLOW, GREEN, BLUE]);
  await button(page, "Send").click();
  await see(page, ".outcome", "Shown");
  assert.deepEqual(decodePng(fixture.bus.retained("placard/sign/door/screen")!), preview);
});
