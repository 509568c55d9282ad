import { EVERY_SIGN } from "../../../../../schemas/topics.ts";
import type { JobView } from "../../protocol.ts";
import { ApiError, post } from "../api.ts";
import { model } from "../model.ts";
import { confirm } from "../ui/confirm.tsx";
import { counted, describeTarget } from "../words.ts";
import { type Delivery, isTimed } from "./delivery.ts";
import { parseMessage } from "./document.ts";

/**
 * Sends a message, after the questions that it raises. `version` is what its slot is believed to
 * hold. Resolves to undefined if the user thinks better of it.
 */
export async function send(
  text: string,
  { place, priority, occupant, isEdit }: Delivery,
  version: string | undefined,
): Promise<JobView | undefined> {
  const isEverySign = place.scope === "group" && place.name === EVERY_SIGN;
  const isReplacing = occupant && !isEdit && !occupant.hasEnded;
  const leavesBlank = occupant && !occupant.when && isTimed(parseMessage(text));
  const cautions = [
    isEverySign && "It reaches every sign, and any that joins later.",
    isReplacing && `It takes the place of “${occupant.name}”.`,
    leavesBlank && "Outside its times, a sign with no other message is blank.",
  ].filter(Boolean);
  const question = {
    title: `Send this to ${describeTarget(place)}?`,
    text: cautions.join(" "),
    verb: isEverySign
      ? `Send to ${counted(model.signs.size, "sign")}`
      : isReplacing
      ? "Replace it"
      : "Send it",
    isHarmless: !leavesBlank,
  };
  if (cautions.length > 0 && !await confirm(question)) return undefined;
  try {
    return await post<JobView>("send", { ...place, priority, version }, text);
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 409)) throw error;
    const isWanted = await confirm({
      title: "Someone else has changed this message",
      text: "It is no longer what you started from. If you send yours, their change is lost.",
      verb: "Overwrite their change",
    });
    return isWanted
      ? await post<JobView>("send", { ...place, priority, version: "any" }, text)
      : undefined;
  }
}
