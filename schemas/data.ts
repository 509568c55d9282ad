// The sources of a template. A url is a secret, so no error here repeats what it was given.
import { z } from "zod";
import { DAY, durationSchema, MINUTE, SECOND } from "./time.ts";

/** What the data of one message may be. */
export const DATA_LIMITS = { sources: 16, bytes: 8 * 2 ** 20 } as const;
/** The refusal of a source that is past its limit. */
export const DATA_TOO_LARGE = `it is larger than the limit of ${DATA_LIMITS.bytes / 2 ** 20} MiB`;

export const DATA_FORMATS = ["json", "text", "csv", "ics", "feed"] as const;
export type DataFormat = typeof DATA_FORMATS[number];
/** What an error calls each format. */
export const FORMAT_NAMES: Readonly<Record<DataFormat, string>> = {
  json: "JSON",
  text: "text",
  csv: "CSV",
  ics: "a calendar",
  feed: "a feed",
};

/** What every template can name, besides its sources. */
export const BUILT_IN_NAMES: readonly string[] = ["now", "sign"];
const LIQUID_WORDS = "true false nil null empty blank and or not contains forloop".split(" ");
const DEFAULT_EVERY_MS = 15 * MINUTE;
const DEFAULT_URL_MAX_AGE_MS = DAY;
const LONGEST_ADDRESS = 4096;
const ONE_KIND = 'Expected an object with one of "value", "topic" and "url"';

/** Says why a template cannot call a source, or the item of an `each`, by this name. */
export function variableProblem(name: string): string | undefined {
  if (BUILT_IN_NAMES.includes(name) || LIQUID_WORDS.includes(name)) {
    return `The name "${name}" has a meaning of its own in templates; choose another`;
  }
  return /^\p{L}[\p{L}\d_-]{0,63}$/u.test(name)
    ? undefined
    : 'A name starts with a letter, and goes on with up to 63 letters, digits, "_" or "-"';
}

const urlSchema = z.string().max(LONGEST_ADDRESS).transform((text, context) => {
  const url = URL.parse(text.trim().replace(/^webcals?:/i, "https:"));
  if (url && /^https?:$/.test(url.protocol)) return url.href;
  context.addIssue("Expected an address that starts with https://, http:// or webcal://");
  return z.NEVER;
});

const topicSchema = z.string().min(1).max(LONGEST_ADDRESS)
  .regex(/^[^+#\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]*$/u, "Expected one topic, without + or #")
  .refine((topic) => !topic.includes("://"), 'Expected a topic; an address goes in "url"');

const sourceSchema = z.strictObject({
  value: z.unknown().optional().describe("A constant: any JSON"),
  topic: topicSchema.optional().describe("An MQTT topic, whose newest message is the value"),
  url: urlSchema.optional().describe("An address to fetch; the sign's data.allow lists its origin"),
  format: z.enum(DATA_FORMATS).optional().describe("How to read it. Default: it is recognised"),
  every: durationSchema.refine((ms) => ms >= MINUTE, "Expected at least 1m, which is the limit")
    .optional().describe('How often to fetch a url. Default: "15m"'),
  max_age: durationSchema.refine((ms) => ms >= SECOND, "Expected at least 1s").optional()
    .describe('An older value is empty. Default: none for a topic, and "24h" for a url'),
}, { error: ({ code }) => code === "invalid_type" ? ONE_KIND : undefined })
  .superRefine((source, context) => {
    const [kind, other] = (["value", "topic", "url"] as const).filter((key) => key in source);
    if (kind === undefined || other !== undefined) return context.addIssue(ONE_KIND);
    const needless = { value: ["format", "every", "max_age"], topic: ["every"], url: [] }[kind];
    for (const key of needless.filter((key) => key in source)) {
      const message = `A source with "${kind}" takes no "${key}"`;
      context.addIssue({ code: "custom", path: [key], message });
    }
  });

/** Checks a message's `data`. */
export const dataSchema = z.record(z.string(), sourceSchema, {
  error: 'Expected an object of sources, such as {"air": {"topic": "sensors/air"}}',
}).superRefine((data, context) => {
  const names = Object.keys(data);
  if (names.length > DATA_LIMITS.sources) {
    const limit = `the limit of ${DATA_LIMITS.sources} sources`;
    return context.addIssue(`The message has ${names.length} sources, over ${limit}`);
  }
  for (const name of names) {
    const message = variableProblem(name);
    if (message) context.addIssue({ code: "custom", path: [name.slice(0, 64)], message });
  }
});

/** Checks a message's `locale`. */
export const localeSchema = z.string().max(64).transform((tag, context) => {
  try {
    const [known] = Intl.DateTimeFormat.supportedLocalesOf(tag.replace("_", "-"));
    if (known) return known;
  } catch {
    // It is no language tag at all.
  }
  context.addIssue('Expected a language such as "de" or "en-GB"');
  return z.NEVER;
});

/** A source whose value comes from outside the message, with its defaults. Times are in ms. */
export const sourceRecordSchema = z.object({
  name: z.string(),
  kind: z.enum(["topic", "url"]),
  /** The topic or the url. */
  address: z.string(),
  format: z.enum(DATA_FORMATS).optional(),
  every: z.number(),
  maxAge: z.number().optional(),
});
export type Source = z.output<typeof sourceRecordSchema>;

/** Lists the topics and urls among a message's `data`. */
export function sourcesOf(data: z.output<typeof dataSchema>): Source[] {
  return Object.entries(data).flatMap(([name, source]): Source[] => {
    const { topic, url, format, every = DEFAULT_EVERY_MS, max_age } = source;
    const address = url ?? topic;
    const maxAge = max_age ?? (url === undefined ? undefined : DEFAULT_URL_MAX_AGE_MS);
    const kind = url === undefined ? "topic" : "url";
    return address === undefined ? [] : [{ name, kind, address, format, every, maxAge }];
  });
}
