// What becomes of a slot whose message the broker does not replay. It was cleared while the sign was
// away, or else the broker has lost it; only the sign's own status, if that is replayed, tells which.
import { statusSchema } from "../../../schemas/reports.ts";
import type { SignContext } from "../context.ts";
import type { SlotRecord } from "../store/records.ts";

/** A slot whose fate depends on whether the broker's copy of the status lists it. */
export interface Candidate {
  readonly slot: SlotRecord;
  readonly ifListed: "clear" | "warn";
}

/** What is known of the time in which messages may have been missed. */
export interface Absence {
  /** Whether the broker still had the sign's session, and so had queued every clearing at QoS 1. */
  readonly wasResumed: boolean;
  /** The topics on which a message has come since, before or after whatever was missed. */
  readonly live: ReadonlySet<string>;
}

/** Tells whether the broker should have a retained message on a topic, for all the sign knows. */
export function isExpected({ state: { retained } }: SignContext, topic: string): boolean {
  const record = retained.get(topic);
  if (!record || record.slot === "unknown" || record.slot === "newer") return true;
  return record.slot !== "lost" && record.hash !== null;
}

/**
 * Records that the broker has nothing on these topics. That must reach the disk before the sign
 * publishes a status, which would pass for proof at the next connection.
 */
export function settleMissing(
  { state: { slots, retained } }: SignContext,
  topics: readonly string[],
  { wasResumed, live }: Absence,
): Candidate[] {
  return topics.flatMap((topic): Candidate[] => {
    const slot = slots.get(topic);
    const record = retained.get(topic);
    if (!slot) {
      retained.set(topic, { hash: null, stamp: record?.stamp, slot: "same" });
      return [];
    }
    if (!record) {
      // It comes from a state in format 1, and may never have been retained.
      retained.set(topic, { hash: null, slot: "overrides" });
      return wasResumed ? [] : [{ slot, ifListed: "warn" }];
    }
    retained.set(topic, { ...record, slot: "lost" });
    return record.slot === "unknown" || live.has(topic) ? [] : [{ slot, ifListed: "clear" }];
  });
}

/** Tells whether a status lists a slot's message, which proves that the broker kept its data. */
export function listsSlot(status: Uint8Array | undefined, { id, topic }: SlotRecord): boolean {
  try {
    const { slots } = statusSchema.parse(JSON.parse(new TextDecoder().decode(status)));
    return slots.some((listed) => listed.id === id && listed.topic === topic);
  } catch {
    return false;
  }
}
