import { printable } from "../system/log.ts";
import { tell, write } from "./terminal.ts";

const TERMINAL_EVERY_MS = 100;
const LOG_EVERY_MS = 5000;
const CLEAR_LINE = "\r\x1b[K";

/** A line on stderr that changes in place on a terminal, and is repeated rarely in a log. */
export class Progress implements Disposable {
  readonly #isTerminal = Deno.stderr.isTerminal();
  #shownAt = performance.now();
  #ticker: ReturnType<typeof setInterval> | undefined;

  /** Shows how far the work is, unless it did so a moment ago. */
  update(text: string): void {
    const now = performance.now();
    if (now - this.#shownAt < (this.#isTerminal ? TERMINAL_EVERY_MS : LOG_EVERY_MS)) return;
    this.#shownAt = now;
    // The cursor goes back to the start, so that any other line overwrites this one.
    if (this.#isTerminal) write(Deno.stderr, `${CLEAR_LINE}${printable(text)}\r`);
    else tell(printable(text));
  }

  /** Keeps showing what `describe` returns, also while nothing happens, until `clear`. */
  follow(describe: () => string): void {
    clearInterval(this.#ticker);
    this.#ticker = setInterval(() => this.update(describe()), 2 * TERMINAL_EVERY_MS);
  }

  /** Writes a line that stays. */
  note(text: string): void {
    this.clear();
    tell(printable(text));
  }

  clear(): void {
    clearInterval(this.#ticker);
    if (this.#isTerminal) write(Deno.stderr, CLEAR_LINE);
  }

  [Symbol.dispose](): void {
    this.clear();
  }
}
