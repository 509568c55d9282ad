import assert from "node:assert/strict";
import { packageFile } from "../../../../agent/render/text/freetype.ts";
import { inVisualOrder } from "../../../../agent/render/text/shape.ts";
import { sketchOf } from "../image/support.ts";
import { shaped, specimen } from "../signs.ts";

const glyphsOf = (words, ...rest) => shaped(words, ...rest).paragraphs[0].glyphs;
const idsOf = (words, ...rest) => glyphsOf(words, ...rest).map(({ outline }) => outline.id);
const widthOf = (words, size, style = {}) => shaped(words, style).layout({ size }).width;

/** The characters of one line, as they stand from the left. */
function fromLeft(words) {
  return inVisualOrder(glyphsOf(words)).map(({ cluster }) => words[cluster]).join("");
}

/** The lines of words that are wrapped as narrowly as they can be. */
function pieces(words, size = 20) {
  const text = shaped(words);
  return text.layout({ size, maxWidth: text.longestWord(size) }).lines
    .map(({ paragraph: { glyphs }, start, end }) =>
      words.slice(glyphs[start].cluster, glyphs[end]?.cluster)
    );
}

function warningsOf(words, style = {}, fonts = {}) {
  const warnings = [];
  shaped(words, style, fonts, (message) => warnings.push(message));
  return warnings;
}

Deno.test("Text at 10 px has even stems of one pixel, and open counters", () => {
  const { picture, left, top, right, bottom } = specimen(shaped("Hello"), 10);
  const sketch = sketchOf(picture).slice(top, bottom + 1).map((row) => row.slice(left, right + 1));
  assert.deepEqual(sketch, [
    "..............#.#......",
    "#....#........#.#......",
    "#....#........#.#......",
    "#....#...###..#.#..###.",
    "######..#...#.#.#.#...#",
    "#....#..#####.#.#.#...#",
    "#....#..#.....#.#.#...#",
    "#....#...####.#.#..###.",
  ]);
});

Deno.test("Text is kerned", () => {
  assert(widthOf("AVATAR", 60) < [..."AVATAR"].reduce((sum, one) => sum + widthOf(one, 60), -10));
});

Deno.test("Text in five scripts needs no installed font, regular or bold", () => {
  for (const words of ["Größe Łódź Tiếng Việt", "Καλώς ήρθατε", "Їжак ёж", "مرحبا", "שָׁלוֹם"]) {
    for (const bold of [false, true]) assert(!idsOf(words, { bold }).includes(0), words);
  }
});

Deno.test("Text joins Arabic letters, and forms lam-alef", () => {
  const forms = idsOf("ببب");
  assert.equal(new Set([...forms, ...idsOf("ب")]).size, 4);
  assert.equal(idsOf("لا").length, 1);
});

Deno.test("Text of mixed direction stands in the order of the bidirectional algorithm", () => {
  assert.equal(fromLeft("אבג"), "גבא");
  assert.equal(fromLeft("ab אבג cd"), "ab גבא cd");
  assert.equal(fromLeft("אב 12.50 cd!"), "!cd 12.50 בא");
});

Deno.test("Text mirrors brackets from right to left", () => {
  assert.equal(idsOf("(אב)")[0], idsOf(")")[0]);
});

Deno.test("Text gives composed and decomposed accents the same glyphs", () => {
  assert.deepEqual(idsOf("cafe\u0301"), idsOf("café"));
});

Deno.test("Text takes every kind of line break, and drops control characters", () => {
  assert.equal(shaped("a\r\nb\nc\rd\u2028e").paragraphs.length, 5);
  assert.deepEqual(idsOf("a\u0000\u001b\tb"), idsOf("a b"));
});

Deno.test("Text breaks lines by Unicode's rules", () => {
  assert.deepEqual(pieces("north-western winds"), ["north-", "western", "winds"]);
  assert.deepEqual(pieces("mmm !"), ["mmm !"]);
  assert.deepEqual(pieces("mmm\u00a0mmm www"), ["mmm\u00a0mmm", "www"]);
});

