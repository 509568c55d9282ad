import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { startConsole } from "../../agent/fleet/console/server.ts";
import { listen, PATIENCE_MS, pictureOf, startFixture } from "../agent/fleet/console/fixture.ts";
import {
  button,
  checkUsable,
  field,
  focused,
  openConsole,
  openSign,
  see,
} from "./console_browser.ts";

const names = (page) => page.locator(".card .name").allTextContents();

Deno.test("the wall follows the fleet live, and filters by name, group and state", async () => {
  await using fixture = await startFixture();
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await see(page, ".empty", "No signs yet");
  fixture.standIn("shelf-10", {
    status: { groups: ["dairy"], state: "fault", fault: "BUSY stuck" },
  });
  fixture.standIn("shelf-2", { status: { groups: ["dairy"] } });
  fixture.standIn("door", { online: false });
  await see(page, "#tally", "3 signs");
  assert.deepEqual(await names(page), ["door", "shelf-2", "shelf-10"]);
  await see(page, "[value=shelf-10]", /Fault.*BUSY stuck/);

  const image = page.locator("[value=shelf-2] .crisp img");
  const before = await image.getAttribute("src");
  fixture.standIn("shelf-2", { status: { groups: ["dairy"] }, screen: pictureOf(900) });
  await see(page, `[value=shelf-2] img:not([src="${before}"])`);
  const shown = await image.evaluate((img) =>
    img.decode().then(() => [img.naturalWidth, img.width])
  );
  assert.deepEqual(shown, [296, 296]);

  await field(page, "Group").selectOption("dairy");
  assert.deepEqual(await names(page), ["shelf-2", "shelf-10"]);
  await page.getByRole("radio", { name: "Problems" }).check();
  await page.reload();
  await see(page, "#tally", "1 of 2 signs");
  assert.deepEqual(await names(page), ["shelf-10"]);
  await page.fill("#search", "nothing");
  await button(page, "Show every sign").click();
  await page.fill("#search", "DOO");
  assert.deepEqual(await names(page), ["door"]);

  await openSign(page, /Offline|Showing/);
  await button(page, "Forget this sign…").click();
  await button(page, "Forget it").click();
  await see(page, "#tally", "0 of 2 signs");
  assert.equal(fixture.bus.retained("placard/sign/door/status"), undefined);
});

Deno.test("markup from the broker stays text", async () => {
  await using fixture = await startFixture();
  const markup = "<img src=x onerror=alert(1)><h6>";
  const slots = [{ id: markup, topic: `placard/group/${markup}/show/${markup}`, priority: 0 }];
  const texts = { panel: markup, fault: markup, version: markup, time_zone: markup };
  const odd = { last_full_refresh: markup, width: 1e9, groups: [markup], warnings: [markup] };
  fixture.standIn(markup, { status: { ...texts, ...odd, slots } });
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await openSign(page, /Offline|Showing/);
  assert.equal(await page.textContent(".drawer h2"), markup);
  await see(page, ".drawer .notice", "a size that no panel has");
  await button(page, "New message").click();
  await button(page, "Notice").click();
  await field(page, "Heading").fill(markup);
  await see(page, "#preview img");
  await page.keyboard.press("Escape");
  await page.click(".slot button");
  await see(page, "#confirm-title", markup);
  assert.equal(await page.locator("h6, [onerror]").count(), 0);
});

Deno.test("the keyboard reaches the last of many signs, opens it and comes back", async () => {
  await using fixture = await startFixture();
  for (let index = 1; index <= 200; index++) fixture.standIn(`s${index}`);
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
    return await focused(page);
  };
  await see(page, "#tally", "200 signs");
  assert.ok((await names(page)).length < 200);
  assert.equal(await press("/"), "search");
  assert.equal(await press(...Array(5).fill("Tab")), "s1");
  assert.equal(await press("ArrowRight", "ArrowDown"), "s6");
  assert.equal(await press("End"), "s200");
  fixture.standIn("s0");
  await see(page, "#tally", "201 signs");
  await press("Enter");
  await see(page, ".drawer h2", "s200");
  assert.equal(await press("Escape"), "s200");
  await press("n");
  await see(page, ".gallery");
});

Deno.test("scrolling brings in the rest of the wall", async () => {
  await using fixture = await startFixture();
  for (let index = 1; index <= 150; index++) fixture.standIn(`s${index}`);
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await see(page, "#tally", "150 signs");
  assert.ok((await names(page)).length < 150);
  const isLastInView = () =>
    page.locator("[value=s150]")
      .evaluateAll(([card]) => card?.getBoundingClientRect().bottom <= innerHeight);
  for (const end = Date.now() + PATIENCE_MS; !await isLastInView(); await pause(100)) {
    assert.ok(Date.now() < end, "The wall's last sign did not come into view");
    await page.mouse.wheel(0, 2000);
  }
  assert.equal((await names(page)).length, 150);
});

