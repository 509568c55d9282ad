import { Rejection } from "../../schemas/problem.ts";
import type { SignContext } from "./context.ts";
import type { Renderer } from "./renderer.ts";
import type { SlotRecord } from "./store/records.ts";

/** Draws a slot's message again. Returns why not, if it is now rejected, and leaves the slot then. */
export async function redraw(
  { state: { slots } }: SignContext,
  renderer: Renderer,
  topic: string,
): Promise<Rejection | undefined> {
  try {
    const rendered = await renderer.render(topic, slots.payload(topic));
    slots.put({ ...rendered, slot: { ...rendered.slot, expired: slots.get(topic)?.expired } });
    return undefined;
  } catch (error) {
    if (error instanceof Rejection) return error;
    throw error;
  }
}

/**
 * Draws a slot again if another version drew it, or if it had warnings and the fonts have changed.
 * If that fails, the picture that it has stays, with a warning.
 */
export async function redrawIfOutdated(
  sign: SignContext,
  renderer: Renderer,
  topic: string,
): Promise<void> {
  const { log, state: { slots } } = sign;
  const slot = slots.get(topic);
  const rejection = slot && renderer.isOutdated(slot) && await redraw(sign, renderer, topic);
  if (!rejection) return;
  log.warn(`Keeping the earlier picture of ${topic}: ${rejection.message}`);
  const warnings: SlotRecord["warnings"] = rejection.errors.map(({ path, message }) => (
    { path, message: `${message}; an earlier picture is kept` }
  ));
  slots.update({ ...slots.get(topic)!, ...renderer.drawnWith(), warnings });
}
