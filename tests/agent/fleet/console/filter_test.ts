import assert from "node:assert/strict";
import {
  addressOf,
  narrow,
  NO_FILTER,
  parseFilter,
  STATE_FILTERS,
} from "../../../../agent/fleet/console/page/filter.ts";
import { viewOfStatus } from "../../../../agent/fleet/console/sign_view.ts";
import { statusOf } from "./fixture.ts";

function sign(id: string, status = {}, rest = {}) {
  return { id, online: true, status: viewOfStatus(id, statusOf(status)), ...rest };
}

const SIGNS = [
  sign("Shelf-1", { groups: ["dairy"] }),
  sign("shelf-2", { groups: ["dairy"] }, { online: false }),
  sign("shelf-12", { state: "fault", fault: "BUSY" }),
  sign("door (1)", { state: "stored" }),
  sign("freezer", { state: "blank", temperature_state: "too-cold" }),
];
const ids = (signs) => signs.map(({ id }) => id);

Deno.test("a search needs every word, in any case, and takes no pattern", () => {
  const found = (part) => ids(narrow(SIGNS, { ...NO_FILTER, ...part }));
  assert.deepEqual(found({ text: " 1 SHELF" }), ["Shelf-1", "shelf-12"]);
  assert.deepEqual(found({ text: "(" }), ["door (1)"]);
  assert.deepEqual(found({ text: "1", group: "dairy" }), ["Shelf-1"]);
});

Deno.test("an offline sign is not counted as showing, and a problem is more than a fault", () => {
  const inState = (state) => ids(SIGNS.filter(STATE_FILTERS[state].admits));
  assert.deepEqual(inState("showing"), ["Shelf-1"]);
  assert.deepEqual(inState("offline"), ["shelf-2"]);
  assert.deepEqual(inState("problems"), ["shelf-12", "freezer"]);
});

Deno.test("a filter comes back from its address, and a strange state is dropped", () => {
  const filter = { text: "a&b #1", group: "Käse", state: "stored" } as const;
  assert.deepEqual(parseFilter(addressOf(filter).slice(1)), filter);
  assert.deepEqual(parseFilter("?state=constructor&group="), NO_FILTER);
});
