import type { SignContext } from "./context.ts";
import { hasExpired, isPastUntil } from "./schedule/slots.ts";

/**
 * Records which messages have expired, so that none returns when the clock steps back. Only a time
 * server can take that back, and only if a clock without one had said so.
 */
export function recordExpiries(
  { clock, rules, state: { slots, panel, store } }: SignContext,
): void {
  const { wall } = panel.now();
  const isTrusted = clock.isSynchronized?.() ?? false;
  let hasChanged = false;
  for (const slot of slots.all) {
    if (slot.expired === "certain" || !hasExpired(slot, wall, rules.zone)) continue;
    const byServer = isPastUntil(slot, wall, rules.zone) ? "certain" : undefined;
    const expired = isTrusted ? byServer : "assumed";
    if (expired === slot.expired) continue;
    slots.update(Object.assign(slot, { expired }));
    hasChanged = true;
  }
  if (hasChanged) store.save();
}
