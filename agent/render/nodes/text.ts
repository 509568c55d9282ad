import type { BareText } from "../layout/defaults.ts";
import { largestThat } from "../numbers.ts";
import { centerIn, inset } from "../surface.ts";
import { fitText, showsWhole } from "../text/fit.ts";
import { LIST_MARKER } from "../text/paragraph.ts";
import type { RichText } from "../text/text.ts";
import {
  type Context,
  CRAMPED,
  EASY,
  POSITION,
  sideOf,
  sizeInPixels,
  SMALLEST_EM,
  type Widget,
} from "../widget.ts";

/** How far a letter may lean out of its box, as a share of the size. */
const OVERHANG = 0.25;
/** The room that fitted text keeps from its neighbours if there is any, as a share of the size. */
const FITTED_LEADING = 0.4;
/** With height to spare a heading may grow to this share of the side of a square of the sign's area. */
const HEADING_SIZE = 0.07;
/** Words between pairs of asterisks, but not "2**8" or "**** 1234". */
const BOLD_WORDS = /(?<![*\p{L}\p{N}])\*\*(?!\s)([^*\n]{1,200})(?<!\s)\*\*(?![*\p{L}\p{N}])/u;

function withBoldWords(words: string): RichText {
  return words.split(BOLD_WORDS).map((text, index) => ({ text, bold: index % 2 === 1 }));
}

/** Makes text ready to draw. */
export function prepare(node: BareText, context: Context): Widget {
  const words = node.text.trimEnd();
  const isList = words.split("\n").filter((line) => LIST_MARKER.test(line)).length > 1;
  const hangs = (node.align ?? (isList ? "start" : "center")) !== "center" && node.align !== "end";
  const { bold, italic } = node;
  const text = context.text(node.isBare ? withBoldWords(words) : words, { bold, italic, hangs });
  const size = node.size ?? (context.isRoot ? "fit" : "normal");
  const { isPhrase } = text;
  const tight = size === "fit";
  // A long passage that is to fit must not make everything else on the sign tiny.
  const sizeAt = (em: number) => sizeInPixels(tight && !isPhrase ? "normal" : size, em);

  // A wide table makes all text small, which is no reason for its title to be.
  function spreadSize(em: number, width: number, spread: number): number {
    const { sign } = context;
    const usual = sizeAt(em);
    if ((size !== "large" && size !== "huge") || width < sign.width / 2) return usual;
    const spare = sideOf(sign) * HEADING_SIZE - usual;
    const fits = (size: number) => text.layout({ size }).width <= width;
    return largestThat(usual, Math.round(usual + spread * spare), fits) ?? usual;
  }

  // Even a set size gives way, rather than break a word.
  const unbroken = (size: number, width: number) =>
    largestThat(Math.min(size, SMALLEST_EM), size, (at) => text.longestWord(at) <= width) ?? size;

  return {
    ...(tight ? { grows: "both" } : {}),
    overhangs: true,
    tallest: (width) => {
      const { height, metrics } = fitText(text, { width, height: context.sign.height }, { tight });
      return height + Math.round(metrics.size * FITTED_LEADING);
    },
    shortest(maxWidth) {
      if (typeof size !== "number") return undefined;
      const { height, lines } = text.layout({ size, maxWidth, tight: true });
      return lines.length === 1 ? height : undefined;
    },
    narrowest: (em) => text.longestWord(sizeAt(em)),
    measure(em, maxWidth, spread = 0) {
      let block = text.layout({ size: spreadSize(em, maxWidth, spread), maxWidth, tight });
      if (block.breaksWords) {
        block = text.layout({ size: unbroken(sizeAt(em), maxWidth), maxWidth, tight });
      }
      const { width, height } = block;
      return { width, height, strain: text.isCrampedIn(block) ? CRAMPED : EASY };
    },
    paint(surface, box, style) {
      if (words === "") return;
      const align = node.align ?? (isList ? "start" : style.align);
      const balance = align === "center" || (isPhrase && !isList);
      const fit = (smallest: number, largest: number) =>
        fitText(text, box, { smallest, largest, balance, tight });
      const wanted = spreadSize(style.em, box.width, style.spread ?? 0);
      let block = fit(typeof size === "number" ? wanted : SMALLEST_EM, tight ? Infinity : wanted);
      if (typeof size === "number" && (block.breaksWords || block.isCutShort)) {
        const smaller = unbroken(wanted, box.width);
        block = fit(smaller, smaller);
        if (smaller < wanted) context.warn(`The text is ${smaller} px, to keep its words whole`);
      }
      const inked = text.layout({ size: block.metrics.size, maxLines: 1, tight: true });
      const isWhole = block.lines.length === 1
        ? !block.isCutShort && block.width <= box.width && inked.height <= box.height
        : showsWhole(block, box);
      if (!isWhole) context.warn("The text does not fit its box and is cut short");
      else if (block.breaksWords) context.warn("A word is too long for its box and is broken");

      const overhang = isWhole ? Math.ceil(block.metrics.size * OVERHANG) : 0;
      const ink = surface.inkOn(node.color ?? style.color, style.background);
      const { y } = centerIn(box, block);
      // A list stands where other text would, as one block.
      const width = isList && !node.align ? Math.min(block.width, box.width) : box.width;
      const x = box.x + Math.floor((box.width - width) * POSITION[style.align]);
      block.draw(surface.within(inset(box, -overhang)), x, y, ink, { align, width });
    },
  };
}
