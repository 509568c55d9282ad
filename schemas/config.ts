import { z } from "zod";
import { nameSchema, prefixSchema } from "./names.ts";
import { quote } from "./nearest.ts";
import { DAY, durationSchema, HOUR, SECOND, timeOfDaySchema } from "./time.ts";
import { DEFAULT_PREFIX } from "./topics.ts";

const BROKER_PROTOCOLS = ["mqtt:", "mqtts:", "ws:", "wss:"];
const path = z.string().min(1);
const line = z.int().min(0).max(1023);
const PIN = 'Expected a GPIO number such as 17, or "CHIP:LINE" such as "gpiochip1:17"';
const chipAndLine = z.string().regex(/^[^\s\0][^\0]{0,99}:\d{1,4}$/, PIN);
const pin = z.union([line, chipAndLine], { error: PIN });
const pinOrNone = z.union([line, chipAndLine, z.literal(false)], { error: `${PIN}, or false` });

// The text is never repeated in an error, as it may hold a password.
const brokerUrlSchema = z.string().refine((text) => {
  const url = URL.parse(text);
  return url !== null && BROKER_PROTOCOLS.includes(url.protocol) && url.hostname !== "";
}, 'Expected a URL such as "mqtt://broker:1883"; also mqtts, ws and wss');

/** How to reach the broker. */
export const mqttSchema = z.strictObject({
  url: brokerUrlSchema.default("mqtt://localhost:1883"),
  fallback_urls: z.array(brokerUrlSchema).max(16).optional(),
  prefix: prefixSchema.default(DEFAULT_PREFIX),
  client_id: z.string().regex(/^\P{Cc}{1,256}$/u, "Expected 1 to 256 printable characters")
    .optional(),
  username: z.string().optional(),
  password: z.string({ error: "Expected text, in quotes" }).optional(),
  password_file: path.optional(),
  ca_file: path.optional(),
  cert_file: path.optional(),
  key_file: path.optional(),
  alpn: z.string().regex(/^[!-~]{1,255}$/, 'Expected a protocol name such as "mqtt"').optional(),
  keepalive: durationSchema
    .refine((ms) => ms >= SECOND && ms <= HOUR, "Expected from 1s to 1h").prefault("60s"),
}).refine(
  (mqtt) => (mqtt.cert_file === undefined) === (mqtt.key_file === undefined),
  "A client certificate needs both cert_file and key_file",
);

// The pins and the clock that are left out are those of the panel's board.
const wiringSchema = z.strictObject({
  spi: path.default("/dev/spidev0.0"),
  spi_mode: z.enum(["4-wire", "3-wire"]).default("4-wire"),
  read_back: z.boolean().default(false),
  spi_hz: z.int().min(10_000).optional(),
  gpio_chip: path.optional(),
  reset: pin.optional(),
  dc: pin.optional(),
  busy: pin.optional(),
  power: pinOrNone.optional(),
  chip_select: pinOrNone.optional(),
  i2c: z.union([path, z.literal(false)]).optional(),
});

const careSchema = z.strictObject({
  refresh_every: durationSchema.refine(
    (ms) => ms >= SECOND && ms <= DAY,
    "Expected from 1s to 24h: a panel needs a full refresh at least every 24 hours",
  ).prefault("24h"),
  min_interval: durationSchema.refine(
    (ms) => ms <= 12 * HOUR,
    "Expected at most 12h, so that the budget leaves room for the daily refresh",
  ).prefault("180s"),
  burst: z.int().min(1).max(1000).default(5),
  full_after: z.int().min(0).max(1000).default(5),
  on_stop: z.enum(["keep", "white"]).default("keep"),
  partial: z.boolean().optional(),
  quiet_hours: z.strictObject({ from: timeOfDaySchema, to: timeOfDaySchema })
    .refine(({ from, to }) => from % DAY !== to % DAY, "Quiet hours cannot last the whole day")
    .optional(),
});

const temperatureSchema = z.strictObject({
  source: z.enum(["none", "panel", "file", "topic"]).default("none"),
  path: path.optional(),
  topic: z.string().regex(/^[^+#]+$/, "Expected one topic, without + or #").optional(),
  max_age: durationSchema.refine((ms) => ms >= SECOND, "Expected at least 1s").prefault("1h"),
}).superRefine((temperature, context) => {
  for (const [source, key] of [["file", "path"], ["topic", "topic"]] as const) {
    if (temperature.source === source && temperature[key] === undefined) {
      context.addIssue({ code: "custom", path: [key], message: `Missing: source is "${source}"` });
    }
  }
});

const originSchema = z.string().transform((text, context) => {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  context.addIssue('Expected an origin such as "https://example.com:8443", with no path or login');
  return z.NEVER;
});

const ORIGIN_KEY = 'Expected an origin such as "https://example.com" as the name of each table';
const HEADER =
  'Expected headers such as Authorization = "Bearer abc", in plain letters on one line';

// A header is a secret, so no error repeats it.
const headersSchema = z.record(
  z.string(),
  z.record(
    z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/),
    z.string({ error: HEADER }).regex(/^[\t -~]*$/, HEADER),
    { error: HEADER },
  ),
  { error: ORIGIN_KEY },
).transform((byOrigin, context) =>
  Object.fromEntries(
    Object.entries(byOrigin).map(([key, headers]) => {
      const origin = originSchema.safeParse(key).data;
      if (origin === undefined) context.addIssue(ORIGIN_KEY);
      return [origin ?? "", headers];
    }),
  )
);

const filterSchema = z.string().min(1).refine(
  (filter) =>
    filter.split("/").every((level, index, { length }) =>
      !/[+#]/.test(level) || level === "+" || (level === "#" && index === length - 1)
    ),
  'Expected a topic filter such as "sensors/#" or "rooms/+/air"',
);

const dataSchema = z.strictObject({
  allow: z.array(originSchema).default([]),
  headers: headersSchema.prefault({}),
  topics: z.array(filterSchema).default(["#"]),
});

const timeZoneSchema = z.string().transform((name, context) => {
  try {
    return Temporal.Now.zonedDateTimeISO(name).timeZoneId;
  } catch {
    context.addIssue(`Expected a time zone such as "Europe/Berlin", not ${quote(name)}`);
    return z.NEVER;
  }
});

/** A sign's configuration. Durations and times of day are parsed to milliseconds. */
export const configSchema = z.strictObject({
  id: nameSchema,
  panel: z.string(),
  groups: z.array(nameSchema).max(64).default([]),
  rotation: z.literal([0, 90, 180, 270]).default(0),
  mirror: z.boolean().default(false),
  time_zone: timeZoneSchema.prefault(() => Temporal.Now.timeZoneId()),
  state_dir: path.default("/var/lib/placard"),
  fonts: z.array(path).default([]),
  mqtt: mqttSchema.prefault({}),
  wiring: wiringSchema.prefault({}),
  care: careSchema.prefault({}),
  temperature: temperatureSchema.prefault({}),
  images: z.strictObject({ allow: z.array(originSchema).default([]) }).prefault({}),
  data: dataSchema.prefault({}),
  home_assistant: z.strictObject({
    discovery: z.boolean().default(false),
    prefix: prefixSchema.default("homeassistant"),
  }).prefault({}),
});

export type Config = z.output<typeof configSchema>;
export type ConfigInput = z.input<typeof configSchema>;
export type MqttConfig = Config["mqtt"];
export type DataConfig = Config["data"];
export type CareConfig = Config["care"];
