import { z } from "zod";
import { MINUTE } from "./time.ts";

// Reports are read leniently: a later sign may send fields and values that this reader does not know.

/** One of `known`, or any word that a later version adds. */
function oneOf<const Known extends string>(..._known: Known[]): z.ZodType<Known | Later> {
  return z.string();
}

/** Any other text. Written so, it keeps the known words in an editor's suggestions. */
type Later = string & Record<never, never>;

export const problemSchema = z.object({ path: z.string(), message: z.string() });

const reasonSchema = oneOf(
  "scheduled",
  "outranked",
  "rate-limit",
  "quiet-hours",
  "temperature",
  "stored",
  "fault",
);
/** Why a message or a command is waiting. */
export type Reason = z.output<typeof reasonSchema>;

export const resultSchema = z.object({
  id: z.string(),
  topic: z.string(),
  outcome: oneOf("shown", "waiting", "superseded", "expired", "cleared", "rejected", "done"),
  at: z.string(),
  refresh: oneOf("full", "fast", "partial", "none").optional(),
  /** Which of `pages` is shown, from 1. */
  page: z.number().optional(),
  action: z.string().optional(),
  reason: reasonSchema.optional(),
  until: z.string().optional(),
  /** The cause in words, where `reason` is `fault`. */
  detail: z.string().optional(),
  errors: z.array(problemSchema).optional(),
  warnings: z.array(problemSchema).optional(),
});
/** What became of a message or a command. */
export type Result = z.output<typeof resultSchema>;

export const STATES = ["showing", "blank", "stored", "fault"] as const;

/** A connected sign publishes its status at least this often. */
export const REPORT_EVERY_MS = 30 * MINUTE;
/** A sign whose status is this late counts as offline. */
export const LATE_REPORT_MS = 15 * MINUTE;

const slotRefSchema = z.object({ id: z.string(), topic: z.string() });

const sourceStatusSchema = z.object({
  /** The topic of the slot whose message has the source. */
  slot: z.string(),
  name: z.string(),
  kind: oneOf("topic", "url"),
  /** Unless it is `ok`, the template finds the value empty. */
  state: oneOf("ok", "missing", "stale", "invalid"),
  /** When the value last arrived or was confirmed, to the minute; null if that is not known. */
  updated: z.string().nullable(),
  /** What is wrong now. An earlier copy may still be `ok`. */
  error: z.string().nullable(),
});
/** How one source of a template stands. */
export type SourceStatus = z.output<typeof sourceStatusSchema>;

export const statusSchema = z.object({
  state: oneOf(...STATES),
  panel: z.string(),
  /** The size that content is drawn at: the panel's, after rotation. */
  width: z.number(),
  height: z.number(),
  colors: z.array(oneOf("white", "black", "red", "yellow", "green", "blue", "orange")),
  groups: z.array(z.string()),
  time_zone: z.string(),
  showing: slotRefSchema.extend({ page: z.number().optional() }).nullable(),
  slots: z.array(slotRefSchema.extend({ priority: z.number(), reason: reasonSchema.optional() })),
  last_full_refresh: z.string().nullable(),
  /** Null while the sign is stored. */
  next_full_refresh: z.string().nullable(),
  /** In °C; null unless `temperature_state` is `ok`, `too-cold` or `too-hot`. */
  temperature: z.number().nullable(),
  temperature_state: oneOf("none", "ok", "too-cold", "too-hot", "missing", "stale"),
  refreshes: z.object({ full: z.number(), fast: z.number(), partial: z.number() }),
  fault: z.string().nullable(),
  /** What needs a person's attention though the sign works, such as a full disk. */
  warnings: z.array(z.string()),
  /** The topics and urls of the templates in the slots. Absent if there are none. */
  sources: z.array(sourceStatusSchema).optional(),
  version: z.string(),
  /** When the next status is due at the latest; null if the clock is not set. Since version 0.2. */
  next_report: z.string().nullable().optional(),
  /** The names that the broker may have for the sign's session. Since version 0.2. */
  client_ids: z.array(z.string()).optional(),
});
/** A sign's retained status. */
export type Status = z.output<typeof statusSchema>;
