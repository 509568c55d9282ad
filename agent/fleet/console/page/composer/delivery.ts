// Where a draft goes, and how it ranks there.
import { EVERY_SIGN } from "../../../../../schemas/topics.ts";
import type { Place, Retained, SignView } from "../../protocol.ts";
import { isSamePlace } from "../model.ts";
import { type Document, parseMessage } from "./document.ts";
import type { Draft } from "./draft.ts";
import { nameOf } from "./fields.ts";

const HIGHEST_PRIORITY = 1_000_000;
const LONGEST_SLUG = 32;

export interface Delivery {
  readonly place: Place;
  /** Whether it goes back into the slot that it was loaded from. */
  readonly isEdit: boolean;
  /** What the slot holds now. */
  readonly occupant: Retained | undefined;
  /** Whether the message that is edited always held, and is being given times. */
  readonly gainsTimes: boolean;
  /** How many of the recipients hold a message that would show in its place. */
  readonly outranked: number;
  readonly isOnTop: boolean;
  /** The priority that puts it on top, if it is to be there and needs one. */
  readonly priority: number | undefined;
}

export function isTimed(message: Document | undefined): boolean {
  return (message?.from ?? message?.until ?? message?.during) !== undefined;
}

/** Plans for a draft that has a target. `held` is what the broker keeps for that. */
export function planDelivery(
  draft: Draft,
  message: Document | undefined,
  held: readonly Retained[],
  recipients: readonly SignView[],
): Delivery {
  const { scope, name } = draft.target!;
  const { base } = draft;
  const isBaseTarget = base?.place.scope === scope && base.place.name === name;
  const gainsTimes = isBaseTarget && isTimed(message) && !isTimed(parseMessage(base.text));
  const slot = draft.slot?.trim() ||
    (isBaseTarget && (!gainsTimes || draft.replacesBase)
      ? base.place.slot
      : isTimed(message)
      ? freeSlot(nameOf(message!), held, recipients)
      : undefined);
  const place = { scope, name, slot };
  const isEdit = isSamePlace(place, base?.place);

  const own = typeof message?.priority === "number" ? message.priority : 0;
  const waiting = held.filter(({ hasEnded }) => !hasEnded);
  // For each recipient, the least priority that shows over what it holds.
  const needs = (recipients.length > 0 ? recipients : [undefined]).map((sign) => {
    const others = [
      ...waiting,
      ...(sign?.status?.slots ?? []).map((slot) => ({ ...slot, when: slot.summary?.when })),
    ].filter((other) => !isSamePlace(other.place, place) && (isTimed(message) || !other.when));
    return Math.max(
      ...others.map((other) =>
        other.priority + (other.place && rankOf(other.place) < rankOf(place) ? 0 : 1)
      ),
    );
  });
  const needed = Math.min(Math.max(...needs), HIGHEST_PRIORITY);
  const isOnTop = draft.isOnTop ??
    (isTimed(message) && !isEdit && (gainsTimes || message?.priority === undefined));
  return {
    place,
    isEdit,
    occupant: held.find((one) => isSamePlace(one.place, place)),
    gainsTimes,
    outranked: needs.filter((need) => need > own).length,
    isOnTop,
    priority: isOnTop && needed > own ? needed : undefined,
  };
}

/** How a sign breaks a tie of priority. */
function rankOf({ scope, name, slot }: Place): number {
  return 2 * (scope === "sign" ? 2 : name === EVERY_SIGN ? 0 : 1) + (slot === undefined ? 0 : 1);
}

/** A message with times gets a slot of its own, so that the one beneath comes back after it. */
function freeSlot(name: string, held: readonly Retained[], signs: readonly SignView[]): string {
  const slug = name.toLowerCase().match(/[a-z\d]+/g)?.join("-").slice(0, LONGEST_SLUG) ?? "message";
  const taken = new Set(
    [...held, ...signs.flatMap(({ status }) => status?.slots ?? [])].map(({ place }) =>
      place?.slot
    ),
  );
  let slot = `timed-${slug}`;
  for (let count = 2; taken.has(slot); count++) slot = `timed-${slug}-${count}`;
  return slot;
}
