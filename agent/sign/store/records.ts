import { z } from "zod";
import { ACTIONS } from "../../../schemas/command.ts";
import { DATA_FORMATS, sourceRecordSchema } from "../../../schemas/data.ts";
import { problemSchema, statusSchema } from "../../../schemas/reports.ts";
import { DAYS } from "../../../schemas/time.ts";
import { DamageError } from "./database.ts";
import type { Store } from "./store.ts";

// The format of the state file, version 2. docs/state.md describes it.

/** The key of each record. A topic holds no `#`, so one slot's keys never start another's. */
export const KEYS = {
  panel: "panel",
  /** A PNG of the picture on the screen, as the viewer sees it, unless a slot has that page. */
  glass: "glass",
  commands: "orders",
  /** Present once the subscriptions of the sign's session tell the retain flag. */
  flaggedSession: "flagged-session",
  retained: "retained/",
  slots: "slot/",
  results: "result/",
  /** The last good copy of each source, and its bytes, by a hash of its topic or url. */
  copies: "copy/",
  copyBytes: (key: string): string => `data/${key}`,
  /** What belongs to a slot: its payload, a PNG a page, and the images that it fetched. */
  partsOf: (topic: string): string => `part/${topic}#`,
  payload: (topic: string): string => `part/${topic}#payload`,
  page: (topic: string, page: number): string => `part/${topic}#page/${page}`,
  image: (topic: string, url: string): string => `part/${topic}#image/${url}`,
} as const;

export const panelRecordSchema = z.object({
  /** The panel and how it is mounted. With another, the screen is unknown. */
  mounting: z.string(),
  savedAt: z.object({ bootId: z.string(), elapsed: z.number(), wall: z.number() }),
  history: z.object({
    /** The digest of the picture on the screen. */
    glass: z.string().nullable(),
    lastFull: z.number().nullable(),
    sinceFull: z.number(),
    budgetWholeAt: z.number(),
  }),
  /** The time of day of the last full refresh, for the status alone. */
  lastFullWall: z.number().nullable(),
  counts: statusSchema.shape.refreshes,
  showing: statusSchema.shape.showing,
  /** When that message leaves force, if ever. */
  showingUntil: z.number().optional(),
  /** Present if that message is a template: see `ShownTemplate` in the schedule. */
  template: z.object({
    hash: z.string(),
    staleAt: z.number().nullable(),
    dueAt: z.number().nullable(),
  }).optional(),
});
export type PanelRecord = z.output<typeof panelRecordSchema>;

export const commandsRecordSchema = z.object({
  stored: z.boolean(),
  waiting: z.array(z.object({ action: z.enum(ACTIONS), id: z.string(), topic: z.string() })),
});
/** A command that has not been carried out yet. */
export type PendingCommand = z.output<typeof commandsRecordSchema>["waiting"][number];

export const retainedRecordSchema = z.object({
  /** Of the payload that the broker retains; null if it retains none. */
  hash: z.string().nullable(),
  stamp: z.number().optional(),
  /**
   * How the slot stands to that. It has the `same` message; a later, unretained one that `overrides`
   * it; a later one of which that is `unknown`; or an older one, as this was `rejected`. With
   * `newer` the broker has since gone back to an older message, and with `lost` to none.
   */
  slot: z.enum(["same", "overrides", "unknown", "rejected", "newer", "lost"]),
});
/** What the sign knows of a topic's retained message. */
export type RetainedRecord = z.output<typeof retainedRecordSchema>;

export const slotRecordSchema = z.object({
  topic: z.string(),
  rank: z.number(),
  id: z.string(),
  /** Of the payload. */
  hash: z.string(),
  priority: z.number(),
  refresh: z.enum(["auto", "full", "fast", "partial"]),
  from: z.string().optional(),
  until: z.string().optional(),
  during: z.array(z.object({
    days: z.array(z.enum(DAYS)).optional(),
    from: z.number().optional(),
    to: z.number().optional(),
  })).optional(),
  pages: z.array(z.object({ picture: z.string(), for: z.number() })).min(1),
  receivedAt: z.number(),
  /** When the message's MQTT expiry ends. */
  expiresAt: z.number().optional(),
  warnings: z.array(problemSchema),
  /** The size, inks and fonts that the pages were drawn for. With others they are drawn again. */
  drawnFor: z.string(),
  /** The version of Placard that drew the pages, and that of the installed fonts. */
  version: z.string().optional(),
  fonts: z.string().optional(),
  hasUrls: z.boolean(),
  /** Present for a template, whose pages are not kept: it is filled in before it is shown. */
  sources: z.array(sourceRecordSchema).optional(),
  /** Set once `until` has passed: `certain` by a synchronised clock, or else `assumed`. */
  expired: z.enum(["certain", "assumed"]).optional(),
});
export type SlotRecord = z.output<typeof slotRecordSchema>;

export const copyRecordSchema = z.object({
  /** Of the bytes as they last arrived, and of what they say. */
  hash: z.string(),
  digest: z.string(),
  /** When they last arrived or were confirmed. It has a time of day if the clock was right. */
  at: z.object({ bootId: z.string(), elapsed: z.number(), wall: z.number().optional() }),
  /** Whether a topic's value is known to have been the broker's retained message. */
  wasRetained: z.boolean().optional(),
  format: z.enum(DATA_FORMATS).optional(),
  etag: z.string().optional(),
  lastModified: z.string().optional(),
});
export type CopyRecord = z.output<typeof copyRecordSchema>;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** Reads a record of JSON. Throws a {@linkcode DamageError} if it does not fit its schema. */
export function readRecord<T>(store: Store, key: string, schema: z.ZodType<T>): T | undefined {
  const bytes = store.get(key);
  try {
    return bytes && schema.parse(JSON.parse(decoder.decode(bytes)), { jitless: true });
  } catch (cause) {
    throw new DamageError(`the record ${key} cannot be read`, { cause });
  }
}

export function writeRecord(store: Store, key: string, value: unknown): void {
  store.set(key, encoder.encode(JSON.stringify(value)));
}
