import type { Port } from "../../drivers/port.ts";
import { MINUTE } from "../../schemas/time.ts";
import type { Bus, Delivery } from "../bus/bus.ts";
import { type RenderProcess, renderProcess } from "../render/process/render_process.ts";
import { CommandHandler } from "./delivery/command_handler.ts";
import { type InboxParts, receiveBatch } from "./delivery/inbox.ts";
import { SlotHandler } from "./delivery/slot_handler.ts";
import { LiveSlots } from "./live/live_slots.ts";
import { redrawIfOutdated } from "./redraw.ts";
import { Renderer } from "./renderer.ts";
import { Screen } from "./screen.ts";
import { birthTopic, HomeAssistant } from "./home_assistant.ts";
import { SignConnection } from "./connection.ts";
import { type Heartbeat, PanelLoop } from "./loop.ts";
import { Reporter, type ReporterParts } from "./reporter.ts";
import { restore } from "./restore.ts";
import type { SignContext } from "./context.ts";
import { Thermometer } from "./thermometer.ts";

const FONT_CHECK_MS = MINUTE;

/** What an agent runs on. It closes the port and the sign's store when it ends. */
export interface AgentOptions extends Pick<ReporterParts, "onStatus"> {
  readonly bus: Bus;
  readonly port: Port;
  readonly heartbeat?: Heartbeat | undefined;
  /** Default: the one that all signs of this process share. */
  readonly renderProcess?: RenderProcess | undefined;
  /** What fetches the urls of templates. Default: the runtime's own. */
  readonly fetch?: typeof fetch | undefined;
}

/** A running sign: messages from the bus to the screen, and reports back. */
export class Agent {
  /** Settles when all is closed. Rejects if the agent ended by itself, on an error. */
  readonly ended: Promise<void>;
  readonly #sign: SignContext;
  readonly #screen: Screen;
  readonly #connection: SignConnection;
  readonly #loop: PanelLoop;
  readonly #renderer: Renderer;
  readonly #live: LiveSlots;
  readonly #closing = new AbortController();
  /** The end of the queue of all work that changes the slots. */
  #work: Promise<unknown> = Promise.resolve();
  /** The end of that, and of every fetch that has started. */
  #idle: Promise<unknown> = Promise.resolve();
  #failure: unknown;
  #isClosed = false;
  #isWatchingFonts = false;

  /** Starts an agent, without waiting for the broker or the panel. */
  static async start(sign: SignContext, options: AgentOptions): Promise<Agent> {
    const renderer = new Renderer(sign, options.renderProcess);
    await restore(sign, renderer);
    return new Agent(sign, renderer, options);
  }

  private constructor(sign: SignContext, renderer: Renderer, options: AgentOptions) {
    const { bus, port, heartbeat, onStatus } = options;
    const { temperature, home_assistant } = sign.config;
    this.#sign = sign;
    this.#renderer = renderer;
    const listeners = new Map<string, (delivery: Delivery) => void>();
    const onChange = (): void => {
      live.update();
      this.#loop.wake();
    };
    const live: LiveSlots = this.#live = new LiveSlots(sign, {
      ...{ renderer, onChange, fetch: options.fetch },
      isShared: (topic) => listeners.has(topic),
      process: options.renderProcess ?? renderProcess,
      inTurn: (work) => this.#inTurn(work),
      track: (work) => this.#track(work),
      onFilled: () => void this.#keepPicturesCurrent(),
    });
    const screen = this.#screen = new Screen(sign, port);
    const thermometer = new Thermometer(sign, screen);
    const connection = this.#connection = new SignConnection(live.share(bus), sign, {
      otherTopics: () => [...listeners.keys()],
      onBatch: async (batch) => {
        await this.#inTurn(() => receiveBatch(sign, batch, inbox));
        void this.#keepPicturesCurrent();
      },
      inTurn: (work) => this.#inTurn(work),
      onCleared: (slot) => inbox.slotHandler.clear(slot),
      onChange,
    });
    const reporter = new Reporter(sign, { screen, thermometer, live, connection, onStatus });
    const inbox: InboxParts = {
      slotHandler: new SlotHandler(sign, renderer, connection.outbox, reporter),
      commandHandler: new CommandHandler(sign, renderer, connection.outbox, screen),
      connection,
      listeners,
      onChange,
    };
    this.#loop = new PanelLoop(sign, {
      screen,
      thermometer,
      renderer,
      live,
      connection,
      reporter,
      heartbeat,
    });

    if (temperature.source === "topic") {
      listeners.set(temperature.topic!, (delivery) => thermometer.hear(delivery));
    }
    if (home_assistant.discovery) {
      const discovery = new HomeAssistant(sign, connection.outbox, this.#closing.signal);
      listeners.set(birthTopic(sign), (delivery) => void discovery.hear(delivery));
    }
    sign.clock.onStep(onChange, this.#closing.signal);
    live.update();
    this.ended = this.#run();
    void this.#keepPicturesCurrent();
  }

  /** Settles once the messages, redraws and fetches that are under way have been dealt with. */
  get idle(): Promise<unknown> {
    return this.#idle;
  }

  /** Lets a running refresh finish, puts the panel to sleep, and says goodbye. */
  stop(): Promise<void> {
    this.#loop.stop();
    return this.ended;
  }

  async #run(): Promise<void> {
    const { panel, sources, store } = this.#sign.state;
    try {
      await this.#loop.run();
    } finally {
      this.#closing.abort();
      await this.#screen.close();
      this.#live.close();
      await this.#connection.close();
      this.#isClosed = true;
      await this.#work;
      sources.write();
      panel.record();
      store.close();
    }
    if (this.#failure) throw this.#failure;
  }

  #inTurn(work: () => void | Promise<void>): Promise<void> {
    const done = this.#work.then(() => {
      if (!this.#isClosed) return work();
    });
    this.#work = done.catch((error) => {
      // The state cannot be read. The next start finds out why, and the message comes again.
      this.#failure ??= error;
      this.#loop.stop();
    });
    this.#track(this.#work);
    return done;
  }

  #track(work: Promise<unknown>): void {
    this.#idle = Promise.allSettled([this.#idle, work]).then(() => {});
  }

  /**
   * Redraws what an upgrade or a new font has outdated, taking turns with new messages. It looks for
   * fonts as long as any picture has warnings.
   */
  async #keepPicturesCurrent(): Promise<void> {
    const { clock, state: { slots, store } } = this.#sign;
    const { signal } = this.#closing;
    if (this.#isWatchingFonts) return;
    this.#isWatchingFonts = true;
    while (!signal.aborted) {
      for (const { topic } of slots.all.filter((slot) => this.#renderer.isOutdated(slot))) {
        await this.#inTurn(async () => {
          await redrawIfOutdated(this.#sign, this.#renderer, topic);
          store.save();
          this.#loop.wake();
        }).catch(() => {});
      }
      if (!slots.all.some(({ warnings }) => warnings.length > 0)) break;
      await clock.sleep(FONT_CHECK_MS, signal);
      this.#renderer.checkFonts();
    }
    this.#isWatchingFonts = false;
  }
}
