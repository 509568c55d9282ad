// Flags that several commands share.

export const JSON_FLAG = { json: { help: "Print JSON" } } as const;

/** What `loadMqttConfig` reads. */
export const BROKER_FLAGS = {
  "broker": { value: "URL", help: "The broker. Default: mqtt://localhost:1883" },
  "prefix": { value: "TEXT", help: "The first level of every topic. Default: placard" },
  "username": { value: "NAME", help: "The login at the broker" },
  "password-file": { value: "FILE", help: "Holds the password; or set PLACARD_MQTT_PASSWORD" },
  "ca-file": { value: "FILE", help: "The authority that signed the broker's certificate" },
  "cert-file": { value: "FILE", help: "A client certificate" },
  "key-file": { value: "FILE", help: "The client certificate's key" },
  "config": { value: "FILE", help: "A TOML file whose [mqtt] table holds these settings" },
} as const;

/** What `loadConfig` reads. */
export const SIGN_FLAGS = {
  "config": { value: "FILE", help: "The configuration. Default: /etc/placard/placard.toml" },
  "id": { value: "ID", help: "The sign's id. Default: the host name" },
  "panel": { value: "ID", help: 'The panel; "placard panels" lists them' },
  "broker": BROKER_FLAGS.broker,
  "state-dir": { value: "DIR", help: "Where the sign keeps its state. Default: /var/lib/placard" },
} as const;

export const SIMULATE_FLAG = {
  simulate: { value: "PNG", help: "Drive the simulator, and keep its screen in this file" },
} as const;
