import { messageOf } from "../../schemas/problem.ts";
import type { Answer } from "./answer.ts";
import type { WaitOptions } from "./exchange.ts";
import type { Fleet } from "./fleet.ts";
import { type Payload, slotTopic } from "./requests.ts";

/** A message for one slot of a sign. Without one, the slot is emptied. */
export interface Change {
  readonly sign: string;
  readonly slot?: string | undefined;
  readonly message?: Payload | undefined;
}

/** Returns the topic of a change's slot. */
export function topicOf({ topics }: Pick<Fleet, "topics">, { sign, slot }: Change): string {
  return slotTopic(topics, { scope: "sign", name: sign }, slot);
}

/** Returns the answer for a sign that nothing was sent to. */
export function unsent(sign: string, detail: string): Answer {
  return { sign, outcome: "unsent", ok: false, detail };
}

/** Makes one sign's changes in turn. Returns its first failure, or else its last answer. */
export async function applyChanges(
  fleet: Fleet,
  changes: readonly Change[],
  { onAnswer, wait, timeoutMs, signal }: WaitOptions,
): Promise<Answer> {
  const answers: Answer[] = [];
  for (const change of changes) {
    const { sign, slot, message } = change;
    const target = { scope: "sign", name: sign } as const;
    // An earlier message may be outranked until the last change is made.
    const options = { slot, timeoutMs, signal, wait: wait && change === changes.at(-1) };
    try {
      const answered = message === undefined
        ? fleet.clear(target, options)
        : fleet.send(target, message, options);
      answers.push(...await answered);
    } catch (error) {
      answers.push(unsent(sign, messageOf(error)));
    }
    // Going on would take away a price with nothing in its place.
    if (["unsent", "rejected"].includes(answers.at(-1)!.outcome)) break;
  }
  const last = answers.at(-1)!;
  const isHandedOver = answers.length > 1 && last.outcome === "cleared";
  const answer = answers.find(({ ok }) => !ok) ??
    (isHandedOver
      ? { ...last, detail: "the slot that outranked its new message is empty now" }
      : last);
  if (onAnswer) queueMicrotask(() => onAnswer(answer));
  return answer;
}
