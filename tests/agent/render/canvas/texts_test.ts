import assert from "node:assert/strict";
import { BLACK, RED, WHITE } from "../../../../drivers/frame.ts";
import { assertSameFrame } from "../../../drivers/support.ts";
import { boundsOf, shareOf } from "../image/support.ts";
import { corners, paint } from "./support.ts";

const text = (value: unknown, fields = {}) => ({ type: "text", value, x: 100, y: 60, ...fields });
const inkOf = async (elements: object) => boundsOf(await paint(elements));

function assertNear(actual: number, expected: number, slack = 2) {
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not near ${expected}`);
}

Deno.test("each anchor puts its own point of the text at x and y", async () => {
  const at = (anchor?: string, value = "Hg") => inkOf(text(value, { anchor }));
  assert.deepEqual(await at(), await at("lt"));
  assert.equal((await at("lt")).top, 60);
  assert.equal((await at("lb")).bottom, 59);
  assert.equal((await at("ls", "H")).bottom, 59);
  assert.ok((await at("la")).top > 60 && (await at("ld")).bottom < 59);
  assertNear((await at("lt")).left, 100);
  assertNear((await at("rt")).right, 99);
  const { left, top, right, bottom } = await at("mm", "H");
  assertNear((left + right) / 2, 100);
  assertNear((top + bottom) / 2, 60);
});

Deno.test("text and lines without a y follow the element before", async () => {
  const rule = { type: "line", x_start: 0, x_end: 9, y_padding: 4 };
  const frame = await paint([text("H"), rule, text("H", { y: undefined, color: "red" })]);
  const ruleRow = (await inkOf(text("H"))).bottom + 1 + 4;
  assert.equal(boundsOf(frame, BLACK).bottom, ruleRow);
  assert.equal(boundsOf(frame, RED).top, ruleRow + 10);
});

Deno.test("max_width wraps text, or with truncate cuts it", async () => {
  const long = (fields: object) => inkOf(text("Hall Hall Hall Hall", { y: 0, ...fields }));
  const [wrapped, cut] = [
    await long({ max_width: 90 }),
    await long({ max_width: 90, truncate: 1 }),
  ];
  assert.ok(wrapped.right < 190 && wrapped.bottom > 40);
  assert.ok(cut.right < 190 && cut.bottom < 20);
});

Deno.test("colour markup colours its part, and is text unless parse_colors is set", async () => {
  const marked = await paint(text("HH[red]HH[/red]", { parse_colors: true }));
  assert.deepEqual(boundsOf(marked), await inkOf(text("HHHH")));
  assert.ok(boundsOf(marked, RED).left > boundsOf(marked, BLACK).right);
  assert.equal(shareOf(marked, RED), shareOf(marked, BLACK));
  assert.equal(shareOf(await paint(text("[red]H[/red]")), RED), 0);
  assertSameFrame(await paint(text("[kW]", { parse_colors: true })), await paint(text("[kW]")));
});

Deno.test("multiline sets its lines offset_y apart", async () => {
  const lines = { ...text("One|Two"), type: "multiline", delimiter: "|", offset_y: 30 };
  const apart = [text("One", { anchor: "lm" }), text("Two", { anchor: "lm", y: 90 })];
  assertSameFrame(await paint(lines), await paint(apart));
});

Deno.test("ppb.ttf is the bold default, rbm.ttf is lighter, and others go by name", async () => {
  const inFont = (font?: string) => paint(text("Hill", { font }));
  assertSameFrame(await inFont("/media/ppb.ttf"), await inFont());
  assert.deepEqual(await inFont("Poppins-Bold.ttf"), await inFont());
  assert.deepEqual(await inFont("Roboto-Medium.ttf"), await inFont("rbm.ttf"));
  assert.ok(shareOf(await inFont("rbm.ttf"), BLACK) < shareOf(await inFont(), BLACK));
  const [mono, sans] = [await inFont("DejaVuSansMono.ttf"), await inFont("DejaVuSans.ttf")];
  assert.ok(boundsOf(mono).right > boundsOf(sans).right + 10);
});

Deno.test("a stroke surrounds the letters", async () => {
  const frame = await paint(text("H", { stroke_width: 3, stroke_fill: "red" }));
  const { left, top, right, bottom } = boundsOf(frame, BLACK);
  const halo = { left: left - 3, top: top - 3, right: right + 3, bottom: bottom + 3 };
  assert.deepEqual(boundsOf(frame, RED), halo);
});

Deno.test("values that a template has made strings or numbers work as clean ones", async () => {
  const templated = text(21.5, { x: " 100.0\n", y: "60", size: "24", visible: "True" });
  assertSameFrame(await paint(templated), await paint(text("21.5", { size: 24 })));
});

Deno.test("an icon fills its square, and an icon_sequence repeats it a quarter apart", async () => {
  const place = { x: 10, y: 20, size: 48, fill: "red" };
  const icon = (x: number) => ({ type: "icon", value: "mdi:square", ...place, x });
  assert.deepEqual(boundsOf(await paint(icon(10)), RED), {
    left: 16,
    top: 26,
    right: 51,
    bottom: 61,
  });
  const sequence = { type: "icon_sequence", icons: ["square", "square"], ...place };
  assertSameFrame(await paint(sequence), await paint([icon(10), icon(70)]));
});

Deno.test("a progress bar's percentage shows on the empty and on the filled part", async () => {
  const bar = { type: "progress_bar", ...corners(0, 0, 295, 127), width: 0, show_percentage: true };
  assertNear(boundsOf(await paint({ ...bar, progress: 0 }), BLACK).top, 57);
  assertNear(boundsOf(await paint({ ...bar, progress: 100 }), WHITE).top, 57);
});
