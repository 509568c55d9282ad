// Turns what a sign reported, which may be anything, into what the page can show.
import { LIMITS } from "../../../schemas/limits.ts";
import { nameProblem } from "../../../schemas/names.ts";
import type { Status } from "../../../schemas/reports.ts";
import { Topics } from "../../../schemas/topics.ts";
import { printable } from "../../system/log.ts";
import { formatOf, isPlausible } from "./format.ts";
import type { Place, SlotView, StatusView } from "./protocol.ts";

const LONGEST_TEXT = 400;
const MOST_GROUPS = 64;
const MOST_SOURCES = 32;
const MOST_WARNINGS = 10;
const PREFIX_OF_SLOT = /^(.+)\/(?:sign|group)\/[^/]+\/show(?:\/[^/]+)?$/;

/** Cuts a sign's text short, and spells out the characters that could disguise it. */
export function shorten(text: string): string {
  const kept = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  return printable(kept.replace(/\s+/g, " "));
}

/** Returns the status of the sign `id`, bounded in every part. */
export function viewOfStatus(
  id: string,
  status: Status,
  describe: (topic: string, id: string) => Partial<SlotView> = () => ({}),
): StatusView {
  const { showing } = status;
  const groups = status.groups.filter((group) => !nameProblem(group)).slice(0, MOST_GROUPS);
  return {
    state: status.state,
    panel: shorten(status.panel),
    format: isPlausible(status) ? formatOf(status) : undefined,
    groups,
    time_zone: shorten(status.time_zone),
    slots: status.slots.slice(0, LIMITS.slots).map((slot) => ({
      id: shorten(slot.id),
      priority: slot.priority,
      reason: slot.reason,
      isShowing: slot.topic === showing?.topic && slot.id === showing.id,
      place: placeOf(id, slot.topic),
      ...describe(slot.topic, slot.id),
    })),
    last_full_refresh: status.last_full_refresh && shorten(status.last_full_refresh),
    next_full_refresh: status.next_full_refresh && shorten(status.next_full_refresh),
    temperature: status.temperature,
    temperature_state: status.temperature_state,
    refreshes: status.refreshes,
    fault: status.fault && shorten(status.fault),
    warnings: status.warnings.slice(0, MOST_WARNINGS).map(shorten),
    sources: status.sources?.slice(0, MOST_SOURCES).map((source) => ({
      ...source,
      slot: shorten(source.slot),
      name: shorten(source.name),
      updated: source.updated && shorten(source.updated),
      error: source.error && shorten(source.error),
    })),
    version: shorten(status.version),
  };
}

/** A sign that lists another's slot as its own must not get a Remove button for it. */
export function placeOf(id: string, topic: string): Place | undefined {
  const [, prefix] = PREFIX_OF_SLOT.exec(topic) ?? [];
  const address = prefix === undefined ? undefined : new Topics(prefix).parse(topic);
  if (address?.kind !== "show") return undefined;
  const { scope, name, slot } = address;
  const isForeign = scope === "sign" && name !== id;
  const isMisnamed = nameProblem(name) ?? (slot === undefined ? undefined : nameProblem(slot));
  return isForeign || isMisnamed ? undefined : { scope, name, slot };
}
