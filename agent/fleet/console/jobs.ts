import { messageOf } from "../../../schemas/problem.ts";
import type { Answer, Outcome } from "../mod.ts";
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

/** Asks something of the fleet, and passes each sign's answer on as it comes. */
export type Work = (onAnswer: (answer: Answer) => void) => Promise<unknown>;

/** One message, clearing or command, followed until every sign has answered. */
export class Job {
  readonly id: string = crypto.randomUUID();
  readonly #answers: Answer[] = [];
  #isFinished = false;
  #failure: string | undefined;

  /** Does the work, and calls `onChange` whenever the view changes. It never rejects. */
  async run(work: Work, onChange: () => void): Promise<void> {
    try {
      await work((answer) => {
        this.#answers.push(answer);
        onChange();
      });
    } catch (error) {
      this.#failure = messageOf(error);
    }
    this.#isFinished = true;
    onChange();
  }

  get view(): JobView {
    const [id, isFinished, answers] = [this.id, this.#isFinished, this.#answers];
    if (this.#failure !== undefined) {
      return { id, isFinished, tone: "bad", summary: shorten(this.#failure), notes: [] };
    }
    const byTone = Map.groupBy(answers, toneOf);
    const worst = WORST_FIRST.find((tone) => byTone.has(tone)) ?? "warn";
    const notes = notesOn([...byTone.get("bad") ?? [], ...byTone.get("warn") ?? []]);
    const summary = summarize(answers, isFinished);
    const tone = isFinished ? worst : "quiet";
    return {
      id,
      isFinished,
      tone,
      summary,
      notes: isFinished && answers.length === 1 ? [] : notes,
    };
  }
}

function toneOf({ outcome, ok, result }: Answer): Tone {
  if (outcome === "offline" || outcome === "unknown") return "warn";
  if (!ok) return "bad";
  return outcome === "waiting" || result?.warnings?.length ? "warn" : "good";
}

function describe(answer: Answer): string {
  const word = Object.hasOwn(WORDS, answer.outcome) ? WORDS[answer.outcome]! : answer.outcome;
  return toneOf(answer) === "good" ? word : shorten(`${word}: ${answer.detail}`);
}

/** Signs that said the same share a note, or a large group would bury the one that differs. */
function notesOn(answers: readonly Answer[]): JobView["notes"] {
  const byText = Map.groupBy(answers, describe);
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
  const byOutcome = Map.groupBy(answers, ({ outcome }) => outcome);
  const outcomes = new Set([...Object.keys(WORDS), ...answers.map(({ outcome }) => outcome)]);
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
