import { Rejection } from "../../schemas/problem.ts";
import type { SlotRecord } from "./store/records.ts";
import type { Drafter } from "./renderer.ts";
import type { Answer } from "./outbox.ts";
import { formatTime, isFor, type Sign } from "./context.ts";

/** Makes the saved state ready to be shown, under a configuration that may have changed since. */
export async function restore(sign: Sign, drafter: Drafter): Promise<void> {
  const { log, state: { slots, orders, store } } = sign;
  // `placard store` overrules them as the command does, but has no one to tell.
  for (const order of orders.take(({ action }) => orders.stored && action !== "store")) {
    queueResult(sign, { ...order, outcome: "superseded" });
  }
  if (orders.waiting.some(({ action }) => action === "identify")) await drafter.drawIdentity();
  for (const slot of slots.all) {
    if (!isFor(sign, slot.topic)) {
      log.info(`Dropping the slot ${slot.topic}, which is no longer addressed to this sign`);
      slots.remove(slot.topic);
    } else if (slot.drawnFor !== drafter.drawnFor) {
      await redraw(sign, drafter, slot);
    }
    store.save();
  }
}

async function redraw(sign: Sign, drafter: Drafter, slot: SlotRecord): Promise<void> {
  const { log, state: { slots } } = sign;
  const { id, topic, receivedAt } = slot;
  try {
    const filing = await drafter.draft(topic, slots.payload(topic));
    slots.put({ ...filing, slot: { ...filing.slot, receivedAt } });
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    log.warn(`Dropping the slot ${topic}, which no longer fits this sign: ${error.message}`);
    queueResult(sign, { id, topic, outcome: "rejected", errors: [...error.errors] });
    slots.remove(topic);
  }
}

function queueResult(sign: Sign, answer: Answer): void {
  const { results, panel } = sign.state;
  results.add({ ...answer, at: formatTime(sign, panel.now().wall) }, true);
}
