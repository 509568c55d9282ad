import type { Problem } from "../../../schemas/problem.ts";
import { type Context, MOST_WARNINGS } from "../widget.ts";

/** Gathers a canvas's warnings. Only the first few reach the user, so the gravest go first. */
export class Report {
  readonly #skipped: Problem[] = [];
  /** A font that the sign lacks, say, is told once and not for each text. */
  readonly #pathsByMessage = new Map<string, string>();

  /** Whether another skipped element would still be told, and so is worth a slow explanation. */
  get hasRoom(): boolean {
    return this.#skipped.length < MOST_WARNINGS;
  }

  /** Notes why an element is left out. */
  skip({ path, message }: Problem): void {
    this.#skipped.push({ path, message: `The element is skipped: ${message}` });
  }

  /** Notes what is imperfect in an element that is drawn. */
  warn(message: string, path: string): void {
    if (!this.#pathsByMessage.has(message)) this.#pathsByMessage.set(message, path);
  }

  /** Passes all the warnings on. */
  tell(context: Context): void {
    for (const { message, path } of this.#skipped) context.warn(message, path);
    for (const [message, path] of this.#pathsByMessage) context.warn(message, path);
  }
}
