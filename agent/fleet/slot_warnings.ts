import { quote } from "../../schemas/nearest.ts";
import type { Target } from "../../schemas/topics.ts";
import type { Fleet } from "./fleet.ts";
import { encodePayload, type Payload, slotTopic } from "./requests.ts";
import { heldOf, isTimed } from "./shop/slots.ts";
import { type Sign, signsOf } from "./sign.ts";

/** Something that a sender may not expect, and the signs that it is true of. */
export interface SlotWarning {
  readonly kind: "blank" | "nothing-to-clear" | "own-slot" | "too-old";
  readonly signs: readonly string[];
  readonly message: string;
}

/**
 * Says what sending `message` to a slot, or without one clearing it, would do that a person may not
 * expect. Call it first: it compares with what the slots hold now.
 */
export async function slotWarnings(
  fleet: Fleet,
  target: Target,
  message: Payload | undefined,
  { slot }: { readonly slot?: string | undefined } = {},
): Promise<SlotWarning[]> {
  const isTimedPayload = (payload: Uint8Array | undefined): boolean => {
    const held = payload && heldOf(payload, "UTC").message;
    return held !== undefined && isTimed(held);
  };
  if (message !== undefined && !isTimedPayload(encodePayload(message))) return [];
  const topic = slotTopic(fleet.topics, target, slot);
  const signs = signsOf(fleet, target);
  const topicsOf = ({ status }: Sign): string[] =>
    (status?.slots ?? []).map((one) => one.topic).filter((one) => !/[+#]/.test(one));
  const ownTopic = ({ id }: Sign, name?: string): string =>
    fleet.topics.show({ scope: "sign", name: id }, name);
  const othersOf = (sign: Sign): string[] =>
    [...topicsOf(sign), ownTopic(sign)].filter((one) => one !== topic);
  const held = await fleet.retained([
    ...new Set([topic, ...signs.flatMap((sign) => [...othersOf(sign), ownTopic(sign, slot)])]),
  ]);

  const warnings: SlotWarning[] = [];
  const warn = (kind: SlotWarning["kind"], message: string, concerned: readonly Sign[]): void =>
    void warnings.push({ kind, message, signs: concerned.map(({ id }) => id) });
  const holds = (sign: Sign, one: string): boolean => held.has(one) || topicsOf(sign).includes(one);
  const isCovered = (sign: Sign): boolean =>
    othersOf(sign).some((one) => holds(sign, one) && !isTimedPayload(held.get(one)));
  const blank = signs.filter((sign) =>
    !isCovered(sign) && (message !== undefined || holds(sign, topic))
  );
  if (blank.length > 0 && message !== undefined) {
    const advice = slot === undefined
      ? ". With a slot of its own, a message leaves the plain one as it is"
      : "";
    warn("blank", `Blank outside this message's times, with nothing else to show${advice}`, blank);
  } else if (blank.length > 0) {
    warn("blank", "Left blank, with no other message that always holds", blank);
  }
  if (message !== undefined) return warnings;

  if (!held.has(topic) && !signs.some((sign) => holds(sign, topic))) {
    warn("nothing-to-clear", `The clear changed nothing: ${topic} was empty`, []);
  }
  const keeping = signs.filter((sign) =>
    target.scope === "group" && holds(sign, ownTopic(sign, slot))
  );
  if (keeping.length > 0) {
    const which = slot === undefined ? "plain slot" : `slot ${quote(slot)}`;
    const advice = slot === undefined
      ? ""
      : `. "placard rollout --clear --slot ${slot}" empties those`;
    warn("own-slot", `A sign's own ${which} is not the group's, and stays${advice}`, keeping);
  }
  return warnings;
}
