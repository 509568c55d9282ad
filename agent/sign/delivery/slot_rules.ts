// Which message a slot holds: the broker's retained one, unless the sign knows of a newer one.
import type { Delivery } from "../../bus/bus.ts";
import type { RetainedRecord } from "../store/records.ts";

/** A message for a slot. */
export interface Arrival extends Delivery {
  /** Of the payload; null if it clears the slot. */
  readonly hash: string | null;
}

/** What the sign has for one topic. */
export interface Knowledge {
  /** The hash of the slot's message; null if it is empty. */
  readonly held: string | null;
  readonly retained: RetainedRecord | undefined;
}

type Judged = Knowledge & { readonly isTaken: boolean };

/** How an arrival is to be judged. */
export interface ArrivalOptions {
  /** Whether it may have waited in the broker's queue, and so may come from an older save. */
  readonly isQueued: boolean;
  readonly isRejected?: boolean;
}

/** Tells whether both messages have a stamp, and the first was sent before the second. */
export function isBefore(first: number | undefined, second: number | undefined): boolean {
  return first !== undefined && second !== undefined && first < second;
}

/** Returns what the sign has after a message, and whether the slot is to take that message. */
export function afterArrival(
  { held, retained }: Knowledge,
  arrival: Arrival,
  { isQueued, isRejected = false }: ArrivalOptions,
): Judged {
  const { hash, stamp } = arrival;
  const keep = (retained: RetainedRecord | undefined): Judged => ({
    held,
    retained,
    isTaken: false,
  });
  const take = (retained: RetainedRecord): Judged => ({ held: hash, retained, isTaken: true });

  if (!arrival.retained && !arrival.retainFlag) {
    const slot = arrival.retainFlag === false ? "overrides" : "unknown";
    const beneath = retained?.slot === "lost" ? undefined : retained;
    return isRejected ? keep(retained) : take({ hash: null, ...beneath, slot });
  }
  // A message that is sent right now is the newest, whatever its controller's clock says.
  const isOlder = (arrival.retained || isQueued) && isBefore(stamp, retained?.stamp);
  if (retained && isOlder && hash !== held) {
    return keep(hash === retained.hash ? retained : { ...retained, slot: "newer" });
  }
  const isKnown = arrival.retained && hash === retained?.hash && stamp === retained.stamp;
  if (isKnown && retained.slot === "overrides" && hash !== held) return keep(retained);
  if (isRejected) return keep({ hash, stamp, slot: "rejected" });
  return take({ hash, stamp: isOlder ? retained!.stamp : stamp, slot: "same" });
}
