// How the fleet's commands word long reports.

import { describeProblem, Rejection } from "../../schemas/problem.ts";
import type { Answer } from "../fleet/answer.ts";
import { printable } from "../system/log.ts";
import { compareIds, counted, shorten } from "./fleet_support.ts";
import { formatTable, print, printJson, tell } from "./terminal.ts";

/** A longer report has its like lines joined. `--json` always lists everything. */
export const MOST_LINES = 20;
/** How many of a joined line's signs or rows are named: more where someone has to act on them. */
const NAMED = { fine: 3, faulty: 20 };

/** A remark on one sign or row. */
export interface Remark {
  readonly subject: string;
  readonly text: string;
}

/** Returns `a, b, c and 7 more`. */
export function nameSome(names: readonly string[], most: number = NAMED.faulty): string {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

function abridge(lines: readonly string[], noun: string): string[] {
  const rest = lines.length - MOST_LINES;
  return [
    ...lines.slice(0, MOST_LINES),
    ...rest > 0 ? [`and ${counted(rest, `more ${noun}`)}`] : [],
  ];
}

/** Tells warnings, one line for all the subjects that share a text. */
export function tellWarnings(remarks: readonly Remark[]): void {
  const lines = [...Map.groupBy(remarks, ({ text }) => text)].map(([text, alike]) => {
    const subjects = nameSome(alike.map(({ subject }) => subject)).replace(/^row(?= \d+,)/, "rows")
      .replaceAll(", row ", ", ");
    return `warning: ${subjects}${subjects && ": "}${text}`;
  });
  for (const line of abridge(lines, "warning")) tell(printable(line));
}

/** Prints a line for each answer, or in a long report one for all that are alike. Failures go last. */
export function printAnswers(answers: readonly (Answer & { readonly row?: number })[]): void {
  const hasRows = answers[0]?.row !== undefined;
  if (answers.length <= MOST_LINES) {
    const sorted = hasRows
      ? answers.toSorted((a, b) => Number(b.ok) - Number(a.ok))
      : answers.toSorted((a, b) => compareIds(a.sign, b.sign));
    const cells = sorted.map((
      { row, sign, outcome, detail },
    ) => [...hasRows ? [String(row)] : [], sign, outcome, shorten(detail)]);
    if (cells.length > 0) {
      print(formatTable([...hasRows ? [["ROW", "SIGN", "OUTCOME", "DETAIL"]] : [], ...cells]));
    }
    return;
  }
  // Signs that wait for the same reason differ only in the second at which they will go on.
  const detailOf = ({ detail, result }: Answer): string =>
    result?.reason === "rate-limit" ? detail.replace(/ until [\d :+-]+/, "") : detail;
  const groups = [...Map.groupBy(answers, (one) => `${one.outcome} ${detailOf(one)}`).values()];
  for (const alike of groups.sort(([a], [b]) => Number(b!.ok) - Number(a!.ok))) {
    const [first] = alike as [Answer];
    const signs = nameSome(
      alike.map(({ sign }) => sign).sort(compareIds),
      first.ok ? NAMED.fine : NAMED.faulty,
    );
    const detail = first.detail && ` (${shorten(detailOf(first))})`;
    print(printable(`${alike.length} ${first.outcome}${detail}: ${signs}`));
  }
}

/** Runs a command whose wrong input stops it before anything is sent, and words that. */
export async function unlessRejected(
  json: boolean | undefined,
  run: () => Promise<number>,
): Promise<number> {
  try {
    return await run();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    if (json) printJson({ ok: false, errors: error.errors });
    throw new Error(
      [...abridge(error.errors.map(describeProblem), "problem"), "Nothing was sent"].join("\n"),
    );
  }
}
