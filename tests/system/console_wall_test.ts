import assert from "node:assert/strict";
import { startConsole } from "../../agent/fleet/console/server.ts";
import { listen, pictureOf, startFixture } from "../agent/fleet/console/fixture.ts";
import { focused, openConsole, see } from "./console_browser.ts";

const names = (page) => page.locator(".card .name").allTextContents();

Deno.test("the wall follows the fleet live, and filters by name, group and state", async () => {
  await using fixture = await startFixture();
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await see(page, "#no-signs");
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

  await page.selectOption("#group", "dairy");
  assert.deepEqual(await names(page), ["shelf-2", "shelf-10"]);
  await page.getByRole("radio", { name: "Problems" }).check();
  await page.reload();
  await see(page, "#tally", "1 of 2 signs");
  assert.deepEqual(await names(page), ["shelf-10"]);
  await page.fill("#search", "nothing");
  await page.click("#reset-filters");
  await page.fill("#search", "DOO");
  assert.deepEqual(await names(page), ["door"]);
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
  await page.click(".card");
  assert.equal(await page.textContent("#details-name"), markup);
  await see(page, "#details-alerts", "a size that no panel has");
  await page.click("#details [value=compose]");
  await page.fill("#text", markup);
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
  assert.equal(await press(...Array(7).fill("Tab")), "s1");
  assert.equal(await press("ArrowRight", "ArrowDown"), "s6");
  assert.equal(await press("End"), "s200");
  fixture.standIn("s0");
  await see(page, "#tally", "201 signs");
  await press("Enter");
  await see(page, "#details-name", "s200");
  assert.equal(await press("Escape"), "s200");
  assert.equal(await press("n"), "text");
});

Deno.test("scrolling brings in the rest of the wall", async () => {
  await using fixture = await startFixture();
  for (let index = 1; index <= 70; index++) fixture.standIn(`s${index}`);
  await using tab = await openConsole(fixture.url);
  await see(tab.page, "#tally", "70 signs");
  await tab.page.mouse.wheel(0, 10_000);
  await see(tab.page, "[value=s70]");
});

Deno.test("a group is stored, cleared or commanded past a filter only after a yes", async () => {
  await using fixture = await startFixture();
  const slots = ["fire", "promo"]
    .map((slot) => ({ id: slot, topic: `placard/group/dairy/show/${slot}`, priority: 0 }));
  fixture.standIn("shelf", { status: { groups: ["dairy"], slots } });
  const published = await listen(fixture.bus, "placard/group/#");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await page.selectOption("#group", "dairy");
  for (const action of ["store", "clear"]) {
    await page.click(`#group-actions [value=${action}]`);
    assert.equal(await focused(page), "confirm-no");
    await page.keyboard.press("Enter");
  }
  await page.click("#group-actions [value=resume]");
  assert.equal(JSON.parse((await published.at(0)).text).action, "resume");

  await page.click("#group-actions [value=clear]");
  await page.selectOption("#confirm-choice", "Slot promo");
  await page.click("#confirm-yes");
  assert.deepEqual(await published.at(1), { topic: "placard/group/dairy/show/promo", text: "" });

  await page.fill("#search", "other");
  await page.click("#group-actions [value=refresh]");
  await see(page, "#confirm-text", "the signs that the filter hides");
  await page.keyboard.press("Escape");
  await page.click("#group-actions [value=store]");
  await page.getByRole("button", { name: "Store 1 sign" }).click();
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
  await page.click("#group-actions [value=refresh]");
  await see(page, "#toast", "Waiting for an answer");

  await server.close();
  await see(page, "#outage", "No answer from the console");
  fixture.standIn("window");
  server = await startConsole({ fleet: fixture.fleet, port: Number(new URL(server.url).port) });
  await see(page, "#link", "Live");
  await see(page, "#toast", "lost track");
  assert.deepEqual(await names(page), ["door", "window"]);
});

Deno.test("with a token the page asks for it, and keeps it through a reload", async () => {
  await using fixture = await startFixture({ token: "correct-horse-battery" });
  fixture.standIn("door");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await page.fill("#token", "wröng €");
  await page.keyboard.press("Enter");
  await see(page, "#token-problem", "not the token");
  await page.fill("#token", "correct-horse-battery ");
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
  const overflowing = () =>
    page.locator("html, dialog[open], dialog[open] > *").evaluateAll((boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) =>
        box.outerHTML.slice(0, 60)
      )
    );
  await page.selectOption("#group", long);
  for (const next of [".card", "#details [value=compose]", "#send"]) {
    assert.deepEqual(await overflowing(), []);
    await page.click(next);
  }
  await see(page, "#findings", "Write a message first");
  assert.deepEqual(await overflowing(), []);
});
