import type { Port } from "../../drivers/port.ts";
import { idOfPayload } from "../../schemas/payload_id.ts";
import { Rejection } from "../../schemas/problem.ts";
import type { Bus, Delivery } from "../bus/bus.ts";
import { CommandHandler } from "./command_handler.ts";
import { Renderer } from "./renderer.ts";
import { Screen } from "./screen.ts";
import { birthTopic, HomeAssistant } from "./home_assistant.ts";
import { SignConnection } from "./connection.ts";
import { type Heartbeat, PanelLoop } from "./loop.ts";
import { Reporter, type ReporterParts } from "./reporter.ts";
import { restore } from "./restore.ts";
import { isFor, type SignContext } from "./context.ts";
import { SlotHandler } from "./slot_handler.ts";
import { Thermometer } from "./thermometer.ts";

/** What an agent runs on. It closes the port and the sign's store when it ends. */
export interface AgentOptions extends Pick<ReporterParts, "onStatus"> {
  readonly bus: Bus;
  readonly port: Port;
  readonly heartbeat?: Heartbeat | undefined;
}

/** A running sign: messages from the bus to the screen, and reports back. */
export class Agent {
  /** Settles when all is closed. Rejects if the agent ended by itself, on an error. */
  readonly ended: Promise<void>;
  readonly #sign: SignContext;
  readonly #screen: Screen;
  readonly #link: SignConnection;
  readonly #loop: PanelLoop;
  readonly #slotHandler: SlotHandler;
  readonly #commandHandler: CommandHandler;
  /** Who hears each topic that is not Placard's own. */
  readonly #listeners = new Map<string, (delivery: Delivery) => void>();
  readonly #closing = new AbortController();
  #receiving: Promise<void> = Promise.resolve();
  #failure: unknown;

  /** Starts an agent, without waiting for the broker or the panel. */
  static async start(sign: SignContext, options: AgentOptions): Promise<Agent> {
    const renderer = new Renderer(sign);
    await restore(sign, renderer);
    return new Agent(sign, renderer, options);
  }

  private constructor(sign: SignContext, renderer: Renderer, options: AgentOptions) {
    const { bus, port, heartbeat, onStatus } = options;
    const { temperature, home_assistant } = sign.config;
    this.#sign = sign;
    const screen = this.#screen = new Screen(sign, port);
    const thermometer = new Thermometer(sign, screen);
    const link = this.#link = new SignConnection(bus, sign, {
      otherTopics: () => [...this.#listeners.keys()],
      onMessage: (delivery) => this.#receiving = this.#onMessage(delivery),
      onChange: () => this.#loop.wake(),
    });
    const reporter = new Reporter(sign, { screen, thermometer, link, onStatus });
    this.#slotHandler = new SlotHandler(sign, renderer, link, reporter);
    this.#commandHandler = new CommandHandler(sign, renderer, link.outbox);
    this.#loop = new PanelLoop(sign, { screen, thermometer, renderer, link, reporter, heartbeat });

    if (temperature.source === "topic") {
      this.#listeners.set(temperature.topic!, (delivery) => thermometer.hear(delivery));
    }
    if (home_assistant.discovery) {
      const discovery = new HomeAssistant(sign, link.outbox, this.#closing.signal);
      this.#listeners.set(birthTopic(sign), (delivery) => void discovery.hear(delivery));
    }
    sign.clock.onStep(() => this.#loop.wake(), this.#closing.signal);
    this.ended = this.#run();
  }

  /** Lets a running refresh finish, puts the panel to sleep, and says goodbye. */
  stop(): Promise<void> {
    this.#loop.stop();
    return this.ended;
  }

  async #run(): Promise<void> {
    const { panel, store } = this.#sign.state;
    try {
      await this.#loop.run();
    } finally {
      this.#closing.abort();
      await this.#screen.close();
      await this.#link.close();
      await this.#receiving.catch(() => {});
      panel.record();
      store.close();
    }
    if (this.#failure) throw this.#failure;
  }

  /** The broker gets its acknowledgement when this resolves: after the save. */
  async #onMessage(delivery: Delivery): Promise<void> {
    try {
      await this.#route(delivery);
      this.#loop.wake();
    } catch (error) {
      // The state cannot be read. The next start finds out why, and the message comes again.
      this.#failure ??= error;
      this.#loop.stop();
      throw error;
    }
  }

  async #route(delivery: Delivery): Promise<void> {
    const { topic, payload, retained } = delivery;
    const listener = this.#listeners.get(topic);
    if (listener) return listener(delivery);
    if (!isFor(this.#sign, topic)) return this.#link.leave(topic);

    const isCommand = this.#sign.topics.parse(topic)?.kind === "command";
    try {
      await (isCommand ? this.#commandHandler : this.#slotHandler).receive(delivery);
      if (isCommand && !retained) this.#screen.retryNow();
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      this.#link.outbox.answer(
        { id: idOfPayload(payload), topic, outcome: "rejected", errors: [...error.errors] },
        { isDurable: !retained },
      );
    }
    this.#link.outbox.commit();
  }
}
