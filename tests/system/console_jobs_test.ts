// A shop's seven everyday jobs, done by the words on the page, and checked on the simulated panels.
import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import sharp from "sharp";
import { getPairs } from "../../agent/fleet/mod.ts";
import { encodePng } from "../../agent/render/png.ts";
import { BLACK, WHITE } from "../../drivers/frame.ts";
import { DAY, MINUTE, SECOND } from "../../schemas/time.ts";
import { button, field, openSign, previewed, top, upload } from "./console_browser.ts";
import { openShop, SECRET } from "./console_shop.ts";

const SIZES = {
  desktop: { viewport: { width: 1440, height: 900 } },
  phone: { viewport: { width: 375, height: 740 }, isMobile: true, hasTouch: true },
};
const MENU = Deno.readTextFileSync(new URL("../../examples/cafe-menu.json", import.meta.url));
const NEW_MENU = JSON.parse(MENU.replace(/("Cappuccino", )[^\]]+/, '$1"3.75"'));
const MILK_BARCODE = "4006381333931";

const label = (name: string, price: string, more = {}) => (
  { content: { type: "shelf-label", name, price, currency: "€", ...more } }
);
const weekday = (ahead: number) => new Date(Date.now() + ahead * DAY).toUTCString().slice(0, 3);
const read = (page, text: string | RegExp) =>
  top(page).getByText(text).filter({ visible: true }).first().waitFor();

async function sendAndClose(page, outcome: string | RegExp = "Shown") {
  await button(page, "Send").click();
  await read(page, outcome);
  await button(page, "Done").click();
}

async function startDesign(page, sign: string, design: string) {
  await button(page, "New message").click();
  await field(page, "Show on").selectOption({ label: sign });
  await button(page, design).click();
}

/** A picture as a phone would take it: larger, askew and a little blurred. */
function photographOf(frame) {
  return sharp(encodePng(frame)).resize(frame.width * 4).rotate(7, { background: "#998" }).blur(1.2)
    .jpeg().toBuffer();
}

