import { systemTimer } from "../../drivers/timer.ts";
import { HOUR, MINUTE } from "../../schemas/time.ts";

/** A hang-up on the same request this often in a row is no accident. */
const MOST_STRIKES = 3;
/** For this long after a hang-up, requests go one at a time, so that the next one has one cause. */
const CAUTION_MS = MINUTE;
const FIRST_BAN_MS = 5 * MINUTE;
const BAN_GROWTH = 4;
const LONGEST_BAN_MS = 6 * HOUR;
const MOST_BANS = 256;

/** What a broker may hang up on. */
export interface Subject {
  /** The kind of request, and its topic. */
  readonly key: string;
  readonly bytes: number;
}

/** Why a broker hung up. */
export interface Cause {
  readonly reason: string;
  readonly isTooLarge: boolean;
}

interface Ban extends Cause {
  readonly bytes: number;
  readonly ms: number;
  readonly until: number;
}

/**
 * MQTT 3.1.1 can refuse a request only by ending the connection, and some brokers do so on MQTT 5
 * too. Sent again at each connection it would loop, so it is found, and held back for a while.
 */
export class HangUps {
  readonly #bans = new Map<string, Ban>();
  #suspect: { key: string; strikes: number; at: number } | undefined;

  get isCautious(): boolean {
    return systemTimer.elapsed() - (this.#suspect?.at ?? -Infinity) < CAUTION_MS;
  }

  /** Returns why a request is held back. A smaller one gets a try, as size may be the cause. */
  banOn({ key, bytes }: Subject): Cause | undefined {
    const ban = this.#bans.get(key);
    return ban && bytes >= ban.bytes && systemTimer.elapsed() < ban.until ? ban : undefined;
  }

  /** Takes note of the oldest unanswered request of a connection that the broker has ended. */
  blame({ key, bytes }: Subject, cause: Cause, { isCertain }: { isCertain: boolean }): void {
    const now = systemTimer.elapsed();
    const strikes = this.#suspect?.key === key ? this.#suspect.strikes + 1 : 1;
    const earlier = this.#bans.get(key);
    this.#suspect = { key, strikes, at: now };
    if (strikes < MOST_STRIKES && !isCertain && !earlier) return;
    const ms = earlier ? Math.min(earlier.ms * BAN_GROWTH, LONGEST_BAN_MS) : FIRST_BAN_MS;
    this.#bans.set(key, { ...cause, bytes, ms, until: now + ms });
    if (this.#bans.size > MOST_BANS) this.#bans.delete(this.#bans.keys().next().value!);
    this.#suspect = undefined;
  }

  /** Takes note that the broker has answered a request. */
  onAnswer({ key, bytes }: Subject): void {
    if (this.#suspect?.key === key) this.#suspect.strikes = 0;
    if (bytes >= (this.#bans.get(key)?.bytes ?? Infinity)) this.#bans.delete(key);
  }

  /** Takes note that the last hang-up had another cause, as the broker is now out of reach. */
  acquit(): void {
    this.#suspect = undefined;
  }
}
