// Commands and removals, with a question first where a sign goes blank or every sign is reached.
import type { Action } from "../../../../schemas/command.ts";
import { EVERY_SIGN, type Target } from "../../../../schemas/topics.ts";
import type { Place } from "../protocol.ts";
import { post } from "./api.ts";
import { model } from "./model.ts";
import { choose, confirm } from "./ui/confirm.tsx";
import type { Follower } from "./ui/job.tsx";
import { counted, describeTarget } from "./words.ts";

const COMMANDS: Record<Action, { title(what: string): string; effect: string }> = {
  refresh: {
    title: (what) => `Refresh ${what}`,
    effect: "Each screen flashes for some seconds, and then shows the same again.",
  },
  store: {
    title: (what) => `Blank ${what} for storage`,
    effect: "The screen goes white, and shows no message until you choose Resume.",
  },
  resume: {
    title: (what) => `Resume ${what}`,
    effect: "Each sign that is in storage shows its messages again.",
  },
  identify: {
    title: (what) => `Identify ${what}`,
    effect: "For 30 seconds each sign shows its name and a code, in place of its message.",
  },
};

/** Sends a command. `isPartlyHidden`: a filter hides some of the group's signs. */
export async function command(
  { follow }: Follower,
  target: Target,
  action: Action,
  { isPartlyHidden = false } = {},
): Promise<void> {
  const { title, effect } = COMMANDS[action];
  const isEverySign = target.scope === "group" && target.name === EVERY_SIGN;
  const caution = " This reaches the whole group, also the signs that the filter hides.";
  const question = {
    title: `${title(describeTarget(target))}?`,
    text: effect + (isPartlyHidden ? caution : ""),
    verb: title(counted(model.membersOf(target).length, "sign")),
    isHarmless: action !== "store",
  };
  if ((action === "store" || isEverySign || isPartlyHidden) && !await confirm(question)) return;
  await follow(title(describeTarget(target)), post("command", { ...target, action }));
}

/** A message that can be removed. With a `version`, that is refused if it has changed since. */
export interface Removable {
  readonly name: string;
  readonly place: Place;
  readonly version?: string | undefined;
}

/** Removes a message. Of several of one group, the user picks one. */
export async function remove(
  { follow }: Follower,
  messages: readonly [Removable, ...Removable[]],
): Promise<void> {
  const [first] = messages;
  const owner = describeTarget(first.place);
  const members = model.membersOf(first.place);
  const isSign = first.place.scope === "sign";
  const isLast = members.every(({ status }) => (status?.slots.length ?? 0) <= 1);
  const choice = await choose({
    title: `Remove ${messages.length > 1 ? "a message" : `“${first.name}”`} from ${owner}?`,
    text: !isSign
      ? "Each sign then shows its next message, or goes blank. This cannot be undone."
      : isLast
      ? "The sign has no other message, so it goes blank."
      : "The sign then shows its other messages, and is blank whenever none of them holds.",
    verb: isSign ? "Remove" : `Remove from ${counted(members.length, "sign")}`,
    ...messages.length > 1 &&
      { choices: { label: "Message", names: messages.map(({ name }) => name) } },
  });
  if (choice === undefined) return;
  const { name, place, version } = messages[choice]!;
  await follow(`Remove “${name}”`, post("clear", { ...place, version }));
}

/** Removes a retired sign from the broker, and so from the wall. */
export async function forget({ follow }: Follower, sign: string): Promise<void> {
  const isWanted = await confirm({
    title: `Forget ${sign}?`,
    text: "This is for a sign that is no longer used. It leaves the wall, and its own messages " +
      "and its pairing are deleted. This cannot be undone.",
    verb: "Forget it",
  });
  if (isWanted) await follow(`Forget ${sign}`, post("forget", { sign }));
}
