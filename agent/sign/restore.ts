import { Rejection } from "../../schemas/problem.ts";
import type { SlotRecord } from "./store/records.ts";
import type { Renderer } from "./renderer.ts";
import type { UndatedResult } from "./outbox.ts";
import { formatTime, isFor, type SignContext } from "./context.ts";

/** Makes the saved state ready to be shown, under a configuration that may have changed since. */
export async function restore(sign: SignContext, renderer: Renderer): Promise<void> {
  const { log, state: { slots, commands, retained, store } } = sign;
  // `placard store` overrules them as the command does, but has no one to tell.
  for (const command of commands.take(({ action }) => commands.stored && action !== "store")) {
    queueResult(sign, { ...command, outcome: "superseded" });
  }
  if (commands.waiting.some(({ action }) => action === "identify")) await renderer.drawIdentity();
  for (const topic of retained.topics) if (!isFor(sign, topic)) retained.remove(topic);
  for (const slot of slots.all) {
    if (!isFor(sign, slot.topic)) {
      log.info(`Dropping the slot ${slot.topic}, which is no longer addressed to this sign`);
      slots.remove(slot.topic);
    } else if (slot.drawnFor !== renderer.drawnFor) {
      await redraw(sign, renderer, slot);
    }
    store.save();
  }
}

async function redraw(sign: SignContext, renderer: Renderer, slot: SlotRecord): Promise<void> {
  const { log, state: { slots } } = sign;
  const { id, topic, expired } = slot;
  try {
    const rendered = await renderer.render(topic, slots.payload(topic));
    slots.put({ ...rendered, slot: { ...rendered.slot, expired } });
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    log.warn(`Dropping the slot ${topic}, which no longer fits this sign: ${error.message}`);
    queueResult(sign, { id, topic, outcome: "rejected", errors: [...error.errors] });
    slots.remove(topic);
  }
}

function queueResult(sign: SignContext, answer: UndatedResult): void {
  const { results, panel } = sign.state;
  results.add({ ...answer, at: formatTime(sign, panel.now().wall) }, true);
}
