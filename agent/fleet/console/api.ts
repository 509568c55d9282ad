import { z } from "zod";
import { COLORS } from "../../../drivers/frame.ts";
import { check } from "../../../schemas/check.ts";
import { ACTIONS } from "../../../schemas/command.ts";
import { LIMITS } from "../../../schemas/limits.ts";
import { messageSchema } from "../../../schemas/message.ts";
import { nameSchema } from "../../../schemas/names.ts";
import { parsePayload } from "../../../schemas/payload.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { decodeText } from "../../../schemas/text_encoding.ts";
import { convertFile } from "../convert/convert.ts";
import { screensOf } from "../draw_rows.ts";
import type { Fleet } from "../mod.ts";
import { withFields } from "../requests.ts";
import { signsOf } from "../sign.ts";
import { loadCatalog } from "./catalog.ts";
import type { Feed } from "./feed.ts";
import { LONGEST_SIDE } from "./format.ts";
import { HttpError, readBody } from "./http.ts";
import type { Work } from "./jobs.ts";
import { drawPreview } from "./preview.ts";

/** A priority as it is typed into a field. */
const prioritySchema = z.preprocess(
  (text) => /^[+-]?\d+$/.test(String(text)) ? Number(text) : text,
  messageSchema.shape.priority.unwrap(),
);
const targetSchema = z.strictObject({ scope: z.enum(["sign", "group"]), name: nameSchema });
const placeSchema = targetSchema.extend({ slot: nameSchema.optional() });
const deliverySchema = placeSchema.extend({ priority: prioritySchema.optional() });
const orderSchema = targetSchema.extend({ action: z.enum(ACTIONS) });
const sideSchema = z.coerce.number().int().min(1).max(LONGEST_SIDE);
const inksSchema = z.string().transform((list) => list.split(",")).pipe(z.array(z.enum(COLORS)));
const formatSchema = z.strictObject({
  width: sideSchema,
  height: sideSchema,
  red: z.stringbool(),
  inks: inksSchema.optional(),
});

/** Answers one kind of request. */
export type Route = (request: Request) => Response | Promise<Response>;

/** Returns what the page may ask, by method and path. `signal` ends the waits for signs. */
export function apiRoutes(fleet: Fleet, feed: Feed, signal: AbortSignal): Map<string, Route> {
  // A request that waited for the broker could reach the signs long after its author gave up.
  const start = (work: Work): Response => {
    if (!fleet.connection.connected) throw new HttpError(503, "Not connected to the broker");
    return Response.json(feed.start(work), { status: 202 });
  };
  return new Map(Object.entries<Route>({
    "GET /api/feed": () =>
      new Response(feed.open(), {
        // The second keeps nginx from holding lines back.
        headers: { "content-type": "application/x-ndjson", "x-accel-buffering": "no" },
      }),
    "GET /api/catalog": async () => Response.json(await loadCatalog()),
    "POST /api/address": (request) => Response.json(queryOf(request, deliverySchema)),
    "POST /api/preview": async (request) => {
      const format = queryOf(request, formatSchema);
      return Response.json(await drawPreview(await readBody(request, LIMITS.payloadBytes), format));
    },
    "POST /api/send": async (request) => {
      const { slot, priority, ...target } = queryOf(request, deliverySchema);
      const file = await readBody(request, LIMITS.payloadBytes);
      const { payload } = await convertFile(file, screensOf(signsOf(fleet, target)));
      if (decodeText(payload).trim() === "") throw Rejection.at("", "The message is empty");
      parsePayload(payload);
      const message = priority === undefined ? payload : withFields(payload, { priority });
      return start((onAnswer) => fleet.send(target, message, { slot, signal, onAnswer }));
    },
    "POST /api/clear": (request) => {
      const { slot, ...target } = queryOf(request, placeSchema);
      return start((onAnswer) => fleet.clear(target, { slot, signal, onAnswer }));
    },
    "POST /api/command": (request) => {
      const { action, ...target } = queryOf(request, orderSchema);
      return start((onAnswer) => fleet.command(target, action, { signal, onAnswer }));
    },
  }));
}

function queryOf<T extends z.ZodType>({ url }: Request, schema: T): z.output<T> {
  return check(schema, Object.fromEntries(new URL(url).searchParams));
}
