import type { IClientPublishOptions, IClientSubscribeOptions, IPublishPacket } from "mqtt";
import type { Delivery } from "./bus.ts";

const STAMP_PROPERTY = "placard-sent";
const REPLAY_ID = 1;
const LIVE_ID = 2;

// With Retain As Published, a replay and a live retained message have the same flag. So a filter is
// subscribed to twice: the first brings the replay, and the second at once replaces its identifier.
export const REPLAY_SUBSCRIPTION: IClientSubscribeOptions = {
  qos: 1,
  rap: true,
  properties: { subscriptionIdentifier: REPLAY_ID },
};
export const LIVE_SUBSCRIPTION: IClientSubscribeOptions = {
  qos: 1,
  rap: true,
  rh: 2,
  properties: { subscriptionIdentifier: LIVE_ID },
};

/** Returns the options that carry a stamp. MQTT 3.1.1 leaves them out. */
export function stampProperties(stamp: number | undefined): IClientPublishOptions {
  if (stamp === undefined) return {};
  return { properties: { userProperties: { [STAMP_PROPERTY]: String(stamp) } } };
}

/** Reads what a packet says of its message. */
export function deliveryOf({ topic, payload, retain, properties }: IPublishPacket): Delivery {
  const ids = [properties?.subscriptionIdentifier ?? []].flat();
  const retained = retain && !ids.includes(LIVE_ID);
  const stamp = String(properties?.userProperties?.[STAMP_PROPERTY]);
  return {
    topic,
    payload: payload as Uint8Array,
    retained,
    retainFlag: ids.length > 0 && !retained ? retain : undefined,
    stamp: /^\d{1,15}$/.test(stamp) ? Number(stamp) : undefined,
  };
}
