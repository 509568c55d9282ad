import type { Target } from "../../schemas/topics.ts";
import type { Exchange } from "./exchange.ts";

/** The exchanges that are under way, by whom they are with. */
export class OpenExchanges {
  /** By sign; those with groups are under `undefined`. */
  readonly #open = new Map<string | undefined, Set<Exchange>>();

  get all(): Exchange[] {
    return [...this.#open.values()].flatMap((open) => [...open]);
  }

  /** Returns those that a sign may have a part in. */
  withSign(sign: string): Exchange[] {
    return [...this.#open.get(sign) ?? [], ...this.#open.get(undefined) ?? []];
  }

  /** Returns those that publish to one of a target's topics. */
  onTopic(target: Target, topic: string): Exchange[] {
    return [...this.#open.get(keyOf(target)) ?? []].filter((one) => one.request.topic === topic);
  }

  add(target: Target, exchange: Exchange): void {
    const key = keyOf(target);
    this.#open.set(key, (this.#open.get(key) ?? new Set()).add(exchange));
  }

  delete(target: Target, exchange: Exchange): void {
    const open = this.#open.get(keyOf(target));
    if (open?.delete(exchange) && open.size === 0) this.#open.delete(keyOf(target));
  }
}

function keyOf({ scope, name }: Target): string | undefined {
  return scope === "sign" ? name : undefined;
}
