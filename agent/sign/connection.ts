import { LATE_REPORT_MS, REPORT_EVERY_MS, type Status } from "../../schemas/reports.ts";
import { MINUTE, SECOND } from "../../schemas/time.ts";
import type { Bus, Connection, Delivery } from "../bus/bus.ts";
import { BrokerError } from "../bus/mqtt_errors.ts";
import { defaultClientId } from "../config/broker.ts";
import { formatTime, type SignContext } from "./context.ts";
import { Subscriptions } from "./delivery/subscriptions.ts";
import { Synchronizer, type SynchronizerParts } from "./delivery/synchronizer.ts";
import { Outbox } from "./outbox.ts";

const FIRST_RETRY_MS = 2 * SECOND;
const LONGEST_RETRY_MS = 5 * MINUTE;
/** This many takeovers, with no longer than the time between them, mean a second board. */
const MOST_TAKEOVERS = 3;
const TAKEOVER_GAP_MS = 2 * MINUTE;

const NO_RETAIN = "The broker keeps no retained messages, so controllers cannot list the sign, " +
  "and what is sent while it is away may be lost";
const NO_QOS = "The broker has no QoS 1, so what is sent to the sign may be lost";

/** What a connection does for its sign. */
export interface SignConnectionOptions
  extends Pick<SynchronizerParts, "inTurn" | "onCleared" | "onChange"> {
  /** Topics to subscribe to besides the sign's own and its groups'. */
  readonly otherTopics: () => readonly string[];
  readonly onBatch: (deliveries: readonly Delivery[]) => Promise<void>;
}

/** A sign's connection to the broker: its session, its subscriptions and its signs of life. */
export class SignConnection {
  readonly outbox: Outbox;
  readonly subscriptions: Subscriptions;
  readonly synchronizer: Synchronizer;
  readonly #sign: SignContext;
  readonly #options: SignConnectionOptions;
  readonly #clientId: string;
  readonly #connection: Connection;
  /** Aborted when the present connection ends. */
  #present = new AbortController();
  #isRetrying = false;
  /** When the sign last said that it is alive, since boot. */
  #aliveAt: number;
  #status: Status | undefined;
  #takeovers = 0;
  #problem: string | undefined;

