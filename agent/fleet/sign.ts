import type { Status } from "../../schemas/reports.ts";
import { MINUTE } from "../../schemas/time.ts";
import { EVERY_SIGN, type Target } from "../../schemas/topics.ts";

/** Leaves room for the refresh itself, and for clocks that differ a little. */
const OVERDUE_AFTER_MS = 5 * MINUTE;

/** What the broker holds of one sign. Each change makes a new object. */
export interface Sign {
  readonly id: string;
  readonly online: boolean;
  /** Set if it counts as offline only because its status is late: its will never came. */
  readonly silent?: true | undefined;
  readonly status?: Status | undefined;
  /** Why its status could not be read. */
  readonly problem?: string | undefined;
  /** A PNG of its screen, if the fleet was asked for `screens`. */
  readonly screen?: Uint8Array | undefined;
}

/** Tells whether a sign has missed the full refresh that its panel was due. */
export function isOverdue({ status }: Sign, now: number = Date.now()): boolean {
  return Date.parse(status?.next_full_refresh ?? "") + OVERDUE_AFTER_MS < now;
}

/** Tells whether a sign says that it belongs to a group. */
export function isInGroup({ status }: Sign, group: string): boolean {
  return group === EVERY_SIGN || (status?.groups.includes(group) ?? false);
}

/** Returns the known signs that a target reaches. */
export function signsOf(
  { signs }: { readonly signs: ReadonlyMap<string, Sign> },
  { scope, name }: Target,
): Sign[] {
  return [...signs.values()]
    .filter((sign) => scope === "sign" ? sign.id === name : isInGroup(sign, name));
}
