import assert from "node:assert/strict";
import { assertRejected, boundsOf } from "../image/support.ts";
import { assertNear, drawOn, find, frameOn, lookFor, SQUARE, WIDE } from "../signs.ts";

const markdown = (text, fields = {}) => ({ type: "markdown", text, size: 14, ...fields });
const AT_14 = { sizes: [14, 14] };

Deno.test("Markdown mixes styles on one line, and wraps them together", async () => {
  const frame = await frameOn(SQUARE, markdown("Mind **the** *broken* ~~lift~~ `stair` Today"));
  const plain = find(frame, "Mind", AT_14);
  assert.equal(find(frame, "the", { ...AT_14, bold: true }).bottom, plain.bottom);
  assert.equal(find(frame, "broken", { ...AT_14, italic: true }).bottom, plain.bottom);
  find(frame, "lift", { ...AT_14, strike: true });
  assert.equal(lookFor(frame, "lift", AT_14), undefined);
  find(frame, "stair", { ...AT_14, font: "mono" });
  assert(find(frame, "Today", AT_14).top > plain.bottom);
});

Deno.test("Markdown's headings are bold, and larger by their level", async () => {
  const frame = await frameOn(SQUARE, markdown("# One\n## Two\nBody"));
  const [one, two] = ["One", "Two"].map((words) => find(frame, words, { bold: true }).size);
  assert(one > two && two > 14);
});

Deno.test("A list's items hang, are numbered from its start, and nest", async () => {
  const frame = await frameOn(
    SQUARE,
    markdown("9. Bring a large empty Bucket\n1. Boil\n   - Bake"),
  );
  const [bring, bucket, boil, bake] = ["Bring", "Bucket", "Boil", "Bake"].map((words) =>
    find(frame, words, AT_14)
  );
  assert(bucket.top > bring.bottom);
  assert.deepEqual([bucket.left, boil.left], [bring.left, bring.left]);
  assert(find(frame, "10.", AT_14).right < boil.left && bake.left > boil.left);
});

Deno.test("A right-to-left list has its bullets at the right", async () => {
  const frame = await frameOn(WIDE, markdown("- **שלום** עולם"));
  const first = find(frame, "שלום", { ...AT_14, bold: true });
  assert(find(frame, "עולם", AT_14).right < first.left);
  assert(first.right > 260 && boundsOf(frame).right > first.right + 4);
});

Deno.test("Markdown keeps a short line's break, and joins lines that an editor wrapped", async () => {
  const long = "Ask at the desk, which is on the left as you come in, for";
  const on = (text) => frameOn(WIDE, markdown(text));
  assert.deepEqual(await on(`${long}\nhelp`), await on(`${long} help`));
  assert.deepEqual(await on("Ask for\nhelp"), await on("Ask for\\\nhelp"));
});

Deno.test("HTML in markdown stays text, and nothing is loaded", async () => {
  const text = "<b>a</b> [Link](https://example.com) ![Logo](https://example.com/a.png)";
  const { frame, warnings } = await drawOn({ ...WIDE, fetchImage: assert.fail }, markdown(text));
  find(frame, "<b>a</b> Link Logo", AT_14);
  assert.deepEqual(warnings.map(({ path }) => path), ["content.text"]);
});

Deno.test("A table in markdown has a bold header and styled cells", async () => {
  const frame = await frameOn(WIDE, markdown("Item | Price\n-|-\n*Tea* | 12"));
  assertNear(find(frame, "Price", { ...AT_14, bold: true }).right, find(frame, "12", AT_14).right);
  find(frame, "Tea", { ...AT_14, italic: true });
});

Deno.test("Markdown that does not fit ends on a whole line, with an ellipsis", async () => {
  const { frame, warnings } = await drawOn(WIDE, markdown("- Milk\n".repeat(30)));
  assert.match(warnings[0].message, /cut short/);
  assert.equal(find(frame, "Milk…", AT_14).bottom, boundsOf(frame).bottom);
});

Deno.test("Markdown is held to the limits on cells and depth", async () => {
  const tableOf = (columns, rows) =>
    `${"|a".repeat(columns)}\n${"|-".repeat(columns)}\n${"a\n".repeat(rows)}`;
  const excesses = [
    [tableOf(20, 601), /12,000 table cells/],
    [tableOf(21, 1), /20 columns/],
    [`${">".repeat(5000)}a`, /32 levels/],
  ];
  for (const [text, limit] of excesses) {
    await assertRejected(drawOn(WIDE, markdown(text)), "content.text", limit);
  }
});

Deno.test("A file's front matter, line ends and no-break spaces change nothing", async () => {
  assert.deepEqual(
    await frameOn(
      WIDE,
      markdown("---\r\ntitle: Menu\r\ntags:\r\n  - a\r\n---\r\n#\u00a0Menu\r\n-\u00a0Tea\r\n"),
    ),
    await frameOn(WIDE, markdown("# Menu\n- Tea")),
  );
});

Deno.test("Markdown keeps a list's own numbers, and an asterisk between digits", async () => {
  const frame = await frameOn(WIDE, markdown("1. Soup\n7. Pie, 2*50 g or 4*25 g\n7. *Tart*"));
  for (const words of ["7.", "8.", "2*50 g or 4*25 g"]) find(frame, words, AT_14);
  find(frame, "Tart", { ...AT_14, italic: true });
});

Deno.test("A row with more cells than its table's header gives a warning", async () => {
  await frameOn(WIDE, markdown("> |a|b|\r\n> |-|-|\r\n> |1|2 \\| 3| |"));
  const { warnings } = await drawOn(WIDE, markdown("Item|Price\n-|-\nTea|2.50|3.00"));
  assert.match(warnings[0].message, /more cells/);
});
