import { Buffer } from "node:buffer";
import type {
  IClientPublishOptions,
  IClientSubscribeOptions,
  IConnackPacket,
  IPublishPacket,
} from "mqtt";
import { SECOND } from "../../schemas/time.ts";
import type { BrokerLimits, Delivery, PublishOptions } from "./bus.ts";

const STAMP_PROPERTY = "placard-sent";
const REPLAY_ID = 1;
const LIVE_ID = 2;
/** A PUBLISH's header and lengths, and the properties of fixed size that Placard sets. */
const PUBLISH_OVERHEAD_BYTES = 56;

// With Retain As Published, a replay and a live retained message have the same flag. So a filter is
// subscribed to twice: the first brings the replay, and the second at once replaces its identifier.
export const REPLAY_SUBSCRIPTION: Omit<IClientSubscribeOptions, "qos"> = {
  rap: true,
  properties: { subscriptionIdentifier: REPLAY_ID },
};
export const LIVE_SUBSCRIPTION: Omit<IClientSubscribeOptions, "qos"> = {
  rap: true,
  rh: 2,
  properties: { subscriptionIdentifier: LIVE_ID },
};

/** Returns a message's properties. MQTT 3.1.1 leaves them out. */
export function propertiesOf(
  { stamp, expiresInMs, correlation }: PublishOptions,
): NonNullable<IClientPublishOptions["properties"]> {
  return {
    ...stamp !== undefined && { userProperties: { [STAMP_PROPERTY]: String(stamp) } },
    ...expiresInMs !== undefined && { messageExpiryInterval: Math.ceil(expiresInMs / SECOND) },
    ...correlation && { correlationData: Buffer.from(correlation) },
  };
}

/** Returns the size of the packet that carries a message, or a few bytes more. */
export function packetBytes(topic: string, payload: Buffer, options: PublishOptions): number {
  const correlation = options.correlation?.length ?? 0;
  return PUBLISH_OVERHEAD_BYTES + Buffer.byteLength(topic) + payload.length + correlation;
}

/** Reads what a CONNACK says that the broker lacks. */
export function limitsOf({ properties = {} }: IConnackPacket): BrokerLimits {
  const { sessionExpiryInterval: seconds } = properties;
  return {
    lacksRetain: properties.retainAvailable === false,
    lacksQos1: properties.maximumQoS === 0,
    lacksWildcards: properties.wildcardSubscriptionAvailable === false,
    largestPacket: properties.maximumPacketSize,
    sessionMs: seconds === undefined ? undefined : seconds * SECOND,
  };
}

/** Reads what a packet says of its message. */
export function deliveryOf({ topic, payload, retain, properties }: IPublishPacket): Delivery {
  const ids = [properties?.subscriptionIdentifier ?? []].flat();
  const retained = retain && !ids.includes(LIVE_ID);
  const stamp = String(properties?.userProperties?.[STAMP_PROPERTY]);
  const { messageExpiryInterval: seconds, responseTopic, correlationData } = properties ?? {};
  return {
    topic,
    payload: payload as Uint8Array,
    retained,
    retainFlag: ids.length > 0 && !retained ? retain : undefined,
    stamp: /^\d{1,15}$/.test(stamp) ? Number(stamp) : undefined,
    expiresInMs: seconds === undefined ? undefined : seconds * SECOND,
    replyTo: responseTopic
      ? { topic: responseTopic, correlation: correlationData && new Uint8Array(correlationData) }
      : undefined,
  };
}
