import { type Action, parseCommand } from "../../../schemas/command.ts";
import { hashPayload } from "../../../schemas/payload_id.ts";
import { Rejection } from "../../../schemas/problem.ts";
import type { Delivery } from "../../bus/bus.ts";
import type { Renderer } from "../renderer.ts";
import type { Screen } from "../screen.ts";
import type { Outbox } from "../outbox.ts";
import type { SignContext } from "../context.ts";

const MOST_WAITING = 32;

/** The waiting commands that each command makes pointless. */
const OVERRULES: Record<Action, readonly Action[]> = {
  store: ["refresh", "identify"],
  resume: ["store"],
  refresh: [],
  identify: [],
};

/** Takes what arrives on `command` topics, for the panel's loop to carry out. */
export class CommandHandler {
  readonly #sign: SignContext;
  readonly #renderer: Renderer;
  readonly #outbox: Outbox;
  readonly #screen: Screen;

  constructor(sign: SignContext, renderer: Renderer, outbox: Outbox, screen: Screen) {
    this.#sign = sign;
    this.#renderer = renderer;
    this.#outbox = outbox;
    this.#screen = screen;
  }

  /** Answers `rejected` if it is no command, or one that cannot be carried out now. */
  async receive(delivery: Delivery): Promise<void> {
    const { topic, payload, retained, retainFlag, replyTo } = delivery;
    const { log, state } = this.#sign;
    // An empty one only removes a retained leftover.
    if (payload.length === 0) return state.retained.remove(topic);
    const hash = hashPayload(payload);
    const isLeftover = retainFlag !== false && state.retained.get(topic)?.hash === hash;
    if (retained || retainFlag) state.retained.set(topic, { hash, slot: "same" });
    // A replay would run it again at every connection.
    if (retained) return log.warn(`Ignoring the retained command on ${topic}`);
    try {
      await this.#accept(delivery, isLeftover);
      this.#screen.retryNow();
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      const id = await this.#renderer.idOf(payload);
      this.#outbox.replies.expect(topic, id, replyTo);
      this.#outbox.answer({ id, topic, outcome: "rejected", errors: [...error.errors] }, {
        isDurable: true,
      });
    }
  }

  async #accept({ topic, payload, replyTo }: Delivery, isLeftover: boolean): Promise<void> {
    const { commands } = this.#sign.state;
    const { action, id } = parseCommand(payload);
    // A bridge that reconnects publishes each retained message again, as if it were new.
    if (isLeftover && action === (commands.stored ? "resume" : "store")) {
      throw Rejection.at(
        "",
        "The broker retains this command, so it may be an old one. " +
          "Clear the topic with an empty retained message, and send commands unretained",
      );
    }
    if (commands.stored && (action === "refresh" || action === "identify")) {
      throw Rejection.at("action", 'The sign is stored, and stays white until "resume"');
    }
    if (action === "identify") await this.#renderer.drawIdentity();
    this.#outbox.replies.expect(topic, id, replyTo);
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
