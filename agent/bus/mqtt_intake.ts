import { setImmediate } from "node:timers/promises";
import type { IPublishPacket, MqttClient } from "mqtt";
import type { Session } from "./bus.ts";
import { deliveryOf } from "./mqtt_packets.ts";

/** Past this much the socket is no longer read, and the rest waits at the broker. */
const MOST_WAITING_BYTES = 8 * 2 ** 20;
const OVERHEAD_BYTES = 500;
/** After this long at a stretch, timers and the socket get a turn. */
const STRETCH_MS = 10;
const PUBACK = 0x40;
/** Given an error, MQTT.js reads on and sends no acknowledgement. */
const NOT_YET = new Error("The message is acknowledged later");

interface Arrival {
  readonly client: MqttClient;
  readonly packet: IPublishPacket;
  readonly onFailure: (error: unknown) => void;
  readonly onEnd: () => void;
}

/**
 * Hands messages to a session in order, and acknowledges each once it is handled. Left to itself
 * MQTT.js would read nothing meanwhile, not even the answers to pings and publishes.
 */
export class Intake {
  readonly #session: Session;
  /** The batch that later messages still join. */
  #open: Arrival[] | undefined;
  #last: Promise<void> = Promise.resolve();
  #waitingBytes = 0;
  #yieldedAt = 0;
  /** The clients whose socket is not being read. */
  readonly #paused = new WeakSet<MqttClient>();

  constructor(session: Session) {
    this.#session = session;
  }

  /** Resolves once all that has arrived so far is handled. */
  get handled(): Promise<void> {
    return this.#last;
  }

  /** Whether a batch waits behind the one that is being handled. */
  get hasBacklog(): boolean {
    return this.#open !== undefined;
  }

  /** Takes over a client's messages. What waits when it is disconnected, the broker sends again. */
  attach(client: MqttClient, onFailure: (error: unknown) => void): void {
    client.handleMessage = (packet, readOn): void => {
      const bytes = packet.payload.length + OVERHEAD_BYTES;
      const hasRoom = (this.#waitingBytes += bytes) <= MOST_WAITING_BYTES;
      const onEnd = (): void => {
        this.#waitingBytes -= bytes;
        if (hasRoom || !client.stream.writable) return; // MQTT.js throws if it reads past its end.
        this.#paused.delete(client);
        readOn(NOT_YET);
      };
      this.#enqueue({ client, packet, onFailure, onEnd });
      if (hasRoom) readOn(NOT_YET);
      else this.#paused.add(client);
    };
  }

  #enqueue(arrival: Arrival): void {
    if (this.#open?.[0]?.client === arrival.client) return void this.#open.push(arrival);
    const batch = [arrival];
    if (this.#session.onBatch) this.#open = batch;
    this.#last = this.#last.then(async () => {
      await this.#handle(arrival.client, batch).catch((error) => {
        arrival.client.stream.destroy();
        arrival.onFailure(error);
      });
      for (const { onEnd } of batch) onEnd();
    });
  }

  async #handle(client: MqttClient, batch: readonly Arrival[]): Promise<void> {
    // The pause also lets a batch gather all that the socket has brought.
    if (this.#session.onBatch || performance.now() - this.#yieldedAt > STRETCH_MS) {
      await setImmediate();
      this.#yieldedAt = performance.now();
    }
    if (this.#open === batch) this.#open = undefined;
    if (!client.stream.writable) return;
    const deliveries = batch.map(({ packet }) => deliveryOf(packet));
    if (this.#session.onBatch) await this.#session.onBatch(deliveries);
    else await this.#session.onMessage(deliveries[0]!);
    if (!client.stream.writable) return;
    const acknowledgements = batch.flatMap(({ packet: { qos, messageId = 0 } }) =>
      qos > 0 ? [PUBACK, 2, messageId >> 8, messageId & 0xff] : []
    );
    if (acknowledgements.length > 0) client.stream.write(Uint8Array.from(acknowledgements));
    // While the socket is not read, the answer to a ping cannot be; but messages prove as much.
    if (acknowledgements.length > 0 || this.#paused.has(client)) client.reschedulePing();
  }
}