  constructor(bus: Bus, sign: SignContext, options: SignConnectionOptions) {
    const { config, topics, clock } = sign;
    this.#sign = sign;
    this.#options = options;
    this.#clientId = config.mqtt.client_id ?? defaultClientId(config.mqtt.prefix, config.id);
    this.#aliveAt = clock.elapsed();
    this.#present.abort();
    const connection = this.#connection = bus.connect({
      clientId: this.#clientId,
      persistent: true,
      will: { topic: topics.report(config.id, "online"), payload: "offline" },
      onConnect: (resumed) => this.#onConnect(resumed),
      onDisconnect: (cause) => this.#onDisconnect(cause),
      onMessage: (delivery) => options.onBatch([delivery]),
      onBatch: options.onBatch,
    });
    const onChange = (): void => {
      options.onChange();
      void this.#retryRefused();
    };
    const outbox = this.outbox = new Outbox(connection, sign, onChange);
    const subscriptions = this.subscriptions = new Subscriptions(sign, {
      connection,
      otherTopics: options.otherTopics,
      onChange,
    });
    this.synchronizer = new Synchronizer(sign, { ...options, connection, outbox, subscriptions });
    // Should the will be lost, an MQTT 5 broker forgets this by its own clock.
    outbox.retain(topics.report(config.id, "online"), "online", {
      expiresInMs: REPORT_EVERY_MS + LATE_REPORT_MS,
    });
  }

  get connected(): boolean {
    return this.#connection.connected;
  }

  /** What a person should know of the broker. */
  get warnings(): string[] {
    const { lacksRetain, lacksQos1 } = this.#connection.limits ?? {};
    return [
      ...this.#takeovers >= MOST_TAKEOVERS ? [this.#twinWarning()] : [],
      ...lacksRetain ? [NO_RETAIN] : [],
      ...lacksQos1 ? [NO_QOS] : [],
      ...this.subscriptions.warnings,
      ...this.outbox.warnings,
    ];
  }

  /** Publishes the screen and the status, to which it adds what concerns the connection. */
  report(status: Status, screen?: Uint8Array): void {
    this.#status = status;
    const { config: { id, mqtt }, topics, state: { panel } } = this.#sign;
    const { wall, elapsed } = panel.now();
    const due = wall - elapsed + this.#aliveAt + REPORT_EVERY_MS;
    // A broker may put the username in the place of the client id.
    const isOwnLogin = (mqtt.username ?? new URL(mqtt.url).username) === id;
    const full: Status = {
      ...status,
      next_report: panel.isClockSet ? formatTime(this.#sign, due) : null,
      client_ids: [...new Set([this.#clientId, ...isOwnLogin ? [id] : []])],
    };
    const options = { clearIfRefused: true };
    if (screen) this.outbox.retain(topics.report(id, "screen"), screen, options);
    this.outbox.retain(topics.report(id, "status"), JSON.stringify(full), options);
  }

  /** Says `offline`, which a clean goodbye would not, and disconnects. */
  async close(): Promise<void> {
    const { config, topics } = this.#sign;
    this.outbox.retain(topics.report(config.id, "online"), "offline");
    await this.outbox.drain();
    await this.#connection.close();
    this.#present.abort();
    this.synchronizer.onDisconnect();
  }

  #onConnect(resumed: boolean): void {
    this.#sign.log.info("Connected to the broker");
    this.#problem = undefined;
    this.#present = new AbortController();
    this.#isRetrying = false;
    // Asked first, so that whoever sees `online` can count on being heard.
    const subscribing = this.subscriptions.start(resumed).catch(() => {});
    this.synchronizer.onConnect(subscribing, resumed);
    this.outbox.resend();
    void this.#keepAlive(this.#present.signal);
    if (this.#takeovers > 0) void this.#forgetTakeovers(this.#present.signal);
  }

  #onDisconnect(cause: Error): void {
    const { log } = this.#sign;
    const { message } = cause;
    log[message === this.#problem ? "debug" : "warn"](message);
    this.#problem = message;
    const wasConnected = !this.#present.signal.aborted;
    if (cause instanceof BrokerError && cause.mayBeTakeover) {
      if (wasConnected && ++this.#takeovers === MOST_TAKEOVERS) log.error(this.#twinWarning());
    } else if (!wasConnected) {
      this.#takeovers = 0; // The broker itself was away.
    }
    this.#present.abort();
    this.synchronizer.onDisconnect();
    this.#options.onChange();
  }

  /** A will is lost with the node or the bridge that holds it, so silence must show by itself. */
  async #keepAlive(signal: AbortSignal): Promise<void> {
    const { clock, config, topics } = this.#sign;
    while (true) {
      await clock.sleep(Math.max(0, this.#aliveAt + REPORT_EVERY_MS - clock.elapsed()), signal);
      if (signal.aborted) return;
      this.#aliveAt = clock.elapsed();
      this.outbox.repeatRetained(topics.report(config.id, "online"));
      if (this.#status) this.report(this.#status);
    }
  }

  async #retryRefused(): Promise<void> {
    const { subscriptions, outbox } = this;
    const { signal } = this.#present;
    if (this.#isRetrying) return;
    this.#isRetrying = true;
    let ms = FIRST_RETRY_MS;
    while (subscriptions.refused.length > 0 || outbox.warnings.length > 0) {
      await this.#sign.clock.sleep(ms * (1 + this.#sign.rules.spread) / 2, signal);
      if (signal.aborted) return;
      ms = Math.min(2 * ms, LONGEST_RETRY_MS);
      outbox.retryRefused();
      const { refused } = subscriptions;
      if (refused.length === 0) continue;
      await subscriptions.subscribe(refused).catch(() => {});
      if (signal.aborted) return;
      if (subscriptions.refused.length < refused.length) this.synchronizer.onSubscribed();
    }
    this.#isRetrying = false;
  }

  async #forgetTakeovers(signal: AbortSignal): Promise<void> {
    await this.#sign.clock.sleep(TAKEOVER_GAP_MS, signal);
    if (signal.aborted) return;
    this.#takeovers = 0;
    this.#options.onChange();
  }

  #twinWarning(): string {
    return `Another board seems to have the same id, "${this.#sign.config.id}": the broker keeps ` +
      "ending this one's connection. Give each board its own id, login and mqtt.client_id";
  }
}
