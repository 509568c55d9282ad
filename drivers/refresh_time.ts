import type { Panel, RefreshKind } from "./panel.ts";

/** BUSY is active for longer than this in any real refresh: the shortest known takes 260 ms. */
export const SHORTEST_REFRESH_MS = 40;
/** Published times for one panel differ up to threefold, so a tenth is far from a healthy one. */
const LEAST_SHARE = 1 / 10;
/** The shortest time that is published for any panel with four or more inks. */
const QUICKEST_COLOUR_MS = 12_000;

/** A refresh that ends sooner than this has failed. An assumed time is no evidence for that. */
export function shortestRefreshMs(panel: Panel, kind: RefreshKind): number {
  const isAssumed = kind === "full" && panel.isTimeAssumed;
  const publishedMs = isAssumed ? undefined : panel.waveforms[kind]?.typicalMs;
  const expectedMs = publishedMs ?? (panel.colors.length >= 4 ? QUICKEST_COLOUR_MS : 0);
  return Math.max(SHORTEST_REFRESH_MS, Math.floor(expectedMs * LEAST_SHARE));
}
