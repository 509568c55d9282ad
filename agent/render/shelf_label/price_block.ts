import type { Ink, Size } from "../../../drivers/frame.ts";
import { most } from "../numbers.ts";
import type { Surface } from "../surface.ts";
import type { TextBlock } from "../text/block.ts";
import { CAP_HEIGHT, type Text } from "../text/text.ts";
import { SMALLEST_EM } from "../widget.ts";
import type { PriceParts } from "./price.ts";

/** A price at one size. */
export interface PriceBlock extends Size {
  draw(surface: Surface, x: number, y: number, ink: Ink): void;
}

/** The sizes of the pieces, as shares of the size of the whole. */
const SHARE = {
  cents: 0.5,
  separator: 0.6,
  colon: 0.42,
  before: 0.45,
  underCents: 0.34,
  after: 0.45,
};
/** The gap between the amount and a currency that stands apart, as a share of the size. */
const CURRENCY_GAP = 0.04;
/** Words stand further off, or the decimal mark would seem to be theirs. */
const WORDS_GAP = 0.14;
/** A bold digit's side bearing leaves room to tuck the next piece in by this share of the size. */
const TUCK = 0.04;

/** Arabic is read from the right, and its decimal mark would pass for a letter beside one. */
function inReadingOrder(parts: PriceParts): PriceParts {
  const { before, whole, separator, cents, after } = parts;
  const isRightToLeft = /[\p{sc=Arabic}\p{sc=Hebrew}]/u.test(after) && before === "";
  return {
    ...parts,
    ...isRightToLeft && { before: after, after: "" },
    ...separator === "٫" && { whole: whole + separator + cents, separator: "", cents: "" },
  };
}

/** Returns a function that sets a price at any size: large, with small raised cents. */
export function setPrice(
  typed: PriceParts,
  shape: (text: string) => Text,
): (size: number) => PriceBlock {
  const parts = inReadingOrder(typed);
  const [before, whole, separator, cents, after] = [
    parts.before,
    parts.whole,
    parts.separator,
    parts.cents,
    parts.after,
  ].map((part) => shape(part.trim())) as [Text, Text, Text, Text, Text];

  return (size) => {
    const set = (text: Text, share: number) =>
      text.layout({ size: Math.max(SMALLEST_EM, size * share), tight: true });
    const capHeight = (block: TextBlock) => Math.round(block.metrics.size * CAP_HEIGHT);
    const pieces: { block: TextBlock; x: number; baseline: number }[] = [];
    const place = (block: TextBlock, x: number, baseline: number) => {
      pieces.push({ block, x, baseline });
      return x + block.width;
    };
    const gap = Math.round(
      size * (parts.cents && parts.after.trim().length > 3 ? WORDS_GAP : CURRENCY_GAP),
    );
    const tuck = Math.floor(size * TUCK);

    const large = set(whole, 1);
    const baseline = capHeight(large);
    const prefix = set(before, SHARE.before);
    const space = parts.before.endsWith(" ") ? Math.round(size * CURRENCY_GAP) : 0;
    const start = prefix.width > 0 ? place(prefix, 0, capHeight(prefix)) + space : 0;
    const end = place(large, start, baseline);
    const small = set(cents, SHARE.cents);
    const centsEnd = place(small, end, capHeight(small));
    const mark = set(separator, parts.separator === ":" ? SHARE.colon : SHARE.separator);
    const separatorEnd = place(mark, end - tuck, baseline);
    const suffix = set(after, parts.cents === "" ? SHARE.after : SHARE.underCents);
    const isUnderCents = parts.cents === "" || capHeight(small) + suffix.metrics.ascent < baseline;
    const suffixStart = isUnderCents
      ? Math.max(separatorEnd + gap, centsEnd - suffix.width)
      : centsEnd + gap;
    if (suffix.width > 0) place(suffix, suffixStart, baseline);

    return {
      width: most(pieces.map(({ block, x }) => x + block.width)),
      height: most(pieces.map(({ block, baseline }) => baseline + block.metrics.descent)),
      draw(surface, left, top, ink) {
        for (const { block, x, baseline } of pieces) {
          block.draw(surface, left + x, top + baseline - block.metrics.ascent, ink);
        }
      },
    };
  };
}
