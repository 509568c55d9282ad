import { connect } from "node:net";
import { unescape } from "node:querystring";
import mqtt, { type IClientOptions, type MqttClient } from "mqtt";
import { LIMITS } from "../../schemas/limits.ts";
import { MINUTE, SECOND } from "../../schemas/time.ts";
import type { Session } from "./bus.ts";

/** How to reach a broker. Certificates and keys are PEM text. */
export interface BrokerOptions {
  readonly url: string;
  /** Other nodes of the same cluster, tried in turn when one cannot be reached. */
  readonly fallbackUrls?: readonly string[] | undefined;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly ca?: string | undefined;
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  /** The protocol to name in the TLS handshake. */
  readonly alpn?: string | undefined;
  readonly keepaliveMs?: number | undefined;
}

/** How the broker is to publish a will. */
export interface WillOptions {
  readonly qos: 0 | 1;
  readonly retain: boolean;
}

/** Well over the limit, so that a payload past it is answered, yet one that cannot fill memory. */
const LARGEST_PACKET = 4 * LIMITS.payloadBytes;
const PLAIN_PORT = 1883;
const CONNECT_MS = 10 * SECOND;
const NEVER_EXPIRE = 0xffff_ffff;
/** Lets the broker send a whole burst on, where its own queue would overflow and drop some. */
const RECEIVE_MAXIMUM = 0xffff;

/** Returns a reason code in words. */
export function describeReason(code: number): string {
  return mqtt.ReasonCodes[code as keyof typeof mqtt.ReasonCodes] ?? `Reason code ${code}`;
}

/** `mqtt.connect` loads TLS, WebSocket and SOCKS at once: megabytes that plain TCP does without. */
export function openClient(address: string, options: IClientOptions): MqttClient {
  const { protocol, hostname, port, username, password } = new URL(address);
  if (protocol !== "mqtt:") return mqtt.connect(address, options);
  const place = { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || PLAIN_PORT) };
  return new mqtt.MqttClient(() => connect(place), {
    ...options,
    ...username && { username: unescape(username) },
    ...password && { password: unescape(password) },
  });
}

/** Returns the options of a client that makes one connection. */
export function clientOptions(
  { username, password, ca, cert, key, alpn, keepaliveMs = MINUTE }: BrokerOptions,
  { clientId, persistent, will }: Session,
  protocolVersion: 4 | 5,
  willOptions: WillOptions,
): IClientOptions {
  return {
    protocolVersion,
    clientId,
    clean: !persistent,
    keepalive: Math.ceil(keepaliveMs / SECOND),
    connectTimeout: CONNECT_MS,
    reconnectPeriod: 0,
    resubscribe: false,
    writeCache: false, // It would hold 65,536 small buffers.
    ...username !== undefined && { username },
    ...password !== undefined && { password },
    ...ca !== undefined && { ca },
    ...cert !== undefined && key !== undefined && { cert, key },
    ...alpn !== undefined && { ALPNProtocols: [alpn] },
    ...will && { will: { ...will, ...willOptions } },
    ...protocolVersion === 5 && {
      properties: {
        sessionExpiryInterval: persistent ? NEVER_EXPIRE : 0,
        receiveMaximum: RECEIVE_MAXIMUM,
        maximumPacketSize: LARGEST_PACKET,
      },
    },
  };
}
