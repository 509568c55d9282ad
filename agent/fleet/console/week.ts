import type { Message } from "../../../schemas/message.ts";
import { MINUTE } from "../../../schemas/time.ts";
import { choose, rankOf, type Slot } from "../../sign/schedule/slots.ts";
import type { Fleet } from "../mod.ts";
import { heldOf, lifeOf, zoneOf } from "../shop/slots.ts";
import type { Place, Stretch, Week } from "./protocol.ts";
import { summarize } from "./summary.ts";

type Timing = Pick<Message, "from" | "until" | "during" | "priority">;

/** Which week to work out. */
export interface WeekOptions {
  /** How many weeks after the first. */
  readonly ahead?: number;
  /** A message that is not sent yet. The first week starts when that does. */
  readonly draft?: (Timing & { readonly place: Place }) | undefined;
  readonly now?: number;
}

/** Works out what a sign will show when, by the rules that the sign itself runs. */
export function weekOf(
  fleet: Pick<Fleet, "signs" | "topics">,
  sign: string,
  held: readonly { readonly place: Place; readonly payload: Uint8Array }[],
  { ahead = 0, draft, now = Date.now() }: WeekOptions = {},
): Week {
  const zone = zoneOf(fleet.signs.get(sign));
  const slots = new Map<string, Slot>();
  const add = (place: Place, { from, until, during, priority }: Timing, name: string): Slot => {
    const topic = fleet.topics.show(place, place.slot);
    const rank = rankOf({ ...place, kind: "show" } as Parameters<typeof rankOf>[0]);
    const still = {
      pages: [{ picture: "", for: 0 }],
      hash: "",
      receivedAt: 0,
      refresh: "auto" as const,
    };
    slots.set(topic, { topic, rank, id: name, priority, from, until, during, ...still });
    return slots.get(topic)!;
  };
  for (const { place, payload } of held) {
    const { message } = heldOf(payload, zone);
    if (message) add(place, message, summarize(payload, message).name);
  }
  const draftSlot = draft && add(draft.place, draft, "This message");

  const zoned = (time: number): Temporal.ZonedDateTime =>
    Temporal.Instant.fromEpochMilliseconds(time).toZonedDateTimeISO(zone);
  const clock = (time: number): string => zoned(time).toPlainTime().toString().slice(0, 5);
  const first = zoned(Math.max(now, lifeOf(draft ?? {}, zone).start)).toPlainDate()
    .add({ weeks: ahead });
  const days = Array.from({ length: 7 }, (_, offset) => {
    const date = first.add({ days: offset });
    const end = date.add({ days: 1 }).toZonedDateTime(zone).epochMilliseconds;
    const spans: { start: number; slot: Slot | undefined }[] = [];
    for (let time = Math.max(now, date.toZonedDateTime(zone).epochMilliseconds); time < end;) {
      const { winner, changesAt } = choose(slots.values(), time, zone, 0);
      if (spans.length === 0 || spans.at(-1)!.slot !== winner?.slot) {
        spans.push({ start: time, slot: winner?.slot });
      }
      time = Math.max(changesAt, time + 1);
    }
    const stretches = spans.map(({ start, slot }, index): Stretch => {
      const stop = spans[index + 1]?.start ?? end;
      return {
        from: start === now ? "now" : clock(start),
        to: stop === end ? "24:00" : clock(stop),
        minutes: Math.ceil((stop - start) / MINUTE),
        name: slot?.id,
        isDraft: slot !== undefined && slot === draftSlot,
      };
    });
    return { date: date.toString(), stretches };
  });
  return { zone, days };
}
