import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { withDeadline } from "../../agent/system/deadline.ts";

const ANSWER_MS = 60_000;

/** Does one round's work, and returns the milliseconds that it took. */
export type Trial = (round: number) => Promise<number>;

/** Returns the value that this share of the values lies below. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * share)]!;
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

export function formatTime(ms: number): string {
  return ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : `${Number(ms.toPrecision(3))} ms`;
}

/** Returns a trial that times `work`. */
export function timed(work: (round: number) => Promise<unknown>): Trial {
  return async (round) => {
    const start = performance.now();
    await work(round);
    return performance.now() - start;
  };
}

/** Runs the trials in turn, so that a busy moment slows all alike; as often again to warm up. */
export async function race(rounds: number, ...trials: Trial[]): Promise<number[]> {
  const times = trials.map((): number[] => []);
  for (let round = 0; round < 2 * rounds; round++) {
    for (const [index, trial] of trials.entries()) times[index]!.push(await trial(round));
  }
  return times.map((all) => median(all.slice(rounds)));
}

/** Starts a Pillow script of this folder, which answers each line with the time that it took. */
export function startPillow(script: string, ...args: (string | number)[]) {
  const python = new Deno.Command("/usr/bin/python3", {
    args: [fileURLToPath(new URL(script, import.meta.url)), ...args.map(String)],
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const requests = python.stdin.getWriter();
  const answers = createInterface(Readable.from(python.stdout))[Symbol.asyncIterator]();
  return {
    async time(request: string): Promise<number> {
      await requests.write(new TextEncoder().encode(`${request}\n`));
      const { value, done } = await withDeadline(answers.next(), ANSWER_MS, "time Pillow");
      if (done) throw new Error("Cannot time Pillow: install python3-pil");
      return Number(value);
    },
    [Symbol.asyncDispose]: () => python[Symbol.asyncDispose](),
  };
}
