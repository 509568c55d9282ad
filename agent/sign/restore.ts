import { redraw } from "./redraw.ts";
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
      await redrawOrDrop(sign, renderer, slot);
    }
    store.save();
  }
}

/** A picture for another size or other inks cannot be kept. */
async function redrawOrDrop(
  sign: SignContext,
  renderer: Renderer,
  { id, topic }: SlotRecord,
): Promise<void> {
  const rejection = await redraw(sign, renderer, topic);
  if (!rejection) return;
  sign.log.warn(`Dropping the slot ${topic}, which no longer fits this sign: ${rejection.message}`);
  queueResult(sign, { id, topic, outcome: "rejected", errors: [...rejection.errors] });
  sign.state.slots.remove(topic);
}

function queueResult(sign: SignContext, answer: UndatedResult): void {
  const { results, panel } = sign.state;
  results.add({ ...answer, at: formatTime(sign, panel.now().wall) }, true);
}
