import type { SignContext } from "../context.ts";
import type { RetainedRecord } from "../store/records.ts";

const DISAGREEMENTS: Partial<Record<RetainedRecord["slot"], (topic: string) => string>> = {
  lost: (topic) =>
    `The broker does not retain the message that the sign keeps on ${topic}. It may have been ` +
    "cleared while the sign was away; send it again, or clear it",
  newer: (topic) =>
    `The broker has an older message on ${topic} than the sign has had, as after a return to an ` +
    "older save. The sign keeps the newer one; send the right one again",
  rejected: (topic) =>
    `The newest message on ${topic} was rejected, so the slot keeps an older one; send a valid one`,
};

/** Lists the slots in which the sign and the broker disagree. */
export function deliveryWarnings({ state: { slots, retained } }: SignContext): string[] {
  return retained.topics.sort().flatMap((topic) => {
    const { slot } = retained.get(topic)!;
    const held = slots.get(topic);
    const matters = slot === "newer" || (held && !held.expired);
    return matters ? DISAGREEMENTS[slot]?.(topic) ?? [] : [];
  });
}
