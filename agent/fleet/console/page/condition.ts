// What a sign's reports amount to, in words.
import type { SignView, StatusView, Tone } from "../protocol.ts";

/** A word for a badge, and its color. */
export interface Condition {
  readonly label: string;
  readonly tone: Tone;
}

/** Something about a sign that needs a person. */
export interface Concern extends Condition {
  readonly text: string;
}

const STATES: Record<StatusView["state"], Condition> = {
  showing: { label: "Showing", tone: "good" },
  blank: { label: "Blank", tone: "quiet" },
  stored: { label: "Stored", tone: "quiet" },
  fault: { label: "Fault", tone: "bad" },
};

const TEMPERATURE_CONCERNS: Partial<Record<StatusView["temperature_state"], string>> = {
  "too-cold": "Too cold to refresh",
  "too-hot": "Too hot to refresh",
  "missing": "No temperature reading has come",
  "stale": "The temperature reading is out of date",
};

/** Returns the one word that says how a sign is. */
export function conditionOf({ online, status }: SignView): Condition {
  if (!online) return { label: "Offline", tone: "warn" };
  if (!status) return { label: "No status", tone: "quiet" };
  const known = Object.hasOwn(STATES, status.state) && STATES[status.state];
  return known || { label: status.state, tone: "quiet" };
}

/** Lists what is wrong with a sign, the worst first. Being offline is not on the list. */
export function concernsOf({ status, isOverdue, problem }: SignView): Concern[] {
  if (!status) return problem ? [{ label: "Unreadable", tone: "warn", text: problem }] : [];
  const concerns: Concern[] = [];
  const warn = (label: string, text: string): void =>
    void concerns.push({ label, tone: "warn", text });
  if (status.state === "fault" || status.fault !== null) {
    concerns.push({ label: "Fault", tone: "bad", text: status.fault || "The sign gave no cause" });
  }
  const temperature = TEMPERATURE_CONCERNS[status.temperature_state];
  if (temperature) warn("Temperature", temperature);
  if (isOverdue) warn("Overdue", "The full refresh is overdue");
  if (!status.format) warn("Size", "The sign reports a size that no panel has");
  for (const warning of status.warnings) warn("Warning", warning);
  return concerns;
}
