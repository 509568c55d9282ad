import assert from "node:assert/strict";
import { utils, write } from "@e965/xlsx";
import { startFixture } from "../agent/fleet/console/fixture.ts";
import { button, field, openConsole, see, upload } from "./console_browser.ts";

Deno.test("of two sheets with prices the first can be chosen, and then a column of offers", async () => {
  await using fixture = await startFixture();
  fixture.standIn("shelf");
  const book = utils.book_new();
  for (const [name, price] of [["This week", "2.00"], ["Last week", "1.80"]]) {
    const rows = [["sign", "name", "price", "Offer"], ["shelf", "Tea", price, "1.50"]];
    utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
  }
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await button(page, "Price list").click();
  await upload(page, "Choose a file…", "prices.xlsx", write(book, { type: "buffer" }));
  await see(page, ".notice", "Choose which to send");
  assert.equal(await field(page, "Sheet").inputValue(), "");
  await field(page, "Sheet").selectOption("This week");
  await see(page, ".amounts", "2.00");
  await field(page, "Offer price, where lower").selectOption("Offer");
  await see(page, ".amounts", "1.50");
});

Deno.test("a label that cannot be unpaired says why", async () => {
  await using fixture = await startFixture();
  fixture.standIn("shelf");
  await fixture.post("pair?sign=shelf&sku=TEA");
  await using tab = await openConsole(fixture.url);
  const { page } = tab;
  await button(page, "Pair a label").click();
  await field(page, "Label").fill("shelf");
  await see(page, ".found", "Paired with TEA");
  fixture.bus.stop();
  await see(page, "#link", "No broker");
  await button(page, "Unpair").click();
  await see(page, ".field-problem", "Not connected to the broker");
});
