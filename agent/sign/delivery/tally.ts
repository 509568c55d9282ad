/** What has arrived since a moment. */
export class Tally {
  count = 0;
  readonly replayed = new Set<string>();
  readonly live = new Set<string>();
  refused: readonly string[] = [];

  /** A refusal proves nothing, and neither does the silence that follows it. */
  lacks(topic: string): boolean {
    return !this.replayed.has(topic) && !this.live.has(topic) && !this.refused.includes(topic);
  }
}
