import { sum } from "../numbers.ts";
import type { Claim } from "./flex.ts";

/** What a column shows of children that are too tall for it. */
export interface Kept {
  /** The claim of each child, or undefined for one that is left out. */
  readonly claims: (Claim | undefined)[];
  readonly leftOut: number;
}

/** A child of more lines than this can end in an ellipsis of its own. */
const LEAST_LINES = 3;
const LINE_HEIGHT = 1.2;

/**
 * Decides what gives way in a column that is too short. Long children are cut first. If that is not
 * enough, the last are left out, so that no line is ever sliced. A code is never left out.
 */
export function keepWhatFits(
  claims: readonly Claim[],
  { length, gap, em, ellipsis }: { length: number; gap: number; em: number; ellipsis: number },
): Kept {
  const least = claims.map(({ minimum, needed }) =>
    minimum || Math.min(needed, Math.round(LEAST_LINES * LINE_HEIGHT * em))
  );
  const kept: Kept["claims"] = claims.map((claim, at) => ({ ...claim, minimum: least[at]! }));
  let excess = sum(least) + gap * (claims.length - 1) - length;
  if (excess <= 0) return { claims: kept, leftOut: 0 };

  excess += ellipsis;
  let leftOut = 0;
  for (let at = claims.length - 1; at > 0 && excess > 0; at--) {
    if (claims[at]!.minimum > 0) continue;
    kept[at] = undefined;
    excess -= least[at]! + gap;
    leftOut++;
  }
  return { claims: kept, leftOut };
}
