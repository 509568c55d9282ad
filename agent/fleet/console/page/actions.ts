// Commands and clearing, with a question first where a message is lost or a group goes white.
import type { Action } from "../../../../schemas/command.ts";
import { EVERY_SIGN, type Target } from "../../../../schemas/topics.ts";
import type { Place } from "../protocol.ts";
import { post } from "./api.ts";
import { ask } from "./confirm.ts";
import type { JobNotice } from "./job_notice.ts";
import { byName, type Model } from "./model.ts";
import { describeSlot, signCount } from "./words.ts";

const VERBS: Record<Action, string> = {
  refresh: "Refresh",
  store: "Store",
  resume: "Resume",
  identify: "Identify",
};

/** Such as "shelf-12", "the group dairy" or "every sign". */
export function describeTarget({ scope, name }: Target): string {
  if (scope === "sign") return name;
  return name === EVERY_SIGN ? "every sign" : `the group ${name}`;
}

/** Sends a command, and reports on it in `notice`. `isPartlyHidden`: a filter hides some signs. */
export async function command(
  model: Model,
  notice: JobNotice,
  target: Target,
  action: Action,
  { isPartlyHidden = false } = {},
): Promise<void> {
  const title = `${VERBS[action]} ${describeTarget(target)}`;
  const cautions = [
    action === "store" && "A stored sign goes white, and shows no message until it is resumed.",
    isPartlyHidden && "This reaches the whole group, also the signs that the filter hides.",
  ].filter(Boolean);
  if (target.scope === "group" && cautions.length > 0) {
    const answer = await ask({
      title: `${title}?`,
      text: cautions.join(" "),
      verb: `${VERBS[action]} ${signCount(model.membersOf(target).length)}`,
    });
    if (answer === undefined) return;
  }
  await notice.follow(title, post("command", { ...target, action }));
}

/** Clears a slot. Of several slots of one group, the user picks one. */
export async function clear(
  model: Model,
  notice: JobNotice,
  places: readonly [Place, ...Place[]],
): Promise<void> {
  const [first] = places;
  const owner = first.scope === "sign" ? first.name : `the group ${first.name}`;
  const isSign = first.scope === "sign";
  const choice = await ask({
    title: `Clear a slot of ${owner}?`,
    text: "Its message is removed from the broker and cannot be brought back. " +
      `${
        isSign ? "The sign" : "Each sign of the group"
      } then shows its next message, or goes white.`,
    verb: isSign ? "Clear" : `Clear on ${signCount(model.membersOf(first).length)}`,
    choices: places.map(describeSlot),
  });
  if (choice === undefined) return;
  await notice.follow(`Clear a slot of ${owner}`, post("clear", { ...places[choice] }));
}

/** Lists the slots that a group's signs hold for it, or else its plain slot. */
export function slotsOfGroup(model: Model, group: Target): [Place, ...Place[]] {
  const slots = model.membersOf(group)
    .flatMap(({ status }) => status?.slots ?? [])
    .filter(({ place }) => place?.scope === "group" && place.name === group.name)
    .map(({ place }) => place?.slot ?? "");
  const [first = group, ...others] = [...new Set(slots)].sort(byName)
    .map((slot) => ({ ...group, slot: slot || undefined }));
  return [first, ...others];
}
