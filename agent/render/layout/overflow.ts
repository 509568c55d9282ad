import { clamp, sum } from "../numbers.ts";
import { SMALLEST_EM } from "../widget.ts";
import { type Claim, distribute, type Span } from "./flex.ts";

/** A column that is too short for its children. */
export interface ShortColumn {
  readonly length: number;
  readonly gap: number;
  readonly isGapSet: boolean;
  readonly em: number;
  /** The height in which each child still shows whole, where that is less than it likes. */
  readonly shortest: readonly (number | undefined)[];
}

/** What such a column shows. */
export interface Kept {
  /** Each child's stretch, or undefined for one that is left out. */
  readonly spans: (Span | undefined)[];
  readonly ellipsis?: { readonly baseline: number; readonly size: number };
}

/** In ems. A child that is taller than three lines can end in an ellipsis of its own. */
const LEAST_CUT = 3.6;
const ELLIPSIS_HEIGHT = 0.6;
const TIGHTEST_GAP = 2;

/**
 * Decides what gives way: the gaps first, then the ends of long children, and then the last
 * children, so that no line is ever sliced. A code or a child of a set height is never left out.
 */
export function keepWhatFits(claims: readonly Claim[], column: ShortColumn): Kept {
  const naturals = claims.map(({ natural }) => natural);
  // Text that is sized in pixels may be far smaller than the sign's.
  const em = Math.max(SMALLEST_EM, Math.min(column.em, ...naturals.filter(Boolean)));
  const gaps = Math.max(1, claims.length - 1);
  const fitting = Math.floor((column.length - sum(naturals)) / gaps);
  const gap = column.isGapSet
    ? column.gap
    : clamp(fitting, Math.min(TIGHTEST_GAP, column.gap), column.gap);
  const kept: (Claim | undefined)[] = claims.map((claim, at) => ({
    ...claim,
    isProportional: false,
    minimum: claim.minimum ||
      (column.shortest[at] ?? Math.min(claim.needed, Math.round(LEAST_CUT * em))),
  }));

  const room = Math.round(em * ELLIPSIS_HEIGHT);
  let excess = sum(kept.map((claim) => claim!.minimum)) + gap * gaps - column.length;
  if (excess > 0) excess += room;
  for (let at = claims.length - 1; at > 0 && excess > 0; at--) {
    if (claims[at]!.minimum > 0) continue;
    excess -= kept[at]!.minimum + gap;
    kept[at] = undefined;
  }

  const isCut = kept.includes(undefined);
  const length = Math.max(0, column.length - (isCut ? room : 0));
  const shown = distribute(kept.filter((claim) => claim !== undefined), {
    length,
    gap,
    justify: "start",
  });
  const end = (shown.at(-1)?.start ?? 0) + (shown.at(-1)?.length ?? 0);
  const spans = kept.map((claim) => claim && shown.shift());
  return isCut ? { spans, ellipsis: { baseline: end + room - 1, size: em } } : { spans };
}
