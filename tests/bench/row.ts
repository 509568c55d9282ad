import { formatTime } from "./race.ts";

/** One line of the benchmark's table. */
export interface Row {
  work: string;
  measured: string;
  baseline: string;
  /** Both are absent in a row that only reports a figure. */
  target?: string;
  met?: boolean;
}

const MOST_GROWTH = 12;

/** Returns the row for ten times as much of something. `few` says what took the `small` time. */
export function growthRow(what: string, few: string, small: number, large: number): Row {
  return {
    work: `Ten times the ${what}`,
    measured: `${(large / small).toFixed(1)} times the time`,
    baseline: `${few}, ${formatTime(small)}`,
    target: `at most ${MOST_GROWTH} times the time`,
    met: large <= MOST_GROWTH * small,
  };
}
