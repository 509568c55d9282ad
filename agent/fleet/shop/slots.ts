// What the slots of a label hold, and which of them a rollout with dates uses.

import type { Message } from "../../../schemas/message.ts";
import { parsePayload } from "../../../schemas/payload.ts";
import { instantOf, type Span } from "../../sign/schedule/calendar.ts";
import { topicOf } from "../changes.ts";
import type { Fleet } from "../fleet.ts";
import type { Sign } from "../sign.ts";

/** For prices with an end. There are several, so that next week's leaves this week's up. */
export const PROMOTION_SLOTS: readonly string[] = ["promo", "promo-2", "promo-3", "promo-4"];
/** For prices with a start and no end. Its name sorts after the others, so a promotion beats it. */
export const SCHEDULED_SLOT = "scheduled";
export const DATED_SLOTS: readonly string[] = [...PROMOTION_SLOTS, SCHEDULED_SLOT];

/** A retained message. `message` is missing if no sign could read it. */
export interface Held {
  readonly payload: Uint8Array;
  readonly message: Message | undefined;
  readonly life: Span;
}

/** One sign's own slots, by name; the plain one is `undefined`. */
export type Slots = ReadonlyMap<string | undefined, Held>;

/** Returns a sign's time zone, or this computer's if that is not known. */
export function zoneOf(sign: Sign | undefined): string {
  try {
    return Temporal.Now.zonedDateTimeISO(sign?.status?.time_zone).timeZoneId;
  } catch {
    return Temporal.Now.timeZoneId();
  }
}

/** Returns from when to when a checked message lives. */
export function lifeOf({ from, until }: Pick<Message, "from" | "until">, zone: string): Span {
  return {
    start: from === undefined ? -Infinity : instantOf(from, "from", zone),
    end: until === undefined ? Infinity : instantOf(until, "until", zone),
  };
}

/** Tells whether a message is in force only at some times. */
export function isTimed({ from, until, during }: Message): boolean {
  return (from ?? until ?? during) !== undefined;
}

/** Reads a retained payload. */
export function heldOf(payload: Uint8Array, zone: string): Held {
  try {
    const message = parsePayload(payload);
    return { payload, message, life: lifeOf(message, zone) };
  } catch {
    return { payload, message: undefined, life: lifeOf({}, zone) };
  }
}

/** Reads the named slots of some signs from the broker. */
export async function readSlots(
  fleet: Fleet,
  signs: readonly string[],
  names: readonly (string | undefined)[],
): Promise<Map<string, Slots>> {
  await fleet.find(signs);
  const wanted = [...new Set(names)];
  const held = await fleet.retained(
    signs.flatMap((sign) => wanted.map((slot) => topicOf(fleet, { sign, slot }))),
  );
  return new Map(signs.map((sign) => {
    const zone = zoneOf(fleet.signs.get(sign));
    const slots = wanted.flatMap((slot) => {
      const payload = held.get(topicOf(fleet, { sign, slot }));
      return payload ? [[slot, heldOf(payload, zone)] as const] : [];
    });
    return [sign, new Map(slots)];
  }));
}
