import { z } from "zod";
import { type Content, contentSchema } from "./content.ts";
import { dataSchema, localeSchema } from "./data.ts";
import { LIMITS } from "./limits.ts";
import { idSchema } from "./names.ts";
import { dateTimeSchema, daysSchema, durationSchema, SECOND, timeOfDaySchema } from "./time.ts";

const MOST_WINDOWS = 64;
const PRIORITY_RANGE = 1_000_000;

const windowSchema = z.strictObject({
  days: daysSchema.optional()
    .describe(
      'The days on which the window opens, such as "mon-fri" or ["sat", "sun"]. Default: every day',
    ),
  from: timeOfDaySchema.optional().describe('When it opens, such as "08:00". Default: "00:00"'),
  to: timeOfDaySchema.optional()
    .describe('When it closes; on the next day if not after "from". Default: "24:00"'),
});

const pageSchema = z.strictObject({
  content: contentSchema,
  for: durationSchema.refine((ms) => ms >= SECOND, "Expected at least 1s")
    .describe('How long the page stays, such as "10m"'),
});

/** What a `show` topic takes as JSON. */
export const messageSchema = z.strictObject({
  $schema: z.string().optional().describe("For editors. The sign ignores it"),
  id: idSchema.optional().describe("Repeated in every result. Default: a hash of the payload"),
  priority: z.int().min(-PRIORITY_RANGE).max(PRIORITY_RANGE).default(0)
    .describe("Of the slots in force, the highest shows"),
  from: dateTimeSchema.optional()
    .describe("When the message comes into force; without an offset, in the sign's time zone"),
  until: dateTimeSchema.optional()
    .describe("When the message expires; a date alone means the end of that day"),
  during: z.array(windowSchema).min(1).max(MOST_WINDOWS).optional()
    .describe("Weekly windows, outside which the message is not in force"),
  refresh: z.enum(["auto", "full", "fast", "partial"]).default("auto")
    .describe("The kind of refresh wished for. The care rules may choose a fuller one"),
  data: dataSchema.optional()
    .describe("Sources by name. With it, even if empty, the message is a template"),
  locale: localeSchema.optional()
    .describe('The language of the dates and numbers that a template writes. Default: "en"'),
  content: contentSchema.optional(),
  pages: z.array(pageSchema).min(1).max(LIMITS.pages).optional()
    .describe('Contents that take turns, in place of "content"'),
}).superRefine(({ content, pages }, context) => {
  if (content === undefined && pages === undefined) {
    const message = 'Missing: a message needs "content", or "pages" in its place';
    context.addIssue({ code: "custom", path: ["content"], message });
  } else if (content !== undefined && pages !== undefined) {
    const message = 'A message takes "content" or "pages", not both';
    context.addIssue({ code: "custom", path: ["pages"], message });
  }
}).meta({ title: "Placard message", description: "What a Placard sign shows, and when" });

/** A template's content can be checked only as it is filled in, which takes Liquid. */
const templateContentSchema = z.unknown()
  .refine((content): boolean => content !== undefined, "Missing: expected text or a node")
  .describe('Content whose strings are Liquid, and whose lists may hold "if" and "each"');

/** A message that has `data`. */
export const templateSchema = (messageSchema as z.ZodObject).safeExtend({
  content: templateContentSchema.optional(),
  pages: z.array(pageSchema.extend({ content: templateContentSchema })).min(1).max(LIMITS.pages)
    .optional(),
}) as unknown as typeof messageSchema;

/** A message as a publisher writes it. */
export type MessageInput = z.input<typeof messageSchema>;
/** A weekly window; its times are milliseconds on the face of the clock. */
export type Window = z.output<typeof windowSchema>;
/** A checked message. If it has `data`, its content is still as it was written. */
export type Message = Omit<z.output<typeof messageSchema>, "id"> & { id: string };

/** One picture of a message, with the path that its problems are reported under. */
export interface Page {
  readonly content: Content;
  readonly path: string;
}

/** Lists a message's pictures: its pages, or its one content. */
export function pagesOf({ content, pages = [] }: Message): Page[] {
  if (content !== undefined) return [{ content, path: "content" }];
  return pages.map((page, index) => ({ content: page.content, path: `pages[${index}].content` }));
}
