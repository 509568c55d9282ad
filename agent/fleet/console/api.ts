import { z } from "zod";
import { COLORS } from "../../../drivers/frame.ts";
import { ACTIONS } from "../../../schemas/command.ts";
import { LIMITS } from "../../../schemas/limits.ts";
import { nameSchema } from "../../../schemas/names.ts";
import { forget } from "../forget.ts";
import { zoneOf } from "../shop/slots.ts";
import { loadCatalog } from "./catalog.ts";
import type { Context } from "./context.ts";
import { LONGEST_SIDE } from "./format.ts";
import { queryOf, readBody, type Route } from "./http.ts";
import { messageRoutes, targetSchema } from "./message_routes.ts";
import { LARGEST_PHOTO_BYTES, preparePicture, scanCode } from "./pictures.ts";
import { drawPreview } from "./preview.ts";
import { shopRoutes } from "./shop_routes.ts";

const commandSchema = targetSchema.extend({ action: z.enum(ACTIONS) });
const sideSchema = z.coerce.number().int().min(1).max(LONGEST_SIDE);
const inksSchema = z.string().transform((list) => list.split(",")).pipe(z.array(z.enum(COLORS)));
const previewSchema = z.strictObject({
  width: sideSchema,
  height: sideSchema,
  red: z.stringbool(),
  inks: inksSchema.optional(),
  /** Whose id and time zone a template is filled in with. */
  sign: z.string().optional(),
});

/** Returns what the page may ask, by method and path. */
export function apiRoutes(context: Context): Map<string, Route> {
  const { fleet, feed, signal, allow } = context;
  // The console's login may read more of the broker than its users should see.
  const readTopic = async (topic: string): Promise<Uint8Array | undefined> => {
    const folder = `${fleet.topics.prefix}/data/`;
    if (!topic.startsWith(folder)) throw new Error(`the console reads only topics under ${folder}`);
    return (await fleet.retained([topic])).get(topic);
  };
  return new Map(Object.entries<Route>({
    "GET /api/feed": () =>
      new Response(feed.open(), {
        // The second keeps nginx from holding lines back.
        headers: { "content-type": "application/x-ndjson", "x-accel-buffering": "no" },
      }),
    "GET /api/catalog": async () => Response.json(await loadCatalog()),
    "POST /api/preview": async (request) => {
      const { sign = "sign", ...format } = queryOf(request, previewSchema);
      const payload = await readBody(request, LIMITS.payloadBytes);
      const template = { allow, readTopic, signId: sign, zone: zoneOf(fleet.signs.get(sign)) };
      return Response.json(await drawPreview(payload, format, template));
    },
    "POST /api/picture": async (request) =>
      Response.json(await preparePicture(await readBody(request, LARGEST_PHOTO_BYTES))),
    "POST /api/scan": async (request) =>
      Response.json({ codes: await scanCode(await readBody(request, LARGEST_PHOTO_BYTES)) }),
    "POST /api/command": (request) => {
      const { action, ...target } = queryOf(request, commandSchema);
      const job = feed.start((onAnswer) => fleet.command(target, action, { signal, onAnswer }));
      return Response.json(job, { status: 202 });
    },
    "POST /api/forget": (request) => {
      const { sign } = queryOf(request, z.strictObject({ sign: nameSchema }));
      const job = feed.start(async () => {
        const { warnings } = await forget(fleet, sign);
        return {
          answers: [{ sign, outcome: "done", ok: true, detail: "" }],
          skipped: warnings.map((reason) => ({ sign, reason })),
        };
      });
      return Response.json(job, { status: 202 });
    },
    ...messageRoutes(context),
    ...shopRoutes(context),
  }));
}
