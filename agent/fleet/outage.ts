import { SECOND } from "../../schemas/time.ts";

/** After an outage a sign comes back within its longest wait between attempts, and one attempt. */
const RETURN_MS = 45 * SECOND;
/** A broker that is stopping may publish the signs' wills before it hangs up. */
const LAST_WILLS_MS = 5 * SECOND;

/** The last time that the broker was away, on `performance.now`'s clock. */
export class Outage {
  #isConnected = false;
  #span: { from: number; to: number } | undefined;

  /** When it began, as long as the signs that went down with the broker may still come back. */
  get since(): number | undefined {
    const span = this.#span;
    return span && performance.now() < span.to + RETURN_MS ? span.from : undefined;
  }

  /** Takes note that the connection is up, or down. Losses in quick succession are one outage. */
  onState(isConnected: boolean): void {
    const now = performance.now();
    if (isConnected && this.#span) this.#span.to = now;
    if (!isConnected && this.#isConnected) {
      this.#span = { from: this.since ?? now - LAST_WILLS_MS, to: Infinity };
    }
    this.#isConnected = isConnected;
  }
}
