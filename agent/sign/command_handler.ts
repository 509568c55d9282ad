import type { Action } from "../../schemas/command.ts";
import { parseCommand } from "../../schemas/payload.ts";
import { Rejection } from "../../schemas/problem.ts";
import type { Delivery } from "../bus/bus.ts";
import type { Drafter } from "./renderer.ts";
import type { Outbox } from "./outbox.ts";
import type { Sign } from "./context.ts";

const MOST_WAITING = 32;

/** The waiting commands that each command makes pointless. */
const OVERRULES: Record<Action, readonly Action[]> = {
  store: ["refresh", "identify"],
  resume: ["store"],
  refresh: [],
  identify: [],
};

/** Files what arrives on `command` topics, for the panel's loop to carry out. */
export class CommandDesk {
  readonly #sign: Sign;
  readonly #drafter: Drafter;
  readonly #outbox: Outbox;

  constructor(sign: Sign, drafter: Drafter, outbox: Outbox) {
    this.#sign = sign;
    this.#drafter = drafter;
    this.#outbox = outbox;
  }

  /** @throws {Rejection} if it is no command, or one that cannot be carried out now. */
  async receive({ topic, payload, retained }: Delivery): Promise<void> {
    const { log, state: { orders } } = this.#sign;
    // A replay would run it again at every connection. An empty one only removes such a leftover.
    if (retained) return log.warn(`Ignoring the retained command on ${topic}`);
    if (payload.length === 0) return;

    const { action, id } = parseCommand(payload);
    if (orders.stored && (action === "refresh" || action === "identify")) {
      throw Rejection.at("action", 'The sign is stored, and stays white until "resume"');
    }
    if (action === "identify") await this.#drafter.drawIdentity();
    if (action === "store" || action === "resume") orders.stored = action === "store";
    if (action !== "resume") orders.add({ id, topic, action });

    const overruled = orders.take((order) => OVERRULES[action].includes(order.action));
    const crowdedOut = orders.take((_, index) => index < orders.waiting.length - MOST_WAITING);
    for (const order of [...overruled, ...crowdedOut]) {
      this.#outbox.answer({ ...order, outcome: "superseded" }, { isDurable: true });
    }
    if (action === "resume") {
      this.#outbox.answer({ id, topic, action, outcome: "done" }, { isDurable: true });
    }
  }
}