const JOBS = {
  async "change one price on the menu"({ page, fleet, step, shows, held }) {
    await fleet.send({ scope: "sign", name: "counter" }, MENU);
    await read(page, "The Corner Café");
    await step("wall");
    await openSign(page, /^counter /);
    await button(page, "Edit The Corner Café").waitFor();
    await step("sign");
    await button(page, "Edit The Corner Café").click();
    assert.equal(await field(page, "Price of Cappuccino").inputValue(), "3.60");
    await field(page, "Price of Cappuccino").fill("3.75");
    await previewed(page);
    await page.reload();
    assert.equal(await field(page, "Price of Cappuccino").inputValue(), "3.75");
    await previewed(page);
    await step("edit");
    await button(page, "Send").click();
    await read(page, "Shown");
    await step("sent");
    await button(page, "Done").click();
    await shows("counter", NEW_MENU);
    assert.deepEqual(await held("counter"), NEW_MENU);
  },

  async "put up a notice, then a cropped photograph"({ page, step, showsFrame, screenOf, held }) {
    await button(page, "New message").click();
    assert.equal(await field(page, "Show on").inputValue(), "");
    await page.locator(".gallery [aria-busy=false]").waitFor();
    await step("gallery");
    await button(page, "Notice").click();
    await field(page, "Heading").fill("Lift closed");
    await field(page, "Text").fill("Please use the stairs");
    await button(page, "Send").click();
    await read(page, "Choose which sign shows this");
    await field(page, "Show on").selectOption({ label: "door" });
    const notice = await previewed(page);
    await step("notice");
    await sendAndClose(page);
    await showsFrame("door", notice);
    assert.match(JSON.stringify(await held("door")), /Lift closed.*Please use the stairs/);

    // The left third is black, so only a crop of it fills the screen with black.
    const raw = { width: 1500, height: 900, channels: 1 };
    const pixels = new Uint8Array(1500 * 900).map((_, at) => at % 1500 < 500 ? 0 : at % 1500 / 6);
    await startDesign(page, "door", "Photograph");
    const photo = await sharp(pixels, { raw }).jpeg().toBuffer();
    await upload(page, "Choose a picture…", "photo.jpg", photo);
    await previewed(page);
    await step("photograph");
    await field(page, "Zoom").fill("4");
    const frame = field(page, "Drag the picture to choose what shows");
    for (let drag = 0; drag < 2; drag++) {
      const { width } = await frame.boundingBox();
      await frame.dragTo(frame, {
        sourcePosition: { x: 5, y: 50 },
        targetPosition: { x: width - 5, y: 50 },
      });
    }
    await button(page, "Send").click();
    await read(page, "It takes the place of “Lift closed”");
    await step("replace");
    await button(page, "Replace it").click();
    await read(page, "Shown");
    await button(page, "Done").click();
    assert.deepEqual([...new Set(screenOf("door").pixels)], [BLACK]);
  },

  async "show Closed on Sundays, and keep the menu"({ page, step, shows, held }) {
    await startDesign(page, "counter", "Closed on Sundays");
    await read(page, "This message");
    await previewed(page);
    await top(page).getByText("Times are the sign's own").scrollIntoViewIfNeeded();
    await step("closed");
    await sendAndClose(page, /^Send to counter(Shown|Saved)/);
    const closed = await held("counter", "timed-closed");
    assert.deepEqual([closed.during, await held("counter")], [[{ days: ["sun"] }], NEW_MENU]);
    await shows("counter", weekday(0) === "Sun" ? closed : NEW_MENU);

    await openSign(page, /^counter /);
    const day = (name: string) => top(page).getByRole("listitem").filter({ hasText: name });
    await day(/^Sun \d+ \w+Closed$/).scrollIntoViewIfNeeded();
    await day(/^Mon \d+ \w+The Corner Café$/).waitFor();
    await step("week");
    await button(page, "Edit Closed").click();
    for (const day of [weekday(0), weekday(1)]) await field(page, day).check();
    await field(page, "Text").fill("Back tomorrow");
    await sendAndClose(page);
    await shows("counter", await held("counter", "timed-closed"));
    // The page refuses to remove a message that has changed since it was listed.
    await read(page, /^Every .+Sun$/);
    await button(page, "Remove Closed").click();
    await button(page, "Remove").click();
    await shows("counter", NEW_MENU);
    await button(page, "Close").click();
  },

  async "make a meeting-room sign"({ page, url, step, calendarUrl, showsFrame, draw, held }) {
    await startDesign(page, "door", "Meeting room");
    await field(page, "Room").fill("Lighthouse");
    await field(page, "Calendar address").fill(calendarUrl);
    const expected = await previewed(page);
    await step("room");
    await button(page, "Send").click();
    await button(page, "Replace it").click();
    await read(page, "Shown");
    await button(page, "Done").click();
    await showsFrame("door", expected);
    const message = await held("door");
    message.data.room.url = "https://calendar.invalid/none.ics";
    assert.notDeepEqual((await draw("door", message)).pixels, expected.pixels);

    await openSign(page, /^door /);
    await top(page).getByText(/Working, updated/).scrollIntoViewIfNeeded();
    await step("sources");
    await button(page, "Close").click();
    const feed = (await fetch(`${url}api/feed`)).body!.pipeThrough(new TextDecoderStream());
    for await (const text of feed) {
      assert.ok(!text.includes(SECRET));
      if (text.includes("\n")) break;
    }
  },

  async "pair labels by scanning and by typing"({ page, fleet, step, screenOf, draw, shows }) {
    await fleet.send({ scope: "sign", name: "shelf-2" }, label("Rye bread", "3.20"));
    await button(page, "Pair a label").click();
    await button(page, "Show the codes on new labels").click();
    await read(page, "2 done");
    await upload(page, "Scan label", "a.jpg", await photographOf(screenOf("shelf-1")));
    await read(page, "Not paired yet");
    const barcode = { content: { type: "barcode", format: "ean13", data: MILK_BARCODE } };
    await upload(page, "Scan product", "b.jpg", await photographOf(await draw("shelf-1", barcode)));
    await top(page).getByText("Reading the photo…").waitFor({ state: "hidden" });
    assert.equal(await field(page, "Product code").inputValue(), MILK_BARCODE);
    await step("pair");
    await button(page, "Pair").click();
    await read(page, `shelf-1 is paired with ${MILK_BARCODE}`);
    await step("paired");
    // As a hand scanner types.
    await page.keyboard.type("shelf-2\nRYE\n");
    await read(page, "shelf-2 is paired with RYE");
    // Storage ends the codes' 30 seconds.
    for (const action of ["store", "resume"]) {
      for (const name of ["shelf-1", "shelf-3"]) {
        await fleet.command({ scope: "sign", name }, action, { wait: true });
      }
    }
    await field(page, "Label").fill("Shelf-3");
    await field(page, "Product code").fill("EGG-6");
    await field(page, "Product name").fill("Eggs");
    await field(page, "Price").fill("€2.10");
    await button(page, "Pair").click();
    await shows("shelf-3", label("Eggs", "2.10"));
    await button(page, "Close").click();
    const pairs = (await getPairs(fleet)).map(({ sign, sku }) => `${sign} ${sku}`).sort();
    assert.deepEqual(pairs, [`shelf-1 ${MILK_BARCODE}`, "shelf-2 RYE", "shelf-3 EGG-6"]);
  },

  async "send a price list, without its doubtful price"({ page, step, shows }) {
    await button(page, "Price list").click();
    await step("drop");
    const list = "Item no,Description,Shelf,EAN\n" +
      `MILK,Whole milk,1.29,${MILK_BARCODE}\nRYE,Rye bread,3.40,\nEGG-6,Eggs,220,\nTEA,Tea,2.00,\n`;
    await upload(page, "Choose a file…", "week-52.csv", list);
    await read(page, "Choose which column holds the price");
    await step("columns");
    await field(page, "Price").selectOption({ label: "Shelf (1.29)" });
    await read(page, "3 labels to change");
    await read(page, "3.20 → 3.40");
    await button(page, "Send").click();
    await read(page, "First decide on 1 doubtful price");
    await top(page).getByAltText("will look").waitFor();
    await step("changes");
    await field(page, "Leave as it is").check();
    await button(page, "Send to 2 labels").click();
    await read(page, /^Send week-52.csv2 shown$/);
    await step("rolled-out");
    await button(page, "Done").click();
    await shows("shelf-1", label("Whole milk", "1.29", { barcode: MILK_BARCODE }));
    await shows("shelf-2", label("Rye bread", "3.40"));
    await shows("shelf-3", label("Eggs", "2.10"));

    // The choice of columns is remembered.
    await button(page, "Price list").click();
    await upload(page, "Choose a file…", "week-52.csv", list);
    await read(page, "2 labels stay the same");
    await button(page, "Close").click();

    await field(page, "List").check();
    await button(page, /^shelf-2 RYE Rye bread 3.40/).waitFor();
    await step("list");
    await field(page, "Find a sign, product or text").fill("cappuccino");
    await read(page, "1 of 5 signs");
    await field(page, "Find a sign, product or text").fill("");
  },

  async "end a promotion, and undo a rollout"({ page, step, shows, showsFrame, screenOf }) {
    await button(page, "Price list").click();
    await upload(
      page,
      "Choose a file…",
      "offers.csv",
      "sku,name,price,was\nRYE,Rye bread,2.50,3.40",
    );
    await top(page).getByText("Only for certain dates").click();
    await field(page, "Last day").fill(new Date(Date.now() + 3 * DAY).toISOString().slice(0, 10));
    await button(page, "Send to 1 label").click();
    await read(page, "Shown");
    await button(page, "Done").click();
    await shows("shelf-2", label("Rye bread", "2.50", { was: "3.40" }));

    await button(page, "End a promotion…").click();
    await button(page, "End now").waitFor();
    await button(page, "Undo week-52.csv").waitFor();
    await step("history");
    await button(page, "End now").click();
    await button(page, "End it on 1 label").click();
    await shows("shelf-2", label("Rye bread", "3.40"));
    await button(page, "Close").click();
    await button(page, "Undo…").click();
    await button(page, "Undo week-52.csv").click();
    await step("undo");
    await button(page, "Undo on 2 signs").click();
    await shows("shelf-2", label("Rye bread", "3.20"));
    await showsFrame("shelf-1", { pixels: screenOf("shelf-1").pixels.map(() => WHITE) });
  },
};

for (const [size, options] of Object.entries(SIZES)) {
  Deno.test(`the everyday jobs on a ${size}`, async (test) => {
    // A job reads the day of the week more than once, so the date must not turn meanwhile.
    const restOfDay = DAY - Date.now() % DAY;
    if (restOfDay < 5 * MINUTE) await pause(restOfDay + SECOND);
    await using shop = await openShop(size, options);
    for (const [name, job] of Object.entries(JOBS)) {
      if (await test.step(name, () => job(shop))) continue;
      await shop.step("failed").catch(() => {});
      await shop.page.evaluate("sessionStorage.clear()");
      await shop.page.goto(shop.url);
    }
  });
}
