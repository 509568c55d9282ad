import assert from "node:assert/strict";
import { loadCatalog } from "../../../../agent/fleet/console/catalog.ts";
import { daysOf } from "../../../../agent/fleet/console/page/composer/days.ts";
import { planDelivery } from "../../../../agent/fleet/console/page/composer/delivery.ts";
import { designsOf } from "../../../../agent/fleet/console/page/composer/designs.ts";
import {
  parseMessage,
  withText,
  withValue,
} from "../../../../agent/fleet/console/page/composer/document.ts";
import { fieldsOf, wordsOf } from "../../../../agent/fleet/console/page/composer/fields.ts";
import { parseWifi, withWifi } from "../../../../agent/fleet/console/page/composer/wifi.ts";
import { viewOfStatus } from "../../../../agent/fleet/console/sign_view.ts";
import { summarize } from "../../../../agent/fleet/console/summary.ts";
import { encodePayload } from "../../../../agent/fleet/requests.ts";
import { drawMessage } from "../../../../agent/render/message.ts";
import { wrapBareNode } from "../../../../schemas/bare_node.ts";
import { parsePayload } from "../../../../schemas/payload.ts";
import { daysSchema } from "../../../../schemas/time.ts";
import { pictureOf, statusOf } from "./fixture.ts";

const DESIGNS = designsOf(await loadCatalog());
const design = (name) => DESIGNS.find(({ title }) => title === name).message;

Deno.test("the form reads bare nodes and days as a sign does", () => {
  for (const node of [{ type: "qr", data: "x", id: "a" }, { type: "text", text: "x", data: {} }]) {
    assert.deepEqual(parseMessage(JSON.stringify(node)), wrapBareNode(node));
  }
  assert.deepEqual(parseMessage('{"type": "qr", "data": "x", "id": "a"}'), {
    id: "a",
    content: { type: "qr", data: "x" },
  });
  assert.deepEqual(parseMessage('{"type": "text", "text": "x", "data": {}}'), {
    data: {},
    content: { type: "text", text: "x" },
  });
  for (const days of ["fri-mon", "Weekends", ["Monday", "wed to fri"], "daily", "tue, sat–sun"]) {
    assert.deepEqual(daysOf(days).map((day) => day.toLowerCase()), daysSchema.parse(days));
  }
});

Deno.test("a change touches one value, and a number stays one only while it is typed as one", () => {
  const message = { odd: [null], content: { rows: [["Tea", 2]] } };
  const cell = (text) => withText(message, ["content", "rows", 0, 1], text).content.rows[0][1];
  assert.deepEqual(["2.5", "2.50", "", "NaN"].map(cell), [2.5, "2.50", "", "NaN"]);
  const removed = withValue(message, ["content", "rows", 0], undefined);
  assert.deepEqual([removed, message.content.rows.length], [
    { ...message, content: { rows: [] } },
    1,
  ]);
});

Deno.test("JSON of any shape gives fields or none, and never throws", () => {
  const odd = [null, 3, [], { type: "row", children: 4 }, { type: "table", rows: [null, [{}]] }];
  for (const content of [...odd, { type: "constructor" }, { type: "canvas", elements: [null] }]) {
    const words = wordsOf({ content, pages: [null], data: { a: null } });
    assert.deepEqual(words, content === 3 ? ["3"] : []);
  }
});

Deno.test("a Wi-Fi password changes in the code and in its line", () => {
  const message = design("Guest Wi-Fi");
  const field = fieldsOf(message).find(({ kind }) => kind === "wifi");
  const changed = withWifi(message, field, "Password", 'a;b\\"c');
  const { data } = changed.content.children[1].children[0];
  assert.equal(data, 'WIFI:T:WPA;S:Guests;P:a\\;b\\\\\\"c;;');
  assert.equal(parseWifi(data).Password, 'a;b\\"c');
  assert.ok(wordsOf(changed).includes('Password: a;b\\"c'));
});

Deno.test("every design fits a label and a board", async () => {
  for (const { title, message, sample = message } of DESIGNS) {
    for (const [width, height] of [[296, 128], [800, 480], [480, 800]]) {
      const format = { width, height, colors: ["white", "black"] };
      const { warnings } = await drawMessage(parsePayload(encodePayload(sample)), format);
      assert.deepEqual(warnings, [], `${title} at ${width}`);
    }
  }
});

Deno.test("a message is known by its id or its first words, and never by an address", () => {
  const room = withValue(design("Meeting room"), ["data", "room", "url"], "https://a.test/key");
  const during = [{ days: "mon-fri", from: "8:00", to: "11:30" }, { days: ["sun"] }];
  const summaries = [room, "Back\nsoon", pictureOf(1), {
    id: "Brunch",
    content: "Eggs",
    during,
    until: "2027-01-04",
  }]
    .map((message) => summarize(encodePayload(message)));
  assert.deepEqual(summaries.map(({ name, text }) => [name, text]), [
    ["Meeting room", "Meeting room"],
    ["Back", "Back · soon"],
    ["Picture", ""],
    ["Brunch", "Eggs"],
  ]);
  assert.equal(summaries[3].when, "Every Mon–Fri 08:00–11:30; every Sun, until Mon 4 Jan");
});

Deno.test("a message with times gets a free slot, and the least priority that shows it", () => {
  const closed = design("Closed on Sundays");
  const plan = (target, message, held, more = {}) => {
    const slots = held.map(([slot, priority]) => ({
      id: "a",
      topic: `placard/sign/a/show${slot}`,
      priority,
    }));
    const signs = [{ id: "a", status: viewOfStatus("a", statusOf({ slots })) }];
    const { place, priority, outranked } = planDelivery({ target, ...more }, message, [], signs);
    return [place.slot, priority, outranked];
  };
  const [sign, group] = [{ scope: "sign", name: "a" }, { scope: "group", name: "all" }];
  assert.deepEqual(plan(sign, closed, [["", 0]]), ["timed-closed", undefined, 0]);
  assert.deepEqual(plan(sign, closed, [["", 5]]), ["timed-closed", 5, 1]);
  assert.deepEqual(plan(sign, closed, [["/timed-closed", 0]]), ["timed-closed-2", 1, 1]);
  assert.deepEqual(plan(group, closed, [["", 0]]), ["timed-closed", 1, 1]);
  assert.deepEqual(plan(group, { content: "x" }, [["", 0]]), [undefined, undefined, 1]);
  const base = { place: sign, text: "Menu" };
  assert.equal(plan(sign, closed, [["", 0]], { base })[0], "timed-closed");
  assert.equal(plan(sign, closed, [["", 0]], { base, replacesBase: true })[0], undefined);
});
