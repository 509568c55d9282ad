import { BLACK, type Frame } from "../../../drivers/frame.ts";
import type { RefreshKind } from "../../../drivers/panel.ts";
import type { Message } from "../../../schemas/message.ts";

/** A partial refresh leaves a ghost of each pixel that it changes, so it suits small changes. */
const LARGEST_PARTIAL_SHARE = 0.25;
const LARGEST_FAST_SHARE = 0.5;

/** Picks the kind of a refresh that the care rules leave free: the gentlest that suits. */
export function chooseKind(
  wish: Message["refresh"],
  available: readonly RefreshKind[],
  before: Frame,
  after: Frame,
): RefreshKind {
  if (available.length === 1) return "full";
  const gentlest = wish === "auto" ? gentlestFor(before, after) : wish;
  const order: RefreshKind[] = ["partial", "fast", "full"];
  return order.slice(order.indexOf(gentlest)).find((kind) => available.includes(kind)) ?? "full";
}

function gentlestFor({ pixels: before }: Frame, { pixels: after }: Frame): RefreshKind {
  let changed = 0;
  for (let index = 0; index < after.length; index++) {
    if (before[index] === after[index]) continue;
    // Coloured inks are the slowest to move, and the first to suffer from a short waveform.
    if (before[index]! > BLACK || after[index]! > BLACK) return "full";
    changed++;
  }
  const share = changed / after.length;
  return share <= LARGEST_PARTIAL_SHARE ? "partial" : share <= LARGEST_FAST_SHARE ? "fast" : "full";
}
