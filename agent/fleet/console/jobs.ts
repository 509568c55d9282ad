import { messageOf } from "../../../schemas/problem.ts";
import type { Answer, Outcome } from "../mod.ts";
import { describeDate } from "./page/dates.ts";
import type { JobView, Tone } from "./protocol.ts";
import { shorten } from "./sign_view.ts";

const MOST_NOTES = 50;
const MOST_NAMES = 3;
const WORST_FIRST: readonly Tone[] = ["bad", "warn", "good"];
const WORDS: Record<Outcome, string> = {
  shown: "Shown",
  done: "Done",
  cleared: "Cleared",
  waiting: "Waiting",
  superseded: "Superseded",
  expired: "Expired",
  rejected: "Rejected",
  offline: "Offline",
  unknown: "Unknown",
  unanswered: "Unanswered",
  unsent: "Unsent",
};

/** How a rollout or an undo ended: with every answer, and what it left alone. */
interface Report {
  readonly answers: readonly Answer[];
  readonly stopped?: string | null;
  readonly skipped?: readonly { readonly sign: string; readonly reason: string }[];
}

/** Asks something of the fleet, and passes each sign's answer on as it comes. */
export type Work = (onAnswer: (answer: Answer) => void) => Promise<Answer[] | Report>;

/** One message, clearing or command, followed until every sign has answered. */
export class Job {
  readonly id: string = crypto.randomUUID();
  readonly #answers: Answer[] = [];
  #report: Report | undefined;
  #isFinished = false;
  #failure: string | undefined;

  /** Does the work, and calls `onChange` whenever the view changes. It never rejects. */
  async run(work: Work, onChange: () => void): Promise<void> {
    try {
      const result = await work((answer) => {
        this.#answers.push(answer);
        onChange();
      });
      if (!Array.isArray(result)) this.#report = result;
    } catch (error) {
      this.#failure = messageOf(error);
    }
    this.#isFinished = true;
    onChange();
  }

  get view(): JobView {
    const [id, isFinished] = [this.id, this.#isFinished];
    if (this.#failure !== undefined) {
      return { id, isFinished, tone: "bad", summary: shorten(this.#failure), notes: [] };
    }
    const { answers = this.#answers, stopped, skipped = [] } = this.#report ?? {};
    const byTone = Map.groupBy(answers, toneOf);
    if (skipped.length > 0 && !byTone.has("warn")) byTone.set("warn", []);
    const worst = WORST_FIRST.find((tone) => byTone.has(tone)) ?? "warn";
    const troubled = isFinished && answers.length === 1
      ? []
      : [...byTone.get("bad") ?? [], ...byTone.get("warn") ?? []];
    const notes = notesOn([
      ...troubled.map((answer) => ({ sign: answer.sign, reason: describe(answer) })),
      ...skipped,
    ]);
    const summary = this.#report && answers.length === 0
      ? "Nothing was changed"
      : summarize(answers, isFinished) + (stopped ? `. Stopped, as ${shorten(stopped)}` : "");
    return { id, isFinished, tone: isFinished ? worst : "quiet", summary, notes };
  }
}

function toneOf({ outcome, ok, result }: Answer): Tone {
  if (outcome === "offline" || outcome === "unknown") return "warn";
  if (!ok) return "bad";
  const isHeldUp = outcome === "waiting" && result?.reason !== "scheduled";
  return isHeldUp || result?.warnings?.length ? "warn" : "good";
}

function describe(answer: Answer): string {
  if (answer.result?.reason === "scheduled" && toneOf(answer) === "good") {
    const [, date, time] = /^([\d-]{10})T([\d:]{5})/.exec(answer.result.until ?? "") ?? [];
    return date ? `Saved. It first shows on ${describeDate(date)} at ${time}` : "Saved for later";
  }
  const word = Object.hasOwn(WORDS, answer.outcome) ? WORDS[answer.outcome]! : answer.outcome;
  return toneOf(answer) === "good" ? word : shorten(`${word}: ${answer.detail}`);
}

/** Signs that said the same share a note, or a large group would bury the one that differs. */
function notesOn(remarks: NonNullable<Report["skipped"]>): JobView["notes"] {
  const byText = Map.groupBy(remarks, ({ reason }) => reason);
  return [...byText].slice(0, MOST_NOTES).map(([text, alike]) => {
    const named = alike.slice(0, MOST_NAMES).map(({ sign }) => sign).join(", ");
    const rest = alike.length - MOST_NAMES;
    const signs = rest > 0 ? `${named} and ${rest.toLocaleString("en")} more` : named;
    return { signs, text };
  });
}

function summarize(answers: readonly Answer[], isFinished: boolean): string {
  if (answers.length === 0) {
    return isFinished ? "Published, but no known sign is in this group" : "Waiting for an answer";
  }
  const byOutcome = Map.groupBy(
    answers,
    ({ outcome, result }) => result?.reason === "scheduled" ? "scheduled" : outcome,
  );
  const outcomes = new Set([...Object.keys(WORDS), ...byOutcome.keys()]);
  const counts = [...outcomes].flatMap((outcome) => {
    const count = byOutcome.get(outcome)?.length;
    return count ? `${count.toLocaleString("en")} ${outcome}` : [];
  }).join(", ");
  if (!isFinished) return `Waiting for answers. So far: ${counts}`;
  const isOutranked = answers.some(({ outcome, result }) =>
    outcome === "waiting" && result?.reason === "outranked"
  );
  const advice = isOutranked ? ". A higher priority would put it on top" : "";
  return (answers.length === 1 ? describe(answers[0]!) : counts) + advice;
}