Deno.test("a batch that comes late leaves the focus where a key has put it", async () => {
  await using fixture = await startFixture();
  for (let index = 1; index <= 70; index++) fixture.standIn(`s${index}`);
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  // The test, not the browser, says when the end of the wall is near.
  await page.addInitScript(`window.IntersectionObserver = class {
    constructor(tell) { window.nearEnd ??= () => tell([{ isIntersecting: true }]); }
    observe() {}
    disconnect() {}
  }`);
  await page.reload();
  await page.waitForFunction(() => "nearEnd" in globalThis);
  await page.press("[value=s1]", "End");
  await page.evaluate("nearEnd()");
  assert.equal(await focused(page), "s70");
});

Deno.test("a group is stored, cleared or commanded past a filter only after a yes", async () => {
  await using fixture = await startFixture();
  const slots = ["fire", "promo"]
    .map((slot) => ({ id: slot, topic: `placard/group/dairy/show/${slot}`, priority: 0 }));
  fixture.standIn("shelf", { status: { groups: ["dairy"], slots } });
  const published = await listen(fixture.bus, "placard/group/#");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await field(page, "Group").selectOption("dairy");
  const choose = async (action: string) => {
    await page.click(".menu summary");
    await button(page, action).click();
  };
  for (const action of ["Blank for storage…", "Remove a shared message…"]) {
    await choose(action);
    await see(page, "#confirm-no:focus");
    await page.keyboard.press("Enter");
  }
  await choose("Resume after storage");
  assert.equal(JSON.parse((await published.at(0)).text).action, "resume");

  await choose("Remove a shared message…");
  await field(page, "Message").selectOption("The message “promo”");
  await button(page, "Remove from 1 sign").click();
  assert.deepEqual(await published.at(1), { topic: "placard/group/dairy/show/promo", text: "" });

  await page.fill("#search", "other");
  await choose("Refresh the screens");
  await see(page, "#confirm-text", "the signs that the filter hides");
  await page.keyboard.press("Escape");
  await choose("Blank for storage…");
  await button(page, "Blank 1 sign for storage").click();
  assert.equal(JSON.parse((await published.at(2)).text).action, "store");
});

Deno.test("the page tells of a lost broker and a lost console, and recovers from both", async () => {
  await using fixture = await startFixture();
  fixture.standIn("door");
  let server = await startConsole({ fleet: fixture.fleet, port: 0 });
  await using _server = { [Symbol.asyncDispose]: () => server.close() };
  await using tab = await openConsole(server.url);
  const { page } = tab;
  await see(page, ".card");
  fixture.bus.stop();
  await see(page, "#outage", "No connection to the broker");
  assert.equal(await page.isDisabled("#compose"), true);
  fixture.bus.start();
  await page.click(".menu summary");
  await button(page, "Refresh the screens").click();
  await button(page, "Refresh 1 sign").click();
  await see(page, ".toast", "Waiting for an answer");

  await server.close();
  await see(page, "#outage", "No answer from the console");
  fixture.standIn("window");
  server = await startConsole({ fleet: fixture.fleet, port: Number(new URL(server.url).port) });
  await see(page, "#link", "Live");
  await see(page, ".toast", "lost track");
  await see(page, "#tally", "2 signs");
  assert.deepEqual(await names(page), ["door", "window"]);
});

Deno.test("with a token the page asks for it, and keeps it through a reload", async () => {
  await using fixture = await startFixture({ token: "correct-horse-battery" });
  fixture.standIn("door");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await field(page, "Token").fill("wröng €");
  await page.keyboard.press("Enter");
  await see(page, ".field-problem", "not the token");
  await field(page, "Token").fill("correct-horse-battery ");
  await page.keyboard.press("Enter");
  await see(page, ".card img");
  await page.reload();
  await page.locator(".card img").evaluate((img) => img.decode());
});

Deno.test("nothing is wider than a small phone", async () => {
  await using fixture = await startFixture();
  const long = "W".repeat(128);
  const slots = [{ id: long, topic: `placard/group/${long}/show`, priority: 0 }];
  fixture.standIn(long, { status: { groups: [long], fault: long, panel: long, slots } });
  await using tab = await openConsole(fixture.url, { viewport: { width: 320, height: 640 } });
  const { page } = tab;
  await field(page, "Group").selectOption(long);
  await checkUsable(page, "wall");
  await field(page, "List").check();
  await checkUsable(page, "list");
  await page.click(".menu summary");
  await checkUsable(page, "menu");
  await page.click(".menu summary");
  await openSign(page, /^W+/);
  await see(page, ".slot", "no copy to edit");
  await checkUsable(page, "sign");
  await button(page, "New message").click();
  await see(page, ".gallery [aria-busy=false]");
  await checkUsable(page, "gallery");
  await button(page, "Closed on Sundays").click();
  await see(page, "#preview[aria-busy=false] img");
  await see(page, ".writing .week");
  await checkUsable(page, "form");
});
