import { EVERY_SIGN, type Target } from "../../../../schemas/topics.ts";
import type { BrokerView, JobView, Place, SignView, Update } from "../protocol.ts";

/** Puts shelf-2 before shelf-10. */
export const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/** The page's own link to the console. */
export type FeedState = "connecting" | "open" | "lost" | "locked";

/** Tells whether a sign hears what is sent to a group. */
export function isInGroup(sign: SignView, group: string): boolean {
  return group === EVERY_SIGN || (sign.status?.groups.includes(group) ?? false);
}

export function isSamePlace(a: Place | undefined, b: Place | undefined): boolean {
  return a?.scope === b?.scope && a?.name === b?.name && a?.slot === b?.slot;
}

/** The page's copy of the fleet. */
export class Model {
  readonly signs = new Map<string, SignView>();
  readonly jobs = new Map<string, JobView>();
  readonly #listeners = new Set<() => void>();
  #order: string[] = [];
  broker: BrokerView = { state: "loading" };
  link: FeedState = "connecting";
  /** How often the feed has started afresh. */
  connections = 0;

  /** Whether what is sent now can reach the signs. */
  get isLive(): boolean {
    return this.link === "open" && this.broker.state === "live";
  }

  /** Every sign, in the order of their names. */
  sorted(): SignView[] {
    return this.#order.map((id) => this.signs.get(id)!);
  }

  /** The known signs that a target means. */
  membersOf({ scope, name }: Target): SignView[] {
    return this.sorted().filter((sign) =>
      scope === "sign" ? sign.id === name : isInGroup(sign, name)
    );
  }

  /** Every group that a sign has named, but for the one that all are in. */
  groups(): string[] {
    const names = new Set(this.sorted().flatMap(({ status }) => status?.groups ?? []));
    names.delete(EVERY_SIGN);
    return [...names].sort(byName);
  }

  /** Takes a line of the feed. The first of a connection replaces all that was known. */
  apply({ broker, signs, gone, jobs }: Update, isFirst: boolean): void {
    const isReordered = isFirst || gone.length > 0 || signs.some(({ id }) => !this.signs.has(id));
    if (isFirst) {
      this.connections++;
      this.signs.clear();
      this.jobs.clear();
    }
    for (const id of gone) this.signs.delete(id);
    for (const sign of signs) this.signs.set(sign.id, sign);
    for (const job of jobs) this.jobs.set(job.id, job);
    if (isReordered) this.#order = [...this.signs.keys()].sort(byName);
    this.broker = broker;
    this.setFeedState("open");
  }

  setFeedState(link: FeedState): void {
    this.link = link;
    for (const listener of this.#listeners) listener();
  }

  /** Adds a listener, and returns the function that removes it. */
  onChange(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }
}

/** The page has one. It is drawn anew whenever this changes. */
export const model: Model = new Model();
