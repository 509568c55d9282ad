import { Buffer } from "node:buffer";
import type { IClientSubscribeOptions, IConnackPacket, MqttClient } from "mqtt";
import { messageOf } from "../../schemas/problem.ts";
import { MINUTE } from "../../schemas/time.ts";
import { withDeadline } from "../system/deadline.ts";
import { type BrokerLimits, type PublishOptions, RefusalError } from "./bus.ts";
import { describeReason } from "./mqtt_client.ts";
import { codeOf, hasHungUp, nameHint, REASON } from "./mqtt_errors.ts";
import type { HangUps, Subject } from "./mqtt_hang_ups.ts";
import { limitsOf, packetBytes, propertiesOf } from "./mqtt_packets.ts";

const REQUEST_MS = 2 * MINUTE;
/** AWS takes 8 filters in a packet, and Azure 10. */
const FILTERS_AT_ONCE = 8;
/** Fills a slow line, and yet a broker that takes messages one by one answers each in time. */
const MOST_IN_FLIGHT = 256;
const FIRST_FAILURE_CODE = 0x80;
const PUBLISH = "publish to";
const SUBSCRIBE = "subscribe to";
/** The reasons for a DISCONNECT that a request causes. */
const REQUEST_REASONS: unknown[] = [REASON.notAuthorized, REASON.badTopic, REASON.tooLarge];

interface Request extends Subject {
  readonly action: string;
  readonly topics: readonly string[];
  readonly send: () => Promise<unknown>;
  readonly outcome: PromiseWithResolvers<unknown>;
}

/** The requests of one connection, kept within what its CONNACK allows. */
export class Requests {
  readonly limits: BrokerLimits;
  readonly #client: MqttClient;
  readonly #hangUps: HangUps;
  readonly #window: number;
  readonly #waiting = new Set<Request>();
  readonly #unanswered = new Set<Request>();
  #publishing = 0;

  constructor(client: MqttClient, connack: IConnackPacket, hangUps: HangUps) {
    this.limits = limitsOf(connack);
    this.#client = client;
    this.#hangUps = hangUps;
    this.#window = Math.min(connack.properties?.receiveMaximum || Infinity, MOST_IN_FLIGHT);
  }

  get isIdle(): boolean {
    return this.#unanswered.size === 0;
  }

