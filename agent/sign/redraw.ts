import { Rejection } from "../../schemas/problem.ts";
import type { SignContext } from "./context.ts";
import type { Renderer } from "./renderer.ts";
import type { SlotRecord } from "./store/records.ts";

/**
 * Draws a slot again if another version drew it, or if it had warnings and the fonts have changed.
 * If that fails, the picture that it has stays, with a warning.
 */
export async function redrawIfOutdated(
  { log, state: { slots } }: SignContext,
  renderer: Renderer,
  topic: string,
): Promise<void> {
  const slot = slots.get(topic);
  if (!slot || !renderer.isOutdated(slot)) return;
  try {
    const rendered = await renderer.render(topic, slots.payload(topic));
    slots.put({ ...rendered, slot: { ...rendered.slot, expired: slots.get(topic)?.expired } });
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    log.warn(`Keeping the earlier picture of ${topic}: ${error.message}`);
    const warnings: SlotRecord["warnings"] = error.errors.map(({ path, message }) => (
      { path, message: `${message}; an earlier picture is kept` }
    ));
    slots.update({ ...slots.get(topic)!, ...renderer.drawnWith(), warnings });
  }
}
