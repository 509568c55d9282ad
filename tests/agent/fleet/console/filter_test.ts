import assert from "node:assert/strict";
import {
  addressOf,
  narrow,
  NO_FILTER,
  parseFilter,
  STATE_FILTERS,
} from "../../../../agent/fleet/console/page/wall/filter.ts";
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
  const filter = { text: "a&b #1", group: "Käse", state: "stored", view: "list" } as const;
  assert.deepEqual(parseFilter(addressOf(filter).slice(1)), filter);
  assert.deepEqual(parseFilter("?state=constructor&group="), NO_FILTER);
});

Deno.test("a search finds a product and the text on show, with or without accents", () => {
  const slot = { id: "a", topic: "placard/sign/counter/show", priority: 0 };
  const describe = () => ({ summary: { name: "Menu", text: "Café crème · 3.20" } });
  const signs = [
    sign("shelf", {}, { product: { sku: "MILK-1", name: "Whole milk" } }),
    {
      id: "counter",
      status: viewOfStatus("counter", statusOf({ slots: [slot], showing: slot }), describe),
    },
    { id: "waiting", status: viewOfStatus("waiting", statusOf({ slots: [slot] }), describe) },
  ];
  const found = (text) => ids(narrow(signs, { ...NO_FILTER, text }));
  assert.deepEqual([found("whole milk-1"), found("creme")], [["shelf"], ["counter"]]);
});
