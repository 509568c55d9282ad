import type { Panel } from "./panel.ts";
import { PANELS } from "./panels/mod.ts";

/** The panels that are easily taken for this one, but whose BUSY idles at the other level. */
export function lookalikesOf(panel: Panel): Panel[] {
  const candidates = PANELS.filter(({ family, board, inches }) =>
    family.busyLevel !== panel.family.busyLevel && board.name === panel.board.name &&
    inches === panel.inches
  );
  const withSameInks = candidates.filter(({ colors }) => colors.length === panel.colors.length);
  return withSameInks.length > 0 ? withSameInks : candidates;
}
