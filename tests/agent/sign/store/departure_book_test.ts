import assert from "node:assert/strict";
import { DepartureBook, GENERATION_SIZE } from "../../../../agent/sign/store/departure_book.ts";
import { Store } from "../../../../agent/sign/store/store.ts";

Deno.test("Departures are bounded, but one that is asked for again is never forgotten", () => {
  const store = new Store(undefined, "door");
  let table = new DepartureBook(store);
  for (const hash of ["replayed", "silent"]) table.add("slot", hash);
  assert(!table.has("other slot", "silent"));
  for (let generation = 0; generation < 3; generation++) {
    for (let count = 1; count < GENERATION_SIZE; count++) {
      table.add("slot", `${generation} ${count}`);
    }
    store.save();
    table = new DepartureBook(store);
    assert(table.has("slot", "replayed"));
  }
  assert(!table.has("slot", "silent"));
  assert(store.keys("departed/").length <= 2 * GENERATION_SIZE);
  store.close();
});