  async publish(
    topic: string,
    payload: Uint8Array | string,
    options: PublishOptions,
  ): Promise<void> {
    const { lacksRetain, lacksQos1, largestPacket = Infinity } = this.limits;
    const { retain = false } = options;
    const body = typeof payload === "string"
      ? Buffer.from(payload)
      : Buffer.from(payload.buffer, payload.byteOffset, payload.length);
    if (retain && lacksRetain) {
      throw new RefusalError(PUBLISH, [topic], "the broker keeps no retained messages");
    }
    if (packetBytes(topic, body, options) > largestPacket) {
      const reason = `it is over the broker's limit of ${largestPacket} bytes`;
      throw new RefusalError(PUBLISH, [topic], reason, true);
    }
    const packet = { qos: lacksQos1 ? 0 : 1, retain, properties: propertiesOf(options) } as const;
    await this.#request(PUBLISH, [topic], body.length, () => {
      return this.#client.publishAsync(topic, body, packet);
    });
  }

  /** Subscribes once with each of `steps`. It rejects only when all filters have been tried. */
  async subscribe(
    filters: readonly string[],
    steps: readonly IClientSubscribeOptions[],
  ): Promise<void> {
    const refusals = filters.flatMap((filter) => this.#foreseenRefusal(filter) ?? []);
    const allowed = filters.filter((filter) => !this.#foreseenRefusal(filter));
    await Promise.all(
      this.#batches(allowed).map((batch) =>
        this.#request(SUBSCRIBE, batch, 0, () => {
          return Promise.all(steps.map((step) => this.#client.subscribeAsync([...batch], step)));
        }).catch((error) => {
          if (!(error instanceof RefusalError)) throw error;
          refusals.push(error);
        })
      ),
    );
    if (refusals.length === 0) return;
    const refused = new Set(refusals.flatMap(({ topics }) => topics));
    const inOrder = filters.filter((filter) => refused.has(filter));
    throw new RefusalError(SUBSCRIBE, inOrder, refusals[0]!.reason);
  }

  async unsubscribe(filters: readonly string[]): Promise<void> {
    await Promise.all(
      this.#batches(filters).map((batch) =>
        this.#request("unsubscribe from", batch, 0, () => this.#client.unsubscribeAsync(batch))
      ),
    );
  }

  /** Fails all that is left, as the connection has ended with `error`. */
  end(error: unknown): void {
    this.#blame(error);
    for (const request of [...this.#unanswered, ...this.#waiting]) {
      request.outcome.reject(new Error(`Cannot ${request.key}: the connection was lost`));
    }
    this.#waiting.clear();
    this.#unanswered.clear();
  }

  #blame(error: unknown): void {
    // Mosquitto answers a message past message_size_limit with a code that no PUBACK may have.
    const isBadAnswer = /invalid puback reason code/i.test(messageOf(error));
    const code = isBadAnswer ? REASON.tooLarge : codeOf(error);
    const isTooLarge = code === REASON.tooLarge;
    const oldest = this.#unanswered.values().find(({ action }) =>
      !isTooLarge || action === PUBLISH
    );
    if (!oldest || !(hasHungUp(error) || REQUEST_REASONS.includes(code))) return;
    const reason = isTooLarge
      ? "it is too large for the broker"
      : "the broker hangs up on it; check the broker's access rules and its limit on size" +
        nameHint(...oldest.topics);
    this.#hangUps.blame(oldest, { reason, isTooLarge }, { isCertain: isBadAnswer });
  }

  #foreseenRefusal(filter: string): RefusalError | undefined {
    const reason = this.limits.lacksWildcards && /[+#]/.test(filter)
      ? "the broker has no wildcards"
      : this.#hangUps.banOn({ key: keyOf(SUBSCRIBE, [filter]), bytes: 0 })?.reason;
    return reason === undefined ? undefined : new RefusalError(SUBSCRIBE, [filter], reason);
  }

  #batches(filters: readonly string[]): string[][] {
    const size = this.#hangUps.isCautious ? 1 : FILTERS_AT_ONCE;
    const length = Math.ceil(filters.length / size);
    return Array.from({ length }, (_, index) => filters.slice(index * size, (index + 1) * size));
  }

  async #request(
    action: string,
    topics: readonly string[],
    bytes: number,
    send: () => Promise<unknown>,
  ): Promise<void> {
    const outcome = Promise.withResolvers<unknown>();
    const request = { key: keyOf(action, topics), action, topics, bytes, send, outcome };
    // Receive Maximum counts messages alone, so a subscription need not wait behind them.
    if (action === PUBLISH || this.#hangUps.isCautious) this.#waiting.add(request);
    else this.#send(request);
    this.#sendWaiting();
    await outcome.promise;
  }

  #sendWaiting(): void {
    for (const request of this.#waiting) {
      if (this.#hangUps.isCautious ? !this.isIdle : this.#publishing >= this.#window) return;
      this.#waiting.delete(request);
      this.#send(request);
    }
  }

  #send(request: Request): void {
    const { action, topics, outcome } = request;
    const ban = this.#hangUps.banOn(request);
    if (ban) return outcome.reject(new RefusalError(action, topics, ban.reason, ban.isTooLarge));
    this.#unanswered.add(request);
    if (action === PUBLISH) this.#publishing++;
    // The wait for a place in the window does not count, as each request ahead has its deadline.
    withDeadline(Promise.race([this.#answerTo(request), outcome.promise]), REQUEST_MS, request.key)
      .then(outcome.resolve, outcome.reject)
      .finally(() => {
        if (this.#unanswered.delete(request) && action === PUBLISH) this.#publishing--;
        this.#sendWaiting();
      });
  }

  async #answerTo(request: Request): Promise<unknown> {
    try {
      await request.send();
    } catch (error) {
      // MQTT.js also fails requests when the connection ends, which `end` deals with.
      if (!this.#client.connected) return request.outcome.promise;
      this.#hangUps.onAnswer(request);
      throw refusalOf(request, error);
    }
    this.#hangUps.onAnswer(request);
  }
}

function keyOf(action: string, topics: readonly string[]): string {
  return `${action} ${topics.join(", ")}`;
}

function refusalOf({ action, topics }: Request, error: unknown): RefusalError {
  const granted = (error as { packet?: { granted?: number[] } }).packet?.granted;
  const isRefused = (code = FIRST_FAILURE_CODE): boolean => code >= FIRST_FAILURE_CODE;
  const refused = topics.filter((_, index) => isRefused(granted?.[index]));
  const code = granted?.find(isRefused) ?? codeOf(error);
  const reason = code === FIRST_FAILURE_CODE
    ? `the broker refused it${nameHint(...refused)}`
    : typeof code === "number"
    ? describeReason(code)
    : messageOf(error);
  return new RefusalError(action, refused, reason, code === REASON.tooLarge);
}
