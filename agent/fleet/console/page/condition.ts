// What a sign's reports amount to, in words.
import type { SignView, StatusView, Summary, Tone } from "../protocol.ts";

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
  stored: { label: "In storage", tone: "quiet" },
  fault: { label: "Fault", tone: "bad" },
};

const TEMPERATURE_CONCERNS: Partial<Record<StatusView["temperature_state"], string>> = {
  "too-cold": "Too cold to refresh",
  "too-hot": "Too hot to refresh",
  "missing": "No temperature reading has come",
  "stale": "The temperature reading is out of date",
};

const SOURCE_STATES: Record<string, string> = {
  ok: "Working",
  missing: "Nothing has arrived",
  stale: "Too old to show",
  invalid: "Cannot be read",
};

/** Returns the one word that says how a sign is. */
export function conditionOf({ online, silent, status }: SignView): Condition {
  if (!online) return { label: silent ? "Silent" : "Offline", tone: "warn" };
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
  for (const { name, state, error } of status.sources ?? []) {
    // A sign's own warnings may tell of the same failure.
    const isTold = status.warnings.some((warning) => warning.startsWith(`data.${name}:`));
    if (!isTold && (state !== "ok" || error)) {
      warn("Live data", `${name}: ${error ?? describeSource(state)}`);
    }
  }
  for (const warning of status.warnings) warn("Warning", warning);
  return concerns;
}

/** Returns what is known of the message on a sign's screen. */
export function shownBy({ status }: SignView): Summary | undefined {
  return status?.slots.find(({ isShowing }) => isShowing)?.summary;
}

/** Says in words how a template's source stands. */
export function describeSource(state: string): string {
  return Object.hasOwn(SOURCE_STATES, state) ? SOURCE_STATES[state]! : state;
}
