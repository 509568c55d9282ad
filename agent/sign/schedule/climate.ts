import type { Status } from "../../../schemas/reports.ts";

/** What is known of the temperature. */
export interface Climate {
  readonly state: Status["temperature_state"];
  readonly celsius: number | null;
}

/** How far back inside its range a panel must come, so that it does not flap at the edge. */
const HYSTERESIS_CELSIUS = 2;

/** Judges a reading against a panel's operating range, given how the last one was judged. */
export function judge(
  celsius: number,
  range: { readonly min: number; readonly max: number },
  before: Climate,
): Climate {
  const min = range.min + (before.state === "too-cold" ? HYSTERESIS_CELSIUS : 0);
  const max = range.max - (before.state === "too-hot" ? HYSTERESIS_CELSIUS : 0);
  return { celsius, state: celsius < min ? "too-cold" : celsius > max ? "too-hot" : "ok" };
}

/** Tells whether refreshes must wait. A stale or missing reading never holds one back. */
export function isOutOfRange({ state }: Climate): boolean {
  return state === "too-cold" || state === "too-hot";
}
