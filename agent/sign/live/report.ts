import type { Source } from "../../../schemas/data.ts";
import { quote } from "../../../schemas/nearest.ts";
import type { SourceStatus } from "../../../schemas/reports.ts";
import { formatDuration, MINUTE } from "../../../schemas/time.ts";
import { formatTime, type SignContext } from "../context.ts";
import { onWall } from "../schedule/plan.ts";
import type { SourceState } from "./sources.ts";

/**
 * Tells how a source stands. `unreadable` is why its copy cannot be parsed. The time is to the
 * minute, so that a busy topic does not have the status published at every value.
 */
export function describeSource(
  sign: SignContext,
  source: Source,
  known: SourceState,
  unreadable: string | undefined,
): Omit<SourceStatus, "slot"> {
  const { digest, hasCopy, arrivedAt } = known;
  const state = !hasCopy ? "missing" : !digest ? "stale" : unreadable ? "invalid" : "ok";
  const wall = arrivedAt === undefined ? undefined : onWall(arrivedAt, sign.state.panel.now());
  const errors = [
    state === "stale" && staleness(source, known),
    state === "invalid" && unreadable,
    known.error ?? (state === "missing" && !known.isAwaited && absence(source)),
  ];
  return {
    ...{ name: source.name, kind: source.kind, state },
    updated: wall === undefined ? null : formatTime(sign, Math.floor(wall / MINUTE) * MINUTE),
    error: errors.filter(Boolean).join(". ") || null,
  };
}

function staleness({ maxAge = 0 }: Source, { arrivedAt }: SourceState): string {
  return arrivedAt === undefined
    ? "The value's age is not known, as after a reboot with no time server, so it is empty"
    : `The value is older than its max_age of ${formatDuration(maxAge)}, so it is empty`;
}

function absence({ kind, address }: Source): string {
  return kind === "url"
    ? "It has not been fetched yet"
    : `No value has arrived on ${quote(address)}`;
}
