import type { Action } from "../../schemas/command.ts";
import { parseCommand } from "../../schemas/command.ts";
import { Rejection } from "../../schemas/problem.ts";
import type { Delivery } from "../bus/bus.ts";
import type { Renderer } from "./renderer.ts";
import type { Outbox } from "./outbox.ts";
import type { SignContext } from "./context.ts";

const MOST_WAITING = 32;

/** The waiting commands that each command makes pointless. */
const OVERRULES: Record<Action, readonly Action[]> = {
  store: ["refresh", "identify"],
  resume: ["store"],
  refresh: [],
  identify: [],
};

/** Files what arrives on `command` topics, for the panel's loop to carry out. */
export class CommandHandler {
  readonly #sign: SignContext;
  readonly #renderer: Renderer;
  readonly #outbox: Outbox;

  constructor(sign: SignContext, renderer: Renderer, outbox: Outbox) {
    this.#sign = sign;
    this.#renderer = renderer;
    this.#outbox = outbox;
  }

  /** @throws {Rejection} if it is no command, or one that cannot be carried out now. */
  async receive({ topic, payload, retained }: Delivery): Promise<void> {
    const { log, state: { commands } } = this.#sign;
    // A replay would run it again at every connection. An empty one only removes such a leftover.
    if (retained) return log.warn(`Ignoring the retained command on ${topic}`);
    if (payload.length === 0) return;

    const { action, id } = parseCommand(payload);
    if (commands.stored && (action === "refresh" || action === "identify")) {
      throw Rejection.at("action", 'The sign is stored, and stays white until "resume"');
    }
    if (action === "identify") await this.#renderer.drawIdentity();
    if (action === "store" || action === "resume") commands.stored = action === "store";
    if (action !== "resume") commands.add({ id, topic, action });

    const overruled = commands.take((command) => OVERRULES[action].includes(command.action));
    const crowdedOut = commands.take((_, index) => index < commands.waiting.length - MOST_WAITING);
    for (const command of [...overruled, ...crowdedOut]) {
      this.#outbox.answer({ ...command, outcome: "superseded" }, { isDurable: true });
    }
    if (action === "resume") {
      this.#outbox.answer({ id, topic, action, outcome: "done" }, { isDurable: true });
    }
  }
}