Deno.test("Text keeps an amount with its unit, a range together, and a short compound whole", () => {
  for (
    const words of ["12,90 €", "1 299 000", "25 %", "21 °C", "10:00–14:00", "Wi-Fi", "e-paper"]
  ) {
    assert.deepEqual(pieces(words), [words]);
  }
  assert.deepEqual(pieces("1000 $500"), ["1000", "$500"]);
  assert.deepEqual(pieces("2024 365"), ["2024", "365"]);
  assert.equal(pieces("101 102 103 104 105 106 107 108").length, 2);
});

Deno.test("Text shows a soft hyphen only where it breaks", () => {
  const text = shaped("butter\u00adcream");
  assert.equal(text.layout({ size: 20 }).width, widthOf("buttercream", 20));
  const { lines, breaksWords } = text.layout({ size: 20, maxWidth: 90 });
  assert.deepEqual(lines[0].suffix.map(({ outline }) => outline.id), idsOf("-"));
  assert.equal(breaksWords, false);
});

Deno.test("Text names the characters that no font has, once each", () => {
  assert.deepEqual(warningsOf("a 茶 茶 𠮷"), [
    'No font on the sign has "茶" (U+8336), "𠮷" (U+20BB7)',
  ]);
  assert.match(warningsOf("一二三四五六七八九十")[0], /\(U\+516B\) and 2 more$/);
  assert.deepEqual(warningsOf("a\u200d\ufe0f\u2066b"), []);
});

Deno.test("Text has four bundled families, and falls back to sans for what one lacks", () => {
  const widths = ["sans", "serif", "mono", "condensed"].map((font) =>
    widthOf("Rill", 40, { font })
  );
  assert.equal(new Set(widths).size, 4);
  assert.deepEqual(idsOf("שלום", { font: "serif" }), idsOf("שלום"));
});

Deno.test("Text in an unknown font warns with the nearest name, and uses the default", () => {
  assert.match(warningsOf("a", { font: "serrif" })[0], /no font "serrif".*"serif"/);
  assert.deepEqual(idsOf("a", { font: "serrif" }, {}, () => {}), idsOf("a"));
});

Deno.test("Text uses a configured font by name, and for characters that the default lacks", () => {
  const fonts = { fonts: [packageFile("@mdi/font/fonts/materialdesignicons-webfont.ttf")] };
  const icon = "\u{f05a9}";
  assert.equal(warningsOf(icon).length, 1);
  assert.notEqual(idsOf(icon, {}, fonts)[0], 0);
  assert.deepEqual(warningsOf(icon, { font: "material design icons" }, fonts), []);
});

Deno.test("Text names a configured font that is missing or damaged", async () => {
  const file = await Deno.makeTempFile({ suffix: ".ttf" });
  try {
    await Deno.writeTextFile(file, "Not a font at all");
    for (const path of [file, `${file}.gone`]) {
      const [warning] = warningsOf("茶", {}, { fonts: [path] });
      assert(warning.startsWith(`Cannot use the font "${path}"`), warning);
    }
  } finally {
    await Deno.remove(file);
  }
});

Deno.test("A joined emoji, a skin tone, a flag and a keycap are each one picture, in any font", () => {
  for (const font of ["sans", "inter", "serif"]) {
    const widthOf = (words) => shaped(words, { font }).layout({ size: 40 }).width;
    for (const emoji of ["👨‍👩‍👧", "👍🏽", "🇩🇪", "1️⃣", "❤️", "😀"]) {
      assert.equal(widthOf(emoji), widthOf("🎂"), emoji);
    }
  }
});

Deno.test("Inter's digits are equally wide in tables and clocks, at every size", () => {
  for (let size = 9; size < 40; size++) {
    const widthOf = (words, tabular) =>
      shaped(words, { font: "inter", tabular }).layout({ size }).width;
    assert.equal(widthOf("11:17"), widthOf("08:40"));
    assert.equal(new Set([..."0123456789"].map((digit) => widthOf(digit.repeat(3), true))).size, 1);
    assert(widthOf("111") < widthOf("888"));
  }
});
