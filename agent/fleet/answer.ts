import { describeProblem } from "../../schemas/problem.ts";
import type { Reason, Result } from "../../schemas/reports.ts";
import { nameHint } from "../bus/mqtt_errors.ts";

/** Why there is no result: the sign is away, was never seen, or is online and said nothing. */
export type Silence = "offline" | "unknown" | "unanswered";

/** The outcome in a sign's result, or why there is none. Only a rollout leaves a row `unsent`. */
export type Outcome = Result["outcome"] | Silence | "unsent";

/** What became of a message or a command at one sign. */
export interface Answer {
  readonly sign: string;
  readonly outcome: Outcome;
  /** Whether the sign did as it was asked, or will when its schedule allows. */
  readonly ok: boolean;
  /** The outcome explained for a person. It may hold any text that the sign sent. */
  readonly detail: string;
  readonly result?: Result;
}

const SILENCES: Record<Silence, string> = {
  offline: "the broker keeps this for its return",
  unknown: "no sign with this id has been seen on the broker",
  unanswered: "it is online, but did not answer in time",
};

const REASONS: Record<Reason, string> = {
  "scheduled": "its schedule holds it back",
  "outranked": "another slot outranks it",
  "rate-limit": "the panel rests between refreshes",
  "quiet-hours": "the sign keeps quiet hours",
  "temperature": "the temperature does not allow a refresh",
  "stored": 'the sign is stored, and needs "resume"',
  "fault": "the sign has a fault",
};

/** Returns the answer for a sign that sent no result. */
export function silentAnswer(sign: string, outcome: Silence): Answer {
  const hint = outcome === "unknown" ? nameHint(sign) : "";
  return { sign, outcome, ok: false, detail: SILENCES[outcome] + hint };
}

/** Returns the answer that a result gives. */
export function answerOf(sign: string, result: Result, ok: boolean): Answer {
  const warnings = result.warnings?.map((warning) => `warning: ${describeProblem(warning)}`) ?? [];
  const detail = [explain(result), ...warnings].filter(Boolean).join("; ");
  return { sign, outcome: result.outcome, ok, detail, result };
}

/** `2027-01-04T08:00:00.250+01:00` becomes `2027-01-04 08:00:00 +01:00`: still the sign's clock. */
function readable(time: string): string {
  return time.replace(/^([\d-]{10})T([\d:]{8})(?:\.\d+)?(?=[+-])/, "$1 $2 ");
}

function explain({ outcome, refresh, reason, until, detail, errors, action }: Result): string {
  switch (outcome) {
    case "shown":
      if (refresh === "none") return "the screen had this picture already";
      return refresh ? `${refresh} refresh` : "";
    case "waiting":
      return [
        reason && (Object.hasOwn(REASONS, reason) ? REASONS[reason] : reason),
        until && ` until ${readable(until)}`,
        detail && `: ${detail}`,
      ]
        .join("");
    case "rejected":
      return errors?.map(describeProblem).join("; ") ?? "";
    case "superseded":
      return "a later message took its slot";
    case "expired":
      return 'its "until" has passed';
    case "done":
      return action ?? "";
    default:
      return detail ?? "";
  }
}
