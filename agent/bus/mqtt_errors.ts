import { messageOf } from "../../schemas/problem.ts";

// Reason codes of a CONNACK: MQTT 3.1.1's, then MQTT 5's.
const VERSION_REFUSED = [1, 132];
const LOGIN_REFUSED = [4, 5, 134, 135];
const CLIENT_ID_REFUSED = [2, 133];

/** The reason codes of MQTT 5 that Placard acts on. */
export const REASON = {
  notAuthorized: 0x87,
  takenOver: 0x8e,
  badTopic: 0x90,
  tooLarge: 0x95,
  noRetain: 0x9a,
  noQos: 0x9b,
} as const;

/** A connection that failed or was lost, with what to check. */
export class BrokerError extends Error {
  override readonly name = "BrokerError";
  /** Whether trying again is unlikely to help until a person changes something. */
  readonly needsPerson: boolean;
  /** Whether it may come from another client with the same id, on which NATS also hangs up. */
  readonly mayBeTakeover: boolean;

  constructor(message: string, needsPerson: boolean, mayBeTakeover = false) {
    super(message);
    this.needsPerson = needsPerson;
    this.mayBeTakeover = mayBeTakeover;
  }
}

/** Returns a broker's URL with no login or query, either of which may hold a secret. */
export function describeBroker(url: string): string {
  const { protocol, host } = new URL(url);
  return `${protocol}//${host}`;
}

/** Tells whether the broker said that it does not speak the version that was offered. */
export function isVersionRefusal(error: unknown): boolean {
  return VERSION_REFUSED.includes(codeOf(error) as number);
}

/** Tells whether the peer ended the connection without a word. */
export function hasHungUp(error: unknown): boolean {
  return error === undefined || codeOf(error) === "ECONNRESET" || codeOf(error) === "EPIPE";
}

/** Returns what to add to an error about topics, if some brokers cannot have their names. */
export function nameHint(...topics: readonly string[]): string {
  return topics.some((topic) => /[. ]/.test(topic))
    ? "; NATS takes no dot or space in a name, and RabbitMQ no dot"
    : "";
}

/** Returns the reason code or system error code of an error from the client. */
export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}

/** Explains why an attempt to connect failed. */
export function explainFailure(url: string, error: unknown, willTopic = ""): BrokerError {
  const fail = (cause: string, needsPerson = false): BrokerError =>
    new BrokerError(
      `Cannot connect to ${describeBroker(url)}: ${cause}`,
      needsPerson,
      hasHungUp(error),
    );
  if (hasHungUp(error) && nameHint(willTopic)) {
    const fix = `check the port and TLS, and the names in ${willTopic}`;
    return fail(`it hung up without an answer; ${fix}${nameHint(willTopic)}`);
  }
  if (hasHungUp(error)) {
    return fail("it hung up without an answer; check the port, TLS and any client certificate");
  }
  const code = codeOf(error);
  const text = messageOf(error) || String(code);
  if (LOGIN_REFUSED.includes(code as number)) {
    return fail("the broker refused the login; check the username and password", true);
  }
  if (CLIENT_ID_REFUSED.includes(code as number)) {
    return fail("the broker refused the client id; set mqtt.client_id to one that it takes", true);
  }
  if (code === "ECONNREFUSED") return fail("nothing listens there; is the broker running?");
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") return fail("the host name is not known");
  if (/alert/i.test(text)) {
    return fail(`the broker refused TLS (${text}); check cert_file and key_file`, true);
  }
  if (/cert/i.test(`${code} ${text}`)) {
    const fix = "check ca_file, the host name and the clock";
    return fail(`its certificate is not trusted (${text}); ${fix}`, true);
  }
  return fail(/timeout/i.test(text) ? "it did not answer in time" : text);
}
